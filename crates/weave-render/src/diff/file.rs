//! What a diff says of a file, apart from its text.

use weave_engine::FileMode;
use weave_engine::review::{EntryMode, FileSide};

/// A file on one side of a diff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct DiffFile<'a> {
    pub(crate) path: &'a [u8],
    pub(super) mode: EntryMode,
}

impl<'a> DiffFile<'a> {
    /// A regular file at `path`, which counts from the top of the project.
    pub fn new(path: &'a [u8]) -> Self {
        Self { path, mode: EntryMode::Regular }
    }

    pub(super) fn of(side: &'a FileSide) -> Self {
        Self { path: &side.path, mode: side.mode }
    }

    /// Sets what kind of file it is.
    pub fn mode(self, mode: FileMode) -> Self {
        Self { mode: mode.into(), ..self }
    }
}
