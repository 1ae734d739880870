//! Whether a file is executable or a link, which its history does not say.

use std::fs;

use gix::bstr::ByteSlice;
use gix::index::entry::Mode;
use weave_engine::FileMode;

use crate::error::Result;
use crate::objects::Reader;
use crate::objects::tree::{self, Entry, Kind};
use crate::{CommitHash, Repository};

impl Repository {
    /// The mode of the file that `commit` has at `path`, if it has one.
    ///
    /// # Errors
    ///
    /// If the commit or one of its trees cannot be read.
    pub fn mode(&self, path: &[u8], commit: CommitHash) -> Result<Option<FileMode>> {
        let mut reader = Reader::new(&self.objects);
        let (dir, name) = path.rsplit_once_str("/").unwrap_or((b"", path));
        let Some(Entry { kind: Kind::Directory, id }) = Self::entry(&mut reader, commit, dir)?
        else {
            return Ok(None);
        };
        let mode = tree::child(&mut reader, &id, name, |record| match record.kind() {
            Kind::File if record.is_executable() => Some(FileMode::Executable),
            Kind::File => Some(FileMode::Regular),
            Kind::Link => Some(FileMode::Link),
            Kind::Directory | Kind::Submodule => None,
        });
        Ok(mode?.flatten())
    }

    /// The mode of the working file at `path`. It is that of the index where `core.fileMode` or
    /// `core.symlinks` says that the file system cannot tell, and where the file is absent.
    ///
    /// # Errors
    ///
    /// If the index is needed and cannot be read.
    pub fn working_mode(&self, path: &[u8]) -> Result<FileMode> {
        let staged = || -> Result<FileMode> {
            Ok(match self.read_index()?.entry_by_path(path.as_bstr()).map(|entry| entry.mode) {
                Some(Mode::SYMLINK) => FileMode::Link,
                Some(Mode::FILE_EXECUTABLE) => FileMode::Executable,
                _ => FileMode::Regular,
            })
        };
        let found = self.work_path(path).and_then(|file| fs::symlink_metadata(file).ok());
        let Some(metadata) = found else { return staged() };
        let can_tell = |setting| self.config_bool(setting).unwrap_or(cfg!(unix));
        let is_executable = match can_tell("core.fileMode") {
            true => is_executable(&metadata),
            false => staged()? == FileMode::Executable,
        };
        Ok(
            match metadata.is_symlink() || !can_tell("core.symlinks") && staged()? == FileMode::Link
            {
                true => FileMode::Link,
                false if is_executable => FileMode::Executable,
                false => FileMode::Regular,
            },
        )
    }
}

/// As in git, the owner's permission decides.
#[cfg(unix)]
fn is_executable(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o100 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &fs::Metadata) -> bool {
    false
}
