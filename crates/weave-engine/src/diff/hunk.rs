//! One hunk of a diff, as tokens.

use std::fmt;
use std::ops::Range;

use bstr::ByteSlice;
use weave_core::HunkWriter;

use crate::diff::{Block, Tokens};
use crate::fold::LineLexer;
use crate::weave::flat::tokens;
use crate::{Diff, Error, HunkToken, Side};

/// Whole lines of both texts of a [`Diff`].
pub struct DiffHunk<'d> {
    diff: &'d Diff,
    block: Block,
    lines_before: (usize, usize),
}

impl<'d> DiffHunk<'d> {
    pub(crate) fn new(diff: &'d Diff, block: Block, lines_before: (usize, usize)) -> Self {
        Self { diff, block, lines_before }
    }

    /// The lines of the old text that it covers, counted from 0.
    pub fn old_lines(&self) -> Range<usize> {
        lines(self.lines_before.0, &self.diff.old[self.old_range()])
    }

    /// The lines of the new text that it covers, counted from 0.
    pub fn new_lines(&self) -> Range<usize> {
        lines(self.lines_before.1, &self.diff.new[self.new_range()])
    }

    /// The bytes of [`Diff::old_text`] that it covers.
    pub fn old_range(&self) -> Range<usize> {
        self.block.old.clone()
    }

    /// The bytes of [`Diff::new_text`] that it covers.
    pub fn new_range(&self) -> Range<usize> {
        self.block.new.clone()
    }

    /// Its tokens. In each change, the removed ones come before the inserted ones.
    pub fn tokens(&self) -> Vec<HunkToken<'d>> {
        let Diff { old, new, tokens: source, .. } = self.diff;
        let (edits, syntax) = (self.diff.edits(), self.diff.syntax());
        let (mut old_lexer, mut new_lexer) =
            (LineLexer::new(old, syntax), LineLexer::new(new, syntax));
        let mut all = Vec::new();
        let mut push = |range: Range<usize>, side: Side| {
            let token_ends = match (source, side) {
                _ if range.is_empty() => return,
                (Tokens::Lexed(_), Side::Removed) => old_lexer.token_ends_of(range.clone()),
                (Tokens::Lexed(_), _) => new_lexer.token_ends_of(range.clone()),
                (Tokens::Stored { old, .. }, Side::Removed) => &old[range.clone()],
                (Tokens::Stored { new, .. }, _) => &new[range.clone()],
            };
            let text = if side == Side::Removed { &old[range] } else { &new[range] };
            all.extend(tokens(text, token_ends).map(|(text, tag)| HunkToken::new(text, tag, side)));
        };
        let mut at = self.block.new.start;
        for edit in &edits[self.block.edits.clone()] {
            push(at..edit.inserted().start, Side::Equal);
            push(edit.removed(), Side::Removed);
            push(edit.inserted(), Side::Inserted);
            at = edit.inserted().end;
        }
        push(at..self.block.new.end, Side::Equal);
        all
    }

    /// Appends it as an `H` record with the URI `scheme:name#L<first line in the new text>`.
    ///
    /// # Errors
    ///
    /// If the URI is too long for a record.
    pub fn write_record(
        &self,
        into: &mut Vec<u8>,
        scheme: &[u8],
        name: &[u8],
    ) -> Result<(), Error> {
        let line = format!("#L{}", self.lines_before.1 + 1);
        let uri = [scheme, b":", name, line.as_bytes()].concat();
        let mut writer = HunkWriter::new(into, &uri);
        self.tokens()
            .iter()
            .try_for_each(|token| writer.push(token.text(), token.tag(), token.side()))?;
        Ok(writer.finish()?)
    }
}

impl fmt::Debug for DiffHunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DiffHunk")
            .field("old", &self.old_lines())
            .field("new", &self.new_lines())
            .finish()
    }
}

fn lines(before: usize, text: &[u8]) -> Range<usize> {
    before..before + text.lines_with_terminator().count()
}
