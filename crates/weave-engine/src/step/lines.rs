//! What one line was made from, or became: a line, or pieces of several.

use std::ops::Range;

use rapidhash::RapidHashSet;
use weave_tokenize::{Likeness, Pair, pair_lines};

use super::layout::{Role, Solid};
use super::{Reading, Source};
use crate::text::{is_blank, words};

/// The share of its words that a line must have from re-wrapped lines, to be made from those. With
/// less, it is mostly something else.
const MIN_REWRAPPED: f32 = 0.5;
/// The same for one whole line. The pairing has seen that line and refused it, so it takes far more.
const MIN_UNPAIRED: f32 = 0.9;

impl Reading<'_> {
    /// The line there that `line` is paired with.
    pub(super) fn partner(self, line: usize) -> Option<(usize, Pair)> {
        let [old, new] = self.step.sides.each_ref().map(|side| &side.text.bytes);
        let pairing = self.step.pairing.get_or_init(|| pair_lines(old, new));
        match self.side {
            0 => pairing.of_old(line).map(|pair| (pair.new_line(), pair)),
            _ => pairing.of_new(line).map(|pair| (pair.old_line(), pair)),
        }
    }

    /// What stands there for `range`, which is a line or part of one, however it was edited or
    /// moved. It is nothing if the text is really new, or really gone.
    pub(crate) fn edited(self, range: Range<usize>) -> Vec<Source> {
        let line = self.here().line_at(range.start);
        let (is_whole, partner) = (range == self.here().range(line), self.partner(line));
        let pieces = self.pieces(range.clone());
        let is_one_line =
            matches!(&pieces[..], [one] if one.range == self.there().widened(&one.range));
        let is_beyond_doubt = |pair: Pair| {
            pair.likeness() != Likeness::Similar && (pair.is_certain() || !pair.is_moved())
        };
        let least = match partner {
            Some((_, pair)) if is_whole && (is_one_line || is_beyond_doubt(pair)) => f32::INFINITY,
            None if is_whole && is_one_line => MIN_UNPAIRED,
            _ => MIN_REWRAPPED,
        };
        if !pieces.is_empty() && self.share_of_words(range, &pieces) >= least {
            return pieces;
        }
        let source = |(other, pair): (usize, Pair)| Source {
            range: self.there().range(other),
            is_moved: pair.is_moved(),
        };
        Vec::from_iter(partner.map(source))
    }

    /// How much of the words of `range` its sources have, from 0 to 1, in whatever style of name.
    pub(super) fn share_of_words(self, range: Range<usize>, sources: &[Source]) -> f32 {
        let plain = |word: &[u8]| -> Vec<u8> {
            word.iter().filter(|&&byte| byte != b'_').map(u8::to_ascii_lowercase).collect()
        };
        let had = sources.iter().flat_map(|it| words(&self.there().bytes[it.range.clone()]));
        let (had, has) = (had.map(plain).collect::<RapidHashSet<_>>(), &self.here().bytes[range]);
        let kept = words(has).filter(|word| had.contains(&plain(word)));
        match words(has).map(<[u8]>::len).sum::<usize>() {
            0 => 1.0,
            all => kept.map(<[u8]>::len).sum::<usize>() as f32 / all as f32,
        }
    }

    /// The pieces of lines there that have the tokens of `range`, which is a line or part of one.
    pub(super) fn pieces(self, range: Range<usize>) -> Vec<Source> {
        let (there, mut pieces) = (self.there(), Vec::<Source>::new());
        let text = self.solids_in(range.clone()).filter(|solid| solid.role == Role::Text);
        for kept in text.filter_map(|solid| self.kept_in(solid.range.clone()).next()) {
            let goes_on = |last: &&mut Source| {
                (last.range.end..there.widened(&last.range).end).contains(&kept.there)
            };
            match pieces.last_mut().filter(goes_on) {
                Some(last) => last.range.end = kept.there + kept.len,
                None => pieces.push(Source {
                    range: kept.there..kept.there + kept.len,
                    is_moved: kept.is_moved,
                }),
            }
        }
        pieces.iter_mut().for_each(|it| it.range = self.reversed().with_removed(&it.range, &range));
        pieces
    }

    /// Whether no part of `range` stays in place.
    pub(super) fn is_gone(self, range: Range<usize>) -> bool {
        self.kept_in(range).all(|kept| kept.is_moved)
    }

    /// Widens a `piece` of a line over the text next to it that is gone, unless other text stands in
    /// its place outside `other`, which is what the piece is there. What went from between two
    /// pieces goes with the second.
    fn with_removed(self, piece: &Range<usize>, other: &Range<usize>) -> Range<usize> {
        let line = self.here().widened(piece);
        let all = self.solids(self.here().line_at(piece.start));
        let before = &all[..all.partition_point(|solid| solid.range.start < piece.start)];
        let after = &all[all.partition_point(|solid| solid.range.start < piece.end)..];
        let is_text = |solid: &&Solid| solid.role == Role::Text;
        let is_gone = |solid: &&Solid| self.is_gone(solid.range.clone());
        let is_empty = |between: Range<usize>| self.there().bytes.get(between).is_none_or(is_blank);

        let first = before.iter().rev().filter(is_text).take_while(is_gone).last();
        let first = first.map(|solid| solid.range.start);
        let start = first.filter(|&start| is_empty(self.place_of(start)..other.start));
        let start = start.unwrap_or(piece.start);
        // A piece at an end of its line takes that end along, and with it what was cut off there.
        let is_first = before.iter().find(is_text).is_none_or(|solid| solid.range.start >= start);
        let is_last = !after.iter().any(|solid| is_text(&solid))
            || after.iter().filter(is_text).all(|solid| is_gone(&solid))
                && is_empty(other.end..self.place_of(line.end));
        (if is_first { line.start } else { start })..if is_last { line.end } else { piece.end }
    }
}
