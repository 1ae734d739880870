//! The name under which a store keeps a file's original history. No two files may share one.
//!
//! A name is a path from some directory, the history's *home*. The history's note says which.

use std::path::{Component, Path, PathBuf};

use bstr::ByteSlice;
use weave_git::Repository;
use weave_store::{Kind, Store};

use crate::error::lossy;
use crate::path::with_slashes;
use crate::{Error, Project, RequestError, Result, Warning};

/// A note is this, and then the way from the store to the home.
const HOME: &[u8] = b"home 1 ";
/// The start of the names of a linked working tree's files. No file of a project has such a path.
const LINKED: &[u8] = b".git/weave/trees/";

impl Project {
    /// Like [`Project::path_of`], but `..` leads where it does on disk. After a symbolic link
    /// that is another file than the letters suggest.
    pub(super) fn physical_path_of(&self, path: &Path) -> Result<Vec<u8>> {
        let resolved = self.without_ups(path).filter(|_| !self.is_bare());
        self.path_of(resolved.as_deref().unwrap_or(path))
    }

    /// A path from the top, as `store` counts it.
    ///
    /// A `.weave` counts paths from the directory that holds it, even once git has moved in above
    /// it. So it has none for a file outside that directory.
    pub(super) fn version_path(&self, store: &Store, path: &[u8]) -> Result<Vec<u8>> {
        let top = self.repository().and_then(Repository::work_tree);
        let Some(top) = top.filter(|_| store.dir().ends_with(Store::DIR_NAME)) else {
            return Ok(path.to_vec());
        };
        let inside = || {
            let beside = store.dir().parent()?.canonicalize().ok()?;
            Some(with_slashes(top.join(path.to_path().ok()?).strip_prefix(beside).ok()?))
        };
        inside().ok_or_else(|| {
            Error::from(RequestError::OutsideStore { path: lossy(path), store: store.dir().into() })
        })
    }

    /// The name in `store` of the original history of a path from the top, if it can have one.
    pub(crate) fn original_name(&self, store: &Store, path: &[u8]) -> Option<Vec<u8>> {
        self.version_path(store, path).ok().map(|path| self.in_own_tree(store, path))
    }

    /// Like [`Project::original_name`], but refuses to overlook a `.weave` from before `git init`.
    pub(crate) fn locate_original(&self, store: &Store, path: &[u8]) -> Result<Vec<u8>> {
        let own = self.in_own_tree(store, self.version_path(store, path)?);
        if !self.names_store()
            && let Some(top) = self.repository().and_then(Repository::work_tree)
            && let Some(dir) = Store::find_dir(&top.join(path.to_path().unwrap_or(Path::new(""))))
            && store.entry(Kind::Original, &own)?.is_none()
        {
            let older = Store::open(&dir)?;
            if let Some(name) = self.original_name(&older, path)
                && older.entry(Kind::Original, &name)?.is_some()
            {
                return Err(Error::from(RequestError::OlderStore {
                    path: lossy(path),
                    store: dir,
                }));
            }
        }
        Ok(own)
    }

    /// Linked working trees share their repository's store, but not their untracked files.
    fn in_own_tree(&self, store: &Store, path: Vec<u8>) -> Vec<u8> {
        let Some((prefix, main)) = self.linked_tree(store) else { return path };
        let own = [prefix.as_slice(), &path].concat();
        let entry = |name| store.entry(Kind::Original, name).ok().flatten();
        // Before histories had homes, every tree used the plain path.
        let is_inherited = entry(&path).is_some_and(|plain| match plain.note() {
            [] => !main.join(path.to_path_lossy()).exists(),
            home => home == self.home(store),
        });
        if is_inherited && entry(&own).is_none() { path } else { own }
    }

    /// In a linked working tree, the start of its names in `store`, and the main tree's top.
    fn linked_tree(&self, store: &Store) -> Option<(Vec<u8>, PathBuf)> {
        let git = self.repository().filter(|git| git.git_dir() != git.common_dir())?;
        let [own, common] = [git.git_dir(), git.common_dir()].map(|dir| dir.canonicalize().ok());
        let (own, common) = (own?, common?);
        let is_shared = own != common && resolved(store.dir()) == common.join("weave");
        let prefix = [LINKED, own.file_name()?.as_encoded_bytes(), b"/"].concat();
        is_shared.then_some((prefix, common.parent()?.to_owned()))
    }

    /// The note for a history that is stored from here. The way is relative, so that it holds when
    /// a project is moved or copied with its store.
    pub(super) fn home(&self, store: &Store) -> Vec<u8> {
        let (from, to) = (resolved(store.dir()), self.home_dir(store));
        let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
        let up = from.components().skip(shared).map(|_| Component::ParentDir);
        let way: PathBuf = up.chain(to.components().skip(shared)).collect();
        [HOME, way.as_os_str().as_encoded_bytes()].concat()
    }

    fn home_dir(&self, store: &Store) -> PathBuf {
        let beside = store.dir().parent().filter(|_| store.dir().ends_with(Store::DIR_NAME));
        let top = beside.or_else(|| self.repository()?.work_tree());
        resolved(top.unwrap_or(&self.current_dir))
    }

    /// Refuses to add to the history `name` if it was stored from another directory that still
    /// has such a file, unless the user `insists`. If that file is gone, the project has moved.
    pub(super) fn check_home(
        &self,
        store: &Store,
        name: &[u8],
        insists: bool,
    ) -> Result<Vec<Warning>> {
        let entry = store.entry(Kind::Original, name)?;
        let Some(way) = entry.as_ref().and_then(|entry| entry.note().strip_prefix(HOME)) else {
            return Ok(Vec::new());
        };
        let home = resolved(&resolved(store.dir()).join(way.to_path_lossy()));
        // A new linked tree may get the name of one that was removed.
        let path = match self.linked_tree(store) {
            _ if !name.starts_with(LINKED) => Some(name),
            tree => tree.and_then(|(prefix, _)| name.strip_prefix(prefix.as_slice())),
        };
        let Some(path) = path.filter(|_| home != self.home_dir(store)) else {
            return Ok(Vec::new());
        };
        let other = home.join(path.to_path_lossy());
        if other.exists() && !insists {
            return Err(Error::from(RequestError::OtherHome {
                name: lossy(name),
                store: store.dir().into(),
                file: other,
            }));
        }
        Ok(vec![Warning::OtherHome(other)])
    }
}

/// `path` without links, as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let through =
        |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(through).unwrap_or_else(|| path.to_owned()).components().collect()
}
