//! The commits that changed a file, or some of its lines.

mod entries;
mod filter;
mod folded;
mod interleave;
mod lines;

use std::path::Path;

use rapidhash::RapidHashSet;
use weave_engine::{CommitId, Policy, Snippet, Version};
use weave_git::{CommitHash, Mailmap, Repository};
use weave_render::log::newest_first_of;

pub use self::filter::CommitFilter;
use crate::earlier::place;
use crate::file::Loaded;
use crate::revisions::HEAD;
use crate::{CopySearch, Error, Project, ProjectFile, Result};

/// Which commits a log lists, and what it says of them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LogOptions {
    skip: usize,
    max_count: Option<usize>,
    reverse: bool,
    patches: bool,
    counts: bool,
    fold_moves: bool,
    decorations: bool,
    first_parent: bool,
    filter: CommitFilter,
    policy: Policy,
    copies: Option<CopySearch>,
}

impl LogOptions {
    /// Every commit, newest first, with no patches.
    pub fn new() -> Self {
        Self::default()
    }

    /// Passes over the newest `skip` commits.
    pub fn skip(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    /// Lists only the newest `count` of the rest.
    pub fn max_count(self, count: usize) -> Self {
        Self { max_count: Some(count), ..self }
    }

    /// Lists the oldest of those first.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Gives each entry its patches.
    pub fn patches(self, patches: bool) -> Self {
        Self { patches, ..self }
    }

    /// In a log of a file, folds the blocks in its patches that moved, also to or from other files.
    /// With [`LogOptions::ignore_space`], what was only relaid is folded too.
    pub fn fold_moves(self, fold_moves: bool) -> Self {
        Self { fold_moves, ..self }
    }

    /// Gives each entry the counts of the lines that it added and removed.
    #[doc(alias = "--stat")]
    pub fn counts(self, counts: bool) -> Self {
        Self { counts, ..self }
    }

    /// Gives each entry the names of the branches and tags that point at its commit.
    pub fn decorations(self, decorations: bool) -> Self {
        Self { decorations, ..self }
    }

    /// Follows only the first parent of a merge, which so has the changes that it brought in.
    pub fn first_parent(self, first_parent: bool) -> Self {
        Self { first_parent, ..self }
    }

    /// Lists only the commits that pass `filter`. They are skipped and counted after that.
    pub fn filter(self, filter: CommitFilter) -> Self {
        Self { filter, ..self }
    }

    /// In a log of lines, sets which changes count, in place of the two options below.
    pub fn policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// In a log of lines, leaves out the commits that only reformat them.
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { policy: self.policy.ignore_space(ignore_space), ..self }
    }

    /// In a log of lines, follows them where they moved within the file.
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { policy: self.policy.follow_moves(follow_moves), ..self }
    }

    /// In a log of lines, follows them within the file and to the files that they came from.
    pub fn follow_copies(self, search: CopySearch) -> Self {
        Self { copies: Some(search), ..self.follow_moves(true) }
    }

    /// The log of those of `commits` that are to be listed.
    fn select<'p>(
        &self,
        files: Vec<ProjectFile<'p>>,
        commits: impl IntoIterator<Item = Vec<Change>>,
    ) -> Result<FileLog<'p>> {
        let git = files[0].loaded.git().map(|(git, _)| git);
        let maps = |git: &&Repository| git.config_bool("log.mailmap") != Some(false);
        let mailmap = git.filter(|git| self.filter.needs_names() && maps(git));
        let mailmap = mailmap.map_or_else(Mailmap::default, Repository::mailmap);
        let reader = git.filter(|_| self.filter.needs_whole_commits());
        let mut reader = reader.map(Repository::commit_reader).transpose()?;
        let passing = commits.into_iter().map(|changes| -> Result<_> {
            let version = version_of(&files, &changes[0]);
            let hash = CommitHash::from_bytes(version.commit().hash);
            let passes = match reader.as_mut().zip(hash) {
                Some((reader, hash)) => {
                    let whole = reader.commit(hash)?;
                    self.filter.passes(&whole.details(), whole.parents().len(), &mailmap)
                }
                None => self.filter.passes(&version.commit(), version.parents().len(), &mailmap),
            };
            Ok(passes.then_some(changes))
        });
        let wanted = self.max_count.unwrap_or(usize::MAX).saturating_add(self.skip);
        let passing = passing.filter_map(Result::transpose).take(wanted);
        let mut commits = passing.collect::<Result<Vec<_>>>()?;
        commits.drain(..self.skip.min(commits.len()));
        if self.reverse {
            commits.reverse();
        }
        Ok(FileLog { files, commits, options: self.clone() })
    }
}

