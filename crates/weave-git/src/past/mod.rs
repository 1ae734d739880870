//! All that a commit and its ancestors ever held, under any path.
//!
//! A file's graph leaves out what was deleted, and what a merge turned down. A *life* is a version
//! with its ancestors, and a few of them cover everything.
//!
//! [`changes`] links all changes of a survey, [`ends`] picks the lives, [`record`] and [`recall`]
//! keep them in the store, and [`life`] lays them over the histories.

mod changes;
mod ends;
pub(crate) mod life;
mod recall;
mod record;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use weave_store::{Kind, Store};

use self::changes::ChangeGraph;
use self::life::Family;
use self::record::{Memo, Record};
use crate::error::{Result, Warning};
use crate::graph::commits::{Commits, Source};
use crate::history::index::{self, Wanted};
use crate::history::note::Note;
use crate::history::survey::Survey;
use crate::{CommitHash, IndexReport, Progress, Repository};

/// The answer of [`Repository::past`]: files in order of path, of which none is loaded yet.
///
/// It can be shared between threads.
pub struct Past {
    source: Arc<Source>,
    store: Option<Store>,
    commit: CommitHash,
    survey: Option<Survey>,
    files: Vec<Listed>,
    /// By number, those that have several lives here.
    families: BTreeMap<u32, Family>,
    warnings: Vec<Warning>,
}

/// The lives that end under one path. They share a history.
struct Listed {
    path: Vec<u8>,
    lives: Vec<Chosen>,
}

/// A life that was asked about.
struct Chosen {
    /// Of two lives that share a version, the one with the lower rank tells of it.
    rank: usize,
    /// Of its former names, this has only those that were asked about.
    record: Record,
    /// Whether its last name was asked about.
    is_whole: bool,
}

impl Repository {
    /// Lists every file that `commit` or an ancestor had under a path for which `is_wanted` holds.
    ///
    /// The first time, this compares every commit with its parents. A store keeps the outcome, and
    /// is used for the histories too. `progress` may be called from any thread.
    ///
    /// # Errors
    ///
    /// If a commit or a tree is missing or damaged.
    pub fn past(
        &self,
        commit: CommitHash,
        mut is_wanted: impl FnMut(&[u8]) -> bool,
        store: Option<&Store>,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Past> {
        let mut past = Past {
            source: Source::new(&self.git, &self.objects)?,
            store: store.cloned(),
            commit,
            survey: None,
            files: Vec::new(),
            families: BTreeMap::new(),
            warnings: Vec::new(),
        };
        let recalled =
            store.and_then(|store| recall::recall(store, &mut Commits::new(&past.source), commit));
        let records = match recalled {
            Some(records) => records,
            None => past.find_records(self.head().ok().flatten() == Some(commit), &progress)?,
        };

        let mut lives = BTreeMap::<_, Vec<_>>::new();
        for (rank, mut record) in records.into_iter().enumerate() {
            let is_whole = is_wanted(&record.path);
            record.former.retain(|(name, _)| !is_whole && is_wanted(name));
            if is_whole || !record.former.is_empty() {
                lives.entry(record.path.clone()).or_default().push(Chosen {
                    rank,
                    record,
                    is_whole,
                });
            }
        }
        for path in self.files(b"", commit)?.into_iter().filter(|path| is_wanted(path)) {
            let lives = lives.entry(path).or_default();
            if lives.first().is_none_or(|first| first.record.end.is_some()) {
                let record = Record { family: Family::NONE, ..Record::default() };
                lives.insert(0, Chosen { rank: 0, record, is_whole: true });
            }
        }
        past.files = lives.into_iter().map(|(path, lives)| Listed { path, lives }).collect();
        past.families = Family::gather(&past.files);
        Ok(past)
    }
}

impl Past {
    /// The files' last names, in order. [`Past::file`] takes a position in this list.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.files.iter().map(|file| &file.path[..])
    }

    /// Gives up what went wrong with the store, for showing to the user.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// Stores the histories that the store lacks, as [`Repository::index`] does. Without a store,
    /// nothing happens.
    ///
    /// # Errors
    ///
    /// If the store cannot be written.
    pub fn index(&mut self, progress: impl Fn(Progress) + Sync) -> Result<IndexReport> {
        let Some(store) = &self.store else { return Ok(IndexReport::default()) };
        let mut commits = Commits::new(&self.source);
        // One listing reads each log once. Damage is met again, and mended, where a file is folded.
        let entries = store.entries(Kind::Derived).unwrap_or_default();
        let (mut stale, mut known, mut unsure) = (Vec::new(), Vec::new(), Vec::new());
        for file in &self.files {
            let entry = entries.binary_search_by(|entry| entry.path().cmp(&file.path));
            let note = entry.ok().and_then(|at| Note::decode(entries[at].note()));
            let note = note.filter(|note| note.fingerprint == commits.fingerprint());
            let wanted = Wanted { path: &file.path, tips: file.tips(self.commit) };
            if note.as_ref().is_some_and(|note| note.versions(&wanted.tips).is_some()) {
                continue;
            }
            let tips = note.iter().flat_map(|note| &note.tips);
            let tips: Vec<_> = tips.filter_map(|(tip, version)| version.and(Some(tip.0))).collect();
            let has_ended = file.lives[0].record.end.is_some();
            if has_ended && !tips.is_empty()
                || index::is_near(&mut commits, &file.path, self.commit, &tips).unwrap_or(false)
            {
                // A note forgets old tips, so it cannot tell whether the ended lives are stored.
                unsure.extend(
                    file.lives.iter().any(|life| life.record.end.is_some()).then_some(wanted),
                );
            } else {
                stale.push(wanted);
                known.push(tips);
            }
        }
        if self.survey.is_none() {
            self.survey =
                index::survey_if_cheaper(&self.source, commits, self.commit, &known, &progress);
        }
        if self.survey.is_some() {
            stale.append(&mut unsure);
        }
        let current = self.files.len() - stale.len();
        index::fold_all(&self.source, store, self.survey.as_ref(), stale, current, &progress)
    }

    fn find_records(
        &mut self,
        is_head: bool,
        progress: &(impl Fn(Progress) + Sync),
    ) -> Result<Vec<Record>> {
        let (threads, tip) = (index::threads(), self.commit);
        let surveying = |done, total| progress(Progress::Surveying { done, total });
        let survey = self.survey.insert(Survey::take(&self.source, tip.0, threads, &surveying)?);
        let tracing = |done, total| progress(Progress::Tracing { done, total });
        let graph = ChangeGraph::new(&self.source, survey, threads, &tracing)?;
        let fingerprint = Commits::new(&self.source).fingerprint();
        let memo = Memo { fingerprint, tip, records: ends::records(&graph, tip) };
        if let Some(store) = self.store.as_ref().filter(|_| graph.is_complete()) {
            self.warnings
                .extend(recall::keep(store, &memo, is_head).err().map(Warning::NotWritten));
        }
        Ok(memo.records)
    }
}

impl fmt::Debug for Past {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Past");
        fields.field("commit", &self.commit).field("files", &self.files.len());
        fields.finish_non_exhaustive()
    }
}

impl Listed {
    /// The commits as of which the history is needed: one for each life in order, and then more.
    fn tips(&self, commit: CommitHash) -> Vec<CommitHash> {
        let ends = || self.lives.iter().map(|life| life.record.end);
        let mut tips: Vec<_> = ends().map(|end| end.map_or(commit, |end| end.last)).collect();
        for successor in ends().filter_map(|end| end?.successor) {
            if !tips.contains(&successor) {
                tips.push(successor);
            }
        }
        tips
    }
}
