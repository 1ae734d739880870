//! The parts of a merge's result.

use std::fmt;
use std::ops::Range;

use bstr::ByteSlice;

/// Whole lines of a [`Merge`](crate::Merge).
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region<'m> {
    /// Lines that all sides have.
    Common(&'m [u8]),
    /// The outcome of changes that not all sides made. It is empty where lines were deleted.
    Merged(&'m [u8]),
    /// Lines on which a person must decide.
    Conflict(&'m Conflict),
}

/// A [`Region`] that owns its text.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Part {
    Common(Vec<u8>),
    Merged(Vec<u8>),
    /// Merged, where a merge by lines would have been a conflict.
    Settled(Vec<u8>),
    Conflict(Conflict),
}

/// A place that a merge by lines would have left as a conflict.
/// [`Merge::settled`](crate::Merge::settled) lists them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Settled {
    pub(super) lines: Range<usize>,
}

impl Settled {
    /// Its lines in the written text, counted from 0. They are none where the outcome is a deletion.
    pub fn lines(&self) -> Range<usize> {
        self.lines.clone()
    }
}

/// Lines that several sides changed in ways that do not go together.
#[derive(Clone, PartialEq, Eq)]
pub struct Conflict {
    pub(super) base: Vec<u8>,
    pub(super) sides: Vec<(usize, Vec<u8>)>,
}

impl<'m> Region<'m> {
    /// Its lines, unless it is a conflict.
    pub fn text(self) -> Option<&'m [u8]> {
        match self {
            Self::Common(text) | Self::Merged(text) => Some(text),
            Self::Conflict(_) => None,
        }
    }
}

impl Part {
    pub(super) fn as_region(&self) -> Region<'_> {
        match self {
            Self::Common(text) => Region::Common(text),
            Self::Merged(text) | Self::Settled(text) => Region::Merged(text),
            Self::Conflict(conflict) => Region::Conflict(conflict),
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        matches!(self, Self::Settled(_))
    }

    pub(super) fn text(&self) -> Option<&[u8]> {
        self.as_region().text()
    }

    /// Appends to a list in which common lines are never empty, nor next to others.
    pub(super) fn push_to(self, parts: &mut Vec<Self>) {
        match (parts.last_mut(), self) {
            (_, Self::Common(text)) if text.is_empty() => {}
            (Some(Self::Common(last)), Self::Common(text)) => last.extend(text),
            (_, part) => parts.push(part),
        }
    }
}

impl Conflict {
    /// Keeps the first of any sides that have the same text.
    pub(super) fn new<'a>(base: &[u8], sides: impl Iterator<Item = (usize, &'a [u8])>) -> Self {
        let mut conflict = Self { base: base.to_vec(), sides: Vec::new() };
        for (side, text) in sides {
            if conflict.sides().all(|(_, other)| other != text) {
                conflict.sides.push((side, text.to_vec()));
            }
        }
        conflict
    }

    /// The lines as the sides found them.
    pub fn base(&self) -> &[u8] {
        &self.base
    }

    /// The sides that disagree, at least two: each one's place among the merge's sides, and exactly
    /// its text. Left out are sides that did not change these lines, or that agree with an earlier one.
    pub fn sides(&self) -> impl DoubleEndedIterator<Item = (usize, &[u8])> + ExactSizeIterator {
        self.sides.iter().map(|(side, text)| (*side, &text[..]))
    }
}

impl fmt::Debug for Region<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Common(text) => f.debug_tuple("Common").field(&text.as_bstr()).finish(),
            Self::Merged(text) => f.debug_tuple("Merged").field(&text.as_bstr()).finish(),
            Self::Conflict(conflict) => conflict.fmt(f),
        }
    }
}

impl fmt::Debug for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sides: Vec<_> = self.sides().map(|(side, text)| (side, text.as_bstr())).collect();
        f.debug_struct("Conflict")
            .field("base", &self.base.as_bstr())
            .field("sides", &sides)
            .finish()
    }
}
