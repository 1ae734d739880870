//! The placeholders `%<(N)`, `%>(N)` and `%><(N)`, which give the next one a width.

use bstr::ByteSlice;

use crate::details::display_width;

/// No terminal is wider, and a slip of the finger must not ask for gigabytes.
const MAX_WIDTH: usize = 16 << 10;
const ELLIPSIS: &[u8] = b"..";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Column {
    width: usize,
    /// How much of the padding goes before the text, in halves.
    before: usize,
    /// If a long text is cut, how much of what is kept comes from its start, in halves.
    from_start: Option<usize>,
}

impl Column {
    /// The column that `text` starts with, after its `%`, and its length.
    pub(super) fn parse(text: &str) -> Option<(Self, usize)> {
        let (sign, rest) = text.split_once('(')?;
        let (inside, _) = rest.split_once(')')?;
        let before = ["<", "><", ">"].iter().position(|known| *known == sign)?;
        let (width, from_start) = match inside.split_once(',') {
            Some((width, cut)) => {
                (width, Some(["ltrunc", "mtrunc", "trunc"].iter().position(|name| *name == cut)?))
            }
            None => (inside, None),
        };
        let width = width.parse().ok().filter(|width| (1..=MAX_WIDTH).contains(width))?;
        Some((Self { width, before, from_start }, sign.len() + inside.len() + 2))
    }

    pub(super) fn fit(self, text: &[u8]) -> Vec<u8> {
        if let Some(padding) = self.width.checked_sub(display_width(text)) {
            let before = padding * self.before / 2;
            return [&b" ".repeat(before), text, &b" ".repeat(padding - before)].concat();
        }
        let Some(halves) = self.from_start else { return text.to_vec() };
        let kept = self.width.saturating_sub(ELLIPSIS.len());
        let letters = text.char_indices().map(|(start, end, _)| &text[start..end]);
        let head = len_within(letters.clone(), kept * halves / 2);
        let tail = len_within(letters.rev(), kept - kept * halves / 2);
        let mut cut = [&text[..head], ELLIPSIS, &text[text.len() - tail..]].concat();
        // A wide letter that did not fit leaves a column free.
        cut.resize(cut.len() + self.width.saturating_sub(display_width(&cut)), b' ');
        cut
    }
}

/// The bytes of as many `letters` as fit in `width`.
fn len_within<'a>(letters: impl Iterator<Item = &'a [u8]>, mut width: usize) -> usize {
    let fitting = letters.map_while(|letter| {
        width = width.checked_sub(display_width(letter))?;
        Some(letter.len())
    });
    fitting.sum()
}
