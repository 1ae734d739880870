//! Taking in a history from elsewhere.

use std::path::Path;

use weave_engine::{History, Version};
use weave_store::Access;

use crate::{Error, Project, RequestError, Result, Warning};

/// What an import does if the file has an original history already.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Fails, and changes nothing.
    Refuse,
    /// Keeps the versions of both, by [`History::union`].
    Merge,
    /// Deletes it.
    Replace,
}

/// What an import did.
#[derive(Debug)]
pub struct Imported {
    added: usize,
    versions: usize,
    heads: Vec<Vec<u8>>,
    warnings: Vec<Warning>,
}

impl Imported {
    /// How many versions are new to the store.
    pub fn added(&self) -> usize {
        self.added
    }

    /// How many versions the file has now.
    pub fn versions(&self) -> usize {
        self.versions
    }

    /// The names of its versions that have no child, `HEAD` first.
    pub fn heads(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.heads.iter().map(Vec::as_slice)
    }

    /// What the user should hear of.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Stores `history` as the original history of the file at `path`, for those whom `access`
    /// allows. The working file stays as it is.
    ///
    /// # Errors
    ///
    /// If there is a history that `existing` refuses, or that disagrees with this one about a
    /// commit, or if the store cannot be written. Nothing has changed then.
    pub fn import(
        &self,
        path: impl AsRef<Path>,
        history: &History,
        existing: Existing,
        access: Access,
    ) -> Result<Imported> {
        let (path, store) =
            (self.physical_path_of(path.as_ref())?, self.store()?.restricted(access));
        let name = self.locate_original(&store, &path)?;
        if name.is_empty() {
            return Err(Error::from(RequestError::TopIsNoFile));
        }
        let mut warnings = self.check_home(&store, &name, true)?;
        let merged = match existing {
            Existing::Refuse => store.import(&name, history).map(|()| None),
            Existing::Replace => store.import_replacing(&name, history).map(|()| None),
            Existing::Merge => store.import_merging(&name, history).map(Some),
        }?;
        let (stored, added) = merged.as_ref().map_or((history, history.len()), |it| (&it.0, it.1));
        if added == history.len() && (1..stored.len()).contains(&added) {
            warnings.push(Warning::Unrelated(path.clone()));
        }
        warnings.extend(self.after_storing(&store, &name, path));
        Ok(Imported { added, versions: stored.len(), heads: heads(stored), warnings })
    }
}

fn heads(history: &History) -> Vec<Vec<u8>> {
    let mut has_child = vec![false; history.len()];
    let parents = history.versions().flat_map(Version::parents);
    parents.for_each(|parent| has_child[parent.index()] = true);
    let heads = history.versions().rev().filter(|version| !has_child[version.index()]);
    heads.map(|version| version.commit().name()).collect()
}
