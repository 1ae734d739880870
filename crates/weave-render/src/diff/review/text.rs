//! The tokens of a stretch, which only colour, word diffs and records need.

use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::review::{Fate, FileSide, Stretch};
use weave_engine::{Diff, HunkToken, Side};

use crate::diff::{cut_at_lines, ends_line};

/// Whole lines, all of one `side`.
pub(super) fn lexed(file: &FileSide, lines: Range<usize>, side: Side) -> Vec<HunkToken<'_>> {
    let tokens = file.lines(lines).lines_with_terminator().flat_map(|line| file.syntax().lex(line));
    tokens.map(|token| HunkToken::new(token.text(), token.tag(), side)).collect()
}

/// A stretch that is context or changed, ready to give its tokens.
pub(super) enum Compared<'a> {
    Lexed(Vec<HunkToken<'a>>),
    Edited(Diff),
}

impl<'a> Compared<'a> {
    /// Context is as the new side has it.
    pub(super) fn new([old, new]: [&'a FileSide; 2], stretch: &Stretch) -> Self {
        let (removed, inserted) = (stretch.old.clone(), stretch.new.clone());
        match stretch.fate {
            Fate::Changed if inserted.is_empty() => Self::Lexed(lexed(old, removed, Side::Removed)),
            Fate::Changed if removed.is_empty() => {
                Self::Lexed(lexed(new, inserted, Side::Inserted))
            }
            Fate::Changed => {
                let texts = (old.lines(removed).to_vec(), new.lines(inserted).to_vec());
                Self::Edited(Diff::of_texts(texts.0, texts.1, new.syntax()))
            }
            _ => Self::Lexed(lexed(new, inserted, Side::Equal)),
        }
    }

    pub(super) fn tokens(&self) -> Vec<HunkToken<'_>> {
        match self {
            Self::Lexed(tokens) => tokens.clone(),
            Self::Edited(diff) => diff.full().tokens(),
        }
    }

    /// The old lines and then the new, or else the lines of context, each with its side.
    pub(super) fn lines(&self, stretch: &Stretch) -> Vec<(Side, Vec<HunkToken<'_>>)> {
        let sides: &[_] =
            if stretch.is_context() { &[Side::Equal] } else { &[Side::Removed, Side::Inserted] };
        let (tokens, mut lines) = (self.tokens(), Vec::new());
        for &side in sides {
            let own =
                cut_at_lines(&tokens).filter(|it| it.side() == side || it.side() == Side::Equal);
            lines.extend(
                Vec::from_iter(own).split_inclusive(ends_line).map(|it| (side, it.to_vec())),
            );
        }
        lines
    }
}
