//! Text of one version, which remembers where its bytes lie in the weave.

use std::ops::Range;

#[derive(Debug, Clone, Default)]
pub(crate) struct Excerpt {
    pub(crate) text: Vec<u8>,
    /// Its unbroken parts: where each starts in `text`, and its position in the weave.
    parts: Vec<(usize, u32)>,
}

impl Excerpt {
    /// Appends text, which is not empty, from a later position than any before.
    pub(crate) fn push(&mut self, position: u32, text: &[u8]) {
        self.parts.push((self.text.len(), position));
        self.text.extend_from_slice(text);
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.parts.clear();
    }

    /// The position of the byte at `offset`, and how many bytes follow on from it in the weave.
    pub(crate) fn position(&self, offset: usize) -> (u32, usize) {
        let next = self.parts.partition_point(|&(start, _)| start <= offset);
        let (start, position) = self.parts[next - 1];
        let end = self.parts.get(next).map_or(self.text.len(), |part| part.0);
        (position + (offset - start) as u32, end - offset)
    }

    /// How many of its bytes lie before `position`.
    pub(crate) fn offset(&self, position: u32) -> usize {
        let next = self.parts.partition_point(|&(_, start)| start <= position);
        let Some(&(start, first)) = self.parts[..next].last() else { return 0 };
        let end = self.parts.get(next).map_or(self.text.len(), |part| part.0);
        end.min(start + (position - first) as usize)
    }

    /// The positions from the first byte of `range`, which is not empty, to just after its last.
    pub(crate) fn positions(&self, range: Range<usize>) -> Range<u32> {
        self.position(range.start).0..self.position(range.end - 1).0 + 1
    }

    /// The positions from its first byte to just after its last. It must not be empty.
    pub(crate) fn extent(&self) -> Range<u32> {
        self.positions(0..self.text.len())
    }

    /// The position at which each unbroken part of `range`, which is not empty, starts.
    pub(crate) fn part_starts(&self, range: Range<usize>) -> impl Iterator<Item = u32> {
        let later = &self.parts[self.parts.partition_point(|part| part.0 <= range.start)..];
        let later = later.iter().take_while(move |part| part.0 < range.end);
        std::iter::once(self.position(range.start).0).chain(later.map(|part| part.1))
    }
}
