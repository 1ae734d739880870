//! Where the text of a line stood in a parent, when lines were split, joined or wrapped anew.

use std::ops::Range;

use weave_dag::Ancestors;
use weave_tokenize::{Lexeme, Syntax, Tag};

use super::trace::{Line, Tracer};
use crate::text::{indent_len, is_blank, is_solid, words};
use crate::weave::excerpt::Excerpt;

/// A line of a version, or some adjacent tokens of one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub(super) rank: u32,
    pub(super) span: Line,
    pub(super) is_whole: bool,
}

/// The pieces of a parent's lines that a piece was made from.
pub(super) struct Sources {
    pub(super) pieces: Vec<Piece>,
    /// The text of the piece, and of its sources. Neither has the markers that lead comments.
    new: Vec<u8>,
    old: Vec<u8>,
    /// Some of the text went into a comment, or came out of one.
    crosses_comment: bool,
}

impl Sources {
    /// Whether they are anything but one whole line.
    pub(super) fn are_rewrapped(&self) -> bool {
        !matches!(self.pieces[..], [] | [Piece { is_whole: true, .. }])
    }

    /// Whether the piece is its sources with other white space.
    pub(super) fn differ_only_in_layout(&self) -> bool {
        !self.pieces.is_empty()
            && !self.crosses_comment
            && self.new.iter().filter(is_solid).eq(self.old.iter().filter(is_solid))
    }

    /// How much of the piece's words its sources have, from 0 to 1, in whatever style of name.
    pub(super) fn share_of_words(&self) -> f32 {
        let plain = |word: &[u8]| -> Vec<u8> {
            word.iter().filter(|&&byte| byte != b'_').map(u8::to_ascii_lowercase).collect()
        };
        let old: rapidhash::RapidHashSet<_> = words(&self.old).map(plain).collect();
        let kept = words(&self.new).filter(|word| old.contains(&plain(word)));
        match words(&self.new).map(<[u8]>::len).sum::<usize>() {
            0 => f32::from(!self.pieces.is_empty()),
            all => kept.map(<[u8]>::len).sum::<usize>() as f32 / all as f32,
        }
    }
}

/// A line's text, and which part of it is more than layout.
struct Laid {
    line: Line,
    excerpt: Excerpt,
    body: Range<usize>,
    /// It is led by a marker that makes a comment of the rest of it.
    is_commented: bool,
}

impl Laid {
    fn new(tracer: &Tracer<'_>, line: Line, version: &Ancestors<'_>, syntax: Syntax) -> Self {
        let excerpt = tracer.excerpt(line, version);
        let text = excerpt.text.trim_ascii_end();
        let trimmed = text.trim_ascii_start();
        // Re-wrapping a comment adds and drops the markers that lead its lines, but not the one
        // that opens a block.
        let opens_block = syntax.opens_block_comment(trimmed);
        let is_marker = |token: &Lexeme<'_>| {
            !opens_block && token.tag() == Tag::COMMENT && syntax.is_comment_marker(token.text())
        };
        let len = syntax.lex(trimmed).take_while(is_marker).map(|token| token.text().len()).sum();
        let (marker, rest) = trimmed.split_at(len);
        let rest = if rest.is_empty() { trimmed } else { rest.trim_ascii_start() };
        // A leading star may as well be a product that was wrapped.
        let is_commented = !matches!(marker, b"" | b"*");
        Self { line, body: text.len() - rest.len()..text.len(), is_commented, excerpt }
    }

    fn is_comment_at(&self, offset: usize, syntax: Syntax) -> bool {
        let mut end = 0;
        let token = syntax.lex(&self.excerpt.text).find(|token| {
            end += token.text().len();
            end > offset
        });
        token.is_some_and(|token| token.tag() == Tag::COMMENT)
    }
}

/// Text of one old line that the new line has: its offsets in the old, and its first in the new.
struct Kept {
    old: Laid,
    range: Range<usize>,
    new_start: usize,
}

