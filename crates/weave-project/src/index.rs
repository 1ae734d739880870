//! Filling the store ahead of the questions.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::path::Path;

use weave_git::{CommitHash, IndexReport, Progress, Repository};
use weave_store::Store;

use crate::{Error, Project, RequestError, Result, many, parallel};

impl Project {
    /// Stores the history, as of `HEAD`, of each file at or below `paths`, or of all if there are none.
    ///
    /// A file that fails is in the report. `progress` may be called from any thread.
    ///
    /// # Errors
    ///
    /// If there is no repository or no such path, or the store cannot be written.
    pub fn index(
        &self,
        paths: &[&Path],
        progress: impl Fn(Progress) + Sync,
    ) -> Result<IndexReport> {
        let (git, head, store) = self.to_index()?;
        let mut files = if paths.is_empty() { git.files(b"", head)? } else { Vec::new() };
        for path in paths {
            files.extend(git.files(&git.path_of(path)?, head)?);
        }
        files.sort_unstable();
        files.dedup();
        Ok(git.index(&files, head, &store, progress)?)
    }

    /// Stores all that [`Project::search_all`] reads for `HEAD` and these pathspecs of git's. That
    /// takes in the files that were deleted, and the versions that merges turned down.
    ///
    /// # Errors
    ///
    /// As for [`Project::index`], and if a commit or a tree cannot be read.
    pub fn index_all(
        &self,
        pathspecs: &[&[u8]],
        progress: impl Fn(Progress) + Sync,
    ) -> Result<IndexReport> {
        let (git, head, store) = self.to_index()?;
        let mut pathspec = git.pathspec(pathspecs, head)?;
        let mut past = git.past(&[head], |path| pathspec.matches(path), Some(&store), &progress)?;
        many::ensure_some(past.paths().len(), pathspecs)?;
        let (mut report, total) = (past.index(&progress)?, past.paths().len());
        if past.fetch_versions(git, &report, &progress)? {
            report = past.index(&progress)?;
        }
        // A search for nothing notes what later ones need. Files that fail are in the report.
        let search = |index| drop(past.file_with(index, &[b""; 0]));
        let ControlFlow::<Infallible>::Continue(()) =
            parallel::in_order(total, search, |done, ()| {
                progress(Progress::Reading { done, total });
                ControlFlow::Continue(())
            });
        past.save();
        match past.take_warnings().pop() {
            Some(weave_git::Warning::NotWritten(error)) => Err(error.into()),
            _ => Ok(report),
        }
    }

    fn to_index(&self) -> Result<(&Repository, CommitHash, Store)> {
        if !self.uses_store() {
            return Err(Error::from(RequestError::StoreIsOff));
        }
        let git = self.repository().ok_or(Error::NeedsGit("index"))?;
        Ok((git, git.resolve("HEAD")?, self.store()?))
    }
}
