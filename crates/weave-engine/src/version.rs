//! One version of a history, and the questions that it answers.

use std::fmt;
use std::ops::Range;

use weave_dag::{Lineage, Scope};

use crate::{Blame, Commit, CommitId, Diff, Error, History, Match, Policy};

/// A handle on one version of a [`History`]. Versions of different histories are never equal.
#[derive(Clone, Copy)]
pub struct Version<'h> {
    pub(crate) history: &'h History,
    pub(crate) number: u32,
}

impl<'h> Version<'h> {
    /// Its id.
    pub fn id(self) -> CommitId {
        self.history.keys[self.index()].id()
    }

    /// How many versions were added before it. It suits tables of [`History::len`] entries.
    pub fn index(self) -> usize {
        self.number as usize
    }

    /// The length of the longest path to a root.
    pub fn generation(self) -> u32 {
        self.history.graph.generation(self.number)
    }

    /// The history that it belongs to.
    pub fn history(self) -> &'h History {
        self.history
    }

    /// The details of its commit.
    #[inline]
    pub fn commit(self) -> Commit<'h> {
        self.history.catalog.get(self.number)
    }

    /// Its parents, as they were given.
    pub fn parents(self) -> impl DoubleEndedIterator<Item = Version<'h>> + ExactSizeIterator {
        self.history.graph.parents(self.number).iter().map(move |&parent| self.history.at(parent))
    }

    /// Its ancestors and then itself, depth first, with parents before their children.
    pub fn ancestry(self) -> impl DoubleEndedIterator<Item = Version<'h>> + ExactSizeIterator {
        let numbers = self.lineage().versions().to_vec();
        numbers.into_iter().map(move |number| self.history.at(number))
    }

    /// Its bytes, produced from the weave.
    pub fn text(self) -> Vec<u8> {
        self.history.text_in(&self.scope())
    }

    /// Who last changed each line, and who wrote each token.
    pub fn blame(self) -> Blame<'h> {
        self.blame_with(&Policy::new())
    }

    /// Like [`Version::blame`], but only the changes count that `options` name.
    pub fn blame_with(self, options: &Policy) -> Blame<'h> {
        Blame::new(self, options)
    }

    /// What changed from `old` to this version. With `None`, the whole text is new.
    ///
    /// The two need not be related, but must be in the same history.
    ///
    /// # Errors
    ///
    /// If the history has no version `old`.
    pub fn diff_from(self, old: Option<CommitId>) -> Result<Diff, Error> {
        let from = old.map(|id| self.history.version(id)).transpose()?.map(Version::scope);
        let syntax = self.history.syntax_of(&self.commit());
        Ok(Diff::readable(self.history.flat(), &from.unwrap_or_default(), &self.scope(), syntax))
    }

    /// Searches every line that this version or an ancestor had, and returns matches in weave order.
    ///
    /// `find` gets a line without its line end, and pushes the ranges that match.
    pub fn search(self, find: impl FnMut(&[u8], &mut Vec<Range<usize>>)) -> Vec<Match<'h>> {
        crate::search::search(self, find)
    }

    /// Appends this version and its ancestors as one `W` blob.
    ///
    /// # Errors
    ///
    /// If the blob would reach 4 GiB.
    pub fn export(self, into: &mut Vec<u8>) -> Result<(), Error> {
        self.history.flat().write_blob(&self.history.keys, self.scope().iter(), into)
    }

    pub(crate) fn scope(self) -> Scope {
        self.history.graph.scope(&[self.number])
    }

    pub(crate) fn lineage(self) -> Lineage<'h> {
        Lineage::new(&self.history.graph, self.number)
    }
}

impl PartialEq for Version<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.history, other.history) && self.number == other.number
    }
}

impl Eq for Version<'_> {}

impl fmt::Debug for Version<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Version({})", self.id())
    }
}
