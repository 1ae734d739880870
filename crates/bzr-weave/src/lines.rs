//! The text of every line in a weave.

use std::ops::Range;

use bytes::Bytes;

use crate::newlines::Newlines;

/// An append-only table of lines. Those that came from a file stay in that file's buffer.
///
/// Offsets run through `source` and on into `added`. Offsets and line ids fit in 32 bits because
/// a weave is smaller than 4 GiB, and a line takes more room in the file than it does here.
#[derive(Clone, Default)]
pub(crate) struct LineTable {
    source: Bytes,
    added: Vec<u8>,
    spans: Vec<Range<u32>>,
}

impl LineTable {
    pub(crate) fn with_capacity(source: Bytes, lines: usize) -> Self {
        Self { source, added: Vec::new(), spans: Vec::with_capacity(lines) }
    }

    /// Returns the id that the next line will get.
    pub(crate) fn next_id(&self) -> u32 {
        self.spans.len() as u32
    }

    /// Appends the line that lies at `span` in the source.
    pub(crate) fn push_span(&mut self, span: Range<usize>) {
        self.spans.push(span.start as u32..span.end as u32);
    }

    /// Appends copies of `lines`, and returns their ids.
    pub(crate) fn push_copies(&mut self, lines: &[&[u8]]) -> Range<u32> {
        let first = self.next_id();
        for line in lines {
            let start = self.source.len() + self.added.len();
            self.added.extend_from_slice(line);
            self.push_span(start..start + line.len());
        }
        first..self.next_id()
    }

    /// Returns the lines with these ids, each with its newline if it has one.
    pub(crate) fn get(&self, ids: Range<u32>) -> impl Iterator<Item = &[u8]> + Clone {
        let (source, added) = (&self.source[..], &self.added[..]);
        self.spans[ids.start as usize..ids.end as usize].iter().map(move |span| {
            let (start, end) = (span.start as usize, span.end as usize);
            match start.checked_sub(source.len()) {
                None => &source[start..end],
                Some(start) => &added[start..end - source.len()],
            }
        })
    }

    /// Joins runs of lines into one text.
    pub(crate) fn join(&self, runs: impl Iterator<Item = Range<u32>> + Clone) -> Vec<u8> {
        let lines = runs.flat_map(|ids| self.get(ids));
        let mut text = Vec::with_capacity(lines.clone().map(<[u8]>::len).sum());
        lines.for_each(|line| text.extend_from_slice(line));
        text
    }
}

/// Splits after each `\n`. No other byte ends a line, and the last line may lack it.
pub(crate) fn split(text: &[u8]) -> Vec<&[u8]> {
    let mut lines = Vec::new();
    let mut start = 0;
    for newline in Newlines::new(text) {
        lines.push(&text[start..=newline]);
        start = newline + 1;
    }
    if start < text.len() {
        lines.push(&text[start..]);
    }
    lines
}
