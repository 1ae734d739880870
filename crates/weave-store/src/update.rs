//! A change to one history, compressed and ready to publish.

use std::collections::BTreeMap;
use std::fmt;

use weave_engine::History;

use crate::error::lossy;
use crate::segment::{self, Label};
use crate::{Effort, Entry, Error, Kind, Result};

/// The base is rewritten once the delta is larger than this fraction of it. Each save writes the
/// whole delta again, so this bounds the cost of the usual save.
const BASE_OVER_DELTA: u64 = 8;

/// A change to one derived history, ready for [`Store::publish`](crate::Store::publish).
///
/// Making one does the compressing. It takes no lock and touches no file, so any number of threads
/// can do it at once.
///
/// Each update attaches a *note*: bytes of the caller's own, such as what the history was built
/// from, which [`Entry::note`] gives back. Notes lie in the log, so keep them to about a kilobyte.
#[must_use = "an update does nothing until it is published"]
pub struct Update {
    /// The entry to be. The id of a new segment is not known yet.
    pub(crate) entry: Entry,
    /// The file of the entry's newest segment, if that is new.
    pub(crate) file: Option<Vec<u8>>,
    pub(crate) replaces: Replaces,
}

/// What an update must find in the store. If it finds anything else, it has lost a race.
pub(crate) enum Replaces {
    Anything,
    Nothing,
    Exactly(Box<Entry>),
    /// The update is `source` under another path, which must be free unless it `overwrites`.
    Moved {
        source: Box<Entry>,
        overwrites: bool,
    },
}

impl Update {
    /// Stores `history` as the derived history of `path`, in place of any other.
    ///
    /// # Errors
    ///
    /// If the history is too large for a segment.
    pub fn new(path: &[u8], history: &History, note: &[u8]) -> Result<Self> {
        Self::whole(Kind::Derived, path, history, note, None)
    }

    /// Stores the versions that were added to `history` since it was loaded with `entry`.
    ///
    /// The history must be that very one; for one that was built afresh use [`new`](Self::new). If
    /// it has no new version, only the note changes. The update is dropped if another has replaced
    /// `entry` by then.
    ///
    /// # Errors
    ///
    /// If `entry` is an original, or the history is too large for a segment.
    pub fn extend(entry: &Entry, history: &History, note: &[u8]) -> Result<Self> {
        match entry.kind {
            Kind::Derived => Self::additions(entry, history, note),
            Kind::Original => Err(Error::NotDerived(lossy(&entry.path))),
        }
    }

    pub(crate) fn additions(entry: &Entry, history: &History, note: &[u8]) -> Result<Self> {
        let versions = history.len() as u64;
        if versions == entry.versions() {
            return Ok(Self::note(entry, note));
        }
        let Entry { kind, path, base, .. } = entry;
        let since = base.versions.get();
        let delta = (versions > since).then(|| history.pack(since as usize));
        let is_small =
            |delta: &Vec<u8>| delta.len() as u64 <= base.raw_size.get() / BASE_OVER_DELTA;
        let Some(delta) = delta.filter(is_small) else {
            return Ok(Self::whole(*kind, path, history, note, None)?.replacing(entry));
        };
        let label = Label { path: path.clone(), versions, base: base.id.get() };
        let (segment, file) = segment::encode(*kind, &label, delta, None)?;
        let mut update = Self::note(entry, note);
        (update.entry.delta, update.file) = (Some(segment), Some(file));
        Ok(update)
    }

    /// Changes only the note of `entry`, which writes no segment. The update is dropped if another
    /// has replaced `entry` by then.
    pub(crate) fn note(entry: &Entry, note: &[u8]) -> Self {
        let new = Entry { note: note.into(), ..entry.clone() };
        Self { entry: new, file: None, replaces: Replaces::Anything }.replacing(entry)
    }

    pub(crate) fn whole(
        kind: Kind,
        path: &[u8],
        history: &History,
        note: &[u8],
        effort: Option<Effort>,
    ) -> Result<Self> {
        let label = Label { path: path.into(), versions: history.len() as u64, base: 0 };
        let (base, file) = segment::encode(kind, &label, history.pack(0), effort)?;
        let entry = Entry { kind, path: label.path, note: note.into(), base, delta: None };
        Ok(Self { entry, file: Some(file), replaces: Replaces::Anything })
    }

    pub(crate) fn replacing(self, entry: &Entry) -> Self {
        Self { replaces: Replaces::Exactly(Box::new(entry.clone())), ..self }
    }

    pub(crate) fn applies_to(&self, entries: &BTreeMap<Vec<u8>, Entry>) -> bool {
        let current = entries.get(&self.entry.path);
        match &self.replaces {
            Replaces::Anything => true,
            Replaces::Nothing => current.is_none(),
            Replaces::Exactly(expected) => current == Some(expected),
            Replaces::Moved { source, overwrites } => {
                entries.get(&source.path) == Some(source) && (*overwrites || current.is_none())
            }
        }
    }
}

impl fmt::Debug for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Update").field("entry", &self.entry).finish_non_exhaustive()
    }
}
