//! From the user's paths to repository paths, and back.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use gix::bstr::ByteSlice;

use crate::Repository;
use crate::error::{Error, Result};

impl Repository {
    /// The repository path for a path that is absolute, or relative to the directory given to
    /// [`Repository::discover`]. The file need not exist.
    ///
    /// Outside a working tree, a relative path starts at the top of the repository.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideRepository`] if the path leads out of the repository.
    pub fn path_of(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        let path = path.as_ref();
        let relative = match self.work_tree() {
            Some(top) if path.is_absolute() => below(top, path),
            Some(top) if self.is_in_work_tree(top) => below(top, &self.current_dir.join(path)),
            _ => normalize(path).filter(|path| !path.has_root()),
        };
        let relative = relative.ok_or_else(|| Error::OutsideRepository(path.to_owned()))?;
        // On macOS a directory listing can spell an accented letter otherwise than git does.
        let relative = match self.config_bool("core.precomposeUnicode") {
            Some(true) => gix::utils::str::precompose_path(relative.into()).into_owned(),
            _ => relative,
        };
        let names: Vec<_> = relative.iter().map(|name| name.as_encoded_bytes()).collect();
        Ok(names.join(&b'/'))
    }

    fn is_in_work_tree(&self, top: &Path) -> bool {
        self.current_dir.strip_prefix(top).is_ok_and(|prefix| !prefix.starts_with(".git"))
    }

    /// Where the working tree has the file at a repository path, unless the repository is bare.
    pub(crate) fn work_path(&self, path: &[u8]) -> Option<PathBuf> {
        Some(self.work_tree()?.join(path.to_path().ok()?))
    }
}

/// The part of an absolute `path` below `top`. The way to `top` may lead through symbolic links.
fn below(top: &Path, path: &Path) -> Option<PathBuf> {
    let path = normalize(path)?;
    let is_top = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == top);
    let top = if path.starts_with(top) { top } else { path.ancestors().filter(is_top).last()? };
    path.strip_prefix(top).ok().map(Path::to_owned)
}

/// Resolves `.` and `..` without looking at the disk, unless that leads above the start.
fn normalize(path: &Path) -> Option<PathBuf> {
    gix::path::normalize_and_clean(path.into(), Path::new("")).map(Cow::into_owned)
}
