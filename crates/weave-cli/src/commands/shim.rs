//! `weave shim`.

use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

use super::stand_in::NAMES;
use crate::output;

pub(super) fn run(dir: &Path) -> Result<ExitCode> {
    let program = installed_program().context("cannot find this program")?;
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

/// This program, by its name on `PATH` if it has one. A package manager keeps that name working,
/// where the file behind it moves with each release.
fn installed_program() -> io::Result<PathBuf> {
    let (program, path) = (env::current_exe()?, env::var_os("PATH").unwrap_or_default());
    let dirs = env::split_paths(&path).filter(|dir| dir.is_absolute());
    let mut named = dirs.map(|dir| dir.join(program.file_name().unwrap_or_default()));
    let found = named.find(|name| same_file::is_same_file(name, &program).unwrap_or(false));
    Ok(found.unwrap_or(program))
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
