//! The `format` file, which holds the version of everything else in the directory.

use std::io::ErrorKind;
use std::path::{self, Path};

use crate::disk::{Disk, if_present};
use crate::{Error, Result};

pub(crate) const VERSION: u64 = 1;
pub(crate) const FILE: &str = "format";
const PREFIX: &str = "weave store ";

fn content() -> String {
    format!("{PREFIX}{VERSION}\n")
}

/// Refuses a store of another format, and returns whether the file is complete.
///
/// Derived saves never sync, so a crash can leave the file missing, short or zeroed. That counts
/// as format 1, and obliges every later format to sync the file before it writes anything else.
pub(crate) fn check(disk: &dyn Disk, dir: &Path) -> Result<bool> {
    let file = dir.join(FILE);
    let found = if_present(disk.read(&file)).map_err(Error::read(&file))?.unwrap_or_default();
    let ours = content().into_bytes();
    if found.len() <= ours.len() && found.iter().zip(&ours).all(|(&a, &b)| a == b || a == 0) {
        return Ok(found == ours);
    }
    let version =
        || str::from_utf8(&found).ok()?.lines().next()?.strip_prefix(PREFIX)?.parse().ok();
    match version() {
        Some(VERSION) => Ok(true),
        Some(found) if found > VERSION => Err(Error::NewerFormat { dir: dir.into(), found }),
        _ => Err(Error::UnknownFormat { file }),
    }
}

/// Creates the store unless it exists. Racing processes write the same bytes to the same place.
pub(crate) fn ensure(disk: &dyn Disk, dir: &Path) -> Result<()> {
    if check(disk, dir)? {
        return Ok(());
    }
    disk.create_dirs(dir).map_err(Error::write(dir))?;
    let file = dir.join(FILE);
    let written = disk.open(&file).and_then(|mut open| open.write_at(0, content().as_bytes()));
    written.map_err(Error::write(&file))
}

/// Makes the file, and the directories that lead to it, survive a crash.
pub(crate) fn sync(disk: &dyn Disk, dir: &Path) -> Result<()> {
    let file = dir.join(FILE);
    disk.open(&file).and_then(|mut open| open.sync()).map_err(Error::write(&file))?;
    // Any of them may have been made by a derived save, unless it is closed to us.
    for dir in path::absolute(dir).map_err(Error::write(dir))?.ancestors() {
        match disk.sync_dir(dir) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => break,
            synced => synced.map_err(Error::write(dir))?,
        }
    }
    Ok(())
}
