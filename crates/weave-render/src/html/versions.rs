//! The versions that a page knows: the blamed one's ancestry, and then those of other files.

use std::collections::HashMap;
use std::ops::Range;
use std::ptr;

use weave_engine::{Blame, History, Version};

pub(super) struct Versions<'h> {
    pub(super) all: Vec<Version<'h>>,
    /// How many of them are the file's own.
    pub(super) own_len: usize,
    /// The positions in `all`, by history and index.
    ranks: HashMap<(*const History, usize), usize>,
    /// The stretches of the blamed text that were written in other files, each with its version.
    copied: Vec<(Range<usize>, usize)>,
}

impl<'h> Versions<'h> {
    pub(super) fn new(blame: &Blame<'h>) -> Self {
        let mut versions =
            Self { all: Vec::new(), own_len: 0, ranks: HashMap::new(), copied: Vec::new() };
        for version in blame.version().ancestry() {
            versions.own_len = versions.add(version) + 1;
        }
        let mut start = 0;
        for line in blame.lines() {
            versions.add(line.version());
            for span in line.spans() {
                if !ptr::eq(span.version().history(), blame.version().history()) {
                    let (range, rank) = (span.range(), versions.add(span.version()));
                    versions.copied.push((start + range.start..start + range.end, rank));
                }
            }
            start += line.text().len();
        }
        versions
    }

    fn add(&mut self, version: Version<'h>) -> usize {
        *self.ranks.entry((version.history(), version.index())).or_insert_with(|| {
            self.all.push(version);
            self.all.len() - 1
        })
    }

    pub(super) fn rank(&self, version: Version<'_>) -> usize {
        self.ranks[&(ptr::from_ref(version.history()), version.index())]
    }

    /// Cuts a stretch of the blamed text into lengths with one author each. What was not written in
    /// another file is by `own`.
    pub(super) fn authors(&self, mut text: Range<usize>, own: usize) -> Vec<(usize, usize)> {
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let next = self.copied.partition_point(|(range, _)| range.end <= text.start);
            let (end, author) = match self.copied.get(next) {
                Some((range, rank)) if range.start <= text.start => (range.end, *rank),
                later => (later.map_or(text.end, |(range, _)| range.start), own),
            };
            pieces.push((end.min(text.end) - text.start, author));
            text.start = end;
        }
        pieces
    }
}
