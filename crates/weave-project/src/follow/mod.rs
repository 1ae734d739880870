//! Following text to the other files that it came from.
//!
//! A history is one file's. Where one of its versions has new text, the other files of that commit
//! are searched, and the question goes on in the history of the one that had the text. What is found
//! is kept as a memo beside the history, and read only when it is asked for.

mod authors;
mod blocks;
mod chase;
mod copies;
mod memo;
mod parts;
mod questions;
mod range_memo;
mod ranges;
mod sources;

use weave_engine::Version;
use weave_git::CommitHash;

pub(crate) use self::copies::{Copies, CopyQuery};
pub(crate) use self::parts::find_parts;
pub(crate) use self::range_memo::{RangeQuery, RangeSource};
pub(crate) use self::ranges::RangeFinder;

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

    /// How the name of a memo spells it.
    fn name(self) -> String {
        let Self { effort, min_score } = self;
        format!("effort={effort} least={min_score}")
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

/// What git weighs text by: its letters and digits. Bytes outside ASCII count too.
fn score(text: &[u8]) -> usize {
    text.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()).count()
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
