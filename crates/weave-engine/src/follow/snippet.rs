//! Whole lines of a text, with their numbers.

use std::ops::Range;

use bstr::ByteSlice;
use memchr::memchr_iter;
use weave_tokenize::{Pair, Syntax, pair_lines};

use crate::step::likeness::{Words, may_hold};
use crate::text::has_word;

/// Whole lines of some text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Snippet {
    pub(super) lines: Range<usize>,
    pub(super) text: Vec<u8>,
}

impl Snippet {
    /// Those of `lines`, counted from 0, that `text` has.
    pub fn new(text: &[u8], lines: Range<usize>) -> Self {
        let after = |text: &[u8], count: usize| match count.checked_sub(1) {
            Some(last) => memchr_iter(b'\n', text).nth(last).map_or(text.len(), |end| end + 1),
            None => 0,
        };
        let rest = &text[after(text, lines.start)..];
        let text = rest[..after(rest, lines.len())].to_vec();
        Self { lines: lines.start..lines.start + text.lines_with_terminator().count(), text }
    }

    /// The block that `line` of `text` opens, such as a function, if it opens one. A block ends
    /// where its braces close or its indentation returns.
    ///
    /// The text is read as C. [`Syntax::outline`] reads it in its own language.
    pub fn block(text: &[u8], line: usize) -> Option<Self> {
        let lines = Syntax::for_extension(b"c").outline(text).block_at(line)?;
        (lines.len() > 1).then(|| Self::new(text, lines))
    }

    pub(super) fn joined(mut self, next: Self) -> Self {
        self.lines.end += next.lines.len();
        self.text.extend(next.text);
        self
    }

    /// The lines' numbers, counted from 0.
    pub fn lines(&self) -> Range<usize> {
        self.lines.clone()
    }

    /// Their bytes.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The lines of another `text` that are most like these, and how alike they are, from 0 to 1.
    pub fn find_in(&self, text: &[u8]) -> Option<(Range<usize>, f32)> {
        let pairing = may_hold(text, &self.text).then(|| pair_lines(text, &self.text))?;
        let telling = |pair: &Pair| has_word(&self.text[pairing.new_range(pair.new_line())]);
        // Where each pair would put the first line. The middle one speaks for most.
        let start = |pair: Pair| pair.old_line().saturating_sub(pair.new_line());
        let mut starts: Vec<_> = pairing.pairs().filter(telling).map(start).collect();
        starts.sort_unstable();
        let (middle, len) = (*starts.get(starts.len() / 2)?, self.lines.len());
        let near = pairing.pairs().filter(|&pair| start(pair).abs_diff(middle) < len);
        let near = near.map(Pair::old_line);
        let found = Self::new(text, near.clone().min()?..near.max()? + 1);
        let likeness = Words::of(text).likeness(&Words::of(&self.text), &Words::of(&found.text));
        Some((found.lines, likeness))
    }
}
