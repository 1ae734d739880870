//! The commits at which git stopped, and what each side did since they parted.

use std::fs;

use gix::bstr::ByteSlice;

use crate::error::Result;
use crate::{CommitHash, FileHistory, Repository};

/// One side of a merge, cut off where the other side has the same commits.
#[derive(Debug)]
pub struct SidePast {
    /// The repository, in which the shared commits have no parents.
    view: Repository,
    /// The side's commit, and then the shared commits that its own ones stand on.
    commits: Vec<CommitHash>,
    is_picked: bool,
}

impl SidePast {
    /// Whether git takes only the change of its last commit.
    pub fn is_picked(&self) -> bool {
        self.is_picked
    }

    /// The file's history. Its first version is the side's, and the others are shared.
    ///
    /// # Errors
    ///
    /// As for [`Repository::history`].
    pub fn history(&self, path: &[u8]) -> Result<FileHistory> {
        self.view.history(path, &self.commits, None)
    }
}

#[doc(hidden)]
impl Repository {
    /// The pasts of ours and theirs, if git has stopped in a merge of two commits, a cherry-pick or
    /// a rebase.
    ///
    /// # Errors
    ///
    /// If a commit cannot be read.
    pub fn stopped_sides(&self) -> Result<Option<[SidePast; 2]>> {
        let (merged, picked) = (self.commits_being_merged()?, self.commit_being_picked());
        let (ours, theirs) = match (self.head()?, &merged[..], picked) {
            (Some(ours), &[theirs], _) | (Some(ours), &[], Some(theirs)) => (ours, theirs),
            _ => return Ok(None),
        };
        let of_theirs = SidePast { is_picked: merged.is_empty(), ..self.side_past(theirs, ours)? };
        Ok(Some([self.side_past(ours, theirs)?, of_theirs]))
    }

    /// The subject of the patch at which `git am` has stopped.
    pub fn stopped_patch_subject(&self) -> Option<Vec<u8>> {
        let message = fs::read(self.git_dir().join("rebase-apply/final-commit")).ok()?;
        message.lines().next().map(<[u8]>::to_vec)
    }

    fn side_past(&self, tip: CommitHash, other: CommitHash) -> Result<SidePast> {
        let own = self.range(&[tip], &[other])?;
        let reached = own.values().flat_map(|member| &member.parents).chain([&tip.0]);
        let mut shared: Vec<_> = reached.filter(|id| !own.contains_key(*id)).copied().collect();
        shared.sort_unstable();
        shared.dedup();
        let view = self.with_parents(shared.iter().map(|&id| (id, Vec::new())));
        let commits = [tip].into_iter().chain(shared.into_iter().map(CommitHash)).collect();
        Ok(SidePast { view, commits, is_picked: false })
    }
}
