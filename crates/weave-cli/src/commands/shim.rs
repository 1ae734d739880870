//! `weave shim`.

use std::path::{self, Path};
use std::process::ExitCode;
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

use super::stand_in::NAMES;
use crate::output;

pub(super) fn run(dir: &Path) -> Result<ExitCode> {
    let program = env::current_exe().context("cannot find this program")?;
    let dir = path::absolute(dir)?;
    let links = NAMES.map(|(name, _)| dir.join(format!("{name}{}", env::consts::EXE_SUFFIX)));
    for link in &links {
        ensure!(
            link.symlink_metadata().is_err() || is_shim(link, &program),
            "{} exists and is no link to weave; choose another directory",
            link.display()
        );
    }
    for link in &links {
        make_link(&program, link).with_context(|| format!("cannot write {}", link.display()))?;
    }
    let quoted = dir.display().to_string().replace('\'', r"'\''");
    let advice = format!(
        "Linked git and git-blame in {dir} to {program}.\n\n\
         Where an editor has a setting for git's path, set it to\n    {git}\n\
         For other programs, start them with\n    export PATH='{quoted}':\"$PATH\"\n\
         To undo this, take back those settings and delete the two links.\n",
        dir = dir.display(),
        program = program.display(),
        git = links[0].display(),
    );
    output::print(advice.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// Whether `link` leads to this program, or to an installation of it that may be gone.
fn is_shim(link: &Path, program: &Path) -> bool {
    fs::read_link(link).is_ok_and(|target| target.file_name() == program.file_name())
        || link != program && same_file::is_same_file(link, program).unwrap_or(false)
}

/// An editor may run the link at any moment, so an old one is replaced in one step.
fn make_link(program: &Path, link: &Path) -> io::Result<()> {
    let dir = link.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(dir)?;
    #[cfg(unix)]
    let make = |new: &Path| std::os::unix::fs::symlink(program, new);
    #[cfg(not(unix))]
    let make = |new: &Path| fs::hard_link(program, new);
    tempfile::Builder::new().make_in(dir, make)?.persist(link).map_err(|failed| failed.error)
}
