//! What a log in the file system needs: a lock, a durable name, and side files.

use std::fs::{File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::{Error, Result, storage};

/// What to do when another writer holds the lock.
#[derive(Clone, Copy)]
pub(crate) enum Lock {
    Wait,
    Try,
}

/// Opens the file at `path` for reading and writing, and takes its exclusive lock.
pub(crate) fn open_locked(path: &Path, mut options: OpenOptions, lock: Lock) -> Result<File> {
    options.read(true).write(true);
    loop {
        let file = options.open(path)?;
        if !file.metadata()?.is_file() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "not a regular file").into());
        }
        match lock {
            Lock::Wait => file.lock()?,
            Lock::Try => file.try_lock().map_err(|error| match error {
                TryLockError::WouldBlock => Error::Locked,
                TryLockError::Error(error) => Error::Io(error),
            })?,
        }
        // The last holder may have replaced or removed the file. Records appended to the old one
        // would be lost without a trace.
        match Handle::from_path(path) {
            Ok(named) if named == Handle::from_file(file.try_clone()?)? => return Ok(file),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
            _ => {}
        }
    }
}

/// Durably copies `log`, from `offset` on, to a new file beside `path`, and returns its name.
pub(crate) fn keep_tail(log: &mut File, path: &Path, offset: u64) -> Result<PathBuf> {
    let name = |attempt: u64| {
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".cut-{offset}"));
        if attempt > 0 {
            name.push(format!(".{attempt}"));
        }
        PathBuf::from(name)
    };
    let mut copy = || {
        let mut side = NamedTempFile::new_in(directory_of(path))?;
        side.as_file().set_permissions(log.metadata()?.permissions())?;
        io::copy(&mut storage::stream(log, offset), &mut side)?;
        side.as_file().sync_all()?;
        let mut attempt = 0;
        while let Err(refused) = side.persist_noclobber(name(attempt)) {
            if refused.error.kind() != io::ErrorKind::AlreadyExists {
                return Err(refused.error);
            }
            side = refused.file;
            attempt += 1;
        }
        sync_directory_of(path)?;
        Ok(name(attempt))
    };
    copy().map_err(|source| Error::SideFile { path: name(0), source })
}

/// Makes the name `path` survive a crash. Only Unix needs that, or offers it.
pub(crate) fn sync_directory_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};

    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(directory_of(path))?.sync_all() {
        // Some network and shared-folder file systems cannot sync a directory at all.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        result => result,
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_that_cannot_sync_directories_is_no_error() {
        assert!(sync_directory_of(Path::new("/proc/log")).is_ok());
        assert!(sync_directory_of(Path::new("/proc/missing/log")).is_err());
    }
}
