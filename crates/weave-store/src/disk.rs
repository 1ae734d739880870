//! The file system, behind a trait so that tests can make each operation fail.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use asl_log::Storage;

use crate::Access;

/// Every operation that a store performs on files.
pub(crate) trait Disk: Send + Sync {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>>;
    fn size(&self, file: &Path) -> io::Result<u64>;
    /// What tells this state of `file` from others without reading it, if the system has that.
    fn stamp(&self, _file: &Path) -> Option<Stamp> {
        None
    }
    /// The names in `dir` that are UTF-8, as all of the store's own are.
    fn list(&self, dir: &Path) -> io::Result<Vec<String>>;
    /// Opens `file` for reading and writing, and creates it if it is missing.
    fn open(&self, file: &Path) -> io::Result<Box<dyn Storage>>;
    /// Makes a new file in place of any other, for those whom `access` allows.
    fn create(&self, file: &Path, access: Access) -> io::Result<Box<dyn Storage>>;
    fn access(&self, file: &Path) -> io::Result<Access>;
    fn create_dirs(&self, dir: &Path) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove(&self, file: &Path) -> io::Result<()>;
    /// Makes the names in `dir` survive a crash.
    fn sync_dir(&self, dir: &Path) -> io::Result<()>;
    /// Waits for the exclusive lock on `file`.
    fn lock(&self, file: &Path) -> io::Result<Lock>;
}

/// An append changes a file's length, and a rename over it changes its inode.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    pub(crate) len: u64,
    pub(crate) inode: u64,
    /// Seconds and nanoseconds.
    pub(crate) changed: (i64, i64),
}

/// A lock, which is held until this is dropped or the process ends.
pub(crate) type Lock = Box<dyn Send>;

/// The operating system's file system.
pub(crate) struct System;

fn open(file: &Path) -> io::Result<File> {
    let opened = File::options().read(true).write(true).create(true).truncate(false).open(file)?;
    share(file);
    Ok(opened)
}

/// Lets the group write `path` if it may write the directory around it, and that passes its group
/// on. This is how git marks a shared repository, whatever each user's umask.
#[cfg(unix)]
fn share(path: &Path) {
    use std::os::unix::fs::PermissionsExt;

    const SHARED: u32 = 0o2070;
    let mode = |path: &Path| Some(fs::metadata(path).ok()?.permissions().mode());
    if path.parent().and_then(mode).is_some_and(|around| around & SHARED == SHARED)
        && let Some(own) = mode(path)
    {
        // This fails for another user's file, which that user has shared already.
        _ = fs::set_permissions(path, fs::Permissions::from_mode(own | (own & 0o700) >> 3));
    }
}

#[cfg(not(unix))]
fn share(_: &Path) {}

/// Gives the `new` file at `path` to the owner of its directory. Only root can, and otherwise its
/// `gc` would leave a log that the owner cannot write.
#[cfg(unix)]
fn hand_over(new: &File, path: &Path) {
    use std::os::unix::fs::{MetadataExt, fchown};

    if let Some(dir) = path.parent().and_then(|dir| fs::metadata(dir).ok())
        && new.metadata().is_ok_and(|own| own.uid() != dir.uid())
    {
        _ = fchown(new, Some(dir.uid()), Some(dir.gid()));
    }
}

#[cfg(not(unix))]
fn hand_over(_: &File, _: &Path) {}

impl Disk for System {
    #[cfg(unix)]
    fn stamp(&self, file: &Path) -> Option<Stamp> {
        use std::os::unix::fs::MetadataExt;

        let found = fs::metadata(file).ok()?;
        let changed = (found.ctime(), found.ctime_nsec());
        Some(Stamp { len: found.len(), inode: found.ino(), changed })
    }

    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        fs::read(file)
    }

    fn size(&self, file: &Path) -> io::Result<u64> {
        Ok(fs::metadata(file)?.len())
    }

    fn list(&self, dir: &Path) -> io::Result<Vec<String>> {
        let names = fs::read_dir(dir)?.map(|entry| Ok(entry?.file_name().into_string().ok()));
        names.filter_map(Result::transpose).collect()
    }

    fn open(&self, file: &Path) -> io::Result<Box<dyn Storage>> {
        Ok(Box::new(open(file)?))
    }

    fn create(&self, file: &Path, access: Access) -> io::Result<Box<dyn Storage>> {
        // The remains of an interrupted write have permissions of their own, and may be open.
        let created = match access.create_new(file, 0o666) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                fs::remove_file(file).and_then(|()| access.create_new(file, 0o666))
            }
            created => created,
        }?;
        if !access.is_restricted() {
            hand_over(&created, file);
            share(file);
        }
        Ok(Box::new(created))
    }

    fn access(&self, file: &Path) -> io::Result<Access> {
        Ok(Access::of(&fs::metadata(file)?))
    }

    fn create_dirs(&self, dir: &Path) -> io::Result<()> {
        let missing: Vec<_> = dir.ancestors().take_while(|dir| !dir.exists()).collect();
        fs::create_dir_all(dir)?;
        missing.into_iter().rev().for_each(share);
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove(&self, file: &Path) -> io::Result<()> {
        fs::remove_file(file)
    }

    fn sync_dir(&self, dir: &Path) -> io::Result<()> {
        // Other systems cannot open a directory as a file, and some file systems cannot sync one.
        if !cfg!(unix) {
            return Ok(());
        }
        File::open(dir)?.sync_all().or_else(|error| match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
            _ => Err(error),
        })
    }

    fn lock(&self, file: &Path) -> io::Result<Lock> {
        let file = open(file)?;
        file.lock()?;
        Ok(Box::new(file))
    }
}

/// Turns the error for a file that does not exist into `None`.
pub(crate) fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    result.map(Some).or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Ok(None),
        _ => Err(error),
    })
}

/// A file whose loss in a crash costs less than syncing it would.
pub(crate) struct Unsynced(pub(crate) Box<dyn Storage>);

impl Storage for Unsynced {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(offset, buffer)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.0.write_at(offset, bytes)
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.0.truncate(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}
