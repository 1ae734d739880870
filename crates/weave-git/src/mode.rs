//! Whether a file is executable or a link, which its history does not say.

use std::fs;

use gix::bstr::ByteSlice;

use crate::error::Result;
use crate::objects::Reader;
use crate::tree::{self, Entry, Kind};
use crate::{CommitHash, Repository};

const REGULAR: u32 = 0o100644;
const EXECUTABLE: u32 = 0o100755;
const LINK: u32 = 0o120000;

impl Repository {
    /// Git's mode for the file that `commit` has at `path`, if it has one: `0o100644`, `0o100755`,
    /// or `0o120000` for a symbolic link.
    ///
    /// # Errors
    ///
    /// If the commit or one of its trees cannot be read.
    pub fn mode(&self, path: &[u8], commit: CommitHash) -> Result<Option<u32>> {
        let mut reader = Reader::new(&self.objects);
        let (dir, name) = path.rsplit_once_str("/").unwrap_or((b"", path));
        let Some(Entry { kind: Kind::Directory, id }) = Self::entry(&mut reader, commit, dir)?
        else {
            return Ok(None);
        };
        let mode = tree::child(&mut reader, &id, name, |record| match record.kind() {
            Kind::File if record.is_executable() => Some(EXECUTABLE),
            Kind::File => Some(REGULAR),
            Kind::Link => Some(LINK),
            Kind::Directory | Kind::Submodule => None,
        });
        Ok(mode?.flatten())
    }

    /// The [mode](Repository::mode) of the working file at `path`. It stays that of `parent` in what
    /// `core.fileMode` and `core.symlinks` say the file system cannot tell.
    ///
    /// # Errors
    ///
    /// As for [`Repository::mode`].
    pub fn working_mode(&self, path: &[u8], parent: CommitHash) -> Result<u32> {
        let committed = self.mode(path, parent)?.unwrap_or(REGULAR);
        let found = self.work_path(path).and_then(|file| fs::symlink_metadata(file).ok());
        let Some(metadata) = found else { return Ok(committed) };
        let can_tell = |setting| self.config_bool(setting).unwrap_or(cfg!(unix));
        Ok(match committed {
            _ if metadata.is_symlink() => LINK,
            LINK if !can_tell("core.symlinks") => committed,
            EXECUTABLE if !can_tell("core.fileMode") => committed,
            _ if can_tell("core.fileMode") && is_executable(&metadata) => EXECUTABLE,
            _ => REGULAR,
        })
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
