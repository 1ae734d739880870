//! The texts of a merge, and what a merge by lines makes of them.

use bstr::ByteSlice;
use rapidhash::RapidHashSet;

use super::cluster::Cluster;
use super::region::{Conflict, Part};
use crate::text::has_word;

/// The texts that a merge is decided on.
pub(super) struct Inputs<'a> {
    /// The text of the ancestry that all sides share.
    pub(super) base: &'a [u8],
    /// Each side's number, as the caller knows it, and its text.
    pub(super) sides: Vec<(usize, &'a [u8])>,
    /// For two of `sides` that share more than all do, their places there and the text they share.
    pub(super) closer_bases: Vec<([usize; 2], &'a [u8])>,
}

impl<'a> Inputs<'a> {
    pub(super) fn of_two(base: &'a [u8], [a, b]: [&'a [u8]; 2]) -> Self {
        Self { base, sides: vec![(0, a), (1, b)], closer_bases: Vec::new() }
    }

    /// The texts of the sides, and then of the closer bases.
    pub(super) fn texts(&self) -> impl Iterator<Item = &'a [u8]> {
        let sides = self.sides.iter().map(|side| side.1);
        sides.chain(self.closer_bases.iter().map(|base| base.1))
    }

    /// Among repeated lines, two diffs can put the same insertion or deletion in different places.
    /// Taken one by one, it would be made twice.
    pub(super) fn is_one_change(&self, first: &Cluster, second: &Cluster) -> bool {
        let between = &self.base[first.base.end..second.base.start];
        let slides_down =
            |lines: &[u8]| lines.iter().chain(between).zip(between).all(|(a, b)| a == b);
        let slides_up = |lines: &[u8]| {
            between.iter().chain(lines).rev().zip(between.iter().rev()).all(|(a, b)| a == b)
        };
        self.repeats(first, second, slides_down) || self.repeats(second, first, slides_up)
    }

    /// Whether a side only inserts or deletes in `from`, the lines can slide to `to`, and another
    /// side inserts or deletes all of them there instead.
    fn repeats(&self, from: &Cluster, to: &Cluster, slides: impl Fn(&[u8]) -> bool) -> bool {
        let text =
            |cluster: &Cluster, side: usize| &self.sides[side].1[cluster.sides[side].clone()];
        let (old_here, old_there) = (&self.base[from.base.clone()], &self.base[to.base.clone()]);
        (0..self.sides.len()).any(|side| {
            let lines = match (old_here, text(from, side)) {
                ([], lines) | (lines, []) if has_word(lines) && slides(lines) => lines,
                _ => return false,
            };
            let mut others = (0..self.sides.len()).filter(|&other| {
                text(from, other) == old_here && text(to, other) != text(to, side)
            });
            others.any(|other| {
                let there = if old_here.is_empty() { text(to, other) } else { old_there };
                let there: RapidHashSet<_> = there.lines_with_terminator().collect();
                lines.lines_with_terminator().all(|line| there.contains(line))
            })
        })
    }

    pub(super) fn narrowed_to(&self, cluster: &Cluster) -> Self {
        let (of_sides, of_bases) = cluster.sides.split_at(self.sides.len());
        let sides = self.sides.iter().zip(of_sides);
        let bases = self.closer_bases.iter().zip(of_bases);
        Self {
            base: &self.base[cluster.base.clone()],
            sides: sides.map(|(&(side, text), range)| (side, &text[range.clone()])).collect(),
            closer_bases: bases
                .map(|(&(pair, text), range)| (pair, &text[range.clone()]))
                .collect(),
        }
    }

    fn base_of(&self, a: usize, b: usize) -> &'a [u8] {
        let closer = self.closer_bases.iter().find(|(pair, _)| *pair == [a.min(b), a.max(b)]);
        closer.map_or(self.base, |&(_, text)| text)
    }

    /// The sides with something to say. A side has nothing if another side started from its text,
    /// and changed that.
    fn rivals(&self) -> Vec<usize> {
        let (text, all) = (|side: usize| self.sides[side].1, 0..self.sides.len());
        let yields = |side: usize| {
            all.clone().any(|to| text(to) != text(side) && self.base_of(side, to) == text(side))
        };
        all.clone().filter(|&side| !yields(side)).collect()
    }

    /// What a merge by lines makes of one cluster, or else the sides that disagree.
    pub(super) fn by_lines(&self) -> Result<Part, Vec<usize>> {
        let text = |side: usize| self.sides[side].1;
        if (0..self.sides.len()).all(|side| text(side) == text(0)) {
            return Ok(Part::Common(text(0).to_vec()));
        }
        let rivals = self.rivals();
        match rivals.first().filter(|&&first| rivals.iter().all(|&side| text(side) == text(first)))
        {
            Some(&only) => Ok(Part::Merged(text(only).to_vec())),
            None => Err(rivals),
        }
    }

    pub(super) fn conflict(&self) -> Part {
        let rivals = match self.by_lines() {
            Ok(part) => return part,
            Err(rivals) if rivals.is_empty() => Vec::from_iter(0..self.sides.len()),
            Err(rivals) => rivals,
        };
        let base = self.common_base(&rivals).unwrap_or(self.base);
        Part::Conflict(Conflict::new(base, rivals.iter().map(|&side| self.sides[side])))
    }

    /// The text that all `rivals` with different texts started from, if they agree on one.
    pub(super) fn common_base(&self, rivals: &[usize]) -> Option<&'a [u8]> {
        let pairs = rivals.iter().flat_map(|&a| rivals.iter().map(move |&b| (a, b)));
        let pairs = pairs.filter(|&(a, b)| self.sides[a].1 != self.sides[b].1);
        let mut bases = pairs.map(|(a, b)| self.base_of(a, b));
        bases.next().filter(|&first| bases.all(|base| base == first))
    }
}
