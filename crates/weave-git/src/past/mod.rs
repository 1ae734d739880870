//! All that a commit and its ancestors ever held, under any path.
//!
//! A file's graph leaves out what was deleted, and what a merge turned down. A *life* is a version
//! with its ancestors, and a few of them cover everything.
//!
//! [`changes`] links all changes of a survey, [`ends`] picks the lives, [`record`] and [`recall`]
//! keep them in the store, and [`life`] lays them over the histories. [`sieve`] spares
//! loading most of those in a search.

mod changes;
mod ends;
pub(crate) mod life;
mod promised;
mod recall;
mod record;
mod sieve;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use weave_engine::CommitId;
use weave_store::{Kind, Store};

use self::changes::ChangeGraph;
use self::life::Family;
use self::record::{Memo, Record};
use self::sieve::Sieves;
use crate::error::{Result, Warning};
use crate::graph::commits::{Commits, Source};
use crate::history::index::{self, Wanted};
use crate::history::note::Note;
use crate::history::survey::Survey;
use crate::{CommitHash, IndexReport, Progress, Repository};

/// The answer of [`Repository::past`]: files in order of path, of which none is loaded yet.
///
/// It can be shared between threads.
#[doc(hidden)]
pub struct Past {
    source: Arc<Source>,
    store: Option<Store>,
    /// The first of the tips.
    commit: CommitHash,
    tips: Vec<CommitHash>,
    /// See [`crate::graph::grafts::Grafts::fingerprint`].
    fingerprint: u64,
    sieves: Sieves,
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
    /// The version that the commit has, once the store has told of it.
    present: Option<CommitId>,
    /// The paths that its lives had before.
    former: Vec<Vec<u8>>,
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
    /// Lists every file that one of `tips` or an ancestor had under a path for which `is_wanted` holds.
    ///
    /// The first time, this compares every commit with its parents. A store keeps the outcome, and
    /// is used for the histories too. `progress` may be called from any thread.
    ///
    /// # Errors
    ///
    /// If a commit or a tree is missing or damaged.
    ///
    /// # Panics
    ///
    /// If there is no tip.
    #[doc(hidden)]
    pub fn past(
        &self,
        tips: &[CommitHash],
        mut is_wanted: impl FnMut(&[u8]) -> bool,
        store: Option<&Store>,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Past> {
        let (source, commit) = (Source::new(&self.git, &self.objects)?, tips[0]);
        let mut past = Past {
            fingerprint: Commits::new(&source).fingerprint(),
            sieves: Sieves::default(),
            source,
            store: store.cloned(),
            commit,
            tips: tips.to_vec(),
            survey: None,
            files: Vec::new(),
            families: BTreeMap::new(),
            warnings: Vec::new(),
        };
        let recalled =
            store.and_then(|store| recall::recall(store, &mut Commits::new(&past.source), tips));
        let records = match recalled {
            Some(records) => records,
            None => past.find_records(self, &progress)?,
        };

        let (mut lives, mut names) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        for (rank, mut record) in records.into_iter().enumerate() {
            let is_whole = is_wanted(&record.path);
            let former = Vec::from_iter(record.former.iter().map(|(name, _)| name.clone()));
            record.former.retain(|(name, _)| !is_whole && is_wanted(name));
            if is_whole || !record.former.is_empty() {
                names.entry(record.path.clone()).or_default().extend(former);
                lives.entry(record.path.clone()).or_default().push(Chosen {
                    rank,
                    record,
                    is_whole,
                });
            }
        }
        let present = self.fetching(|_| Ok(()), |git| git.files(b"", commit))?;
        for path in present.into_iter().filter(|path| is_wanted(path)) {
            let lives = lives.entry(path).or_default();
            if lives.first().is_none_or(|first| first.record.end.is_some()) {
                let record = Record { family: Family::NONE, ..Record::default() };
                lives.insert(0, Chosen { rank: 0, record, is_whole: true });
            }
        }
        past.files = Vec::from_iter(lives.into_iter().map(|(path, lives)| {
            let former = names.remove(&path).unwrap_or_default();
            Listed { path, lives, present: None, former }
        }));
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
        let total = self.files.len();
        for file in &mut self.files {
            let name = crate::stored_name(&file.path, self.source.algorithm);
            let entry = entries.binary_search_by(|entry| entry.path().cmp(&name));
            let note = entry.ok().and_then(|at| Note::decode(entries[at].note()));
            let note = note.filter(|note| note.fingerprint == self.fingerprint).unwrap_or_default();
            let tips: Vec<_> =
                note.tips.iter().filter_map(|&(tip, version)| Some((tip.0, version?))).collect();
            let goes_on = file.lives[0].record.end.is_none();
            let mut is_near = |tips: &[_]| {
                index::is_near(&mut commits, &file.path, self.commit, tips).unwrap_or(false)
            };
            let exact = tips.iter().find(|(tip, _)| *tip == self.commit.0);
            let near = exact.or(tips.first()).filter(|&&(tip, _)| goes_on && is_near(&[tip]));
            file.present = near.map(|&(_, version)| version);

            let tips: Vec<_> = tips.iter().map(|&(tip, _)| tip).collect();
            let is_current =
                if goes_on { near.is_some() || is_near(&tips) } else { !tips.is_empty() };
            let wanted = Wanted { path: &file.path, tips: file.tips(self.commit) };
            if !is_current {
                stale.push(wanted);
                known.push(tips);
            } else if note.versions(&wanted.tips[usize::from(goes_on)..]).is_none() {
                // A note forgets old tips, so the lives that ended may be stored all the same.
                unsure.push(wanted);
            }
        }
        if self.survey.is_none() {
            self.survey =
                index::survey_if_cheaper(&self.source, commits, &self.tips, &known, &progress);
        }
        if self.survey.is_some() {
            stale.append(&mut unsure);
        }
        let current = total - stale.len();
        index::fold_all(&self.source, store, self.survey.as_ref(), stale, current, &progress)
    }

    fn find_records(
        &mut self,
        git: &Repository,
        progress: &(impl Fn(Progress) + Sync),
    ) -> Result<Vec<Record>> {
        let survey = self.take_survey(git, progress)?;
        let tracing = |done, total| progress(Progress::Tracing { done, total });
        let mut graph = ChangeGraph::new(&self.source, &survey, index::threads(), &tracing)?;
        if self.fetch_rename_candidates(git, &graph)? {
            graph = ChangeGraph::new(&self.source, &survey, index::threads(), &tracing)?;
        }
        let (fingerprint, tip) = (recall::digest(self.fingerprint, &self.tips), self.commit);
        let memo = Memo { fingerprint, tip, records: ends::records(&graph, &self.tips) };
        if let Some(store) = self.store.as_ref().filter(|_| graph.unknown().next().is_none()) {
            let is_head = git.head().ok().flatten() == Some(tip);
            let kept = recall::keep(store, &memo, self.tips.len(), is_head);
            self.warnings.extend(kept.err().map(Warning::NotWritten));
        }
        self.survey = Some(survey);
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
