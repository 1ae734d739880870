//! Which revisions have a flaw, and which have its fix.

use crate::{CommitBuf, Place};

/// Where a revision stands towards a fix.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum FixState {
    /// It has the fix's change, by whatever route.
    Fixed,
    /// It has the code that the fix changes, in some form, and not all of the fix.
    #[default]
    Affected,
    /// That code was not found in it. This is no proof that it lacks the flaw.
    Absent,
}

/// What was found in one revision.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The revision, as it was named.
    pub revision: Vec<u8>,
    /// Where it stands.
    pub state: FixState,
    /// If another commit than the fix brought it the change, that one.
    pub backport: Option<CommitBuf>,
    /// If it has only part of the fix, the lines of the fix's files that it lacks the change to.
    pub missing: Vec<Place>,
}

/// A commit that may have brought the flaw in. This is a guess.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Suspect {
    /// The commit.
    pub commit: CommitBuf,
    /// The lines that point to it, as they were just before the fix, each with its text.
    pub lines: Vec<(Place, Vec<u8>)>,
}

impl Suspect {
    #[doc(hidden)]
    pub fn new(commit: CommitBuf) -> Self {
        Self { commit, lines: Vec::new() }
    }
}

/// Where a fix's flaw may have come from, and which revisions have the one or the other.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Exposure {
    /// The likeliest first.
    pub suspects: Vec<Suspect>,
    /// One for each revision, in the order in which they were named.
    pub verdicts: Vec<Verdict>,
    /// Whether a person named the origin, which is then the only suspect.
    pub is_origin_given: bool,
}
