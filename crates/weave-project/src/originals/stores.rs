//! Who may read a project's histories, and the stores that git has displaced.

use std::fs;
use std::path::{Path, PathBuf};

use weave_git::Repository;
use weave_store::{Access, Kind, Store};

use crate::{Project, Result};

impl Project {
    /// Who may read what is made from the history of the file at `path`: those who may read the
    /// file, its original history if it has one, and the repository.
    ///
    /// # Errors
    ///
    /// If the path leads out of the project.
    pub fn access(&self, path: impl AsRef<Path>) -> Result<Access> {
        let (on_disk, path) = (self.access_on_disk(path.as_ref()), self.path_of(path)?);
        let stored = || {
            let store = self.store().ok()?;
            let entry = store.entry(Kind::Original, &self.original_name(&store, &path)?).ok()??;
            Some(store.access(&entry).unwrap_or(Access::PRIVATE))
        };
        Ok(self.repository_access().and(on_disk).and(stored().unwrap_or_default()))
    }

    /// Who may read git's objects. A store may lie outside the directories that guard those.
    pub(crate) fn repository_access(&self) -> Access {
        let Some(git) = self.repository() else { return Access::default() };
        let dirs = [git.common_dir().to_owned(), git.common_dir().join("objects")];
        let by_dirs = dirs.iter().filter_map(|dir| Some(Access::of(&fs::metadata(dir).ok()?)));
        let by_setting = match git.config("core.sharedRepository").as_deref() {
            Some([b'0', .., b'0', b'0']) => Access::PRIVATE,
            _ => Access::default(),
        };
        by_dirs.fold(by_setting, Access::and)
    }

    /// The `.weave` directories with original histories that the repository's own store hides:
    /// those in the working tree, and the nearest above it. This walks the whole tree. There are
    /// none if the caller chose the store.
    pub fn displaced_stores(&self) -> Vec<PathBuf> {
        let top = self.repository().and_then(Repository::work_tree);
        let Some(top) = top.filter(|_| !self.names_store()) else { return Vec::new() };
        let mut found = Vec::from_iter(top.parent().and_then(Store::find_dir));
        let mut dirs = vec![top.to_owned()];
        while let Some(dir) = dirs.pop() {
            for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
                let is_dir = entry.file_type().is_ok_and(|kind| kind.is_dir());
                match entry.file_name() {
                    name if name == Store::DIR_NAME => found.push(entry.path()),
                    // Another repository looks after its own.
                    name if is_dir && name != ".git" && !entry.path().join(".git").exists() => {
                        dirs.push(entry.path());
                    }
                    _ => {}
                }
            }
        }
        found.retain(|dir| dir.join(Kind::Original.to_string()).exists());
        found.sort_unstable();
        found
    }
}
