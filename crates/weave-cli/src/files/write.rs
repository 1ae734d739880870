//! Writing the files that the user names, with the habits of `cp`, `xz` and `git merge-file`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use weave_store::{Access, Store};

use super::scratch::{self, Scratch};
use super::{is_pipe, os};
use crate::output;

/// The usual permissions of a new file, before the umask.
const READ_WRITE: u32 = 0o666;
/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// A file to write, and who may read it.
#[derive(Clone, Copy)]
pub(crate) struct Output<'p> {
    path: &'p Path,
    access: Access,
    mode: u32,
}

/// What a path leads to.
enum Destination {
    /// One of this process's descriptors, as `/dev/stdout` is.
    Descriptor(i32),
    /// A device, a named pipe, or a descriptor of another process.
    Stream,
    /// A regular file, which need not exist.
    File(PathBuf),
}

impl<'p> Output<'p> {
    pub(crate) fn at(path: &'p Path) -> Self {
        Self { path, access: Access::default(), mode: READ_WRITE }
    }

    /// Lets only those read the file whom `access` allows, even if it exists.
    pub(crate) fn restricted(self, access: Access) -> Self {
        Self { access: self.access.and(access), ..self }
    }

    /// Like [`Output::restricted`] to the readers of `input`, and a new file takes its permissions.
    pub(crate) fn copy_of(self, input: &Path) -> Self {
        let mode =
            super::input_metadata(input).map_or(READ_WRITE, |input| os::mode(&input) & 0o777);
        Self { mode, ..self.restricted(super::access(input)) }
    }

    /// Whether it is written as the bytes come, and so cannot be trusted to seek.
    pub(crate) fn is_stream(self) -> bool {
        is_pipe(self.path) || !matches!(destination(self.path), Ok(Destination::File(_)) | Err(_))
    }

    /// Writes the whole file, or standard output for `-`.
    pub(crate) fn write(self, bytes: &[u8]) -> Result<()> {
        if is_pipe(self.path) {
            return output::print(bytes);
        }
        self.replace(|file| file.write_all(bytes).with_context(|| self.cannot_write()))
    }

    /// Writes a regular file, and says whether it did. `is_wanted` is asked when the bytes are on
    /// the disk, and only the rename is left.
    pub(crate) fn write_if(self, bytes: &[u8], is_wanted: impl FnOnce() -> bool) -> Result<bool> {
        let fill = |file: &mut File| file.write_all(bytes).with_context(|| self.cannot_write());
        Ok(self.replace_file(self.path, fill, is_wanted)?.1)
    }

    /// Lets `fill` write a temporary file, whose content becomes the file's only if it succeeds.
    ///
    /// The file keeps its links, owner, permissions and attributes, and a read-only one is an
    /// error. A device, a named pipe or a descriptor is written directly.
    pub(crate) fn replace<T>(self, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        let cannot_write = || self.cannot_write();
        let mut stream = match destination(self.path).with_context(cannot_write)? {
            Destination::Descriptor(number) => os::duplicate(number),
            Destination::Stream => File::options().append(true).open(self.path),
            Destination::File(target) => return Ok(self.replace_file(&target, fill, || true)?.0),
        }
        .with_context(cannot_write)?;
        fill(&mut stream)
    }

