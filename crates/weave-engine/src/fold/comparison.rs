//! Comparing a version with its parent ahead of time, on any thread.

use weave_tokenize::{Algorithm, Edit, Syntax};

/// How a text differs from its parent's, for [`History::add_compared`](crate::History::add_compared).
///
/// Comparing is most of the cost of adding a version, and needs no history. So other threads can
/// compare the versions to come while one thread adds them in order.
#[derive(Debug, Clone)]
pub struct Comparison {
    syntax: Syntax,
    pub(super) algorithm: Algorithm,
    edits: Vec<Edit>,
    lengths: (usize, usize),
}

impl Comparison {
    /// Compares the texts. `syntax` is that of the new version's path.
    pub fn new(parent: &[u8], text: &[u8], syntax: Syntax) -> Self {
        Self::aligned_by(Algorithm::default(), parent, text, syntax)
    }

    /// The same, for a history [with another algorithm](crate::History::with_algorithm).
    pub fn aligned_by(algorithm: Algorithm, parent: &[u8], text: &[u8], syntax: Syntax) -> Self {
        let edits = algorithm.diff(parent, text, syntax);
        Self { syntax, algorithm, edits, lengths: (parent.len(), text.len()) }
    }

    /// The edits, provided that they turn `base` into `text`.
    pub(crate) fn edits_for(&self, base: &[u8], text: &[u8], syntax: Syntax) -> Option<&[Edit]> {
        let end = Edit::new(base.len()..base.len(), text.len()..text.len());
        let (mut old, mut new) = (0, 0);
        let is_equal_before = |edit: &Edit| {
            let is_equal = base[old..edit.removed().start] == text[new..edit.inserted().start];
            (old, new) = (edit.removed().end, edit.inserted().end);
            is_equal
        };
        let fits = (self.syntax, self.lengths) == (syntax, (base.len(), text.len()))
            && self.edits.iter().chain([&end]).all(is_equal_before);
        fits.then_some(&self.edits)
    }
}
