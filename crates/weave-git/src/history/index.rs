//! Bringing many files' histories up to date at once.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use gix::ObjectId;
use rapidhash::RapidHashMap;
use weave_store::{Kind, Store, Update};

use crate::error::{Error, Result, Warning, lossy};
use crate::graph::commits::{Commits, Source};
use crate::history::fold::spawn;
use crate::history::note::Note;
use crate::history::refresh::{Job, SHORT_WALK, Threads};
use crate::history::step::{PathId, Place, Step, Tracer};
use crate::history::survey::Survey;
use crate::{CommitHash, Repository};

/// Each thread has an object cache and a whole history in memory, so there is a limit.
const MAX_THREADS: usize = 8;
/// Surveying a commit costs about as much as tracing this many files through it.
const FILES_PER_SURVEY: usize = 8;
/// A file with this many changes takes long enough to matter to when the last thread ends.
const LONG_HISTORY: usize = 256;
/// Finished histories are published at most this often. An interruption loses only those since.
const PUBLISH_EVERY: Duration = Duration::from_secs(1);
/// Publishing takes longer as a store grows, so this many times as long passes before the next.
const WORK_PER_PUBLISH: u32 = 10;

/// How far [`Repository::index`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Every commit is being compared with its first parent. This is skipped if little is new.
    #[non_exhaustive]
    Surveying {
        /// Commits so far.
        done: usize,
        /// Commits in all.
        total: usize,
    },
    /// The files that are not current are being folded.
    #[non_exhaustive]
    Folding {
        /// Files so far.
        done: usize,
        /// Files in all.
        total: usize,
    },
    /// Every path that a commit ever had is being traced, to find the files that are gone.
    #[non_exhaustive]
    Tracing {
        /// Paths so far.
        done: usize,
        /// Paths in all.
        total: usize,
    },
    /// The histories are being read for an answer about many files.
    Reading {
        /// Files so far.
        done: usize,
        /// Files in all.
        total: usize,
    },
}

/// What [`Repository::index`] did.
#[derive(Debug, Default)]
pub struct IndexReport {
    updated: usize,
    current: usize,
    failures: Vec<(Vec<u8>, Error)>,
    warnings: Vec<Warning>,
}

impl IndexReport {
    /// How many histories were built or brought up to date.
    pub fn updated(&self) -> usize {
        self.updated
    }

    /// How many were up to date already.
    pub fn current(&self) -> usize {
        self.current
    }

    /// The files whose history could not be built, in order of path, and why.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = (&[u8], &Error)> {
        self.failures.iter().map(|(path, error)| (&path[..], error))
    }

    /// The damage to the store that was found and mended.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Gives up everything but the warnings.
    pub fn into_warnings(self) -> Vec<Warning> {
        self.warnings
    }
}

/// What became of one file: what to publish, if anything, and warnings.
type Outcome = Result<(Option<Update>, Vec<Warning>)>;

impl Repository {
    /// Stores the history of each of `files` as of `commit`, exactly as [`Repository::history`]
    /// would, but sharing the walk and using every core. [`Repository::files`] lists them.
    ///
    /// A file that fails is reported, and the others carry on.
    /// `progress` may be called from any thread.
    ///
    /// # Errors
    ///
    /// If the store cannot be written, or the repository's grafts cannot be read.
    pub fn index(
        &self,
        files: &[Vec<u8>],
        commit: CommitHash,
        store: &Store,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<IndexReport> {
        let source = Source::new(&self.git, &self.objects)?;
        let mut commits = Commits::new(&source);
        let (mut stale, mut tips) = (Vec::new(), Vec::new());
        for path in files {
            let known = known_tips(
                store,
                &crate::stored_name(path, source.algorithm),
                commits.fingerprint(),
            );
            // Whatever fails here fails again when the file is folded, and is reported then.
            if !is_near(&mut commits, path, commit, &known).unwrap_or(false) {
                stale.push(Wanted { path, tips: vec![commit] });
                tips.push(known);
            }
        }
        let survey = survey_if_cheaper(&source, commits, &[commit], &tips, &progress);
        let current = files.len() - stale.len();
        fold_all(&source, store, survey.as_ref(), stale, current, &progress)
    }

    /// Stores the history of each of `files` as of `commits`, but only if one walk for all of them is
    /// cheaper than one for each. No file that fails is reported.
    #[doc(hidden)]
    pub fn index_together(
        &self,
        files: &[Vec<u8>],
        commits: &[CommitHash],
        store: &Store,
    ) -> Result<()> {
        let source = Source::new(&self.git, &self.objects)?;
        let reader = Commits::new(&source);
        let known = |path| {
            known_tips(store, &crate::stored_name(path, source.algorithm), reader.fingerprint())
        };
        let (stale, tips): (Vec<_>, Vec<_>) = files
            .iter()
            .map(|path| (Wanted { path, tips: commits.to_vec() }, known(path)))
            .filter(|(_, known)| commits.iter().all(|commit| !known.contains(&commit.0)))
            .unzip();
        if let Some(survey) = survey_if_cheaper(&source, reader, commits, &tips, &|_| {}) {
            fold_all(&source, store, Some(&survey), stale, 0, &|_| {})?;
        }
        Ok(())
    }
}

/// A history to store, as of at least one commit.
pub(crate) struct Wanted<'a> {
    pub(crate) path: &'a [u8],
    pub(crate) tips: Vec<CommitHash>,
}

