//! The shim as a copy of this program, for Windows, where editors start no script and a link needs
//! a privilege or one drive. A note beside the copy names the installation that it came from.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn note_of(file: &Path) -> PathBuf {
    file.with_extension("weave-shim")
}

pub(super) fn write(file: &Path, program: &Path, _command: Option<&str>) -> io::Result<()> {
    let name = program.to_str().ok_or_else(|| io::Error::other("weave's path is not Unicode"))?;
    super::replace(&note_of(file), |new| fs::write(new, name))?;
    super::replace(file, |new| fs::copy(program, new).map(drop))
}

pub(in crate::commands) fn is_shim(file: &Path) -> bool {
    note_of(file).is_file()
}

/// If this program is a shim whose installation has been upgraded since, that one.
pub(in crate::commands) fn successor() -> Option<PathBuf> {
    let this = env::current_exe().ok()?;
    let program = PathBuf::from(fs::read_to_string(note_of(&this)).ok()?);
    // A copy keeps the time of its original.
    let stamp =
        |file: &Path| file.metadata().ok().map(|found| (found.len(), found.modified().ok()));
    (program.is_absolute() && stamp(&program)? != stamp(&this)?).then_some(program)
}

pub(super) fn command_for_path(dir: &Path) -> String {
    format!("$env:PATH = '{};' + $env:PATH", dir.display().to_string().replace('\'', "''"))
}
