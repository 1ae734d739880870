#![doc = include_str!("../README.md")]

mod blame;
pub mod blob;
mod commit;
mod diff;
mod error;
mod exchange;
mod exposure;
mod fold;
mod follow;
mod history;
mod locate;
mod merge;
mod mode;
mod order;
pub mod owners;
mod pack;
mod place;
mod policy;
pub mod review;
mod search;
pub mod select;
mod step;
mod syntaxes;
mod text;
mod trace;
mod version;
mod weave;

pub use blame::{Blame, BlameLine, BlameRun, BlameSpan};
pub use commit::{Commit, CommitBuf, Signature};
pub use diff::{Diff, DiffHunk};
pub use error::Error;
pub use exposure::{Exposure, FixState, Suspect, Verdict};
pub use fold::Comparison;
pub use follow::{LineChange, LineHistoryOptions, Snippet};
pub use history::History;
pub use locate::RemovedLine;
pub use merge::{
    Branch, Conflict, ConflictStyle, Favor, Merge, MergeAlgorithm, MergeOptions, MergePolicy,
    Merger, Region, Settled,
};
pub use mode::FileMode;
pub use order::{newest_first, newest_first_of};
pub use place::{Ending, Located, Place, PlaceState, Whereabouts};
pub use policy::{Policy, Policy as BlameOptions};
pub use search::Match;
pub use version::Version;
pub use weave_core::{CommitId, HunkToken, Side, Tag, Weave};
pub use weave_dag::Scope;
pub use weave_tokenize::Algorithm;
pub use weave_tokenize::{Definition, DefinitionKind, Outline, Syntax, is_binary, is_utf16};

// The means by which `weave-project` follows text between files. They are no promise: ask that crate.
#[doc(hidden)]
pub use self::{
    locate::{Fate, Locator, Loss},
    place::PlacedText,
    step::blocks::{BlockIndex, BlockLine, LineKeys, Needles},
    step::places::MOVED_LIKENESS,
    step::{Reading, Step},
};

/// Changes whenever folding the same versions would give a different weave.
///
/// Any stored weave stays valid. A cache that must match a fresh fold exactly keys on this.
pub const FOLD_REVISION: u32 = 2;