pub(crate) fn threads() -> usize {
    thread::available_parallelism().map_or(1, |count| count.get().min(MAX_THREADS))
}

/// A survey, if that beats tracing each stale file back to one of its `known` tips.
pub(crate) fn survey_if_cheaper(
    source: &Arc<Source>,
    mut commits: Commits,
    tips: &[CommitHash],
    known: &[Vec<ObjectId>],
    progress: &(impl Fn(Progress) + Sync),
) -> Option<Survey> {
    let surveying = |done, total| progress(Progress::Surveying { done, total });
    // A survey needs every commit and tree, so it can fail where young files would not.
    is_survey_cheaper(&mut commits, tips[0].0, known)
        .then(|| Survey::take(source, tips, threads(), &surveying).ok())?
}

/// Folds and publishes the `stale` files. The report also counts the `current` ones.
pub(crate) fn fold_all(
    source: &Arc<Source>,
    store: &Store,
    survey: Option<&Survey>,
    mut stale: Vec<Wanted<'_>>,
    current: usize,
    progress: &dyn Fn(Progress),
) -> Result<IndexReport> {
    if let Some(survey) = survey {
        // Long histories go first, so that no thread is left alone with one at the end. The rest stay
        // in order, since neighbours share commits and the bases of their deltas.
        stale.sort_by_cached_key(|file| Reverse(survey.changes(file.path).len() / LONG_HISTORY));
    }
    let mut report = IndexReport { current, ..Default::default() };
    let run = Run { source, store, survey, files: &stale, next: AtomicUsize::new(0) };
    run.fold_and_publish(threads(), &mut report, progress)?;
    report.failures.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(report)
}

/// The commits as of which the store has a valid history of the file.
fn known_tips(store: &Store, path: &[u8], fingerprint: u64) -> Vec<ObjectId> {
    let entry = store.entry(Kind::Derived, path).ok().flatten();
    let note = entry.and_then(|entry| Note::decode(entry.note()));
    let tips = note.filter(|note| note.fingerprint == fingerprint).map(|note| note.tips);
    tips.into_iter().flatten().filter_map(|(tip, version)| version.and(Some(tip.0))).collect()
}

/// Whether `commit` has the file as one of `known` has it, and is too near to be worth recording.
pub(crate) fn is_near(
    commits: &mut Commits,
    path: &[u8],
    commit: CommitHash,
    known: &[ObjectId],
) -> Result<bool> {
    if known.is_empty() || known.contains(&commit.0) {
        return Ok(!known.is_empty());
    }
    let mut tracer = Tracer::new(commits, None, path);
    let Some(mut node) = tracer.node(Place { commit: commit.0, path: PathId::QUERY })? else {
        return Ok(false);
    };
    for _ in 0..SHORT_WALK {
        let Step::Same(parent) = tracer.step(node)? else { break };
        if parent.place.path == PathId::QUERY && known.contains(&parent.place.commit) {
            return Ok(true);
        }
        node = parent;
    }
    Ok(false)
}

