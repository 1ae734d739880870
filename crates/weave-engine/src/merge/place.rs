//! A place in dispute, and what the rest of its file says about it.

use std::cell::OnceCell;
use std::ops::Range;

use weave_tokenize::{DefinitionKind, Edit, Syntax};

use super::reading::{Counts, lines, words};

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
    functions: OnceCell<Vec<Range<usize>>>,
}

impl<'a> File<'a> {
    pub(super) fn new(text: &'a [u8], edits: Vec<Edit>) -> Self {
        Self {
            text,
            edits,
            counts: OnceCell::new(),
            added: OnceCell::new(),
            functions: OnceCell::new(),
        }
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

/// Where the functions are that no other function holds.
fn functions(text: &[u8], syntax: Syntax) -> Vec<Range<usize>> {
    let ends = lines(text).scan(0, |end, line| {
        *end += line.len();
        Some(*end)
    });
    let starts: Vec<_> = [0].into_iter().chain(ends).collect();
    let offset = |line: usize| starts.get(line).copied().unwrap_or(text.len());
    let mut functions = Vec::<Range<usize>>::new();
    for definition in syntax.outline(text).definitions() {
        let range = offset(definition.lines().start)..offset(definition.lines().end);
        let is_inner = functions.last().is_some_and(|last| range.start < last.end);
        functions
            .extend((definition.kind() == DefinitionKind::Function && !is_inner).then_some(range));
    }
    functions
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
        let [above, below] = self.surroundings();
        let before: usize = lines(above).rev().take(NEIGHBOURS).map(<[u8]>::len).sum();
        let after: usize = lines(below).take(NEIGHBOURS).map(<[u8]>::len).sum();
        &self.file.text[self.range.start - before..self.range.end + after]
    }

    /// The text that is near it, above and below.
    pub(super) fn surroundings(&self) -> [&'a [u8]; 2] {
        let (text, Range { start, end }) = (self.file.text, self.range.clone());
        [&text[start.saturating_sub(REACH)..start], &text[end..text.len().min(end + REACH)]]
    }

    /// The outermost function around it. In a script or a fragment, it is all the text near it.
    pub(super) fn function(&self, syntax: Syntax) -> &'a [u8] {
        let (text, Range { start, end }) = (self.file.text, self.range.clone());
        let functions = self.file.functions.get_or_init(|| functions(text, syntax));
        let next = functions.partition_point(|function| function.end <= start);
        let (from, to) = match functions.get(next) {
            Some(function) if function.start < end.max(start + 1) => (function.start, function.end),
            after => {
                let before = functions[..next].last().map_or(0, |function| function.end);
                (before, after.map_or(text.len(), |function| function.start))
            }
        };
        &text[from.clamp(start.saturating_sub(REACH), start)..to.clamp(end, end + REACH)]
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

    /// The lines that its file gained near it, and not in it, without their indentation.
    pub(super) fn lines_added_nearby(&self) -> impl Iterator<Item = &'a [u8]> {
        let edits = &self.file.edits;
        let first = edits.partition_point(|edit| edit.inserted().start + REACH < self.range.start);
        let near = edits[first..].iter().map(Edit::inserted);
        let near = near.take_while(|new| new.end <= self.range.end + REACH);
        let elsewhere = near.filter(|new| !self.range.contains(&new.start));
        elsewhere.flat_map(|new| lines(&self.file.text[new])).map(<[u8]>::trim_ascii)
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
