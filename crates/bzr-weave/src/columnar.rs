//! Conversion to and from the token-level histories of `weave-engine`.

use sha1::Digest;
use weave_engine::{Commit, CommitId, History};

use crate::{Error, Weave};

/// Why a weave could not be converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConvertError {
    /// A Bazaar version is damaged, or a version cannot be written as one.
    #[error(transparent)]
    Bazaar(#[from] Error),
    /// The token-level history refused a version, or lacks one.
    #[error(transparent)]
    Engine(#[from] weave_engine::Error),
}

/// A version's hash is the SHA-1 of its name, which is unique in a weave where its text is not.
fn hash_of(name: &[u8]) -> [u8; 20] {
    sha1::Sha1::digest(name).into()
}

impl Weave {
    /// Folds every version, in order, into a token-level history of the file `path`.
    ///
    /// Names become labels, and parent lists stay as they are. Every SHA-1 is checked.
    pub fn to_history(&self, path: &[u8]) -> Result<History, ConvertError> {
        let mut history = History::new();
        for (version, text) in self.texts() {
            let hash = hash_of(version.name());
            let parents: Vec<_> = version
                .parents()
                .map(|parent| CommitId::from_hash(&hash_of(parent.name())))
                .collect();
            let mut commit = Commit::default();
            (commit.hash, commit.label, commit.path) = (&hash, version.name(), path);
            commit.is_root = parents.is_empty();
            history.add_commit(&commit, &parents, &text?)?;
        }
        Ok(history)
    }

    /// Adds the versions `ids` of a history to a new weave. Parents must come before their children.
    ///
    /// A version is named by its label, or else by its hash. So this undoes [`Weave::to_history`].
    pub fn from_history(history: &History, ids: &[CommitId]) -> Result<Self, ConvertError> {
        let name_of = |version: weave_engine::Version<'_>| match version.commit() {
            commit if commit.hash == hash_of(commit.label) => commit.label.to_vec(),
            commit => commit.name(),
        };
        let mut weave = Self::new();
        for (&id, text) in ids.iter().zip(history.texts(ids.iter().copied())) {
            let version = history.version(id)?;
            let parents: Vec<_> = version.parents().map(name_of).collect();
            let parents: Vec<_> = parents.iter().map(Vec::as_slice).collect();
            weave.add_named(&name_of(version), &parents, &text?)?;
        }
        Ok(weave)
    }
}