    fn replace_file<T>(
        self,
        target: &Path,
        fill: impl FnOnce(&mut File) -> Result<T>,
        is_wanted: impl FnOnce() -> bool,
    ) -> Result<(T, bool)> {
        let cannot_write = || self.cannot_write();
        let dir = directory_of(target);
        let real =
            dir.canonicalize().ok().zip(target.file_name()).map(|(dir, name)| dir.join(name));
        ensure!(
            !real.is_some_and(|real| Store::owns(&real)),
            "{}: it belongs to a store",
            cannot_write()
        );
        // A rename needs no right to the file, so opening it is how to ask for that right.
        let old = match File::options().write(true).open(target) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            opened => Some(opened.with_context(cannot_write)?),
        };
        let (temporary, mut new) = match &old {
            None => Scratch::create_in(dir, self.access, self.mode),
            // The file may be open to the user although its directory is not.
            Some(_) => Scratch::create_in(dir, Access::PRIVATE, READ_WRITE).or_else(|error| {
                let elsewhere =
                    || Scratch::create_in(&std::env::temp_dir(), Access::PRIVATE, READ_WRITE);
                if error.kind() == ErrorKind::StorageFull { Err(error) } else { elsewhere() }
            }),
        }
        .with_context(cannot_write)?;
        let value = fill(&mut new)?;
        new.sync_all().with_context(cannot_write)?;
        if !is_wanted() {
            return Ok((value, false));
        }
        match old {
            None => temporary.persist(target).and_then(|()| os::sync_dir(dir)),
            Some(old) => self.put_in_place_of(old, target, &temporary, new),
        }
        .with_context(cannot_write)?;
        Ok((value, true))
    }

    /// Renames `new` over `old` if it can be made the same in all but content. Otherwise the
    /// content is copied, which is not atomic.
    fn put_in_place_of(
        self,
        old: File,
        target: &Path,
        temporary: &Scratch,
        new: File,
    ) -> io::Result<()> {
        self.restrict_open(&old);
        let dir = directory_of(target);
        // A file that is a mount point refuses the rename.
        if temporary.is_in(dir) && os::make_alike(&new, &old) && temporary.persist(target).is_ok() {
            return os::sync_dir(dir);
        }
        scratch::uninterrupted(|| overwrite(old, new))
    }

    /// For a writer that adds to the file in place, makes it as private as it must be. One that
    /// does not exist is then created, empty.
    pub(crate) fn prepare(self) -> Result<()> {
        if !self.access.is_restricted() {
            return Ok(());
        }
        let Destination::File(target) =
            destination(self.path).with_context(|| self.cannot_write())?
        else {
            return Ok(());
        };
        match self.access.create_new(&target, self.mode) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                File::options().write(true).open(&target).map(|file| self.restrict_open(&file))
            }
            created => created.map(drop),
        }
        .with_context(|| self.cannot_write())
    }

    fn restrict_open(self, file: &File) {
        if let Err(error) = os::restrict(file, self.access) {
            let name = self.path.display();
            output::tell(format_args!(
                "warning: cannot make {name} as private as the input: {error}"
            ));
        }
    }

    fn cannot_write(self) -> String {
        format!("cannot write {}", self.path.display())
    }
}

/// Gives `old` the content of `new`. What makes it longer is written first, so that a full disk
/// stops the copy before any old byte has changed.
fn overwrite(mut old: File, mut new: File) -> io::Result<()> {
    let (old_len, new_len) = (old.metadata()?.len(), new.metadata()?.len());
    let mut copy = |start: u64, end: u64| {
        new.seek(SeekFrom::Start(start))?;
        old.seek(SeekFrom::Start(start))?;
        io::copy(&mut (&new).take(end.saturating_sub(start)), &mut old)?;
        old.sync_data()
    };
    if let Err(error) = copy(old_len, new_len) {
        return old.set_len(old_len).and(Err(error));
    }
    copy(0, old_len.min(new_len))?;
    old.set_len(new_len)?;
    old.sync_all()
}

/// The file that `path` leads to through symbolic links, which need not exist.
pub(super) fn target_of(path: &Path) -> io::Result<PathBuf> {
    match destination(path)? {
        Destination::File(target) => Ok(target),
        Destination::Stream | Destination::Descriptor(_) => fs::canonicalize(path),
    }
}

fn destination(path: &Path) -> io::Result<Destination> {
    // The system has its say first: it refuses loops, and some links in shared directories.
    let found = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
    let mut target = path.to_owned();
    for _ in 0..=MAX_LINKS {
        if let Some(descriptor) = descriptor(&target) {
            return Ok(descriptor);
        }
        match fs::read_link(&target) {
            Ok(next) => target = directory_of(&target).join(next),
            Err(_) if found.is_some_and(|found| !found.is_file()) => {
                return Ok(Destination::Stream);
            }
            Err(_) => return Ok(Destination::File(target)),
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

/// Recognises `/dev/fd/N` and `/proc/PID/fd/N`. They look like links to a file, but that file may
/// have no name, and whoever holds it open would not see one that took its place.
fn descriptor(path: &Path) -> Option<Destination> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let dir = directory_of(path).canonicalize().ok().filter(|dir| dir.ends_with("fd"))?;
    let own = fs::canonicalize("/proc/self").is_ok_and(|own| dir.starts_with(own));
    match own || dir == Path::new("/dev/fd") {
        true => Some(Destination::Descriptor(number)),
        false => dir.starts_with("/proc").then_some(Destination::Stream),
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|dir| !dir.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
