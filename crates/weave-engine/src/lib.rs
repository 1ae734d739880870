#![doc = include_str!("../README.md")]

mod blame;
pub mod blob;
mod commit;
mod comparison;
mod diff;
mod error;
mod fabric;
mod fold;
mod history;
mod hunk;
mod link;
mod loom;
mod merge;
mod pack;
mod removers;
mod search;
mod sweep;
mod text;
mod version;

pub use blame::{Blame, BlameLine, BlameOptions, BlameRun, BlameSpan};
pub use commit::{Commit, Signature};
pub use comparison::Comparison;
pub use diff::Diff;
pub use error::Error;
pub use history::History;
pub use hunk::DiffHunk;
pub use merge::{Conflict, ConflictStyle, Favor, Merge, MergeOptions, Region};
pub use search::Match;
pub use version::Version;
pub use weave_core::{CommitId, HunkToken, Side, Tag, Weave};
pub use weave_dag::Scope;
pub use weave_tokenize::Syntax;

/// Changes whenever folding the same versions would give a different weave.
///
/// Any stored weave stays valid. A cache that must match a fresh fold exactly keys on this.
pub const FOLD_REVISION: u32 = 1;
