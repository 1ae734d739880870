//! Merging texts: by lines where one side changed them, and by tokens where several did.

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_tokenize::{Syntax, diff_lines};

use super::change::Change;
use super::cluster::{Cluster, clusters};
use super::combine::combine;
use super::contain::contains;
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
    pub(super) syntax: Syntax,
}

impl<'a> Inputs<'a> {
    pub(super) fn of_two(base: &'a [u8], [a, b]: [&'a [u8]; 2], syntax: Syntax) -> Self {
        Self { base, sides: vec![(0, a), (1, b)], closer_bases: Vec::new(), syntax }
    }

    pub(super) fn merge(&self) -> Vec<Part> {
        let sides = self.sides.iter().map(|side| side.1);
        let texts: Vec<_> = sides.chain(self.closer_bases.iter().map(|base| base.1)).collect();
        let scripts: Vec<_> = texts.iter().map(|text| diff_lines(self.base, text)).collect();
        let mut joined = Vec::<Cluster>::new();
        for cluster in clusters(&scripts) {
            match joined.last_mut() {
                Some(last) if self.is_one_change(last, &cluster) => last.extend_to(&cluster),
                _ => joined.push(cluster),
            }
        }
        let (mut parts, mut at) = (Vec::new(), 0);
        for cluster in joined {
            Part::Common(self.base[at..cluster.base.start].to_vec()).push_to(&mut parts);
            self.narrowed_to(&cluster).decide().push_to(&mut parts);
            at = cluster.base.end;
        }
        Part::Common(self.base[at..].to_vec()).push_to(&mut parts);
        parts
    }

    /// Among repeated lines, two diffs can put the same insertion or deletion in different places.
    /// Taken one by one, it would be made twice.
    fn is_one_change(&self, first: &Cluster, second: &Cluster) -> bool {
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

    fn narrowed_to(&self, cluster: &Cluster) -> Self {
        let (of_sides, of_bases) = cluster.sides.split_at(self.sides.len());
        let sides = self.sides.iter().zip(of_sides);
        let bases = self.closer_bases.iter().zip(of_bases);
        Self {
            base: &self.base[cluster.base.clone()],
            sides: sides.map(|(&(side, text), range)| (side, &text[range.clone()])).collect(),
            closer_bases: bases
                .map(|(&(pair, text), range)| (pair, &text[range.clone()]))
                .collect(),
            syntax: self.syntax,
        }
    }

    fn base_of(&self, a: usize, b: usize) -> &'a [u8] {
        let closer = self.closer_bases.iter().find(|(pair, _)| *pair == [a.min(b), a.max(b)]);
        closer.map_or(self.base, |&(_, text)| text)
    }

    /// Decides on the lines of one cluster.
    fn decide(&self) -> Part {
        let text = |side: usize| self.sides[side].1;
        let all = 0..self.sides.len();
        if all.clone().all(|side| text(side) == text(0)) {
            return Part::Common(text(0).to_vec());
        }
        // A side has nothing to say if another side started from its text, and changed that.
        let yields = |side: usize| {
            all.clone().any(|to| text(to) != text(side) && self.base_of(side, to) == text(side))
        };
        let mut rivals: Vec<_> = all.clone().filter(|&side| !yields(side)).collect();
        let merged = self.reconcile(&rivals);
        merged.map(Part::Merged).unwrap_or_else(|| {
            if rivals.is_empty() {
                rivals.extend(all);
            }
            let base = self.common_base(&rivals).unwrap_or(self.base);
            Part::Conflict(Conflict::new(base, rivals.iter().map(|&side| self.sides[side])))
        })
    }

    /// The text that all `rivals` with different texts started from, if they agree on one.
    fn common_base(&self, rivals: &[usize]) -> Option<&'a [u8]> {
        let pairs = rivals.iter().flat_map(|&a| rivals.iter().map(move |&b| (a, b)));
        let pairs = pairs.filter(|&(a, b)| self.sides[a].1 != self.sides[b].1);
        let mut bases = pairs.map(|(a, b)| self.base_of(a, b));
        bases.next().filter(|&first| bases.all(|base| base == first))
    }

    fn reconcile(&self, rivals: &[usize]) -> Option<Vec<u8>> {
        let mut texts: Vec<_> = rivals.iter().map(|&side| self.sides[side].1).collect();
        texts.sort_unstable();
        texts.dedup();
        if let [only] = texts[..] {
            return Some(only.to_vec());
        }
        let base = self.common_base(rivals)?;
        if base != self.base {
            // The cluster spans all that the rivals share, and they may be far apart within it.
            // This goes one level deep, because the inner merge has no closer bases.
            let sides = texts.into_iter().enumerate().collect();
            let inner = Self { base, sides, closer_bases: Vec::new(), syntax: self.syntax }.merge();
            return Some(inner.iter().map(Part::text).collect::<Option<Vec<_>>>()?.concat());
        }
        let changes: Vec<_> =
            texts.iter().map(|text| Change::new(base, text, self.syntax)).collect();
        let is_contained = |part: &Change<'_>| {
            changes
                .iter()
                .any(|whole| whole.text != part.text && contains(whole, part, self.syntax))
        };
        combine(base, &changes.iter().filter(|part| !is_contained(part)).collect::<Vec<_>>())
    }
}
