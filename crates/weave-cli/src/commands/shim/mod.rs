//! `weave shim`: a `git` that stands in for the real one, follows upgrades, and outlives `weave`.

#[cfg(not(unix))]
mod copy;
#[cfg(unix)]
mod script;

use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

#[cfg(not(unix))]
use self::copy as kind;
#[cfg(not(unix))]
pub(super) use self::copy::successor;
pub(super) use self::kind::is_shim;
#[cfg(unix)]
use self::script as kind;
use super::stand_in::NAMES;
use crate::output;

pub(super) fn run(dir: &Path) -> Result<ExitCode> {
    let program = installed_program().context("cannot find this program")?;
    let dir = path::absolute(dir)?;
    let files = NAMES.map(|(name, _)| dir.join(format!("{name}{}", env::consts::EXE_SUFFIX)));
    for file in &files {
        ensure!(
            file.symlink_metadata().is_err() || is_shim(file) || is_link(file, &program),
            "{} exists and is no link to weave; choose another directory",
            file.display()
        );
    }
    for (file, (_, command)) in files.iter().zip(NAMES) {
        let written = fs::create_dir_all(&dir).and_then(|()| kind::write(file, &program, command));
        written.with_context(|| format!("cannot write {}", file.display()))?;
    }
    let advice = format!(
        "Wrote git and git-blame in {dir}.\n\
         They run {program}, and plain git if that is ever gone.\n\n\
         Where an editor has a setting for git's path, set it to\n    {git}\n\
         For other programs, start them with\n    {on_path}\n\
         To undo this, take back those settings and delete what was written.\n",
        dir = dir.display(),
        program = program.display(),
        git = files[0].display(),
        on_path = kind::command_for_path(&dir),
    );
    output::print(advice.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// This program, by its name on `PATH` or else the one that it was run by. A package manager keeps
/// that name working, where the file behind it moves with each release.
fn installed_program() -> io::Result<PathBuf> {
    let (program, path) = (env::current_exe()?, env::var_os("PATH").unwrap_or_default());
    let dirs = env::split_paths(&path).filter(|dir| dir.is_absolute());
    let on_path = dirs.map(|dir| dir.join(program.file_name().unwrap_or_default()));
    let mut names = on_path.chain(env::args_os().next().and_then(|name| path::absolute(name).ok()));
    let found = names.find(|name| same_file::is_same_file(name, &program).unwrap_or(false));
    Ok(found.unwrap_or(program))
}

/// Whether `file` is a link to this program or to an installation of it that may be gone, as
/// earlier releases made.
fn is_link(file: &Path, program: &Path) -> bool {
    fs::read_link(file).is_ok_and(|target| target.file_stem().is_some_and(|name| name == "weave"))
        || file != program && same_file::is_same_file(file, program).unwrap_or(false)
}

/// An editor may run `file` at any moment, so an old one is replaced in one step.
fn replace(file: &Path, make: impl FnMut(&Path) -> io::Result<()>) -> io::Result<()> {
    let made = tempfile::Builder::new().make_in(file.parent().unwrap_or(Path::new(".")), make)?;
    made.persist(file).map_err(|failed| failed.error)
}
