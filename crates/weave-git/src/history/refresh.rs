//! Bringing one file's history up to date, from what the store has of it.

use weave_engine::{Algorithm, CommitId, History};
use weave_store::{Entry, Kind, Store, Update};

use crate::error::{Error, Result, Warning};
use crate::graph::commits::Commits;
use crate::history::fold::{self, Folded};
use crate::history::note::Note;
use crate::history::step::{Place, Tracer};
use crate::history::survey::Survey;
use crate::history::walk::{Walk, has_own_ids};
use crate::{CommitHash, FileHistory, stored_name};

/// A walk of up to this many commits that finds no version is cheaper to repeat than to record.
pub(crate) const SHORT_WALK: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Threads {
    One,
    Several,
}

pub(crate) struct Job<'a> {
    pub(crate) path: &'a [u8],
    pub(crate) tips: &'a [CommitHash],
    /// For each tip, the file's path there if that is not `path`. It is empty if there is a store.
    pub(crate) old_paths: &'a [Option<Vec<u8>>],
    pub(crate) store: Option<&'a Store>,
    pub(crate) survey: Option<&'a Survey>,
    pub(crate) threads: Threads,
}

/// A history on its way to being current.
struct Draft {
    /// The store's entry, if the history was loaded from it.
    entry: Option<Entry>,
    history: History,
    note: Note,
    versions: Vec<Option<CommitId>>,
    is_worth_saving: bool,
}

impl Draft {
    fn new(entry: Option<Entry>, history: History, note: Note) -> Self {
        Self { entry, history, note, versions: Vec::new(), is_worth_saving: false }
    }
}

impl Job<'_> {
    /// Returns the history, and what to publish so that the store has it too.
    pub(crate) fn run(
        &self,
        commits: &mut Commits,
    ) -> Result<(FileHistory, Option<weave_store::Result<Update>>)> {
        let (fingerprint, algorithm) = (commits.fingerprint(), commits.source.algorithm);
        let (stored, warning) = match self.load(fingerprint, algorithm) {
            Ok(stored) => (stored, None),
            Err(error) if error.is_rebuildable() => (None, Some(Warning::Rebuilt(error))),
            Err(error) => (None, Some(Warning::NotRead(error))),
        };
        let draft = match stored.map(|stored| self.extend(commits, stored)) {
            Some(Ok(draft)) if has_own_ids(&draft.history, &draft.versions) => draft,
            // A collision may be with a stored version that is no ancestor of the tips.
            None | Some(Ok(_) | Err(Error::Collision(..))) => {
                let note = Note { fingerprint, ..Note::default() };
                self.extend(
                    commits,
                    Draft::new(None, History::new().with_algorithm(algorithm), note),
                )?
            }
            Some(Err(error)) => return Err(error),
        };
        let Draft { entry, history, note, versions, is_worth_saving } = draft;
        let may_save = self.store.is_some() && !matches!(warning, Some(Warning::NotRead(_)));
        let update = (may_save && is_worth_saving).then(|| match &entry {
            Some(entry) => Update::extend(entry, &history, &note.encode()),
            None => Update::new(&stored_name(self.path, algorithm), &history, &note.encode()),
        });
        let warnings = Vec::from_iter(warning);
        let commits = self.tips.to_vec();
        Ok((FileHistory { history, commits, versions, renames: note.renames, warnings }, update))
    }

    /// The stored history, if there is one that is still valid.
    fn load(&self, fingerprint: u64, algorithm: Algorithm) -> weave_store::Result<Option<Draft>> {
        let Some(store) = self.store else { return Ok(None) };
        Ok(store.load(Kind::Derived, &stored_name(self.path, algorithm))?.and_then(
            |(entry, history)| {
                let note = Note::decode(entry.note())?;
                let is_whole =
                    note.tips.iter().filter_map(|tip| tip.1).all(|id| history.get(id).is_some());
                (is_whole && note.fingerprint == fingerprint)
                    .then(|| Draft::new(Some(entry), history.with_algorithm(algorithm), note))
            },
        ))
    }

    fn extend(&self, commits: &mut Commits, mut draft: Draft) -> Result<Draft> {
        if let Some(versions) = draft.note.versions(self.tips) {
            return Ok(Draft { versions, ..draft });
        }
        let len = draft.history.len();
        commits.allow_scout(self.threads == Threads::Several);
        let mut tracer = Tracer::new(commits, self.survey, self.path);
        let places = self.tips.iter().enumerate().map(|(index, tip)| {
            let old_path = self.old_paths.get(index).and_then(Option::as_deref);
            Place { commit: tip.0, path: tracer.path_id(old_path.unwrap_or(self.path)) }
        });
        let places = places.collect();
        let mut walk = Walk::new(tracer, places, &draft.history, &draft.note.tips);
        let mut folded = Folded { history: &mut draft.history, renames: &mut draft.note.renames };
        match self.threads {
            Threads::One => fold::serially(&mut walk, &mut folded)?,
            Threads::Several => fold::pipelined(&mut walk, &mut folded)?,
        }
        draft.versions = walk.tip_versions();
        draft.note.remember(self.tips, &draft.versions);
        draft.is_worth_saving = draft.history.len() > len || walk.steps() > SHORT_WALK;
        Ok(draft)
    }
}
