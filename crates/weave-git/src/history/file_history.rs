//! The main query: one file's history, as of some commits.

use std::fmt;

use weave_engine::{CommitId, History, Version};
use weave_store::{Kind, Store};

use crate::error::{Result, Warning};
use crate::graph::commits::{Commits, Source};
use crate::history::refresh::{Job, Threads};
use crate::{CommitHash, Repository};

/// The answer of [`Repository::history`].
pub struct FileHistory {
    pub(crate) history: History,
    pub(crate) commits: Vec<CommitHash>,
    pub(crate) versions: Vec<Option<CommitId>>,
    pub(crate) renames: Vec<(CommitId, Vec<u8>)>,
    pub(crate) warnings: Vec<Warning>,
}

impl FileHistory {
    /// The file's versions at the commits, and all their ancestors. From a store it may hold other
    /// versions too, which affect no answer about these.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// The history, for adding a version such as the working file. The store does not see it.
    pub fn history_mut(&mut self) -> &mut History {
        &mut self.history
    }

    /// Gives up everything but the history.
    pub fn into_history(self) -> History {
        self.history
    }

    /// The commits that were asked about.
    pub fn commits(&self) -> &[CommitHash] {
        &self.commits
    }

    /// For each commit that was asked about, in order, its version of the file. It is `None` where
    /// the commit has no such file, and [`Repository::why_absent`] then says why.
    pub fn versions(&self) -> &[Option<CommitId>] {
        &self.versions
    }

    /// The file's path in the version's [`previous`](weave_engine::Commit::previous) commit.
    ///
    /// That is the version's own path, unless its commit renamed the file. It need not be the path
    /// of the parent version, because a rename without a change makes no version.
    pub fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        let renamed = self.renames.iter().find(|(id, _)| *id == version.id());
        renamed.map_or_else(|| version.commit().path, |(_, path)| path)
    }

    /// What went wrong with the store, for showing to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Gives up the warnings, for a caller that collects them with its own.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }
}

impl fmt::Debug for FileHistory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FileHistory");
        fields.field("versions", &self.versions).field("warnings", &self.warnings);
        fields.finish_non_exhaustive()
    }
}

impl Repository {
    /// The history of the file at `path` in each of `commits`, following renames.
    ///
    /// With a store, only the versions that it lacks are folded, and those are saved. The answer is
    /// the same either way, so trouble with the store is a [`Warning`] and never an error.
    ///
    /// # Errors
    ///
    /// If an object is missing or damaged, or the versions do not fit in one weave.
    pub fn history(
        &self,
        path: &[u8],
        commits: &[CommitHash],
        store: Option<&Store>,
    ) -> Result<FileHistory> {
        self.run(path, commits, &[], store, None)
    }

    /// Like [`Repository::history`], where some commits have the file under other paths. A store
    /// knows a commit by one path only, so none is used.
    pub(crate) fn history_at_paths(
        &self,
        path: &[u8],
        commits: &[CommitHash],
        old_paths: &[Option<Vec<u8>>],
    ) -> Result<FileHistory> {
        self.run(path, commits, old_paths, None, None)
    }

    /// `known` serves the first attempt. After a fetch it would not see the new objects.
    pub(crate) fn run(
        &self,
        path: &[u8],
        tips: &[CommitHash],
        old_paths: &[Option<Vec<u8>>],
        store: Option<&Store>,
        mut known: Option<&mut Commits>,
    ) -> Result<FileHistory> {
        // The store holds each file's history as git has it, and in no other view.
        let store = store.filter(|_| self.view.is_none());
        let prefetch = |git: &Self| {
            let name = crate::stored_name(path, git.algorithm()?);
            let stored = store.and_then(|store| store.load(Kind::Derived, &name).ok().flatten());
            let path_at = |index| old_paths.get(index).and_then(Option::as_deref).unwrap_or(path);
            let tips = tips.iter().enumerate().map(|(index, &tip)| (tip, path_at(index)));
            git.fetch_history(tips, stored.as_ref().map(|(_, history)| history))
        };
        let job = Job { path, tips, old_paths, store, survey: None, threads: Threads::Several };
        let (mut file, update) = self.fetching(prefetch, |git| match known.take() {
            Some(commits) => job.run(commits),
            None => job.run(&mut Commits::new(&Source::of(git)?)),
        })?;
        if let Some((store, update)) = store.zip(update)
            && let Err(error) = update.and_then(|update| store.publish([update]))
        {
            file.warnings.push(Warning::NotWritten(error));
        }
        if self.converts_text() {
            file.history = self.converted(file.history)?;
        }
        Ok(file)
    }
}
