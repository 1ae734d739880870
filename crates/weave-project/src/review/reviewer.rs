//! From two snapshots, or a commit, to a review: list the changed files, and read and compare them
//! on every core.

use rapidhash::RapidHashSet;
use weave_engine::is_binary;
use weave_engine::review::{EntryMode, FileChange, FileSide, Review};
use weave_git::{
    BinaryRules, Contents, Pathspec, Repository, Snapshot, TreeChange, TreeFile, WholeCommit,
};

use super::ReviewOptions;
use crate::parallel::map_with;
use crate::{Error, Project, Result};

/// A stage of folding takes microseconds for a file, so fewer than this do not pay for a thread.
const MIN_FILES_TO_SPREAD: usize = 16;

/// The files that are to be shown.
pub(crate) enum Selection<'r> {
    All,
    Matching(Box<Pathspec<'r>>),
    One(Vec<u8>),
}

impl Selection<'_> {
    fn has(&mut self, path: &[u8]) -> bool {
        match self {
            Self::All => true,
            Self::Matching(pathspec) => pathspec.matches(path),
            Self::One(own) => own == path,
        }
    }
}

/// A file to compare.
struct Job {
    /// It has one old side, or else one for each parent of a merge.
    olds: Vec<Option<TreeFile>>,
    new: Option<TreeFile>,
    similarity: Option<u8>,
    is_unmerged: bool,
    is_shown: bool,
}

impl Job {
    fn files(&self) -> impl Iterator<Item = &TreeFile> {
        self.olds.iter().chain([&self.new]).flatten()
    }

    fn of(change: TreeChange, selection: &mut Selection<'_>) -> Self {
        let is_shown = change.files().any(|file| selection.has(file.path()));
        let TreeChange { old, new, similarity, conflict } = change;
        let is_unmerged = conflict.is_some();
        let olds = match conflict {
            Some([ours @ Some(_), theirs @ Some(_)]) if new.is_some() => vec![ours, theirs],
            Some([ours, theirs]) => vec![old.or(ours).or(theirs)],
            None => vec![old],
        };
        Self { olds, new, similarity, is_unmerged, is_shown }
    }
}

pub(crate) struct Reviewer<'p> {
    project: &'p Project,
    git: &'p Repository,
    options: ReviewOptions,
    binary_rules: Option<BinaryRules<'p>>,
}

impl<'p> Reviewer<'p> {
    pub(crate) fn new(
        project: &'p Project,
        git: &'p Repository,
        options: &ReviewOptions,
    ) -> Result<Self> {
        // The setting may also ask for copies, which is no boolean.
        let renames = options.renames.or_else(|| git.config_bool("diff.renames")).or(Some(true));
        let algorithm = Some(options.algorithm.map_or_else(|| git.algorithm(), Ok)?);
        let options = ReviewOptions { renames, algorithm, ..options.clone() };
        Ok(Self { project, git, options, binary_rules: None })
    }

    pub(super) fn between(
        &mut self,
        sides: [Snapshot; 2],
        selection: &mut Selection<'_>,
    ) -> Result<Review> {
        self.of_changes(self.changes(sides, selection)?, sides[0], selection)
    }

    fn of_changes(
        &mut self,
        changes: Vec<TreeChange>,
        old: Snapshot,
        selection: &mut Selection<'_>,
    ) -> Result<Review> {
        let jobs = self.renamed(changes)?.into_iter().map(|change| Job::of(change, selection));
        self.of_jobs(jobs.collect(), old)
    }

    /// `old` has the unchanged files that copies may have come from.
    fn of_jobs(&mut self, mut jobs: Vec<Job>, old: Snapshot) -> Result<Review> {
        if self.options.fold_moves && self.options.copies_harder {
            let changed =
                RapidHashSet::from_iter(jobs.iter().flat_map(Job::files).map(TreeFile::path));
            let mut others = self.git.changes(old, Snapshot::EMPTY, None)?;
            others.retain(|other| !changed.contains(other.path()));
            jobs.extend(others.into_iter().filter_map(|other| other.old).map(|file| Job {
                olds: vec![Some(file.clone())],
                new: Some(file),
                similarity: None,
                is_unmerged: false,
                is_shown: false,
            }));
        }
        Ok(finished(self.compare(jobs)?, &self.options))
    }

