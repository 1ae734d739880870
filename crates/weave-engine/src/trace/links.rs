//! A history's links as positions and ranks, and following copies back to their sources.

use std::ops::Range;

use weave_dag::Lineage;

use super::{Line, Tracer};
use crate::History;
use crate::weave::link::Locator;

/// Positions within one run that hold a copy, made by `rank`, of the text at `source`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Copied {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) source: u32,
    pub(crate) rank: u32,
}

/// The links that the versions of one lineage made.
#[derive(Default)]
pub(crate) struct LocatedLinks {
    /// Ascending, and never overlapping.
    copies: Vec<Copied>,
    /// The position and rank of each edge, ascending.
    edges: Vec<(u32, u32)>,
}

impl LocatedLinks {
    pub(crate) fn new(history: &History, lineage: &Lineage<'_>) -> Self {
        let (links, mut located) = (&history.links, Self::default());
        if links.origins.is_empty() && links.edges.is_empty() {
            return located;
        }
        let (locator, mut copies) = (Locator::new(history.flat(), history.len()), Vec::new());
        for origin in &links.origins {
            let Some(rank) = lineage.rank(origin.copy.inserter) else { continue };
            let mut done = 0;
            while done < origin.len
                && let Some((start, room)) = locator.locate(origin.copy.advanced(done))
                && let Some((source, source_room)) = locator.locate(origin.source.advanced(done))
            {
                let len = (origin.len - done).min(room).min(source_room);
                copies.push(Copied { start, end: start + len, source, rank });
                done += len;
            }
        }
        located.add_copies(copies);
        let edges = links.edges.iter();
        located
            .edges
            .extend(edges.filter_map(|edge| {
                Some((locator.locate(edge.at)?.0, lineage.rank(edge.version)?))
            }));
        located.edges.sort_unstable();
        located
    }

    pub(crate) fn add_copies(&mut self, copies: Vec<Copied>) {
        self.copies.extend(copies);
        self.copies.sort_by_key(|copy| copy.start);
        self.copies.dedup_by(|next, kept| next.start < kept.end);
    }

    pub(crate) fn copies_in(&self, range: Range<u32>) -> impl Iterator<Item = &Copied> {
        let first = self.copies.partition_point(|copy| copy.end <= range.start);
        self.copies[first..].iter().take_while(move |copy| copy.start < range.end)
    }

    pub(crate) fn edges_in(&self, line: Line) -> impl Iterator<Item = (u32, u32)> {
        let first = self.edges.partition_point(|edge| edge.0 < line.start);
        self.edges[first..].iter().copied().take_while(move |edge| edge.0 < line.end)
    }

    /// The first position at or after `from` that is in a copy or is an edge.
    pub(crate) fn next_from(&self, from: u32) -> u32 {
        let copy = self.copies_in(from..u32::MAX).next().map(|copy| copy.start.max(from));
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.0 < from));
        copy.unwrap_or(u32::MAX).min(edge.map_or(u32::MAX, |edge| edge.0))
    }
}

impl Tracer<'_> {
    /// The text of `line` in version `at`, as the positions where it was first written, and by whom.
    pub(crate) fn written(&self, line: Line, at: u32) -> Vec<(Range<u32>, u32)> {
        let ancestors = self.lineage.ancestors(at);
        let mut pending: Vec<_> =
            self.parts(line, &ancestors).map(|(run, part)| (part, run.inserter)).collect();
        pending.reverse();
        let mut written = Vec::new();
        while let Some((part, inserter)) = pending.pop() {
            let copy = self.links.copies_in(part.clone()).next();
            let cut = copy.map_or(part.end, |copy| {
                if copy.start > part.start { copy.start } else { copy.end.min(part.end) }
            });
            if cut < part.end {
                pending.push((cut..part.end, inserter));
            }
            match copy.filter(|copy| copy.start <= part.start) {
                Some(copy) => {
                    let source = copy.source + (part.start - copy.start);
                    let inserter = self.flat.runs[self.flat.run_at(source)].inserter;
                    pending.push((source..source + (cut - part.start), inserter));
                }
                None => written.push((part.start..cut, self.lineage.rank(inserter).unwrap_or(at))),
            }
        }
        written
    }
}
