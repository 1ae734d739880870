//! Histories that exist only in the store: committing to them, and importing them.

use std::fmt;

use sha2::{Digest, Sha224};
use weave_engine::{Commit, CommitId, History, Signature, Version};

use crate::error::lossy;
use crate::update::Replaces;
use crate::{Error, Kind, Result, Store, Update, resolve};

/// The length of the id of a committed version, in bytes.
const ID_LEN: usize = 20;

/// The full id of a committed version. It displays as hexadecimal, which [`resolve`] accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct VersionHash([u8; ID_LEN]);

impl VersionHash {
    /// The binary id, as in [`Commit::hash`].
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for VersionHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

/// A version that is yet to be committed.
#[derive(Debug, Clone)]
#[must_use]
pub struct Draft<'a> {
    text: &'a [u8],
    author: Signature<'a>,
    message: &'a [u8],
    parents: Option<Vec<&'a [u8]>>,
    path: Option<&'a [u8]>,
}

impl<'a> Draft<'a> {
    /// A version with no message, whose parent is the version last committed, if there is one.
    pub fn new(text: &'a [u8], author: Signature<'a>) -> Self {
        Self { text, author, message: b"", parents: None, path: None }
    }

    /// Sets the message.
    pub fn message(self, message: &'a [u8]) -> Self {
        Self { message, ..self }
    }

    /// Sets the parents, by any names that [`resolve`] knows. Several make a merge, and none make
    /// a new root.
    pub fn parents(self, revisions: impl IntoIterator<Item = &'a [u8]>) -> Self {
        Self { parents: Some(revisions.into_iter().collect()), ..self }
    }

    /// Sets the file's path in this version, where the store knows the history by another name.
    pub fn path(self, path: &'a [u8]) -> Self {
        Self { path: Some(path), ..self }
    }

    /// Whether [`parents`](Self::parents) were set.
    pub fn names_parents(&self) -> bool {
        self.parents.is_some()
    }

    fn parents_in<'h>(&self, history: &'h History) -> Result<Vec<Version<'h>>> {
        let Some(revisions) = &self.parents else {
            return Ok(history.versions().next_back().into_iter().collect());
        };
        let mut parents: Vec<Version> = Vec::new();
        for revision in revisions {
            let parent = resolve(history, revision)?;
            if parents.iter().all(|earlier| earlier.id() != parent.id()) {
                parents.push(parent);
            }
        }
        Ok(parents)
    }

    fn id(&self, path: &[u8], parents: &[Vec<u8>], committed: i64) -> [u8; ID_LEN] {
        let Signature { name, email, seconds, offset_minutes, .. } = self.author;
        let times = [seconds, offset_minutes.into(), committed].map(i64::to_le_bytes);
        let details = [path, name, email, times.as_flattened(), self.message, self.text];
        let mut hasher = Sha224::new();
        for field in details.into_iter().chain(parents.iter().map(Vec::as_slice)) {
            hasher.update((field.len() as u64).to_le_bytes());
            hasher.update(field);
        }
        let digest = hasher.finalize();
        std::array::from_fn(|at| digest[at])
    }

    fn add_to(&self, history: &mut History, path: &[u8]) -> Result<[u8; ID_LEN]> {
        let parents = self.parents_in(history)?;
        let ids: Vec<_> = parents.iter().map(|parent| parent.id()).collect();
        let hashes: Vec<_> = parents.into_iter().map(crate::revision::hash_of).collect();
        // Repeating a commit within its second would repeat its id, so the repeat is dated later.
        let mut committer = self.author;
        let mut id = self.id(path, &hashes, committer.seconds);
        while history.get(CommitId::from_hash(&id)).is_some() {
            committer.seconds = committer.seconds.wrapping_add(1);
            id = self.id(path, &hashes, committer.seconds);
        }
        let mut commit = Commit::default();
        commit.hash = &id;
        commit.path = path;
        commit.author = self.author;
        commit.committer = committer;
        commit.message = self.message;
        commit.previous = hashes.first().map_or(&[], Vec::as_slice);
        commit.is_root = ids.is_empty();
        history.add_commit(&commit, &ids, self.text)?;
        Ok(id)
    }
}

