//! A text that knows where its lines start.

use std::ops::Range;

use memchr::memchr_iter;

use crate::text::{indent_len, is_blank};

pub(crate) struct Text {
    pub(crate) bytes: Vec<u8>,
    /// Where each line starts, and then where the last ends.
    starts: Vec<usize>,
}

impl Text {
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        let mut starts = vec![0];
        starts.extend(memchr_iter(b'\n', &bytes).map(|end| end + 1));
        starts.extend((starts.last() != Some(&bytes.len())).then_some(bytes.len()));
        Self { bytes, starts }
    }

    /// The number of lines.
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The bytes of a line, with its line end.
    pub(crate) fn line(&self, line: usize) -> &[u8] {
        &self.bytes[self.range(line)]
    }

    pub(crate) fn range(&self, line: usize) -> Range<usize> {
        self.starts[line]..self.starts[line + 1]
    }

    pub(crate) fn ranges(&self, lines: Range<usize>) -> Range<usize> {
        self.starts[lines.start]..self.starts[lines.end]
    }

    /// The line that holds `offset`. At the end of the text, that is one past the last.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The lines that hold a byte of `range`.
    pub(crate) fn lines_of(&self, range: &Range<usize>) -> Range<usize> {
        self.line_at(range.start)..self.starts.partition_point(|&start| start < range.end)
    }

    /// `range` without the white space at its ends, unless that is all of it.
    pub(crate) fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let bytes = &self.bytes[range.clone()];
        let start = range.start + indent_len(bytes);
        if start == range.end { range } else { start..start + bytes.trim_ascii().len() }
    }

    /// Whether only white space stands before `range` on its line.
    pub(crate) fn starts_line(&self, range: &Range<usize>) -> bool {
        is_blank(&self.bytes[self.widened(range).start..range.start])
    }

    pub(crate) fn ends_line(&self, range: &Range<usize>) -> bool {
        is_blank(&self.bytes[range.end..self.widened(range).end.max(range.end)])
    }

    pub(crate) fn is_whole_lines(&self, range: &Range<usize>) -> bool {
        self.starts_line(range) && self.ends_line(range)
    }

    /// `range`, grown to whole lines.
    pub(crate) fn widened(&self, range: &Range<usize>) -> Range<usize> {
        self.ranges(self.lines_of(range))
    }
}
