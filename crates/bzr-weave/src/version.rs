//! One version of a weave.

use std::{fmt, ptr};

use bstr::ByteSlice;

use crate::body::Run;
use crate::scope::Scopes;
use crate::weave::Header;
use crate::{Error, Sha1, Weave};

/// A handle on one version of a [`Weave`].
///
/// Two handles are equal when they stand for the same version of the same `Weave` value.
#[derive(Clone, Copy)]
pub struct Version<'w> {
    weave: &'w Weave,
    index: u32,
}

impl<'w> Version<'w> {
    pub(crate) fn new(weave: &'w Weave, index: u32) -> Self {
        Self { weave, index }
    }

    /// Returns its position in [`Weave::versions`], which is greater than that of any ancestor.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// Returns its name, which in a Bazaar branch is a revision id.
    pub fn name(self) -> &'w [u8] {
        &self.header().name
    }

    /// Returns the SHA-1 that the weave records for its text.
    pub fn sha1(self) -> Sha1 {
        self.header().sha1
    }

    /// Returns its parents as the weave lists them. The format does not forbid repeats.
    pub fn parents(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.header().parents.iter().map(move |&parent| Self::new(self.weave, parent))
    }

    /// Returns its ancestors in file order, and then itself.
    #[doc(alias = "get_ancestry")]
    pub fn ancestry(self) -> impl DoubleEndedIterator<Item = Self> {
        let scope = Scopes::single(&self.weave.headers, &[self.index]);
        let indexes = (0..=self.index).filter(move |&index| scope.holding(index) != 0);
        indexes.map(move |index| Self::new(self.weave, index))
    }

    /// Returns its text. For many versions, [`Weave::texts`] is quicker.
    ///
    /// # Errors
    ///
    /// [`Error::ChecksumMismatch`] if the text does not have the recorded SHA-1.
    #[doc(alias = "get_text")]
    pub fn text(self) -> Result<Vec<u8>, Error> {
        self.checked_text(self.weave.runs_of(&[self.index]).iter())
    }

    /// Returns each line of its text, after the version that inserted that line.
    ///
    /// A line includes its newline, if it has one.
    ///
    /// # Errors
    ///
    /// [`Error::ChecksumMismatch`] if the text does not have the recorded SHA-1.
    #[doc(alias = "blame")]
    pub fn annotate(self) -> Result<impl ExactSizeIterator<Item = (Self, &'w [u8])>, Error> {
        let runs = self.weave.runs_of(&[self.index]);
        self.checked_text(runs.iter())?;
        let mut lines = Vec::with_capacity(runs.iter().map(|run| run.lines.len()).sum());
        for run in runs {
            let origin = Self::new(self.weave, run.inserter);
            lines.extend(self.weave.lines.get(run.lines).map(|line| (origin, line)));
        }
        Ok(lines.into_iter())
    }

    /// Joins `runs`, and requires the result to be this version's text.
    pub(crate) fn checked_text<'r>(
        self,
        runs: impl Iterator<Item = &'r Run> + Clone,
    ) -> Result<Vec<u8>, Error> {
        let text = self.weave.lines.join(runs.map(|run| run.lines.clone()));
        let (recorded, actual) = (self.sha1(), Sha1::of(&text));
        if recorded != actual {
            // After the signature each version has four lines, and the second is its SHA-1.
            let line = 1 + 4 * self.index() + 2;
            let name = self.name().into();
            return Err(Error::ChecksumMismatch { name, line, recorded, actual });
        }
        Ok(text)
    }

    fn header(self) -> &'w Header {
        &self.weave.headers[self.index()]
    }
}

impl PartialEq for Version<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.weave, other.weave) && self.index == other.index
    }
}

impl Eq for Version<'_> {}

impl fmt::Debug for Version<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Version").field(&self.index).field(&self.name().as_bstr()).finish()
    }
}
