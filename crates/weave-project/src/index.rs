//! Filling the store ahead of the questions.

use std::path::Path;

use weave_git::{IndexReport, Progress};

use crate::{Error, Project, Result};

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
        paths: &[impl AsRef<Path>],
        progress: impl Fn(Progress) + Sync,
    ) -> Result<IndexReport> {
        if !self.uses_store() {
            let reason = "index fills the store, so it cannot take --no-store";
            return Err(Error::Refused(reason.into()));
        }
        let git = self.repository().ok_or(Error::NeedsGit("index"))?;
        let (head, store) = (git.resolve("HEAD")?, self.store()?);
        let mut files = if paths.is_empty() { git.files(b"", head)? } else { Vec::new() };
        for path in paths {
            files.extend(git.files(&git.path_of(path)?, head)?);
        }
        files.sort_unstable();
        files.dedup();
        Ok(git.index(&files, head, &store, progress)?)
    }
}
