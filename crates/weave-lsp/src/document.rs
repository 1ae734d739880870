//! An open file: its buffer, and a blame that may be a few edits behind it.

use std::ops::Range;
use std::path::PathBuf;

use weave_engine::{BlameLine, Version};
use weave_project::Result;
use weave_tokenize::{Likeness, Pairing, pair_lines};

use crate::Server;
use crate::blamed::Blamed;
use crate::buffer::Buffer;

pub(crate) struct Document {
    pub(crate) path: PathBuf,
    pub(crate) buffer: Buffer,
    /// None until it is first asked about.
    blamed: Option<Blamed>,
}

impl Document {
    pub(crate) fn new(path: PathBuf, text: String) -> Self {
        Self { path, buffer: Buffer::new(text), blamed: None }
    }

    /// Whether it has a blame, but of another text or history than it has now.
    pub(crate) fn is_behind(&self) -> bool {
        let is_behind = |blamed: &Blamed| blamed.text != self.buffer.text() || blamed.is_stale();
        self.blamed.as_ref().is_some_and(is_behind)
    }

    pub(crate) fn forget_blame(&mut self) {
        self.blamed = None;
    }

    /// The buffer's lines with their blame. Edits make it wait for a new one only if they undo others.
    pub(crate) fn view(&mut self, server: &Server) -> Result<View<'_>> {
        let text = self.buffer.text();
        let paired = |blamed: Blamed| (pair_lines(blamed.text.as_bytes(), text.as_bytes()), blamed);
        let known = self.blamed.take().filter(|blamed| !blamed.is_stale()).map(paired);
        let (pairing, blamed) =
            match known.filter(|(pairing, blamed)| !blamed.is_undone_in(text, pairing)) {
                Some(known) => known,
                None => paired(Blamed::new(server, &self.path, text)?),
            };
        Ok(View { blamed: self.blamed.insert(blamed), buffer: &self.buffer, pairing })
    }
}

/// A buffer, with each of its lines paired with the blamed one that it was.
pub(crate) struct View<'d> {
    pub(crate) blamed: &'d Blamed,
    pub(crate) buffer: &'d Buffer,
    pairing: Pairing,
}

/// A line of the buffer. Here a line ends only at a line feed.
pub(crate) struct Line<'d> {
    pub(crate) bytes: Range<usize>,
    /// What it was when the buffer was blamed, unless it is newer.
    pub(crate) was: Option<BlameLine<'d, 'd>>,
    pub(crate) is_edited: bool,
}

impl<'d> View<'d> {
    /// The index of the line that holds `offset`.
    pub(crate) fn line_index(&self, offset: usize) -> usize {
        memchr::memchr_iter(b'\n', &self.buffer.text().as_bytes()[..offset]).count()
    }

    pub(crate) fn line(&self, index: usize) -> Option<Line<'d>> {
        (index < self.pairing.new_len()).then(|| {
            let pair = self.pairing.of_new(index).filter(|pair| !pair.is_moved());
            Line {
                bytes: self.pairing.new_range(index),
                was: pair.and_then(|pair| self.blamed.line(pair.old_line())),
                is_edited: pair.is_none_or(|pair| pair.likeness() != Likeness::Equal),
            }
        })
    }

    pub(crate) fn text_of(&self, line: &Line<'d>) -> &'d str {
        &self.buffer.text()[line.bytes.clone()]
    }

    /// The commit that last changed the line, unless it is not committed yet.
    pub(crate) fn last_change(&self, line: &Line<'d>) -> Option<Version<'d>> {
        self.blamed.committed(line.was.filter(|_| !line.is_edited)?.version())
    }
}
