//! Conversion to and from the token-level histories of `weave-engine`.

use sha1::Digest;
use weave_engine::{Commit, CommitId, History};

use crate::{Error, Weave};

/// A version's hash is the SHA-1 of its name, which is unique in a weave where its text is not.
fn hash_of(name: &[u8]) -> [u8; 20] {
    sha1::Sha1::digest(name).into()
}

impl Weave {
    /// Folds every version, in order, into a token-level history of the file `path`.
    ///
    /// Names become labels, and parent lists stay as they are. Every SHA-1 is checked.
    ///
    /// ```
    /// use bzr_weave::Weave;
    ///
    /// let mut weave = Weave::new();
    /// weave.add(b"base", &[], b"flour\n")?;
    /// weave.add(b"rye", &[b"base"], b"rye flour\n")?;
    ///
    /// let history = weave.to_history(b"bread.txt")?;
    /// let ids: Vec<_> = history.versions().map(|version| version.id()).collect();
    /// assert_eq!(Weave::from_history(&history, &ids)?.to_bytes(), weave.to_bytes());
    /// # Ok::<(), bzr_weave::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ChecksumMismatch`] for the first damaged version, and [`Error::History`] if the
    /// history cannot take a version, as when it would outgrow its limit of 1 GiB.
    pub fn to_history(&self, path: &[u8]) -> Result<History, Error> {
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
    ///
    /// # Errors
    ///
    /// [`Error::History`] if the history lacks one of `ids`, and [`Error::UnknownVersion`] if a
    /// parent is not among the ids before it. The other errors of [`Weave::add`] apply too, but
    /// here a name may end in a colon.
    pub fn from_history(history: &History, ids: &[CommitId]) -> Result<Self, Error> {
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
