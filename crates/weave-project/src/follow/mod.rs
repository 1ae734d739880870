//! Following text to the other files that it came from.
//!
//! A history is one file's. Where one of its versions has new text, the other files of that commit
//! are searched, and the question goes on in the history of the one that had the text. What is found
//! is kept as a memo beside the history, and read only when it is asked for.

mod authors;
mod chase;
mod commit;
mod copies;
#[cfg(test)]
mod golden;
mod memo;
mod questions;
mod range_memo;
mod ranges;
mod sources;

use weave_engine::{Algorithm, Policy, Version};
use weave_git::CommitHash;

pub(crate) use self::commit::CommitCache;
pub(crate) use self::copies::Copies;
pub(crate) use self::range_memo::{RangeFinder, RangeSource};
pub(crate) use self::sources::SourceFinder;

/// All that the answer for a line depends on, beside its version.
#[derive(Debug, Clone, Default)]
pub(crate) struct Query {
    pub(crate) policy: Policy,
    /// With none, only a file whose deletion and restoration are both ignored is followed.
    pub(crate) search: Option<CopySearch>,
    /// How the file's history was folded.
    pub(crate) algorithm: Algorithm,
    /// Whether each token is followed too.
    pub(crate) tokens: bool,
    /// The commit that the working file follows.
    pub(crate) head: Option<CommitHash>,
}

impl Query {
    /// The name of the memo of one `kind` of search.
    fn memo_name(&self, kind: &str) -> String {
        let Self { policy, search, algorithm, tokens, head: _ } = self;
        let CopySearch { effort, min_score } =
            search.unwrap_or(CopySearch { effort: 0, min_score: 0 });
        let (space, moves) = (policy.ignores_space(), policy.least_moved());
        // Which commits are ignored is in the digest, so a list that grows leaves no memos behind.
        let ignores = !policy.ignored_commits().is_empty();
        format!(
            "{kind} effort={effort} least={min_score} space={space} moves={moves:?} \
             algorithm={algorithm:?} ignores={ignores} tokens={tokens}"
        )
    }
}

/// How hard to look for text that came from another file, as git's `-C` says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
#[doc(alias = "-C")]
pub struct CopySearch {
    effort: u8,
    min_score: usize,
}

impl CopySearch {
    /// Looks in the files that the same commit changed or deleted. This is `-C`.
    pub fn new() -> Self {
        Self { effort: 1, min_score: 40 }
    }

    /// Once, this also looks in every file when a commit creates or renames the file: `-C -C`.
    /// Twice, it does so for every commit: `-C -C -C`.
    pub fn harder(self) -> Self {
        Self { effort: (self.effort + 1).min(3), ..self }
    }

    /// Sets how many letters and digits a block needs to count as copied. The default is 40.
    pub fn min_score(self, min_score: usize) -> Self {
        Self { min_score, ..self }
    }

    /// Whether to look in the files that the version's commit left alone.
    fn takes_in_all(self, version: Version<'_>, previous_path: &[u8]) -> bool {
        let is_new = version.parents().len() == 0 || previous_path != version.commit().path;
        self.effort > if is_new { 1 } else { 2 }
    }
}

impl Default for CopySearch {
    fn default() -> Self {
        Self::new()
    }
}

/// The text without its white space.
fn solid(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// The commit of a version, unless it is the working file.
fn commit_of(version: Version<'_>) -> Option<CommitHash> {
    CommitHash::from_bytes(version.commit().hash)
}

/// Whether the version adds the file to a commit that has parents, so that it may be a restoration.
fn may_restore(version: Version<'_>) -> bool {
    version.parents().len() == 0 && !version.commit().is_root
}
