//! From the path that a user types to the one under which a file has its history.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

use weave_store::Store;

use crate::{Error, Project, Result};

impl Project {
    /// The path from the project's top, with `/` between its parts, of a path that is absolute or
    /// starts at the project's directory. The file need not exist.
    ///
    /// # Errors
    ///
    /// If the path leads out of the project.
    pub fn path_of(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        let path = path.as_ref();
        if let Some(repository) = self.repository() {
            return Ok(repository.path_of(path)?);
        }
        let full = self.without_ups(path).unwrap_or_else(|| self.current_dir.join(path));
        let (top, full) = (self.top()?, normalize(full));
        // An absolute path may lead to the top through a symbolic link.
        let is_top = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == top);
        let linked = || full.strip_prefix(full.ancestors().find(is_top)?).ok();
        match full.strip_prefix(&top).ok().or_else(linked) {
            Some(relative) => Ok(with_slashes(relative)),
            None => Err(Error::Outside { path: path.to_owned(), top }),
        }
    }

    /// If `path` has a `..`, the absolute path to where that leads on disk.
    pub(crate) fn without_ups(&self, path: &Path) -> Option<PathBuf> {
        let up = path.ancestors().find(|start| start.ends_with(Component::ParentDir))?;
        Some(self.current_dir.join(up).canonicalize().ok()?.join(path.strip_prefix(up).ok()?))
    }

    /// Outside git, paths start beside a `.weave` directory, or else at the current directory.
    pub(crate) fn top(&self) -> Result<PathBuf> {
        let store = normalize(self.store_dir()?);
        let beside = store.parent().filter(|_| store.ends_with(Store::DIR_NAME));
        let top = beside.unwrap_or(&self.current_dir);
        Ok(top.canonicalize().unwrap_or_else(|_| top.to_owned()))
    }
}

pub(crate) fn with_slashes(relative: &Path) -> Vec<u8> {
    let parts: Vec<_> = relative.iter().map(|part| part.as_encoded_bytes()).collect();
    parts.join(&b'/')
}

/// Resolves `..` in an absolute path without asking the file system, because the file may be gone.
fn normalize(path: PathBuf) -> PathBuf {
    let normal = gix_path::normalize_saturating(Cow::Borrowed(&path), Path::new(""));
    normal.ok().map(Cow::into_owned).unwrap_or(path)
}
