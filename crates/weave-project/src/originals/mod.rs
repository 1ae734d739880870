//! Histories that were committed or imported, of which the store has the only copy.

mod forget;
mod import;
mod names;
mod rename;
mod stores;

use std::fs;
use std::path::Path;

use weave_git::Repository;
use weave_store::{Access, Draft, Store, VersionHash};

pub use self::import::{Existing, Imported};
use self::names::resolved;
use crate::{Project, Result, Warning};

impl Project {
    /// Adds a version to the original history of the file at `path`, and returns its id. The
    /// history becomes as private as the file is.
    ///
    /// # Errors
    ///
    /// If a parent is unknown, or the store cannot be written. Unless `draft` names its parents,
    /// also if the history is that of a file of the same name in another directory.
    pub fn commit(
        &self,
        path: impl AsRef<Path>,
        draft: &Draft<'_>,
    ) -> Result<(VersionHash, Vec<Warning>)> {
        let store = self.store()?;
        let by_dirs = self.access_by_dirs(path.as_ref(), &store);
        let store = store.restricted(self.access_on_disk(path.as_ref()).and(by_dirs));
        let path = self.physical_path_of(path.as_ref())?;
        let name = self.locate_original(&store, &path)?;
        let mut warnings = self.check_home(&store, &name, draft.names_parents())?;
        let own = self.version_path(&store, &path)?;
        let id = store.commit(&name, &draft.clone().path(&own))?;
        warnings.extend(self.after_storing(&store, &name, path));
        Ok((id, warnings))
    }

    /// The path that the versions of an original history of the file at `path` carry.
    ///
    /// # Errors
    ///
    /// If the store cannot hold that file's history.
    pub fn original_path(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        self.version_path(&self.store()?, &self.physical_path_of(path.as_ref())?)
    }

    fn access_on_disk(&self, path: &Path) -> Access {
        let found = fs::metadata(self.current_dir.join(path)).ok().filter(fs::Metadata::is_file);
        found.as_ref().map(Access::of).unwrap_or_default()
    }

    /// Who gets through the directories that guard the file at `path`, but not `store`.
    fn access_by_dirs(&self, path: &Path, store: &Store) -> Access {
        let (file, store) = (resolved(&self.current_dir.join(path)), resolved(store.dir()));
        let dirs = file.ancestors().skip(1).take_while(|dir| !store.starts_with(dir));
        let each = dirs.filter_map(|dir| Some(Access::of(&fs::metadata(dir).ok()?)));
        each.fold(Access::default(), Access::and)
    }

    fn is_in_git(&self, path: &[u8]) -> bool {
        let has_file = |git: &Repository| {
            let committed = git.head().ok().flatten().and_then(|head| git.mode(path, head).ok()?);
            committed.is_some() || git.is_tracked(path).unwrap_or(false)
        };
        self.repository().is_some_and(has_file)
    }

    /// Records whose history `name` now is, and warns if git's history of `path` hides it.
    fn after_storing(&self, store: &Store, name: &[u8], path: Vec<u8>) -> Option<Warning> {
        // The versions are safe by now, so a failure here must not pass for theirs.
        _ = store.set_note(name, &self.home(store));
        self.is_in_git(&path).then_some(Warning::Tracked(path))
    }
}
