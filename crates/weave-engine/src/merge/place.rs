//! A place in dispute, and what the rest of its file says about it.

use std::cell::OnceCell;
use std::ops::Range;

use weave_tokenize::Edit;

use super::reading::{Counts, lines, words};
use crate::text::{indent_len, is_blank};

/// How many lines on each side of a place may hold look-alikes of its own.
const NEIGHBOURS: usize = 3;
/// How many bytes around a place are near it.
const REACH: usize = 4096;

/// A whole text, and what is found out about it once for all places.
pub(super) struct File<'a> {
    pub(super) text: &'a [u8],
    /// How its lines differ from the base's.
    pub(super) edits: Vec<Edit>,
    counts: OnceCell<Counts<'a>>,
    /// The lines of its edits without their indentation, sorted, and where each edit starts.
    added: OnceCell<Vec<(&'a [u8], usize)>>,
}

impl<'a> File<'a> {
    pub(super) fn new(text: &'a [u8], edits: Vec<Edit>) -> Self {
        Self { text, edits, counts: OnceCell::new(), added: OnceCell::new() }
    }

    /// How often it has `word`.
    pub(super) fn count(&self, word: &[u8]) -> usize {
        self.counts.get_or_init(|| Counts::new(self.text)).of(word)
    }

    /// Whether it has `new` for the line `old`, and also gained a line that starts more like `old`.
    pub(super) fn has_rival(&self, old: &[u8], new: &[u8]) -> bool {
        let (added, old, new) = (self.added(), old.trim_ascii(), new.trim_ascii());
        let shared = |line| words(old).zip(words(line)).take_while(|(a, b)| a == b).count();
        // In sorted order, the lines that start most like it are next to it.
        let at = added.partition_point(|&(line, _)| line < old);
        let mut nearest = added[at.saturating_sub(1)..].iter().take(2);
        added.binary_search_by_key(&new, |&(line, _)| line).is_ok()
            && nearest.any(|&(line, _)| shared(line) > shared(new).max(1))
    }

    fn added(&self) -> &[(&'a [u8], usize)] {
        self.added.get_or_init(|| {
            let of_edit = |edit: &Edit| {
                let start = edit.inserted().start;
                lines(&self.text[edit.inserted()]).map(move |line| (line.trim_ascii(), start))
            };
            let mut added: Vec<_> = self.edits.iter().flat_map(of_edit).collect();
            added.sort_unstable();
            added
        })
    }
}

/// The lines of one file that are in dispute.
pub(super) struct Place<'f, 'a> {
    pub(super) file: &'f File<'a>,
    pub(super) range: Range<usize>,
}

impl<'a> Place<'_, 'a> {
    pub(super) fn text(&self) -> &'a [u8] {
        &self.file.text[self.range.clone()]
    }

    /// Its lines and their neighbours.
    pub(super) fn with_neighbours(&self) -> &'a [u8] {
        let (text, Range { start, end }) = (self.file.text, self.range.clone());
        let before = lines(&text[start.saturating_sub(REACH)..start]).rev();
        let after = lines(&text[end..text.len().min(end + REACH)]);
        let before: usize = before.take(NEIGHBOURS).map(<[u8]>::len).sum();
        let after: usize = after.take(NEIGHBOURS).map(<[u8]>::len).sum();
        &text[start - before..end + after]
    }

    /// How far its first line is indented, or the next line if it has none.
    pub(super) fn depth(&self) -> usize {
        let onwards = &self.file.text[self.range.start..];
        lines(&onwards[..onwards.len().min(REACH)])
            .find(|line| !is_blank(line))
            .map_or(0, indent_len)
    }

    /// What looks like the function around it. One starts at a line that follows a blank line, and
    /// is indented less than `depth`.
    pub(super) fn function(&self, depth: usize) -> &'a [u8] {
        let (text, Range { mut start, mut end }) = (self.file.text, self.range.clone());
        let is_head = |at: usize, line: &[u8]| {
            let before = text[..at].strip_suffix(b"\r\n").or(text[..at].strip_suffix(b"\n"));
            !is_blank(line)
                && indent_len(line) < depth
                && before.is_some_and(|text| text.ends_with(b"\n"))
        };
        for line in lines(&text[start.saturating_sub(REACH)..start]).rev() {
            start -= line.len();
            if is_head(start, line) {
                break;
            }
        }
        for line in lines(&text[end..text.len().min(end + REACH)]) {
            if is_head(end, line) {
                break;
            }
            end += line.len();
        }
        &text[start..end]
    }

    /// Whether one of its file's edits in or near it changed a line that had `word`.
    pub(super) fn has_removed_nearby(&self, word: &[u8], base: &Self) -> bool {
        self.edits_nearby(self, base).any(|([old, _], _)| words(old).any(|found| found == word))
    }

    /// Whether its file gained this line anywhere else, indentation aside.
    pub(super) fn is_added_elsewhere(&self, line: &[u8]) -> bool {
        let (added, line) = (self.file.added(), line.trim_ascii());
        let twins = &added[added.partition_point(|&(other, _)| other < line)..];
        let twins = &twins[..twins.partition_point(|&(other, _)| other == line)];
        twins.first().into_iter().chain(twins.last()).any(|(_, start)| !self.range.contains(start))
    }

    /// The old and new lines of each edit in or near it, and whether `other` made it too.
    pub(super) fn edits_nearby(
        &self,
        other: &Self,
        base: &Self,
    ) -> impl Iterator<Item = ([&'a [u8]; 2], bool)> {
        let (file, others) = (self.file, &other.file.edits);
        let first =
            file.edits.partition_point(|edit| edit.removed().start + REACH < base.range.start);
        let near = file.edits[first..]
            .iter()
            .take_while(|edit| edit.removed().end <= base.range.end + REACH);
        near.map(move |edit| {
            let inserted = &file.text[edit.inserted()];
            let twin =
                others.binary_search_by_key(&edit.removed().start, |edit| edit.removed().start);
            let is_shared =
                twin.is_ok_and(|at| other.file.text[others[at].inserted()] == *inserted);
            ([&base.file.text[edit.removed()], inserted], is_shared)
        })
    }
}
