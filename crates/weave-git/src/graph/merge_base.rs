//! Where two commits' histories last met.

use crate::error::{Error, Result};
use crate::{CommitHash, Repository};

impl Repository {
    /// The common ancestors of two commits that no other one descends from.
    ///
    /// A file's own graph can lack them: a merge that keeps one parent's file is that parent's
    /// version, with no edge to the other.
    ///
    /// # Errors
    ///
    /// If a commit cannot be read.
    pub fn merge_bases(&self, a: CommitHash, b: CommitHash) -> Result<Vec<CommitHash>> {
        let bases = self.git.merge_bases_many(a.0, &[b.0]);
        let bases =
            bases.map_err(Error::during(format_args!("find a merge base of {a} and {b}")))?;
        Ok(bases.into_iter().map(|id| CommitHash(id.detach())).collect())
    }
}