/// Compares the cost of a survey with that of tracing each file back to one of its known tips.
fn is_survey_cheaper(commits: &mut Commits, tip: ObjectId, known: &[Vec<ObjectId>]) -> bool {
    let mut files_at = RapidHashMap::<_, Vec<_>>::default();
    for (file, tips) in known.iter().enumerate() {
        tips.iter().for_each(|tip| files_at.entry(tip).or_default().push(file));
    }
    // There are several objects to a commit, so this stands in for the cost of the commits beyond.
    // Loose objects are not counted, so a long way for every file is enough too.
    let least_survey_cost =
        commits.reader.objects().packed_count().max(4 * SHORT_WALK * known.len());
    let (mut is_open, mut open) = (vec![true; known.len()], known.len());
    let (mut next, mut cost) = (Some(tip), 0);
    while let Some(id) = next.filter(|_| open > FILES_PER_SURVEY && cost <= least_survey_cost) {
        for &file in files_at.get(&id).into_iter().flatten() {
            open -= usize::from(std::mem::take(&mut is_open[file]));
        }
        cost += open;
        next = commits.read_header(&id).ok().and_then(|header| header.parents.first().copied());
    }
    open > FILES_PER_SURVEY && cost > SHORT_WALK * open
}

struct Run<'a> {
    source: &'a Arc<Source>,
    store: &'a Store,
    survey: Option<&'a Survey>,
    files: &'a [Wanted<'a>],
    /// The first of `files` that no thread has taken.
    next: AtomicUsize,
}

impl<'a> Run<'a> {
    fn fold_and_publish(
        &self,
        threads: usize,
        report: &mut IndexReport,
        progress: &dyn Fn(Progress),
    ) -> Result<()> {
        let total = self.files.len();
        thread::scope(|scope| {
            let (sender, outcomes) = mpsc::sync_channel(1024);
            for sender in std::iter::repeat_n(sender, threads.min(total)) {
                spawn(scope, move || self.fold(&sender))?;
            }
            let (mut done, mut batch, mut due) = (0, Vec::new(), Instant::now() + PUBLISH_EVERY);
            loop {
                progress(Progress::Folding { done, total });
                let received = outcomes.recv_timeout(due.saturating_duration_since(Instant::now()));
                done += usize::from(received.is_ok());
                let is_over = matches!(received, Err(RecvTimeoutError::Disconnected));
                match received {
                    Ok((_, Ok((update, warnings)))) => {
                        *if update.is_some() {
                            &mut report.updated
                        } else {
                            &mut report.current
                        } += 1;
                        report.warnings.extend(warnings);
                        batch.extend(update);
                    }
                    Ok((path, Err(error))) => report.failures.push((path.to_vec(), error)),
                    Err(_) => {}
                }
                if is_over || Instant::now() >= due {
                    let start = Instant::now();
                    self.store.publish(batch.drain(..))?;
                    due = Instant::now() + PUBLISH_EVERY.max(WORK_PER_PUBLISH * start.elapsed());
                }
                if is_over {
                    return Ok(());
                }
            }
        })
    }

    /// Folds files until none is left or nobody listens.
    fn fold(&self, outcomes: &SyncSender<(&'a [u8], Outcome)>) {
        let mut commits = Commits::new(self.source);
        commits.reader.widen_cache();
        while let Some(file) = self.files.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            if outcomes.send((file.path, self.fold_file(&mut commits, file))).is_err() {
                break;
            }
        }
    }

    fn fold_file(&self, commits: &mut Commits, Wanted { path, tips }: &Wanted<'_>) -> Outcome {
        let threads = if self.files.len() == 1 { Threads::Several } else { Threads::One };
        let (store, survey) = (Some(self.store), self.survey);
        let (mut file, update) =
            Job { path, tips, old_paths: &[], store, survey, threads }.run(commits)?;
        if file.versions == [None] {
            return Err(Error::NoSuchPath { path: lossy(path), commit: tips[0] });
        }
        match file.warnings.pop() {
            Some(Warning::NotRead(error)) => Err(error.into()),
            warning => Ok((update.transpose()?, Vec::from_iter(warning))),
        }
    }
}