impl Store {
    /// Adds a version to the original history of `path`, or starts that history, and returns the
    /// version's id. The version is on disk by then, and is the history's `HEAD`.
    ///
    /// The id is a hash of the path, the text, the parents, the author and the message. Commits
    /// that race are applied one after the other.
    ///
    /// # Errors
    ///
    /// If a parent is unknown, the history is damaged, or the store cannot be written. Earlier
    /// versions are unharmed, and this one is either whole or absent.
    pub fn commit(&self, path: &[u8], draft: &Draft<'_>) -> Result<VersionHash> {
        // Folding and compressing happen outside the lock. Each retry means that another writer
        // has succeeded.
        loop {
            let (entry, mut history) = match self.load(Kind::Original, path)? {
                Some((entry, history)) => (Some(entry), history),
                None => (None, History::new()),
            };
            let id = draft.add_to(&mut history, draft.path.unwrap_or(path))?;
            let update = match entry {
                Some(entry) => Update::additions(&entry, &history, entry.note())?,
                None => original(path, &history, Replaces::Nothing)?,
            };
            if self.publish([update])? == 1 {
                return Ok(VersionHash(id));
            }
        }
    }

    /// Stores `history` as the original history of `path`. Its last version becomes `HEAD`.
    ///
    /// # Errors
    ///
    /// [`Error::Exists`] if the path has an original history, or if the store cannot be written.
    pub fn import(&self, path: &[u8], history: &History) -> Result<()> {
        match self.publish([original(path, history, Replaces::Nothing)?])? {
            0 => Err(Error::Exists(lossy(path))),
            _ => Ok(()),
        }
    }

    /// Like [`import`](Self::import), but deletes any original history of `path` in the same step.
    ///
    /// # Errors
    ///
    /// If the store cannot be written.
    pub fn import_replacing(&self, path: &[u8], history: &History) -> Result<()> {
        self.publish([original(path, history, Replaces::Anything)?]).map(drop)
    }

    /// Like [`import`](Self::import), but unites `history` with any original history of `path`, by
    /// [`History::union`]. Returns what is stored, and how many of its versions are new.
    ///
    /// # Errors
    ///
    /// If the two disagree about a commit, the stored one is damaged, or the store cannot be written.
    pub fn import_merging(&self, path: &[u8], history: &History) -> Result<(History, usize)> {
        loop {
            let (update, stored, had) = match self.load(Kind::Original, path)? {
                None => (original(path, history, Replaces::Nothing)?, history.clone(), 0),
                Some((entry, ours)) => {
                    let united = ours.union(history)?;
                    let update = Update::whole(Kind::Original, path, &united, entry.note(), None)?;
                    (update.replacing(&entry), united, ours.len())
                }
            };
            if self.publish([update])? == 1 {
                let added = stored.len() - had;
                return Ok((stored, added));
            }
        }
    }

    /// Gives the original history of `from` the path `to`, in one step. Its versions stay as they
    /// are, with their ids and the paths under which they were committed.
    ///
    /// # Errors
    ///
    /// [`Error::NoOriginal`] if `from` has no original history, [`Error::Exists`] if `to` has one,
    /// or if the history is damaged or the store cannot be written.
    pub fn rename(&self, from: &[u8], to: &[u8]) -> Result<()> {
        self.move_original(from, to, false)
    }

    /// Like [`rename`](Self::rename), but deletes any other original history of `to` in the same step.
    ///
    /// # Errors
    ///
    /// As for [`rename`](Self::rename).
    pub fn rename_replacing(&self, from: &[u8], to: &[u8]) -> Result<()> {
        self.move_original(from, to, from != to)
    }

    fn move_original(&self, from: &[u8], to: &[u8], overwrites: bool) -> Result<()> {
        let shelf = self.shelf(Kind::Original, to);
        loop {
            let (entry, history) =
                self.load(Kind::Original, from)?.ok_or_else(|| Error::NoOriginal(lossy(from)))?;
            if !overwrites && shelf.entry(to)?.is_some() {
                return Err(Error::Exists(lossy(to)));
            }
            // A segment names its path, for a repair to go by, so it is written anew.
            let update = Update::whole(Kind::Original, to, &history, entry.note(), None)?;
            let replaces = Replaces::Moved { source: Box::new(entry), overwrites };
            let mut transaction = shelf.begin()?;
            if transaction.put(Update { replaces, ..update })? {
                transaction.remove(from, |_| true);
                return transaction.commit_together();
            }
        }
    }

    /// Attaches `note` to the original history of `path`, if there is one. It stays through commits,
    /// but not through the loss of the log.
    ///
    /// # Errors
    ///
    /// If the store cannot be read or written.
    pub fn set_note(&self, path: &[u8], note: &[u8]) -> Result<()> {
        while let Some(entry) = self.entry(Kind::Original, path)?.filter(|it| it.note() != note) {
            self.publish([Update::note(&entry, note)])?;
        }
        Ok(())
    }
}

fn original(path: &[u8], history: &History, replaces: Replaces) -> Result<Update> {
    Ok(Update { replaces, ..Update::whole(Kind::Original, path, history, b"", None)? })
}
