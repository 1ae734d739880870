//! Commits with all that they changed.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use rapidhash::RapidHashSet;
use weave_engine::review::Review;
use weave_engine::{CommitId, History, Signature};
use weave_git::{CommitHash, CommitReader, Repository, TagDetails, WholeCommit};
use weave_render::Lookup;
use weave_render::log::LogEntry;

use super::{ReviewOptions, Reviewer, Selection, chosen_by};
use crate::many::People;
use crate::revisions::HEAD;
use crate::{Project, Result};

/// The commits that [`Project::show`] names. Each is read and compared when it is reached.
pub struct Shown<'p> {
    git: &'p Repository,
    commits: std::vec::IntoIter<(CommitHash, Option<TagDetails>)>,
    reader: CommitReader<'p>,
    reviewer: Reviewer<'p>,
    selection: Selection<'p>,
    refs: HashMap<CommitHash, Vec<Vec<u8>>>,
}

/// A commit, and what it changed.
#[derive(Debug)]
pub struct ShownCommit {
    commit: WholeCommit,
    /// Printers take a commit as a version. This has no text, and no other version.
    history: (History, CommitId),
    review: Arc<Review>,
    tag: Option<TagDetails>,
    decorations: Vec<Vec<u8>>,
    digits: usize,
}

impl Project {
    /// The commits that `revisions` name, or else `HEAD`, each with its changes to the files that
    /// `pathspecs` choose. A commit that has none in those is left out. A range stands for its
    /// commits, the newest first.
    ///
    /// A merge has only the changes that it made beyond merging its parents.
    ///
    /// # Errors
    ///
    /// If there is no git repository, or a revision or a pathspec is bad.
    pub fn show(
        &self,
        revisions: &[&[u8]],
        pathspecs: &[&[u8]],
        options: &ReviewOptions,
    ) -> Result<Shown<'_>> {
        let git = self.repository_for_trees()?;
        let mut names = self.revisions(revisions)?;
        names.tips.extend(names.tips.is_empty().then(|| HEAD.to_vec()));
        let [tips, excluded] = [&names.tips, &names.excluded]
            .map(|names| names.iter().map(|name| git.resolve(name)).collect::<Result<Vec<_>, _>>());
        let (tips, excluded, mut seen) = (tips?, excluded?, RapidHashSet::default());
        let mut commits: Vec<_> = match excluded[..] {
            [] => tips.into_iter().zip(names.tips.iter().map(|name| git.tag(name))).collect(),
            _ => git.commits_between(&tips, &excluded)?.into_iter().map(|it| (it, None)).collect(),
        };
        commits.retain(|(commit, _)| seen.insert(*commit));
        Ok(Shown {
            git,
            commits: commits.into_iter(),
            reader: git.commit_reader()?,
            reviewer: Reviewer::new(self, git, options)?,
            selection: chosen_by(git, pathspecs)?,
            refs: HashMap::new(),
        })
    }
}

impl Shown<'_> {
    /// Gives each commit the names of the branches and tags that point at it.
    ///
    /// # Errors
    ///
    /// If the refs cannot be read.
    pub fn decorated(self) -> Result<Self> {
        Ok(Self { refs: self.git.decorations()?, ..self })
    }

    /// What printers ask about people. This reads the mailmap.
    pub fn lookup(&self) -> impl Lookup + use<> {
        People(self.git.mailmap())
    }

    fn read(&mut self, hash: CommitHash, tag: Option<TagDetails>) -> Result<Option<ShownCommit>> {
        let commit = self.reader.commit(hash)?;
        if !self.reviewer.touches(&commit, &mut self.selection)? {
            return Ok(None);
        }
        let review = self.reviewer.of_commit(&commit, &mut self.selection)?.into();
        let mut history = History::new();
        let id = history.add_commit(&commit.details(), &[], b"")?;
        let digits = self.git.abbreviation_lens(commit.parents().iter().copied().chain([hash]));
        let digits = digits.into_iter().max().unwrap_or_default();
        let decorations = self.refs.remove(&hash).unwrap_or_default();
        Ok(Some(ShownCommit { commit, history: (history, id), review, tag, decorations, digits }))
    }
}

impl Iterator for Shown<'_> {
    type Item = Result<ShownCommit>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (hash, tag) = self.commits.next()?;
            if let Some(found) = self.read(hash, tag).transpose() {
                return Some(found);
            }
        }
    }
}

impl fmt::Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shown").field("commits", &self.commits.len()).finish_non_exhaustive()
    }
}

impl ShownCommit {
    /// The commit and its changes, ready to print.
    pub fn entry(&self) -> LogEntry<'_> {
        let version = self.history.0.get(self.history.1).expect("it was added when it was read");
        LogEntry::new(version)
            .tree(self.commit.tree())
            .parents(self.commit.parents().iter().map(|parent| parent.as_bytes().to_vec()))
            .decorations(self.decorations.iter().cloned())
            .review(Arc::clone(&self.review))
    }

    /// What it changed.
    pub fn review(&self) -> &Review {
        &self.review
    }

    /// The name, the message and the maker of the annotated tag by which it was named.
    pub fn tag(&self) -> Option<(&[u8], &[u8], Option<Signature<'_>>)> {
        self.tag.as_ref().map(|tag| (tag.name(), tag.message(), tag.tagger()))
    }

    /// The digits to which git would shorten its id and its parents'.
    pub fn abbreviation_len(&self) -> usize {
        self.digits
    }
}
