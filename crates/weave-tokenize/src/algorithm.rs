//! The choice of how lines are aligned.

use crate::bram::patience;
use crate::diff::refine_hunks;
use crate::histogram::histogram;
use crate::lines::{diff_listed, diff_region, myers};
use crate::minimal::minimal;
use crate::{Edit, Syntax, diff_lines};

type Aligner = fn(&[&[u8]], &[&[u8]]) -> Vec<Edit>;

/// How the lines of two texts are aligned. The tokens within them are aligned alike either way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Keeps as many lines as it can, as git does by default.
    #[default]
    Myers,
    /// Keeps first the lines that occur once in each text, so that a moved function does not take
    /// the braces of another.
    #[doc(alias = "BRAM")]
    Patience,
    /// Keeps first the stretch with the rarest line. It is like patience, and also has an answer
    /// where no line is unique.
    Histogram,
    /// Keeps as many lines as possible, also where [`Algorithm::Myers`] would save time.
    Minimal,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Myers, Self::Patience, Self::Histogram, Self::Minimal];

    /// The name that git's `diff.algorithm` gives it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Myers => "myers",
            Self::Patience => "patience",
            Self::Histogram => "histogram",
            Self::Minimal => "minimal",
        }
    }

    /// The algorithm of this name, in any letter case. `default` is one too.
    pub fn named(name: &[u8]) -> Option<Self> {
        let mut names =
            Self::ALL.iter().map(|&it| (it.name(), it)).chain([("default", Self::Myers)]);
        names.find(|(known, _)| name.eq_ignore_ascii_case(known.as_bytes())).map(|(_, it)| it)
    }

    /// Like [`diff_lines`], which is that of [`Algorithm::Myers`].
    pub fn diff_lines(self, old: &[u8], new: &[u8]) -> Vec<Edit> {
        if self == Self::Myers {
            return diff_lines(old, new);
        }
        // What is rare or shortest depends on the whole text, so no equal stretch is skipped.
        let mut script = Vec::new();
        diff_region(old, new, &Edit::whole(old, new), self.aligner(), &mut script);
        script
    }

    /// Compares two lists of lines, and returns the edits in line numbers. With `ignore_space`,
    /// lines that differ only in white space are equal.
    pub fn diff_listed(self, old: &[&[u8]], new: &[&[u8]], ignore_space: bool) -> Vec<Edit> {
        diff_listed([old, new], ignore_space, self.aligner())
    }

    fn aligner(self) -> Aligner {
        match self {
            Self::Myers => myers,
            Self::Patience => patience,
            Self::Histogram => histogram,
            Self::Minimal => minimal,
        }
    }

    /// Like [`diff`](crate::diff()), which is that of [`Algorithm::Myers`].
    pub fn diff(self, old: &[u8], new: &[u8], syntax: Syntax) -> Vec<Edit> {
        refine_hunks(old, new, self.diff_lines(old, new), syntax)
    }
}