    pub(crate) fn of_commit(
        &mut self,
        commit: &WholeCommit,
        selection: &mut Selection<'_>,
    ) -> Result<Review> {
        let parents = commit.parents().iter().map(|&parent| self.git.snapshot_of(parent));
        let (parents, own) = (parents.collect::<Result<Vec<_>, _>>()?, commit.snapshot());
        let first = parents.first().copied().unwrap_or(Snapshot::EMPTY);
        if parents.len() < 2 || self.options.first_parent {
            return self.between([first, own], selection);
        }
        if let (true, &[ours, theirs]) = (self.options.remerge, commit.parents())
            && let Some(changes) = self.git.changes_beyond_merging([ours, theirs], own)?
        {
            return self.of_changes(changes, first, selection);
        }
        let counted = match self.options.counts && !self.options.fold_moves {
            true => self.between([first, own], selection)?,
            false => Review::default(),
        };
        let jobs = self.unlike_all(&parents, own, selection)?;
        Ok(self.of_jobs(jobs, first)?.of_merge(counted))
    }

    /// Whether a commit differs from each of its parents in some file of the selection.
    pub(super) fn touches(
        &self,
        commit: &WholeCommit,
        selection: &mut Selection<'_>,
    ) -> Result<bool> {
        let Selection::Matching(pathspec) = selection else { return Ok(true) };
        // A merge that drops one parent's change has the other's file.
        if self.options.remerge && commit.parents().len() > 1 {
            return Ok(true);
        }
        let count = if self.options.first_parent { 1 } else { commit.parents().len().max(1) };
        for nth in 0..count {
            let parent = commit.parents().get(nth).map(|&parent| self.git.snapshot_of(parent));
            let parent = parent.transpose()?.unwrap_or(Snapshot::EMPTY);
            if self.git.changes(parent, commit.snapshot(), Some(pathspec))?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A block may come from any file, so folding lists them all.
    fn changes(
        &self,
        [old, new]: [Snapshot; 2],
        selection: &mut Selection<'_>,
    ) -> Result<Vec<TreeChange>> {
        let pathspec = match selection {
            Selection::Matching(pathspec) if !self.options.fold_moves => Some(&mut **pathspec),
            _ => None,
        };
        Ok(self.git.changes(old, new, pathspec)?)
    }

    fn renamed(&self, changes: Vec<TreeChange>) -> Result<Vec<TreeChange>> {
        Ok(if self.options.renames == Some(true) {
            self.git.with_renames(changes)?
        } else {
            changes
        })
    }

    /// The files in which a merge differs from every parent.
    fn unlike_all(
        &self,
        parents: &[Snapshot],
        own: Snapshot,
        selection: &mut Selection<'_>,
    ) -> Result<Vec<Job>> {
        fn at<'c>(changes: &'c [TreeChange], path: &[u8]) -> Option<&'c TreeChange> {
            changes.binary_search_by(|it| it.path().cmp(path)).ok().map(|at| &changes[at])
        }
        let lists = parents.iter().map(|&parent| self.changes([parent, own], selection));
        let mut lists = lists.collect::<Result<Vec<_>>>()?;
        let paths = lists[0].iter().map(TreeChange::path);
        let paths = paths.filter(|path| lists.iter().all(|list| at(list, path).is_some()));
        let paths = Vec::from_iter(paths.map(<[u8]>::to_vec));
        // A branch may differ in thousands of files, whose renames seldom matter.
        for list in &mut lists {
            let is_lone = |change: &TreeChange| change.old.is_none() || change.new.is_none();
            if paths.iter().any(|path| at(list, path).is_some_and(is_lone)) {
                *list = self.renamed(std::mem::take(list))?;
            }
        }
        let job = |path: &Vec<u8>| {
            let changes = lists.iter().map(|list| at(list, path)).collect::<Option<Vec<_>>>()?;
            let (olds, new) =
                (changes.iter().map(|it| it.old.clone()).collect(), changes[0].new.clone());
            Some(Job {
                olds,
                new,
                similarity: None,
                is_unmerged: false,
                is_shown: selection.has(path),
            })
        };
        Ok(paths.iter().filter_map(job).collect())
    }

