#![doc = include_str!("../README.md")]

mod affected;
mod at;
mod blame;
mod diff;
mod earlier;
mod elsewhere;
mod error;
mod export;
mod file;
mod follow;
mod functions;
mod gaps;
mod index;
mod load;
mod log;
mod many;
mod merge;
mod originals;
mod owners;
mod parallel;
mod path;
mod places;
mod project;
mod request;
mod resolve;
mod review;
mod revisions;
mod search;
mod working;

pub use affected::{Affected, AffectedOptions};
pub use at::At;
pub use blame::{BlameOptions, FileBlame};
pub use diff::FileDiff;
pub use error::{Error, Result, Warning};
pub use file::ProjectFile;
pub use follow::CopySearch;
pub use gaps::Gap;
pub use log::{CommitFilter, FileLog, LogOptions};
pub use merge::{FileMerge, ensure_mergeable};
pub use originals::{Existing, Imported};
pub use owners::{LeftOut, Owners, OwnersOptions};
pub use places::{Locations, Rewritten};
pub use project::{Project, ProjectOptions};
pub use request::RequestError;
pub use resolve::{Resolution, ResolvedPlace, Staging, Unresolved};
pub use review::{ReviewOptions, Shown, ShownCommit};
pub use search::{FileMatches, FileSearch, Pattern, PatternOptions, ProjectSearch};
pub use weave_engine::{
    Algorithm, Blame, BlameLine, BlameSpan, Commit, CommitId, Diff, Match, Merge, MergeOptions,
    Policy, Signature, Version,
};
pub use weave_engine::{CommitBuf, Ending, Located, Place, PlaceState, RemovedLine, Whereabouts};
pub use weave_engine::{Exposure, FixState, Suspect, Verdict};
pub use weave_git::{CommitHash, GitOptions, Progress};
// The crates whose types the answers have, so that this one is the only dependency.
pub use {weave_engine as engine, weave_git as git, weave_render as render, weave_store as store};
