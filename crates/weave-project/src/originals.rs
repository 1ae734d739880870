//! Histories that were committed or imported, of which the store has the only copy.

use std::path::Path;

use bstr::ByteSlice;
use weave_engine::History;
use weave_git::Repository;
use weave_store::{Draft, Kind, Store, VersionHash};

use crate::path::with_slashes;
use crate::{Error, Project, Result, Warning};

impl Project {
    /// Adds a version to the original history of the file at `path`, and returns its id.
    ///
    /// # Errors
    ///
    /// If a parent is unknown, or the store cannot be written.
    pub fn commit(
        &self,
        path: impl AsRef<Path>,
        draft: &Draft<'_>,
    ) -> Result<(VersionHash, Vec<Warning>)> {
        let (store, path) = (self.store()?, self.path_of(path)?);
        let id = store.commit(&self.locate_original(&store, &path)?, draft)?;
        Ok((id, self.warn_if_tracked(path)))
    }

    /// The path that the versions of an original history of the file at `path` carry.
    ///
    /// # Errors
    ///
    /// If the store cannot hold that file's history, or an older store has it.
    pub fn original_path(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        let path = self.path_of(path)?;
        self.locate_original(&self.store()?, &path)
    }

    /// Stores `history` as the original history of the file at `path`.
    ///
    /// # Errors
    ///
    /// If there is one already and it is not to be `replace`d, or the store cannot be written.
    pub fn import(
        &self,
        path: impl AsRef<Path>,
        history: &History,
        replace: bool,
    ) -> Result<Vec<Warning>> {
        let (path, store) = (self.path_of(path)?, self.store()?);
        let import = if replace { Store::import_replacing } else { Store::import };
        import(&store, &self.locate_original(&store, &path)?, history)?;
        Ok(self.warn_if_tracked(path))
    }

    /// Deletes what the store has of the file at `path`. An original history goes only by `force`.
    ///
    /// # Errors
    ///
    /// If the store has nothing of the file, or cannot be written.
    pub fn forget(&self, path: impl AsRef<Path>, force: bool) -> Result<()> {
        let shown = path.as_ref().display();
        let (store, path) = (self.store()?, self.path_of(&path)?);
        let removed_original = match self.original_name(&store, &path) {
            None => false,
            Some(name) if force => store.remove(Kind::Original, &name)?,
            Some(name) => match store.entry(Kind::Original, &name)?.map(|entry| entry.versions()) {
                None => false,
                Some(count) => {
                    let versions = if count == 1 { "version" } else { "versions" };
                    return Err(Error::Refused(format!(
                        "the store holds the only copy of {count} {versions} of {shown}; --force deletes it"
                    )));
                }
            },
        };
        match store.remove(Kind::Derived, &path)? || removed_original {
            true => Ok(()),
            false => Err(Error::Refused(format!("the store has no history of {shown}"))),
        }
    }

    /// The name in `store` of the original history of a path from the top.
    ///
    /// A `.weave` counts paths from the directory that holds it, even once git has moved in above
    /// it. So it has no name for a file outside that directory.
    pub(crate) fn original_name(&self, store: &Store, path: &[u8]) -> Option<Vec<u8>> {
        let top = self.repository().and_then(Repository::work_tree);
        let Some(top) = top.filter(|_| store.dir().ends_with(Store::DIR_NAME)) else {
            return Some(path.to_vec());
        };
        let beside = store.dir().parent()?.canonicalize().ok()?;
        Some(with_slashes(top.join(path.to_path().ok()?).strip_prefix(beside).ok()?))
    }

    /// Like [`Project::original_name`], but refuses to overlook a `.weave` from before `git init`.
    pub(crate) fn locate_original(&self, store: &Store, path: &[u8]) -> Result<Vec<u8>> {
        let shown = path.as_bstr();
        let own = self.original_name(store, path).ok_or_else(|| {
            let dir = store.dir().display();
            Error::Refused(format!("{shown:?} is outside the directory that holds {dir}"))
        })?;
        if !self.names_store()
            && let Some(top) = self.repository().and_then(Repository::work_tree)
            && let Some(dir) = Store::find_dir(&top.join(path.to_path().unwrap_or(Path::new(""))))
            && store.entry(Kind::Original, &own)?.is_none()
        {
            let older = Store::open(&dir)?;
            if let Some(name) = self.original_name(&older, path)
                && older.entry(Kind::Original, &name)?.is_some()
            {
                return Err(Error::Refused(format!(
                    "{shown:?} has a history of its own; to use it, pass --store {}",
                    dir.display()
                )));
            }
        }
        Ok(own)
    }

    /// Warns that what was just stored for `path` is hidden, if it is.
    fn warn_if_tracked(&self, path: Vec<u8>) -> Vec<Warning> {
        let has_file = |git: &Repository| {
            let committed =
                git.head().ok().flatten().and_then(|head| git.mode(&path, head).ok()?);
            committed.is_some() || git.is_tracked(&path).unwrap_or(false)
        };
        Vec::from_iter(self.repository().is_some_and(has_file).then_some(Warning::Tracked(path)))
    }
}
