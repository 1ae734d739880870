//! Keeping two commands from changing one file at once.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::write::target_of;
use super::{Scratch, os};

/// How long to wait for another command.
const PATIENCE: Duration = Duration::from_secs(10);

/// The right to change a file, until this is dropped.
pub(crate) struct Lock {
    _by_name: Scratch,
    _by_identity: Option<File>,
}

/// Takes `FILE.lock`, as git does. Without it, one of two simultaneous changes would silently be lost.
pub(crate) fn lock(file: &Path) -> Result<Lock> {
    let cannot_write = || format!("cannot write {}", file.display());
    let target = target_of(file).with_context(cannot_write)?;
    let mut path = target.clone();
    path.as_mut_os_string().push(".lock");
    let by_name = patiently(|| match Scratch::create(&path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(None),
        // The file itself may well be writable.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            Err(error).with_context(|| format!("cannot create {}", path.display()))
        }
        created => Ok(Some(created?.0)),
    })
    .with_context(cannot_write)?
    .with_context(|| {
        format!("{} exists; if no other weave is running, remove it", path.display())
    })?;
    Ok(Lock { _by_name: by_name, _by_identity: lock_linked(&target).with_context(cannot_write)? })
}

/// Locks a file with hard links, which another command may know by another name. Such a file is
/// never replaced, only written, so the lock stays with it.
fn lock_linked(target: &Path) -> Result<Option<File>> {
    if !fs::metadata(target).is_ok_and(|found| found.is_file() && os::has_other_names(&found)) {
        return Ok(None);
    }
    let file = File::options().write(true).open(target)?;
    patiently(|| match file.try_lock() {
        Err(TryLockError::WouldBlock) => Ok(None),
        // On a file system without locks, `FILE.lock` is all that there can be.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(())),
    })?
    .context("another program has locked it")?;
    Ok(Some(file))
}

/// Repeats `attempt` while it gives nothing, but not for ever.
fn patiently<T>(attempt: impl Fn() -> Result<Option<T>>) -> Result<Option<T>> {
    let start = Instant::now();
    loop {
        match attempt()? {
            None if start.elapsed() < PATIENCE => thread::sleep(Duration::from_millis(10)),
            outcome => return Ok(outcome),
        }
    }
}