    fn compare(&mut self, jobs: Vec<Job>) -> Result<Vec<FileChange>> {
        let (project, git, options) = (self.project, self.git, &self.options);
        let is_read = |job: &Job| match (&job.olds[..], &job.new) {
            _ if options.counts || options.copies_harder => true,
            ([Some(old)], Some(new))
                if old.has_content_of(new) && old.mode().is_kind_of(new.mode()) =>
            {
                false
            }
            _ => options.patches,
        };
        git.fetch_contents(jobs.iter().filter(|job| is_read(job)).flat_map(Job::files))?;
        let mut digits = git.id_lens(jobs.iter().flat_map(Job::files)).into_iter();
        let mut tasks = Vec::with_capacity(jobs.len());
        for job in &jobs {
            let mut is_binary = Vec::new();
            if is_read(job) {
                let rules = match &mut self.binary_rules {
                    Some(rules) => rules,
                    unset => unset.insert(git.binary_rules()?),
                };
                is_binary.extend(job.files().map(|file| match file.mode() {
                    _ if options.text => Some(false),
                    EntryMode::Link | EntryMode::Submodule => None,
                    _ => rules.is_binary(file.path()),
                }));
            }
            let digits = Vec::from_iter(digits.by_ref().take(job.files().count()));
            tasks.push(Task { job, is_read: is_read(job), is_binary, digits });
        }
        let contents = || Ok(project.repository().ok_or(Error::NeedsGit("a diff"))?.contents());
        let mut files = map_with(&tasks, contents, |contents, task| task.run(contents, options))?;
        let least = git.least_abbreviation_len();
        files.iter_mut().for_each(|file| file.least_digits = least);
        Ok(files)
    }
}

/// A job, with what only the first thread can find out. The lists go by the job's files.
struct Task<'j> {
    job: &'j Job,
    is_read: bool,
    /// What the attributes say.
    is_binary: Vec<Option<bool>>,
    digits: Vec<usize>,
}

impl Task<'_> {
    fn run(&self, contents: &mut Contents, options: &ReviewOptions) -> Result<FileChange> {
        let (job, mut nth, mut has_binary) = (self.job, 0, false);
        let mut read = |file: &Option<TreeFile>| -> Result<Option<FileSide>> {
            let Some(file) = file else { return Ok(None) };
            let text = if self.is_read { contents.read(file)? } else { Vec::new() };
            has_binary |=
                self.is_binary.get(nth).copied().flatten().unwrap_or_else(|| is_binary(&text));
            let mut side = FileSide::new(file.path(), file.mode(), text);
            (side.id, side.id_digits) = (file.id().to_vec(), self.digits[nth]);
            nth += 1;
            Ok(Some(side))
        };
        let mut olds = job.olds.iter().map(&mut read).collect::<Result<Vec<_>>>()?;
        let (new, is_compared) = (read(&job.new)?, self.is_read && !has_binary);
        let mut file = match olds.len() {
            1 if is_compared && !job.is_unmerged => {
                FileChange::new(olds.remove(0), new, options.rules())
            }
            1 => FileChange::uncompared(olds.remove(0), new),
            _ if is_compared => FileChange::merged(olds, new, options.rules(), options.context),
            _ => FileChange::merged_uncompared(olds, new),
        };
        (file.similarity, file.is_binary) = (job.similarity, has_binary);
        (file.is_unmerged, file.is_shown) = (job.is_unmerged, job.is_shown);
        Ok(file)
    }
}

pub(super) fn finished(files: Vec<FileChange>, options: &ReviewOptions) -> Review {
    let spread = |len: usize, work: &(dyn Fn(usize) + Sync)| match len < MIN_FILES_TO_SPREAD {
        true => (0..len).for_each(work),
        false => drop(map_with(
            &Vec::from_iter(0..len),
            || Ok(()),
            |(), &at| {
                work(at);
                Ok(())
            },
        )),
    };
    let review = Review::new(files);
    if options.fold_moves { review.folded(options.rules(), &spread) } else { review }
}
