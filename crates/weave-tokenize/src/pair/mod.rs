//! Which old line is each new line?
//!
//! The line diff settles the lines that did not change. The others are paired in stages, from the
//! surest evidence to the weakest:
//!
//! - `equal` pairs lines that are equal but for white space, wherever they are.
//! - `similar` pairs lines that share words, if no other line comes close.
//! - `order` decides which of those pairs kept their place, and which moved.
//! - `guess` pairs what is left between them, in order.

mod change;
mod equal;
mod guess;
mod order;
mod profile;
mod similar;

use std::ops::Range;

use bstr::ByteSlice;

pub(crate) use self::change::{Change, Line, Region, Surplus};
use self::profile::Profiles;
use crate::edit::{matches, starts};
use crate::{Edit, diff_lines};

/// How much of a line stayed the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Likeness {
    /// Every byte, with the line end.
    Equal,
    /// Every byte that is not white space.
    Respaced,
    /// Enough to take it for an edit of the old line.
    Similar,
}

/// An old line, and the new line that it became. Lines are counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair {
    old: usize,
    new: usize,
    likeness: Likeness,
    is_moved: bool,
    is_certain: bool,
}

impl Pair {
    /// The line's number in the old text.
    pub fn old_line(self) -> usize {
        self.old
    }

    /// Its number in the new text.
    pub fn new_line(self) -> usize {
        self.new
    }

    /// How much of it stayed the same.
    pub fn likeness(self) -> Likeness {
        self.likeness
    }

    /// Whether it left its place. The pairs that did not move ascend in both texts.
    pub fn is_moved(self) -> bool {
        self.is_moved
    }

    /// Whether the line is unchanged, or has no rival: no other changed line is nearly as good a
    /// partner for either side. Otherwise its position decided, and the pair is a guess.
    pub fn is_certain(self) -> bool {
        self.is_certain
    }
}

/// The lines of two texts, paired one to one. [`pair_lines`] makes it.
#[derive(Debug, Clone)]
pub struct Pairing {
    old_starts: Vec<usize>,
    new_starts: Vec<usize>,
    /// For each old line, the number of its new line.
    partners: Vec<Option<usize>>,
    /// By new line.
    pairs: Vec<Option<Pair>>,
}

impl Pairing {
    /// The pair of an old line, unless the line was removed.
    pub fn of_old(&self, line: usize) -> Option<Pair> {
        self.of_new((*self.partners.get(line)?)?)
    }

    /// The pair of a new line, unless the line is really new.
    pub fn of_new(&self, line: usize) -> Option<Pair> {
        *self.pairs.get(line)?
    }

    /// All pairs, unchanged lines included, in the order of the new text.
    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = Pair> + Clone {
        self.pairs.iter().flatten().copied()
    }

    /// The number of old lines.
    pub fn old_len(&self) -> usize {
        self.partners.len()
    }

    /// The number of new lines.
    pub fn new_len(&self) -> usize {
        self.pairs.len()
    }

    /// The bytes of an old line, with its line end.
    ///
    /// # Panics
    /// If there is no such line.
    pub fn old_range(&self, line: usize) -> Range<usize> {
        self.old_starts[line]..self.old_starts[line + 1]
    }

    /// The bytes of a new line, with its line end.
    ///
    /// # Panics
    /// If there is no such line.
    pub fn new_range(&self, line: usize) -> Range<usize> {
        self.new_starts[line]..self.new_starts[line + 1]
    }

    fn insert(&mut self, pair: Pair) {
        (self.partners[pair.old], self.pairs[pair.new]) = (Some(pair.new), Some(pair));
    }
}

/// Finds the old line that each new line was, at a cost that is near linear on any input.
///
/// A line that was split, or joined from several, is paired with at most one of the pieces.
///
/// ```
/// use weave_tokenize::{Likeness, pair_lines};
///
/// let old = b"import sys\nimport os\n\nlimit = 10\n";
/// let pairing = pair_lines(old, b"import os\nimport sys\n\nlimit = 20\nrun()\n");
///
/// let was: Vec<_> = (0..5).map(|line| Some(pairing.of_new(line)?.old_line())).collect();
/// assert_eq!(was, [Some(1), Some(0), Some(2), Some(3), None]);
/// assert_eq!(pairing.of_new(3).unwrap().likeness(), Likeness::Similar);
/// ```
pub fn pair_lines(old: &[u8], new: &[u8]) -> Pairing {
    /// The unchanged lines on each side of a change that help to tell which words are common.
    const CONTEXT: usize = 4;

    let [old_lines, new_lines] =
        [old, new].map(|text| Vec::from_iter(text.lines_with_terminator()));
    let (old_starts, new_starts) = (starts(&old_lines), starts(&new_lines));
    let mut change = Change::new(old, new, &diff_lines(old, new));
    let number = |starts: &[usize], offset: usize| starts.partition_point(|&start| start < offset);
    let in_lines = |Region { bytes, .. }: &Region| {
        let old = number(&old_starts, bytes.old.start)..number(&old_starts, bytes.old.end);
        Edit::new(old, number(&new_starts, bytes.new.start)..number(&new_starts, bytes.new.end))
    };
    let regions: Vec<_> = change.regions.iter().map(in_lines).collect();
    let is_context = |line: usize| {
        let next = regions.partition_point(|region| region.old.end + CONTEXT <= line);
        regions.get(next).is_some_and(|region| region.old.start <= line + CONTEXT)
    };
    let unchanged = || matches(&regions, old_lines.len());
    let context = unchanged().filter(|&(old, _)| is_context(old)).map(|(old, _)| old_lines[old]);
    change.pair_equal();
    let paired = change.old.iter().filter(|line| line.partner.is_some());
    let paired: Vec<_> = paired.map(|line| line.text).collect();
    change.pair_by_words(|_| true, context.chain(paired));
    let letters = Profiles::of_letters(&change);
    guess::pair_restyled(&mut change, &letters);

    let numbered = change.pairs.iter().flatten().map(|&pair| Pair {
        old: number(&old_starts, change.old[pair.old].start),
        new: number(&new_starts, change.new[pair.new].start),
        ..pair
    });
    let changed: Vec<_> = numbered.collect();
    let (partners, pairs) = (vec![None; old_lines.len()], vec![None; new_lines.len()]);
    let mut pairing = Pairing { old_starts, new_starts, partners, pairs };
    unchanged().for_each(|(old, new)| pairing.insert(Pair::unchanged(old, new)));
    changed.into_iter().for_each(|pair| pairing.insert(pair));
    pairing
}

impl Pair {
    fn unchanged(old: usize, new: usize) -> Self {
        Self { old, new, likeness: Likeness::Equal, is_moved: false, is_certain: true }
    }
}

impl<'a> Change<'a> {
    pub(crate) fn pair_equal(&mut self) {
        equal::pair_unique(self);
        equal::extend_blocks(self);
    }

    /// Goes on from [`Change::pair_equal`]. Words are read only in the regions that are `wanted`,
    /// and those of the lines of `context` count as common.
    pub(crate) fn pair_by_words(
        &mut self,
        wanted: impl Fn(&Region) -> bool,
        context: impl Iterator<Item = &'a [u8]>,
    ) {
        let words = Profiles::of_words(self, wanted, context);
        similar::pair_unrivalled(self, &words);
        order::mark_moves(self, &words);
        guess::extend_moves(self, &words);
        guess::pair_in_order(self, &words);
        equal::pair_leftovers(self);
    }
}
