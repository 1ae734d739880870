//! Which old lines a range of new lines was.
//!
//! A range that is one block, such as a function, was one block before. Its first line says most
//! about which. Any other range was the lines that its own are paired with, and what lay between.

use std::cell::OnceCell;
use std::ops::Range;

use bstr::ByteSlice;
use weave_tokenize::{Likeness, Pair, Pairing, pair_lines};

use super::likeness::Vocabulary;
use super::outline::{block_end, indent};
use crate::text::has_word;

/// How much the first lines count in the likeness of two blocks.
const HEAD_SHARE: f32 = 0.4;
/// The least likeness of a block that is gone, and of one that is still there under its old head.
const REPLACED: f32 = 0.3;
const STILL_THERE: f32 = 0.5;
/// Lines with fewer letters and digits are too common to say where they came from, as in blame.
const MIN_MOVED: usize = 20;

/// The old lines that a range was.
pub(super) struct Origin {
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) likeness: f32,
    /// Whether nothing that counts has changed.
    pub(super) is_same: bool,
    /// Whether the range is no block, and has lines from here, wherever its others came from.
    pub(super) has_kept_lines: bool,
}

impl Origin {
    pub(super) fn same(range: Range<usize>) -> Self {
        Self { ranges: vec![range], likeness: 1.0, is_same: true, has_kept_lines: true }
    }

    fn of(range: Range<usize>, likeness: f32) -> Self {
        Self { ranges: vec![range], likeness, is_same: false, has_kept_lines: false }
    }
}

/// Two texts, with their lines paired.
pub(super) struct Sides<'t> {
    pub(super) old: Vec<&'t [u8]>,
    pub(super) new: Vec<&'t [u8]>,
    pairing: Pairing,
    vocabulary: OnceCell<Vocabulary>,
}

/// A range that is one block, with any blank lines after it.
struct Block<'t> {
    lines: Range<usize>,
    blank_after: usize,
    /// Its last line, if that closes it.
    closer: Option<&'t [u8]>,
}

impl<'t> Sides<'t> {
    pub(super) fn new(old: &'t [u8], new: &'t [u8]) -> Self {
        let pairing = pair_lines(old, new);
        let [old, new] = [old, new].map(|text| text.lines_with_terminator().collect());
        Self { old, new, pairing, vocabulary: OnceCell::new() }
    }

    /// The origin of `range`, where the new text is an edit of the old.
    pub(super) fn trace(&self, range: Range<usize>, follow_moves: bool) -> Option<Origin> {
        let block = self.block(&range).and_then(|block| self.old_block(&block, follow_moves));
        block.or_else(|| {
            let mut ranges = Vec::from_iter(self.in_place(&range));
            if follow_moves {
                ranges.extend(self.clusters(&range, |pair| pair.is_moved()));
            }
            let ranges = super::united(ranges);
            let likeness = self.likeness(&ranges, &range);
            let kept = self.pairs(&range).filter(|pair| {
                pair.likeness() != Likeness::Similar && (follow_moves || !pair.is_moved())
            });
            let has_kept_lines =
                self.block(&range).is_none() && self.letters(kept.map(Pair::old_line)) >= MIN_MOVED;
            let origin = Origin { ranges, likeness, is_same: false, has_kept_lines };
            Some(origin).filter(|origin| !origin.ranges.is_empty())
        })
    }

    /// The one stretch of an unrelated old text that is most like `range`.
    pub(super) fn find(&self, range: Range<usize>) -> Option<Origin> {
        let block = self.block(&range).and_then(|block| self.best_block(&block, |_| true));
        let score = |old: Range<usize>| self.likeness(&[old], &range);
        let stretches = self.clusters(&range, |_| true).into_iter();
        let stretches = stretches.map(|old| Origin::of(old.clone(), score(old)));
        block.or_else(|| stretches.max_by(|a, b| a.likeness.total_cmp(&b.likeness)))
    }

