//! An index for many ancestry tests among the ancestors of one head.
//!
//! Versions are ranked in depth-first post-order, first parent first. In that order a version's
//! ancestors are a few intervals of ranks: one for a version on the first-parent line, and two for
//! a version on a simple topic branch. A test looks at those intervals alone.

use std::borrow::Cow;
use std::ops::Range;

use crate::Graph;

const UNRANKED: u32 = u32::MAX;

/// A version with more intervals than this keeps none, which bounds memory on tangled graphs.
const MAX_INTERVALS: usize = 64;

/// The ancestors of one head, ranked from 0 so that parents come before children.
///
/// The ranks depend only on the head's own ancestry, not on how the graph numbers its versions or
/// on what else it holds.
#[derive(Debug, Clone)]
pub struct Lineage<'g> {
    graph: &'g Graph,
    versions: Vec<u32>,
    ranks: Vec<u32>,
    /// For each rank, its part of `intervals`, which is empty if it had too many.
    spans: Vec<Range<usize>>,
    intervals: Vec<Range<u32>>,
}

/// One version and its ancestors, as a set of ranks in a [`Lineage`].
#[derive(Debug, Clone)]
pub struct Ancestors<'l>(Cow<'l, [Range<u32>]>);

impl Ancestors<'_> {
    /// Whether the version with this rank is a member.
    #[inline]
    pub fn contains(&self, rank: u32) -> bool {
        let candidate = self.0.partition_point(|interval| interval.end <= rank);
        self.0.get(candidate).is_some_and(|interval| interval.start <= rank)
    }

    /// The members, as ascending intervals that do not touch.
    pub fn intervals(&self) -> &[Range<u32>] {
        &self.0
    }
}

impl<'g> Lineage<'g> {
    /// Indexes `head` and its ancestors, in time linear in the size of the graph.
    ///
    /// # Panics
    /// If `head` is not in the graph.
    pub fn new(graph: &'g Graph, head: u32) -> Self {
        let len = graph.len() as usize;
        let mut lineage = Self {
            graph,
            versions: Vec::with_capacity(len),
            ranks: vec![UNRANKED; len],
            spans: Vec::with_capacity(len),
            intervals: Vec::with_capacity(2 * len),
        };
        let (mut stack, mut scratch) = (vec![(head, 0u32)], Vec::new());
        while let Some((version, next)) = stack.pop() {
            match graph.parents(version).get(next as usize) {
                None => lineage.assign_rank(version, &mut scratch),
                Some(&parent) => {
                    stack.push((version, next + 1));
                    if lineage.rank(parent).is_none() {
                        stack.push((parent, 0));
                    }
                }
            }
        }
        lineage
    }

    fn assign_rank(&mut self, version: u32, scratch: &mut Vec<Range<u32>>) {
        let rank = self.versions.len() as u32;
        scratch.clear();
        let mut complete = true;
        for parent in self.parents_of(version) {
            complete &= !self.kept(parent).is_empty();
            scratch.extend_from_slice(self.kept(parent));
        }
        scratch.push(rank..rank + 1);
        coalesce(scratch);
        let start = self.intervals.len();
        if complete && scratch.len() <= MAX_INTERVALS {
            self.intervals.extend_from_slice(scratch);
        }
        self.spans.push(start..self.intervals.len());
        self.ranks[version as usize] = rank;
        self.versions.push(version);
    }

    /// The versions, by rank. The head is the last.
    pub fn versions(&self) -> &[u32] {
        &self.versions
    }

    /// The rank of `version`, if it is the head or one of its ancestors.
    #[inline]
    pub fn rank(&self, version: u32) -> Option<u32> {
        self.ranks.get(version as usize).copied().filter(|&rank| rank != UNRANKED)
    }

    /// The version with this rank and its ancestors.
    ///
    /// # Panics
    /// If no version has this rank.
    #[inline]
    pub fn ancestors(&self, rank: u32) -> Ancestors<'_> {
        Ancestors(match self.kept(rank) {
            [] => Cow::Owned(self.walk(rank)),
            intervals => Cow::Borrowed(intervals),
        })
    }

    #[inline]
    fn kept(&self, rank: u32) -> &[Range<u32>] {
        &self.intervals[self.spans[rank as usize].clone()]
    }

    fn parents_of(&self, version: u32) -> impl Iterator<Item = u32> {
        self.graph.parents(version).iter().map(|&parent| self.ranks[parent as usize])
    }

    /// Finds the intervals of a version that keeps none, in one downward sweep.
    #[cold]
    fn walk(&self, top: u32) -> Vec<Range<u32>> {
        let mut reached = vec![false; top as usize + 1];
        reached[top as usize] = true;
        let mut intervals: Vec<Range<u32>> = Vec::new();
        for rank in (0..=top).rev() {
            if reached[rank as usize] {
                let parents = self.parents_of(self.versions[rank as usize]);
                parents.for_each(|parent| reached[parent as usize] = true);
                match intervals.last_mut() {
                    Some(last) if last.start == rank + 1 => last.start = rank,
                    _ => intervals.push(rank..rank + 1),
                }
            }
        }
        intervals.reverse();
        intervals
    }
}

/// Sorts intervals, and joins those that touch or overlap.
fn coalesce(intervals: &mut Vec<Range<u32>>) {
    intervals.sort_unstable_by_key(|interval| interval.start);
    intervals.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}
