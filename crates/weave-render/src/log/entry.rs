//! One commit of a log, with what its history does not keep.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use weave_engine::review::Review;
use weave_engine::{Diff, Version};

use crate::details::{hex, short_name};
use crate::diff::DiffFile;

/// A version, and all that a log shows of its commit.
#[derive(Debug, Clone)]
#[must_use]
pub struct LogEntry<'a> {
    pub(super) version: Version<'a>,
    message: Cow<'a, [u8]>,
    pub(super) tree: Vec<u8>,
    parents: Option<Vec<Vec<u8>>>,
    pub(super) decorations: Vec<Vec<u8>>,
    patches: Vec<Patch<'a>>,
    pub(super) review: Option<Arc<Review>>,
    pub(super) counts: Option<Arc<Review>>,
    ranges: Vec<(&'a [u8], Range<usize>)>,
}

impl<'a> LogEntry<'a> {
    /// An entry with only what the history has.
    pub fn new(version: Version<'a>) -> Self {
        let message = version.commit().message.into();
        let (tree, parents, decorations, patches, ranges) = Default::default();
        Self {
            version,
            message,
            tree,
            parents,
            decorations,
            patches,
            review: None,
            counts: None,
            ranges,
        }
    }

    /// Sets the whole message.
    pub fn message(self, message: &[u8]) -> Self {
        Self { message: message.to_vec().into(), ..self }
    }

    /// Sets the binary id of the commit's tree.
    pub fn tree(self, tree: &[u8]) -> Self {
        Self { tree: tree.to_vec(), ..self }
    }

    /// Sets the binary ids of the commit's parents, which need not have changed the file.
    pub fn parents(self, parents: impl IntoIterator<Item = Vec<u8>>) -> Self {
        Self { parents: Some(parents.into_iter().collect()), ..self }
    }

    /// Sets the names of the refs that point at the commit, as they are to be shown.
    pub fn decorations(self, names: impl IntoIterator<Item = Vec<u8>>) -> Self {
        Self { decorations: names.into_iter().collect(), ..self }
    }

    /// Adds a patch.
    pub fn patch(mut self, patch: Patch<'a>) -> Self {
        self.patches.push(patch);
        self
    }

    /// Sets what the commit did to whole trees, which is shown in place of any patches.
    pub fn review(self, review: impl Into<Arc<Review>>) -> Self {
        Self { review: Some(review.into()), ..self }
    }

    /// Sets the changes whose lines are counted above any patches (`--stat`).
    pub fn counts(self, counts: impl Into<Arc<Review>>) -> Self {
        Self { counts: Some(counts.into()), ..self }
    }

    /// Adds some lines that the commit changed.
    pub fn range(mut self, path: &'a [u8], lines: Range<usize>) -> Self {
        self.ranges.push((path, lines));
        self
    }

    /// In a log of lines, the path and the lines, counted from 0, as the commit left them.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = (&'a [u8], Range<usize>)> + Clone {
        self.ranges.iter().cloned()
    }

    /// The version.
    pub fn version(&self) -> Version<'a> {
        self.version
    }

    /// The whole message, from its first line that is not blank.
    pub fn whole_message(&self) -> &[u8] {
        skip_lines(&self.message, is_blank)
    }

    /// What the commit did to the file or the lines.
    pub fn patches(&self) -> &[Patch<'a>] {
        &self.patches
    }

    /// The first paragraph of the message, on one line.
    pub(super) fn subject(&self) -> Vec<u8> {
        let lines = self.whole_message().lines().take_while(|line| !is_blank(line));
        Vec::from_iter(lines.map(<[u8]>::trim_ascii_end)).join(&b' ')
    }

    /// The first line of the message, with only letters, digits, `_`, `-` and single dots.
    pub(super) fn subject_as_file_name(&self) -> Vec<u8> {
        let line = self.whole_message().lines().next().unwrap_or_default();
        let words = line.split(|byte| !byte.is_ascii_alphanumeric() && !b"._".contains(byte));
        let mut name = Vec::from_iter(words.filter(|word| !word.is_empty())).join(&b'-');
        name.dedup_by(|a, b| (*a, *b) == (b'.', b'.'));
        name.trim_end_with(|letter| ".-".contains(letter)).to_vec()
    }

    /// The message after its first paragraph.
    pub(super) fn body(&self) -> &[u8] {
        skip_lines(skip_lines(self.whole_message(), |line| !is_blank(line)), is_blank)
    }

    /// The names of the commit's parents, with ids cut to `digits`.
    pub(super) fn parent_names(&self, digits: usize) -> Vec<Vec<u8>> {
        match &self.parents {
            Some(ids) => ids.iter().map(|id| short_hex(id, digits)).collect(),
            None => self.version.parents().map(|each| short_name(&each.commit(), digits)).collect(),
        }
    }
}

pub(super) fn short_hex(id: &[u8], digits: usize) -> Vec<u8> {
    let mut name = hex(id);
    name.truncate(digits);
    name
}

fn is_blank(line: &[u8]) -> bool {
    line.trim_ascii().is_empty()
}

fn skip_lines(text: &[u8], is_skipped: impl Fn(&[u8]) -> bool) -> &[u8] {
    let skipped = text.lines_with_terminator().take_while(|line| is_skipped(line));
    &text[skipped.map(<[u8]>::len).sum()..]
}

/// A change to one file, or to some of its lines.
#[derive(Debug, Clone)]
#[must_use]
pub struct Patch<'a> {
    pub(super) diff: Diff,
    pub(super) old: Option<DiffFile<'a>>,
    pub(super) new: DiffFile<'a>,
    pub(super) starts: Option<(usize, usize)>,
    pub(super) is_deletion: bool,
}

impl<'a> Patch<'a> {
    /// A change to a whole file. There is no `old` one if it is new.
    pub fn new(diff: Diff, old: Option<DiffFile<'a>>, new: DiffFile<'a>) -> Self {
        Self { diff, old, new, starts: None, is_deletion: false }
    }

    /// The change that takes a file away.
    pub fn deletion(diff: Diff, old: DiffFile<'a>) -> Self {
        Self { is_deletion: true, ..Self::new(diff, Some(old), old) }
    }

    /// Says that the two texts are only lines of their files, which start at these, counted from 0.
    pub fn excerpt(self, old_start: usize, new_start: usize) -> Self {
        Self { starts: Some((old_start, new_start)), ..self }
    }

    /// The path before and after, where there is a file.
    pub fn paths(&self) -> [Option<&'a [u8]>; 2] {
        [self.old.map(|old| old.path), (!self.is_deletion).then_some(self.new.path)]
    }

    /// The text before and after.
    pub fn diff(&self) -> &Diff {
        &self.diff
    }
}
