//! An archive with the program, its manual pages and its shell completions.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::{COMMANDS, LICENCES, System, VERSION, check_blames};
use crate::product::stdout;

const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "weave.bash"),
    ("zsh", "_weave"),
    ("fish", "weave.fish"),
    ("powershell", "weave.ps1"),
];

/// `own` is a build that runs here.
pub(super) fn pack(
    system: &System,
    binary: &Path,
    own: &Path,
    python: &Path,
    out: &Path,
) -> Result<PathBuf> {
    let (stage, name) = (tempfile::tempdir()?, top_name(system));
    let top = stage.path().join(&name);
    fs::create_dir_all(top.join("completions"))?;
    let [program, twin] = COMMANDS.map(|command| top.join(system.program(command)));
    fs::copy(binary, &program)?;
    // Tar keeps the bytes of two such links once.
    fs::hard_link(program, twin)?;
    for file in LICENCES.into_iter().chain(["README.md"]) {
        fs::copy(crate::workspace_root().join(file), top.join(file))?;
    }
    let manual = top.join("man").join("man1");
    stdout(Command::new(own).arg("manpages").arg(&manual))?;
    // Git opens this page for `git weave --help`.
    fs::copy(manual.join("weave.1"), manual.join("git-weave.1"))?;
    for (shell, file) in COMPLETIONS {
        let script = stdout(Command::new(own).args(["completions", shell]))?;
        fs::write(top.join("completions").join(file), script)?;
    }

    let (module, extension) = format(system);
    let archive = out.join(format!("{name}.{extension}"));
    stdout(
        Command::new(python)
            .args(["-m", module, "--create"])
            .arg(&archive)
            .arg(name)
            .current_dir(&stage),
    )?;
    Ok(archive)
}

pub(super) fn check(system: &System, archive: &Path, python: &Path) -> Result<()> {
    let dir = tempfile::tempdir()?;
    stdout(
        Command::new(python)
            .args(["-m", format(system).0, "--extract"])
            .arg(archive)
            .arg(dir.path()),
    )?;
    check_blames(&dir.path().join(top_name(system)))
}

fn top_name(system: &System) -> String {
    format!("weave-{VERSION}-{}", system.triple)
}

/// Python's module for the system's usual kind of archive, and that kind's extension.
fn format(system: &System) -> (&'static str, &'static str) {
    if system.is_windows() { ("zipfile", "zip") } else { ("tarfile", "tar.gz") }
}