    fn likeness(&self, old: &[Range<usize>], new: &Range<usize>) -> f32 {
        self.vocabulary.get_or_init(|| Vocabulary::new(&self.old, &self.new)).likeness(old, new)
    }

    fn block(&self, range: &Range<usize>) -> Option<Block<'t>> {
        let (head, lines) = (range.start, &self.new[range.clone()]);
        let len = lines.iter().rposition(|line| indent(line).is_some())? + 1;
        let is_closed = len > 2 && indent(lines[len - 1]) == indent(lines[0]);
        let closer = is_closed.then(|| lines[len - 1].trim_ascii());
        let is_block = len > 1
            && has_word(lines[0])
            && block_end(&self.new, head, closer, len) == Some(head + len);
        is_block.then_some(Block {
            lines: head..head + len,
            blank_after: range.len() - len,
            closer,
        })
    }

    /// The old block that starts at `head`, with as many blank lines after it as `like` has.
    fn block_at(&self, head: usize, like: &Block<'_>, longest: usize) -> Option<Range<usize>> {
        let end = block_end(&self.old, head, like.closer, longest)?;
        let after = self.old[end..].iter().take(like.blank_after);
        Some(head..end + after.take_while(|line| indent(line).is_none()).count())
    }

    fn old_block(&self, block: &Block<'_>, follow_moves: bool) -> Option<Origin> {
        let head = self.new[block.lines.start].trim_ascii();
        let reads_as_head = |line: &&&[u8]| line.trim_ascii() == head;
        let pair = self.pairing.of_new(block.lines.start);
        if let Some(pair) = pair.filter(|pair| follow_moves || !pair.is_moved())
            && pair.likeness() != Likeness::Similar
            && [&self.old, &self.new]
                .iter()
                .all(|side| side.iter().filter(reads_as_head).count() == 1)
        {
            return Some(Origin::of(self.block_at(pair.old_line(), block, usize::MAX)?, 1.0));
        }
        let unmoved = || self.pairs(&block.lines).filter(|pair| !pair.is_moved());
        self.best_block(block, |old| {
            follow_moves || unmoved().any(|pair| old.contains(&pair.old_line()))
        })
    }

    /// The old block that is most like `block`, among those that are `allowed`.
    fn best_block(
        &self,
        block: &Block<'_>,
        allowed: impl Fn(&Range<usize>) -> bool,
    ) -> Option<Origin> {
        let (lines, head) = (&block.lines, block.lines.start..block.lines.start + 1);
        let own_head = self.pairing.of_new(lines.start).map(Pair::old_line);
        let mut best: Option<Origin> = None;
        for start in (0..self.old.len()).filter(|&start| has_word(self.old[start])) {
            let is_own = own_head == Some(start);
            let longest = if is_own { usize::MAX } else { 4 * lines.len() + 16 };
            let Some(old) = self.block_at(start, block, longest) else { continue };
            if old.len() < 2 && !is_own || !allowed(&old) {
                continue;
            }
            // A block whose head lives on elsewhere is another block, unless it lost its body to this.
            let is_elsewhere = |pair: Pair| pair.is_certain() && !lines.contains(&pair.new_line());
            let lives_on = self.pairing.of_old(start).is_some_and(is_elsewhere);
            if lives_on && !self.gave_its_body(&old, lines) {
                continue;
            }
            let likeness = HEAD_SHARE
                * self.likeness(std::slice::from_ref(&(start..start + 1)), &head)
                + (1.0 - HEAD_SHARE) * self.likeness(std::slice::from_ref(&old), lines);
            let least = if lives_on { STILL_THERE } else { REPLACED };
            if likeness > best.as_ref().map_or(least, |best| best.likeness.max(least)) {
                best = Some(Origin::of(old, likeness));
            }
        }
        best
    }

    /// Whether more lines of `old` went to `new` than anywhere else.
    fn gave_its_body(&self, old: &Range<usize>, new: &Range<usize>) -> bool {
        let body = old.clone().skip(1).filter(|&line| has_word(self.old[line]));
        let went = body.filter_map(|line| self.pairing.of_old(line));
        went.map(|pair| if new.contains(&pair.new_line()) { 1 } else { -1 }).sum::<isize>() > 0
    }

    /// How many letters and digits these old lines have.
    fn letters(&self, lines: impl Iterator<Item = usize>) -> usize {
        let bytes = lines.flat_map(|line| self.old[line]);
        bytes.filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()).count()
    }

    fn pairs(&self, range: &Range<usize>) -> impl DoubleEndedIterator<Item = Pair> {
        range.clone().filter_map(|line| self.pairing.of_new(line))
    }

    /// What stood where `range` stands: from its first line that stayed in place to its last, and
    /// what its other lines at each end replaced.
    fn in_place(&self, range: &Range<usize>) -> Option<Range<usize>> {
        let stayed = |lines: Range<usize>| {
            self.pairs(&lines).filter(|pair| !pair.is_moved()).collect::<Vec<_>>()
        };
        let mut own = stayed(range.clone());
        // Blank lines and braces match by chance, so they alone carry no text to the past.
        if self.new[range.clone()].iter().any(|line| has_word(line))
            && !self.pairs(range).any(|pair| has_word(self.new[pair.new_line()]))
            && own.len() * 2 < range.len()
        {
            own.clear();
        }
        let (Some(first), Some(last)) = (own.first(), own.last()) else {
            return self.replaced(range.clone());
        };
        let before = self.replaced(range.start..first.new_line());
        let after = self.replaced(last.new_line() + 1..range.end);
        Some(
            before.map_or(first.old_line(), |old| old.start)
                ..after.map_or(last.old_line() + 1, |old| old.end),
        )
    }

    /// The removed lines in whose place the inserted `lines` stand. If they are only part of what was
    /// inserted there, that is known only where the lines were replaced one for one.
    fn replaced(&self, lines: Range<usize>) -> Option<Range<usize>> {
        if lines.is_empty() || self.pairs(&lines).next().is_some() {
            return None;
        }
        let stayed = |line: usize| self.pairing.of_new(line).filter(|pair| !pair.is_moved());
        let before = (0..lines.start).rev().find_map(stayed);
        let after = (lines.end..self.new.len()).find_map(stayed);
        let gap = |line: fn(Pair) -> usize, len: usize| {
            before.map_or(0, |pair| line(pair) + 1)..after.map_or(len, line)
        };
        let (old, new) = (gap(Pair::old_line, self.old.len()), gap(Pair::new_line, self.new.len()));
        let old = match lines.start - new.start {
            offset if old.len() == new.len() => {
                old.start + offset..old.start + offset + lines.len()
            }
            _ if lines == new && old.len() <= 2 * new.len() + 2 => old,
            _ => return None,
        };
        let is_removed = |line: usize| self.pairing.of_old(line).is_none();
        Some(old).filter(|old| !old.is_empty() && old.clone().all(is_removed))
    }

    /// The stretches of old lines that went to `range` in the pairs that are `wanted`, if they are
    /// long enough to be no accident.
    fn clusters(&self, range: &Range<usize>, wanted: fn(&Pair) -> bool) -> Vec<Range<usize>> {
        let mut lines: Vec<_> = self.pairs(range).filter(wanted).map(Pair::old_line).collect();
        lines.sort_unstable();
        let are_neighbours = |&a: &usize, &b: &usize| {
            let is_ours = |pair: Pair| {
                range.contains(&pair.new_line()) || !has_word(self.old[pair.old_line()])
            };
            b - a <= range.len() && (a..b).filter_map(|line| self.pairing.of_old(line)).all(is_ours)
        };
        let is_enough = |cluster: &&[usize]| {
            self.letters(cluster.iter().copied()) >= MIN_MOVED
                || cluster.len() == range.len()
                    && cluster.iter().any(|&line| has_word(self.old[line]))
        };
        let clusters = lines.chunk_by(are_neighbours).filter(is_enough);
        clusters.map(|cluster| cluster[0]..cluster[cluster.len() - 1] + 1).collect()
    }
}
