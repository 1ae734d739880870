//! The unit of every edit script.

use std::ops::Range;

/// Replaces a range of the old sequence with a range of the new one. Either may be empty.
///
/// In a script, edits ascend, never touch, and have equal items between them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    pub(crate) old: Range<usize>,
    pub(crate) new: Range<usize>,
}

impl Edit {
    /// Makes an edit.
    pub fn new(removed: Range<usize>, inserted: Range<usize>) -> Self {
        Self { old: removed, new: inserted }
    }

    /// The range of the old sequence that goes.
    pub fn removed(&self) -> Range<usize> {
        self.old.clone()
    }

    /// The range of the new sequence that takes its place.
    pub fn inserted(&self) -> Range<usize> {
        self.new.clone()
    }

    /// The edit that replaces everything.
    pub(crate) fn whole<T>(old: &[T], new: &[T]) -> Self {
        Self::new(0..old.len(), 0..new.len())
    }

    /// Whether it only inserts or only removes.
    pub(crate) fn is_pure(&self) -> bool {
        self.old.is_empty() || self.new.is_empty()
    }

    /// The edit that covers this one, `last`, and what lies between them.
    pub(crate) fn through(&self, last: &Self) -> Self {
        Self::new(self.old.start..last.old.end, self.new.start..last.new.end)
    }

    /// Translates an edit whose positions count from the start of `outer`.
    pub(crate) fn within(&self, outer: &Self) -> Self {
        let shift = |range: &Range<usize>, by: usize| range.start + by..range.end + by;
        Self::new(shift(&self.old, outer.old.start), shift(&self.new, outer.new.start))
    }

    /// Translates item numbers into byte offsets, given where each item starts and the last ends.
    pub(crate) fn in_bytes(&self, old_starts: &[usize], new_starts: &[usize]) -> Self {
        let map = |range: &Range<usize>, starts: &[usize]| starts[range.start]..starts[range.end];
        Self::new(map(&self.old, old_starts), map(&self.new, new_starts))
    }

    /// Drops the items that both ranges start with, and then those that both end with.
    pub(crate) fn trimmed(mut self, same: impl Fn(usize, usize) -> bool) -> Self {
        while !self.is_pure() && same(self.old.start, self.new.start) {
            (self.old.start, self.new.start) = (self.old.start + 1, self.new.start + 1);
        }
        while !self.is_pure() && same(self.old.end - 1, self.new.end - 1) {
            (self.old.end, self.new.end) = (self.old.end - 1, self.new.end - 1);
        }
        self
    }

    /// Appends to a script, joining the edit before if they touch, and skipping an empty one.
    pub(crate) fn push_to(self, script: &mut Vec<Self>) {
        match script.last_mut() {
            _ if self.old.is_empty() && self.new.is_empty() => {}
            Some(last) if last.old.end == self.old.start => *last = last.through(&self),
            _ => script.push(self),
        }
    }
}

/// The parts of `whole` that lie around `matches`, which ascend on both sides. Some may be empty.
pub(crate) fn gaps(
    whole: Edit,
    matches: impl IntoIterator<Item = (usize, usize)>,
) -> impl Iterator<Item = Edit> {
    let (mut old, mut new) = (whole.old.start, whole.new.start);
    matches.into_iter().chain([(whole.old.end, whole.new.end)]).map(move |(old_end, new_end)| {
        let gap = Edit::new(old..old_end, new..new_end);
        (old, new) = (old_end + 1, new_end + 1);
        gap
    })
}

/// The pairs of items that `script` leaves alone, in an old sequence of `old_len` items.
pub(crate) fn matches(script: &[Edit], old_len: usize) -> impl Iterator<Item = (usize, usize)> {
    let starts = [(0, 0)].into_iter().chain(script.iter().map(|edit| (edit.old.end, edit.new.end)));
    let ends = script.iter().map(|edit| edit.old.start).chain([old_len]);
    starts.zip(ends).flat_map(|((old, new), end)| (old..end).zip(new..))
}

/// Where each item starts in the items' concatenation, and then where the last ends.
pub(crate) fn starts<T: AsRef<[u8]>>(items: &[T]) -> Vec<usize> {
    let mut end = 0;
    let ends = items.iter().map(|item| {
        end += item.as_ref().len();
        end
    });
    [0].into_iter().chain(ends).collect()
}
