//! What several lines were, or became: the lines that their own stand for, and what lies between.

use std::ops::Range;

use super::{Reading, Source};
use crate::text::has_word;

/// Lines with nothing in common stand for each other only if they take about the same room: up to
/// this many times as many lines, and as many more.
pub(super) const MAX_REPLACED: usize = 2;

/// Sorts ranges, and joins those that overlap.
pub(crate) fn united(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    ranges
}

impl Reading<'_> {
    /// What stands there for `line`, whatever happened to it.
    pub(crate) fn sources(self, line: usize) -> Vec<Source> {
        let range = self.here().range(line);
        match self.untouched(line) {
            Some(other) => vec![Source { range: self.there().range(other), is_moved: false }],
            None => self.relaid(range.clone()).unwrap_or_else(|| self.edited(range)),
        }
    }

    /// The bytes there that stand for `lines`, ascending. They are whole lines, unless text was
    /// wrapped across an end of the range.
    pub(crate) fn carry(self, lines: Range<usize>, follow_moves: bool) -> Vec<Source> {
        let in_place = self.in_place_of(lines.clone());
        let mut ranges = Vec::from_iter(in_place.clone());
        if follow_moves {
            ranges.extend(self.moved_from(lines));
        }
        let is_moved = |range: &Range<usize>| Some(range) != in_place.as_ref();
        united(ranges)
            .into_iter()
            .map(|range| Source { is_moved: is_moved(&range), range })
            .collect()
    }

    /// The extent of what stayed in place of `line`.
    fn stayed(self, line: usize) -> Option<Range<usize>> {
        let stayed = self.sources(line).into_iter().filter(|source| !source.is_moved);
        stayed.map(|source| source.range).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// What stands where `lines` stand: from the first that stayed in place to the last, and what
    /// the others at each end replaced.
    fn in_place_of(self, lines: Range<usize>) -> Option<Range<usize>> {
        let stayed = |line: usize| Some((line, self.stayed(line)?));
        let Some((first, start)) = lines.clone().find_map(stayed) else {
            return self.replaced(lines);
        };
        let (last, end) = lines.clone().rev().find_map(stayed)?;
        let ends =
            [self.replaced(lines.start..first), self.replaced(last + 1..lines.end), Some(end)];
        Some(ends.into_iter().flatten().fold(start, |a, b| a.start.min(b.start)..a.end.max(b.end)))
    }

    /// The lines that went from where `lines` came, all of which are new. If those are only part of
    /// what came there, this is known only where lines were replaced one for one.
    pub(crate) fn replaced(self, lines: Range<usize>) -> Option<Range<usize>> {
        if lines.is_empty() || lines.clone().any(|line| self.partner(line).is_some()) {
            return None;
        }
        let (here, there) = self.gap_around(&lines);
        let other = match lines.start - here.start {
            offset if here.len() == there.len() => {
                there.start + offset..there.start + offset + lines.len()
            }
            _ if lines == here && there.len() <= MAX_REPLACED * (here.len() + 1) => there,
            _ => return None,
        };
        let is_gone = other.clone().all(|line| self.reversed().partner(line).is_none());
        (is_gone && !other.is_empty()).then(|| self.there().ranges(other))
    }

    /// The lines, here and there, between the nearest pairs around `lines` that kept their place.
    pub(crate) fn gap_around(self, lines: &Range<usize>) -> (Range<usize>, Range<usize>) {
        let stayed = |line: usize| {
            self.partner(line).filter(|(_, pair)| !pair.is_moved()).map(|(other, _)| (line, other))
        };
        let start = (0..lines.start).rev().find_map(stayed).map_or((0, 0), |(a, b)| (a + 1, b + 1));
        let end = (lines.end..self.here().len()).find_map(stayed);
        let end = end.unwrap_or((self.here().len(), self.there().len()));
        (start.0..end.0, start.1..end.1)
    }

    /// The stretches there that moved to `lines`, each with the lines that were dropped from it.
    fn moved_from(self, lines: Range<usize>) -> Vec<Range<usize>> {
        let (there, back) = (self.there(), self.reversed());
        let touched = self.touched().filter(|line| lines.contains(line));
        let moved = touched.flat_map(|line| self.sources(line)).filter(|source| source.is_moved);
        let mut moved = united(moved.map(|source| there.lines_of(&source.range)).collect());
        moved.dedup_by(|next, kept| {
            let is_dropped = |line| !has_word(there.line(line)) || back.partner(line).is_none();
            let goes_on =
                next.start - kept.end <= lines.len() && (kept.end..next.start).all(is_dropped);
            kept.end = if goes_on { next.end } else { kept.end };
            goes_on
        });
        // Blank lines and braces match by chance.
        let moved = moved.into_iter().map(|lines| there.ranges(lines));
        moved.filter(|range| has_word(&there.bytes[range.clone()])).collect()
    }
}
