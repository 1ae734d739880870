//! The versions of other files that lines are credited to.
//!
//! Only their details are kept, so that a warm answer opens no other history.

use rapidhash::RapidHashMap;
use weave_engine::{History, Version};

use super::memo::{Input, Output};
use crate::Result;

/// A position in [`Authors`].
pub(super) type AuthorId = usize;

#[derive(Debug, Default)]
pub(super) struct Authors {
    /// A history of one empty version, and the file's path in that version's previous commit.
    all: Vec<(History, Vec<u8>)>,
    /// By commit and path.
    ids: RapidHashMap<Vec<u8>, AuthorId>,
}

fn key(version: Version<'_>) -> Vec<u8> {
    [version.commit().hash, version.commit().path].concat()
}

impl Authors {
    pub(super) fn add(&mut self, version: Version<'_>, previous_path: &[u8]) -> Result<AuthorId> {
        if let Some(&id) = self.ids.get(&key(version)) {
            return Ok(id);
        }
        let mut history = History::new();
        history.add_commit(&version.commit(), &[], b"")?;
        self.ids.insert(key(version), self.all.len());
        self.all.push((history, previous_path.to_vec()));
        Ok(self.all.len() - 1)
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn version(&self, id: AuthorId) -> Version<'_> {
        self.all[id].0.versions().next().expect("each history was checked to have a version")
    }

    /// The previous path of `version`, if it is one of these.
    pub(super) fn previous_path(&self, version: Version<'_>) -> Option<&[u8]> {
        let &id = self.ids.get(&key(version)).filter(|&&id| self.version(id) == version)?;
        Some(&self.all[id].1)
    }

    pub(super) fn encode(&self, out: &mut Output) {
        out.number(self.all.len());
        for (history, previous_path) in &self.all {
            out.string(&history.pack(0));
            out.string(previous_path);
        }
    }

    pub(super) fn decode(input: &mut Input<'_>) -> Option<Self> {
        let all: Vec<_> = input.list(|input| {
            Some((History::unpack([input.string()?.to_vec()]).ok()?, input.string()?.to_vec()))
        })?;
        let ids = all
            .iter()
            .zip(0..)
            .map(|((history, _), id)| Some((key(history.versions().next()?), id)));
        Some(Self { ids: ids.collect::<Option<_>>()?, all })
    }
}
