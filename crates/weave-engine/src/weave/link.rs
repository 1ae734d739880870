//! What a fold knows about authorship, but that inserters and removers cannot say.

use crate::weave::flat::FlatWeave;

/// The lasting name of a byte: its inserter, and how many bytes that version inserted before it.
///
/// Positions shift as the weave grows, and this does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ByteId {
    pub(crate) inserter: u32,
    pub(crate) ordinal: u32,
}

impl ByteId {
    pub(crate) fn advanced(self, by: u32) -> Self {
        Self { ordinal: self.ordinal.saturating_add(by), ..self }
    }
}

/// Text that a merge took from a parent. A weave never revives or reorders a token, so where a
/// merge does, it inserts a copy.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) copy: ByteId,
    pub(crate) len: u32,
    pub(crate) source: ByteId,
}

/// A byte that `version` made the first of its line, by splitting the line or by cutting off its
/// start. No inserter or remover within the line tells of that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) version: u32,
    pub(crate) at: ByteId,
}

/// Both lists ascend by the version that made the entry.
#[derive(Debug, Clone, Default)]
pub(crate) struct Links {
    pub(crate) origins: Vec<Origin>,
    pub(crate) edges: Vec<Edge>,
}

/// Items grouped by version, in one allocation.
#[derive(Debug)]
pub(crate) struct ByVersion<T> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> ByVersion<T> {
    /// A counting sort, which keeps the order of each version's items.
    pub(crate) fn new<I: Iterator<Item = (u32, T)>>(
        versions: usize,
        items: impl Fn() -> I,
    ) -> Self {
        let mut ends = vec![0; versions];
        items().for_each(|(version, _)| ends[version as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut sorted = vec![T::default(); total as usize];
        items().for_each(|(version, item)| {
            sorted[ends[version as usize] as usize] = item;
            ends[version as usize] += 1;
        });
        Self { ends, items: sorted }
    }

    pub(crate) fn of(&self, version: u32) -> &[T] {
        let start = version.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.items[start as usize..self.ends[version as usize] as usize]
    }
}

/// Finds the positions of byte ids.
pub(crate) struct Locator<'f> {
    flat: &'f FlatWeave,
    /// Each version's runs, as the ordinal at which the run ends and the run's index.
    runs: ByVersion<(u32, u32)>,
}

impl<'f> Locator<'f> {
    pub(crate) fn new(flat: &'f FlatWeave, versions: usize) -> Self {
        let runs = ByVersion::new(versions, || {
            let mut inserted = vec![0; versions];
            (0..).zip(&flat.runs).map(move |(index, run)| {
                inserted[run.inserter as usize] += run.end - run.start;
                (run.inserter, (inserted[run.inserter as usize], index))
            })
        });
        Self { flat, runs }
    }

    /// The position of `id`, and how many bytes of its run follow on from there.
    pub(crate) fn locate(&self, id: ByteId) -> Option<(u32, u32)> {
        let runs = self.runs.of(id.inserter);
        let &(end, index) = runs.get(runs.partition_point(|&(end, _)| end <= id.ordinal))?;
        let left = end - id.ordinal;
        Some((self.flat.runs[index as usize].end - left, left))
    }
}
