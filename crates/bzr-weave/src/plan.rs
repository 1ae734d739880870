//! The first half of a merge: what each side did to every line.

use std::fmt;

use crate::body::Run;
use crate::scope::{AllLanes, Lanes, Scopes};
use crate::{Error, Merge, Version, Weave};

const A: Lanes = 0b001;
const B: Lanes = 0b010;
/// The ancestors that A and B share.
const BASE: Lanes = 0b100;

/// What the two sides of a merge, A and B, did to a line.
///
/// A side is a version with its ancestors, and the base is the versions that are on both sides.
/// A state displays as Breezy names it, such as `killed-a`. These ten cover every case, so the
/// enum will not grow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LineState {
    /// The base has it, and both sides kept it.
    Unchanged,
    /// The base has it, and only A deleted it.
    KilledA,
    /// The base has it, and only B deleted it.
    KilledB,
    /// The base has it, and each side deleted it.
    KilledBoth,
    /// It lies within a deletion by the base, whoever inserted it.
    KilledBase,
    /// A inserted it and still has it.
    NewA,
    /// B inserted it and still has it.
    NewB,
    /// A inserted it and deleted it again.
    GhostA,
    /// B inserted it and deleted it again.
    GhostB,
    /// A version on neither side inserted it.
    Irrelevant,
}

impl LineState {
    fn of(run: &Run) -> Self {
        let sides = |lanes: Lanes| (lanes & A != 0, lanes & B != 0);
        match (sides(run.inserted), sides(run.deleted)) {
            _ if run.deleted & BASE != 0 => Self::KilledBase,
            ((true, true), (false, false)) => Self::Unchanged,
            ((true, true), (true, false)) => Self::KilledA,
            ((true, true), (false, true)) => Self::KilledB,
            ((true, true), (true, true)) => Self::KilledBoth,
            ((true, false), (false, _)) => Self::NewA,
            ((true, false), (true, _)) => Self::GhostA,
            ((false, true), (_, false)) => Self::NewB,
            ((false, true), (_, true)) => Self::GhostB,
            ((false, false), _) => Self::Irrelevant,
        }
    }
}

impl fmt::Display for LineState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unchanged => "unchanged",
            Self::KilledA => "killed-a",
            Self::KilledB => "killed-b",
            Self::KilledBoth => "killed-both",
            Self::KilledBase => "killed-base",
            Self::NewA => "new-a",
            Self::NewB => "new-b",
            Self::GhostA => "ghost-a",
            Self::GhostB => "ghost-b",
            Self::Irrelevant => "irrelevant",
        })
    }
}

/// Every line of a weave with its [`LineState`], as [`Weave::plan_merge`] returns them.
#[derive(Debug, Clone)]
pub struct MergePlan<'w> {
    lines: Vec<(LineState, &'w [u8])>,
}

impl<'w> MergePlan<'w> {
    /// Returns all the lines of the weave in order, also those that neither side has.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = (LineState, &'w [u8])> {
        self.lines.iter().copied()
    }

    /// Combines the changes of both sides, and finds those that conflict.
    #[doc(alias = "weave_merge")]
    pub fn resolve(&self) -> Merge<'w> {
        Merge::resolve(&self.lines)
    }
}

impl Weave {
    /// Works out what the versions named `a` and `b` did to each line.
    ///
    /// No merge base is chosen. The shared ancestors all count, so criss-cross histories and
    /// unrelated versions need no special care.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownVersion`] or [`Error::ChecksumMismatch`], for either version.
    pub fn plan_merge(&self, a: &[u8], b: &[u8]) -> Result<MergePlan<'_>, Error> {
        let sides = [(self.index_of(a)?, A), (self.index_of(b)?, B)];
        let mut scopes = Scopes::new(&self.headers, sides);
        scopes.intersect(A | B, BASE);
        let runs = self.body.runs::<AllLanes>(&scopes, |_| true);

        for (index, lane) in sides {
            let own_runs = runs.iter().filter(|run| run.visible() & lane != 0);
            Version::new(self, index).checked_text(own_runs)?;
        }
        let lines = runs.into_iter().flat_map(|run| {
            let state = LineState::of(&run);
            self.lines.get(run.lines).map(move |line| (state, line))
        });
        Ok(MergePlan { lines: lines.collect() })
    }
}
