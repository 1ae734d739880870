//! The choice of how lines are aligned.

use crate::bram::patience;
use crate::diff::refine_hunks;
use crate::lines::diff_region;
use crate::{Edit, Syntax, diff_lines};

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
}

impl Algorithm {
    /// Like [`diff_lines`], which is that of [`Algorithm::Myers`].
    pub fn diff_lines(self, old: &[u8], new: &[u8]) -> Vec<Edit> {
        match self {
            Self::Myers => diff_lines(old, new),
            Self::Patience => {
                // Whether a line is unique depends on the whole text, so no equal stretch is skipped.
                let mut script = Vec::new();
                diff_region(old, new, &Edit::whole(old, new), patience, &mut script);
                script
            }
        }
    }

    /// Like [`diff`](crate::diff()), which is that of [`Algorithm::Myers`].
    pub fn diff(self, old: &[u8], new: &[u8], syntax: Syntax) -> Vec<Edit> {
        refine_hunks(old, new, self.diff_lines(old, new), syntax)
    }
}