/// What one commit did to one file.
#[derive(Debug)]
struct Change {
    /// A position in [`FileLog::files`].
    file: usize,
    version: CommitId,
    /// In a log of lines, the lines after the change.
    lines: Option<Snippet>,
    /// The path that they had before it, unless the file is new, and what they were.
    before: Option<(Vec<u8>, Snippet)>,
}

/// The commits of a log, with the histories that they are in.
#[derive(Debug)]
pub struct FileLog<'p> {
    /// The file that was asked about first, and then any others.
    files: Vec<ProjectFile<'p>>,
    /// For each commit, at least one change.
    commits: Vec<Vec<Change>>,
    options: LogOptions,
}

impl<'p> FileLog<'p> {
    /// The first file that was asked about. It has the warnings of the whole log.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.files[0]
    }

    /// A version for each commit, in the order in which they are shown.
    pub fn versions(&self) -> impl ExactSizeIterator<Item = Version<'_>> {
        self.commits.iter().map(|changes| version_of(&self.files, &changes[0]))
    }
}

fn version_of<'f>(files: &'f [ProjectFile<'_>], change: &Change) -> Version<'f> {
    files[change.file].loaded.history().get(change.version).expect("the change was found there")
}

impl Project {
    /// Lists the versions of the file at `path`, and then of any files that had its path before. A
    /// file that has been deleted has only those.
    ///
    /// `revisions` are git's, with ranges such as `A..B`. With none, the log starts at `HEAD`.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`].
    pub fn log(
        &self,
        path: impl AsRef<Path>,
        revisions: &[&[u8]],
        options: &LogOptions,
    ) -> Result<FileLog<'_>> {
        let view = self.view_for(options)?;
        let (project, path) = (view.as_ref().unwrap_or(self), self.path_of(path)?);
        let revisions = self.revisions(revisions)?;
        let mut tips: Vec<_> = revisions.tips.iter().map(Vec::as_slice).collect();
        tips.extend(tips.is_empty().then_some(HEAD));
        let (mut files, mut lives) = (Vec::new(), Vec::new());
        let earlier = match project.load(&path, &tips) {
            Ok(mut loaded) => {
                let heads = Vec::from_iter(loaded.ids().iter().flatten().copied());
                let head = *heads.first().ok_or_else(|| loaded.why_absent(0))?;
                let earlier = loaded.earlier_lives(&heads);
                files.push(ProjectFile { loaded, head });
                lives.push((0, heads));
                earlier
            }
            Err(refusal) => project.deleted_lives(&path, &tips, refusal)?,
        };
        lives.extend(earlier.ends.into_iter().map(|(file, end)| (files.len() + file, vec![end])));
        files.extend(earlier.files);
        // From the oldest on, so that a version which two lives share comes after its children in both.
        let (mut listed, mut seen) = (Vec::new(), RapidHashSet::default());
        for (file, heads) in lives.into_iter().rev() {
            let loaded = &files[file].loaded;
            let heads = Vec::from_iter(heads.iter().filter_map(|&id| loaded.history().get(id)));
            let is_excluded = loaded.reached_by(&revisions.excluded, &heads)?;
            let versions = newest_first_of(heads)
                .filter(|each| !is_excluded[each.index()] && seen.insert(place(*each)));
            let change = |version: Version<'_>| Change {
                file,
                version: version.id(),
                lines: None,
                before: None,
            };
            listed.push(Vec::from_iter(versions.map(|version| vec![change(version)])));
        }
        drop(seen);
        options.select(self.adopt(files), listed.into_iter().rev().flatten())
    }

    /// This project with the graph that `options` ask for, unless that is its own.
    fn view_for(&self, options: &LogOptions) -> Result<Option<Self>> {
        if !options.first_parent {
            return Ok(None);
        }
        let git = self.answering_repository().ok_or(Error::NeedsGit("a log of first parents"))?;
        Ok(Some(self.in_view(git.with_first_parents())))
    }

    /// Takes over files from a view, so that their commits show all the parents that they have.
    fn adopt(&self, files: Vec<ProjectFile<'_>>) -> Vec<ProjectFile<'_>> {
        Vec::from_iter(files.into_iter().map(|ProjectFile { loaded, head }| {
            let Loaded { project: _, path, origin, warnings } = loaded;
            ProjectFile { loaded: Loaded { project: self, path, origin, warnings }, head }
        }))
    }
}
