//! An editor's text, and its positions.
//!
//! The protocol ends a line at LF, CRLF or a lone CR, and counts columns in UTF-16. A history ends a
//! line only at LF, and counts bytes. The two meet in byte offsets.

use crate::protocol::{Change, Position};

pub(crate) struct Buffer {
    text: String,
    /// Where each of the protocol's lines starts.
    starts: Vec<usize>,
}

impl Buffer {
    pub(crate) fn new(text: String) -> Self {
        Self { starts: line_starts(&text), text }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn apply(&mut self, Change { range, text }: &Change) {
        let offsets = range.map(|range| (self.offset(range.start), self.offset(range.end)));
        let (start, end) = offsets.unwrap_or((0, self.text.len()));
        self.text.replace_range(start..end.max(start), text);
        self.starts = line_starts(&self.text);
    }

    /// A column past the end of its line is that end. One within a character is its start.
    pub(crate) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let end = self.starts.get(line + 1).copied().unwrap_or(self.text.len());
        let (text, mut units) = (self.text[start..end].trim_end_matches(['\r', '\n']), 0);
        let found = text.char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > character
        });
        start + found.map_or(text.len(), |(at, _)| at)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.text[self.starts[line]..self.text.floor_char_boundary(offset)];
        Position { line, character: before.encode_utf16().count() }
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let ends =
        memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    [0].into_iter().chain(ends.map(|at| at + 1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf_16_and_every_line_end() {
        let buffer = Buffer::new("é🦀x\r\ny\rz".into());
        let offset = |line, character| buffer.offset(Position { line, character });
        assert_eq!([0, 1, 2, 3, 4, 9].map(|column| offset(0, column)), [0, 2, 2, 6, 7, 7]);
        assert_eq!([offset(1, 0), offset(2, 0), offset(3, 0)], [9, 11, 12]);
        let Position { line, character } = buffer.position(6);
        assert_eq!((line, character, buffer.position(11).line), (0, 3, 2));
    }
}
