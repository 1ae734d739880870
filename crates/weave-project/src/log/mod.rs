//! The commits that changed a file, or some of its lines.

mod entries;
mod interleave;
mod lines;

use std::path::Path;

use rapidhash::RapidHashSet;
use weave_engine::{CommitId, Policy, Snippet, Version};
use weave_render::log::newest_first_of;

use crate::earlier::place;
use crate::revisions::HEAD;
use crate::{CopySearch, Project, ProjectFile, Result};

/// Which commits a log lists, and what it says of them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LogOptions {
    skip: usize,
    max_count: Option<usize>,
    reverse: bool,
    patches: bool,
    decorations: bool,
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

    /// Gives each entry the names of the branches and tags that point at its commit.
    pub fn decorations(self, decorations: bool) -> Self {
        Self { decorations, ..self }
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

    fn select(&self, commits: impl IntoIterator<Item = Vec<Change>>) -> Vec<Vec<Change>> {
        let commits = commits.into_iter().skip(self.skip);
        let mut commits: Vec<_> = commits.take(self.max_count.unwrap_or(usize::MAX)).collect();
        if self.reverse {
            commits.reverse();
        }
        commits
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
    /// Lists the versions of the file at `path`, and then of any files that had its path before.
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
        let revisions = self.revisions(revisions)?;
        let mut tips: Vec<_> = revisions.tips.iter().map(Vec::as_slice).collect();
        tips.extend(tips.is_empty().then_some(HEAD));
        let mut loaded = self.load(&self.path_of(path)?, &tips)?;
        let heads = Vec::from_iter(loaded.ids().iter().flatten().copied());
        let (head, earlier) =
            (*heads.first().ok_or_else(|| loaded.why_absent(0))?, loaded.earlier_lives(&heads));
        let mut files = vec![ProjectFile { loaded, head }];
        files.extend(earlier.files);
        let ends = earlier.ends.into_iter().map(|(file, end)| (file + 1, vec![end]));
        // From the oldest on, so that a version which two lives share comes after its children in both.
        let (mut listed, mut seen) = (Vec::new(), RapidHashSet::default());
        for (file, heads) in [(0, heads)].into_iter().chain(ends).rev() {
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
        let commits = options.select(listed.into_iter().rev().flatten());
        Ok(FileLog { files, commits, options: options.clone() })
    }
}
