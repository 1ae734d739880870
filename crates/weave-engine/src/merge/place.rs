//! A place in dispute, and what the rest of its file says about it.

use std::cell::OnceCell;
use std::ops::Range;

use weave_tokenize::Edit;

use super::identity::Rows;
use super::reading::{Counts, lines};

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
    pub(super) fn rows(&self) -> Rows<'a> {
        let (text, Range { start, end }) = (self.file.text, self.range.clone());
        let before = lines(&text[start.saturating_sub(REACH)..start]).rev();
        let after = lines(&text[end..text.len().min(end + REACH)]);
        let before: usize = before.take(NEIGHBOURS).map(<[u8]>::len).sum();
        let after: usize = after.take(NEIGHBOURS).map(<[u8]>::len).sum();
        Rows::new(&text[start - before..end + after])
    }

    /// Whether its file gained this line anywhere else, indentation aside.
    pub(super) fn is_added_elsewhere(&self, line: &[u8]) -> bool {
        let (added, line) = (self.file.added(), line.trim_ascii());
        let twins = &added[added.partition_point(|&(other, _)| other < line)..];
        let twins = &twins[..twins.partition_point(|&(other, _)| other == line)];
        twins.first().into_iter().chain(twins.last()).any(|(_, start)| !self.range.contains(start))
    }

    /// The old and new lines of each edit in or near it that `other` did not make too.
    pub(super) fn own_edits_nearby(
        &self,
        other: &Self,
        base: &Self,
    ) -> impl Iterator<Item = [&'a [u8]; 2]> {
        let (file, others) = (self.file, &other.file.edits);
        let first =
            file.edits.partition_point(|edit| edit.removed().start + REACH < base.range.start);
        let near = file.edits[first..]
            .iter()
            .take_while(|edit| edit.removed().end <= base.range.end + REACH);
        near.filter_map(move |edit| {
            let inserted = &file.text[edit.inserted()];
            let twin =
                others.binary_search_by_key(&edit.removed().start, |edit| edit.removed().start);
            let is_shared =
                twin.is_ok_and(|at| other.file.text[others[at].inserted()] == *inserted);
            (!is_shared).then(|| [&base.file.text[edit.removed()], inserted])
        })
    }
}