impl Tracer<'_> {
    /// The line that holds `piece`.
    pub(super) fn line_of(&self, piece: Piece) -> Option<Line> {
        if piece.is_whole {
            return Some(piece.span);
        }
        let version = self.lineage.ancestors(piece.rank);
        let first = self.parts(piece.span, &version).next()?.1.start;
        self.line_at(first, &version)
    }

    pub(super) fn sources(&self, piece: Piece, parent: u32) -> Option<Sources> {
        let syntax = self.head.history.syntax_of(&self.version(piece.rank).commit());
        let (in_child, in_parent) =
            (self.lineage.ancestors(piece.rank), self.lineage.ancestors(parent));
        let new = Laid::new(self, self.line_of(piece)?, &in_child, syntax);
        let start = new.excerpt.offset(piece.span.start).max(new.body.start);
        let body = start..new.excerpt.offset(piece.span.end).min(new.body.end);
        if body.is_empty() {
            return None;
        }
        let mut kept: Vec<Kept> = Vec::new();
        let span = self.span(new.excerpt.positions(body.clone()));
        for (position, source) in self.inherited(span, piece.rank, &in_child, &in_parent) {
            let text = self.text(&source);
            let (indent, len) = (indent_len(text), text.trim_ascii().len());
            let first = source.start + indent as u32;
            let goes_on = |last: &&mut Kept| {
                first < last.old.line.end && last.old.excerpt.offset(first) >= last.range.end
            };
            match kept.last_mut().filter(goes_on) {
                _ if len == 0 => {}
                Some(last) => last.range.end = last.old.excerpt.offset(first + len as u32),
                None => {
                    let old = Laid::new(self, self.line_at(first, &in_parent)?, &in_parent, syntax);
                    let range = old.excerpt.offset(first)..old.excerpt.offset(first + len as u32);
                    kept.push(Kept {
                        old,
                        range,
                        new_start: new.excerpt.offset(position) + indent,
                    });
                }
            }
        }

        let (pieces, old, crosses_comment) = Default::default();
        let mut sources =
            Sources { pieces, new: new.excerpt.text[body].to_vec(), old, crosses_comment };
        for Kept { old, range, new_start } in kept {
            sources.crosses_comment |= (old.is_commented || new.is_commented)
                && old.is_comment_at(range.start, syntax) != new.is_comment_at(new_start, syntax);
            let range = self.with_removed(&old, range, piece.span, &in_child);
            sources.old.extend_from_slice(&old.excerpt.text[range.clone()]);
            sources.old.push(b' ');
            // A piece at an end of its line takes that end along, and with it what was cut off there.
            let (is_first, is_last) = (range.start <= old.body.start, range.end >= old.body.end);
            let Range { start, end } = old.excerpt.positions(range);
            let start = if is_first { old.line.start } else { start };
            let span = self.span(start..if is_last { old.line.end } else { end });
            sources.pieces.push(Piece { rank: parent, span, is_whole: is_first && is_last });
        }
        Some(sources)
    }

    /// The parts of `span` that a parent of `child` has, in place or as the source of a copy: where
    /// each starts in the child, and its positions in the parent.
    fn inherited(
        &self,
        span: Line,
        child: u32,
        in_child: &Ancestors<'_>,
        in_parent: &Ancestors<'_>,
    ) -> Vec<(u32, Range<u32>)> {
        let mut inherited = Vec::new();
        for (run, part) in self.parts(span, in_child) {
            if self.shows(run, in_parent) {
                inherited.push((part.start, part));
                continue;
            }
            for copy in self.links.copies_in(part.clone()).filter(|copy| copy.rank == child) {
                let (start, end) = (copy.start.max(part.start), copy.end.min(part.end));
                let source = copy.source + (start - copy.start);
                if self.shows(&self.flat.runs[self.flat.run_at(source)], in_parent) {
                    inherited.push((start, source..source + (end - start)));
                }
            }
        }
        inherited
    }

    /// Widens a range of `old` over the text next to it that the child removed, unless the child
    /// has other text in its place outside `new`. What was removed between two pieces
    /// goes with the second.
    fn with_removed(
        &self,
        old: &Laid,
        mut range: Range<usize>,
        new: Line,
        in_child: &Ancestors<'_>,
    ) -> Range<usize> {
        let text = &old.excerpt.text;
        let is_gone = |&offset: &usize| {
            let run = || &self.flat.runs[self.flat.run_at(old.excerpt.position(offset).0)];
            text[offset].is_ascii_whitespace() || !self.shows(run(), in_child)
        };
        let is_empty = |between: Range<u32>| {
            between.is_empty()
                || self
                    .parts(self.span(between), in_child)
                    .all(|(_, part)| is_blank(self.text(&part)))
        };
        let start = (old.body.start..range.start).rev().take_while(is_gone).last();
        let start = start.and_then(|start| (start..range.start).find(|&at| is_solid(&&text[at])));
        if let Some(start) = start
            && is_empty(old.excerpt.position(start).0..new.start)
        {
            range.start = start;
        }
        if (range.end..old.body.end).all(|offset| is_gone(&offset))
            && is_empty(new.end..old.line.end)
        {
            range.end = range.end.max(old.body.end);
        }
        range
    }
}
