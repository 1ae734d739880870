//! The changed lines of two texts, and the pairs that have been found among them.

use bstr::ByteSlice;

use super::{Likeness, Pair};
use crate::bram::intern;
use crate::split::is_space;
use crate::{Edit, is_word_byte};

/// Changed lines this close together may be one reformatted block.
const MAX_LINES_BETWEEN: usize = 3;

#[derive(Debug, Clone)]
pub(crate) struct Line<'a> {
    /// With its line end.
    pub(crate) text: &'a [u8],
    /// Its offset in the whole text.
    pub(crate) start: usize,
    /// The index of its partner on the other side.
    pub(crate) partner: Option<usize>,
    pub(super) region: usize,
    /// Lines that are equal but for white space have the same one.
    pub(super) symbol: usize,
    /// The number of bytes that are not white space.
    pub(super) weight: usize,
    /// The line diff matched it, but it lies within a reformatted block.
    pub(super) is_unchanged: bool,
}

impl Line<'_> {
    pub(super) fn has_word(&self) -> bool {
        self.text.iter().any(is_word_byte)
    }
}

/// Adjacent changed lines. Outside the regions, the texts are equal.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub(crate) bytes: Edit,
    /// Indexes into the lines of the [`Change`].
    pub(crate) lines: Edit,
}

pub(crate) struct Change<'a> {
    pub(crate) old: Vec<Line<'a>>,
    pub(crate) new: Vec<Line<'a>>,
    pub(crate) regions: Vec<Region>,
    /// By new line. Their numbers are indexes into `old` and `new`.
    pub(crate) pairs: Vec<Option<Pair>>,
    /// The number of different symbols.
    pub(super) symbols: usize,
}

impl<'a> Change<'a> {
    /// Takes the lines of `hunks`, a line diff of the texts.
    pub(crate) fn new(old: &'a [u8], new: &'a [u8], hunks: &[Edit]) -> Self {
        let (regions, pairs) = Default::default();
        let mut change = Self { old: Vec::new(), new: Vec::new(), regions, pairs, symbols: 0 };
        let are_near = |a: &Edit, b: &Edit| {
            let between = &old[a.old.end..b.old.start];
            memchr::memchr_iter(b'\n', between).nth(MAX_LINES_BETWEEN).is_none()
        };
        for group in hunks.chunk_by(are_near) {
            let blocks = if is_one_block(old, new, group) { group.len() } else { 1 };
            group.chunks(blocks).for_each(|hunks| change.push_region(old, new, hunks));
        }
        change.assign_symbols();
        change
    }

    fn push_region(&mut self, old: &'a [u8], new: &'a [u8], hunks: &[Edit]) {
        let (region, first) = (self.regions.len(), (self.old.len(), self.new.len()));
        let bytes = hunks[0].through(&hunks[hunks.len() - 1]);
        let mut done = (bytes.old.start, bytes.new.start);
        for hunk in hunks {
            let between = (self.old.len(), self.new.len());
            push_lines(&mut self.old, &old[..hunk.old.start], done.0, region);
            push_lines(&mut self.new, &new[..hunk.new.start], done.1, region);
            self.pairs.resize(self.new.len(), None);
            for (a, b) in (between.0..self.old.len()).zip(between.1..) {
                (self.old[a].is_unchanged, self.new[b].is_unchanged) = (true, true);
                self.link(a, b, true);
            }
            push_lines(&mut self.old, &old[..hunk.old.end], hunk.old.start, region);
            push_lines(&mut self.new, &new[..hunk.new.end], hunk.new.start, region);
            done = (hunk.old.end, hunk.new.end);
        }
        self.pairs.resize(self.new.len(), None);
        let lines = Edit::new(first.0..self.old.len(), first.1..self.new.len());
        self.regions.push(Region { bytes, lines });
    }

    fn assign_symbols(&mut self) {
        let total: usize = self.old.iter().chain(&self.new).map(|line| line.text.len()).sum();
        let (mut solid, mut end) = (vec![0; total], 0);
        for line in self.old.iter_mut().chain(&mut self.new) {
            let start = end;
            for &byte in line.text {
                solid[end] = byte;
                end += usize::from(!is_space(byte));
            }
            line.weight = end - start;
        }
        let mut rest = &solid[..];
        let lines = self.old.iter().chain(&self.new);
        let texts: Vec<_> = lines.filter_map(|line| rest.split_off(..line.weight)).collect();
        let (symbols, distinct) = intern(texts.iter(), texts.len());
        for (line, symbol) in self.old.iter_mut().chain(&mut self.new).zip(symbols) {
            line.symbol = symbol as usize;
        }
        self.symbols = distinct;
    }

    /// Whether both lines exist, and neither has a partner.
    pub(super) fn are_free(&self, old: usize, new: usize) -> bool {
        let is_free = |line: &Line<'_>| line.partner.is_none();
        self.old.get(old).is_some_and(is_free) && self.new.get(new).is_some_and(is_free)
    }

    pub(super) fn link(&mut self, old: usize, new: usize, is_certain: bool) {
        let (a, b) = (&mut self.old[old], &mut self.new[new]);
        let likeness = match a.symbol == b.symbol {
            true if a.text == b.text => Likeness::Equal,
            true => Likeness::Respaced,
            false => Likeness::Similar,
        };
        (a.partner, b.partner) = (Some(new), Some(old));
        self.pairs[new] = Some(Pair { old, new, likeness, is_moved: false, is_certain });
    }

    pub(super) fn unlink(&mut self, pair: Pair) {
        (self.old[pair.old].partner, self.new[pair.new].partner) = (None, None);
        self.pairs[pair.new] = None;
    }

    pub(super) fn set_moved(&mut self, new: usize) {
        self.pairs[new].iter_mut().for_each(|pair| pair.is_moved = true);
    }

    /// Grows each pair that `seeds` accepts downwards and then upwards, over free lines that `fit`.
    /// The new pairs are guesses, and have moved if their seed has.
    pub(super) fn extend(
        &mut self,
        seeds: impl Fn(&Self, Pair) -> bool,
        fit: impl Fn(&Self, usize, usize) -> bool,
    ) {
        let len = self.pairs.len();
        let steps = (0..len).map(|at| (at, 1)).chain((0..len).rev().map(|at| (at, -1)));
        for (at, step) in steps {
            let Some(seed) = self.pairs[at] else { continue };
            let (old, new) = (seed.old.wrapping_add_signed(step), at.wrapping_add_signed(step));
            if self.are_free(old, new)
                && self.old[old].region == self.old[seed.old].region
                && self.new[new].region == self.new[at].region
                && seeds(self, seed)
                && fit(self, old, new)
            {
                self.link(old, new, false);
                if seed.is_moved {
                    self.set_moved(new);
                }
            }
        }
    }

    /// The pairs of a region that kept their place.
    pub(crate) fn in_place(&self, region: &Region) -> impl Iterator<Item = Pair> {
        self.pairs[region.lines.inserted()].iter().flatten().copied().filter(|pair| !pair.is_moved)
    }
}

/// Appends the lines of `text` from the offset `start` on.
fn push_lines<'a>(lines: &mut Vec<Line<'a>>, text: &'a [u8], mut start: usize, region: usize) {
    for text in text[start..].lines_with_terminator() {
        let (partner, is_unchanged) = (None, false);
        lines.push(Line { text, start, partner, region, symbol: 0, weight: 0, is_unchanged });
        start += text.len();
    }
}

/// Whether most of the text that leaves one of these hunks arrives in another.
///
/// In a re-indented block, the few lines that match are often the wrong ones: an outer brace takes
/// the place of an inner one. Such a block does far better as a whole.
fn is_one_block(old: &[u8], new: &[u8], hunks: &[Edit]) -> bool {
    if hunks.len() < 2 {
        return false;
    }
    let (mut together, mut apart) = (Surplus::default(), 0);
    for hunk in hunks {
        let surplus = Surplus::of(&old[hunk.removed()], &new[hunk.inserted()]);
        apart += surplus.cost();
        together.0.iter_mut().zip(surplus.0).for_each(|(sum, n)| *sum = sum.wrapping_add(n));
    }
    2 * together.cost() < apart
}

/// How many more of each byte an old text has than a new one.
pub(crate) struct Surplus([i32; 256]);

impl Default for Surplus {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Surplus {
    pub(crate) fn of(old: &[u8], new: &[u8]) -> Self {
        let mut counts = [0i32; 256];
        for (text, step) in [(old, 1), (new, -1)] {
            for &byte in text {
                counts[usize::from(byte)] = counts[usize::from(byte)].wrapping_add(step);
            }
        }
        counts[usize::from(b' ')] = 0;
        counts[usize::from(b'\t')..=usize::from(b'\r')].fill(0);
        Self(counts)
    }

    /// A lower bound on the bytes, white space aside, that any script between the texts changes.
    pub(crate) fn cost(&self) -> u64 {
        self.0.iter().map(|count| u64::from(count.unsigned_abs())).sum()
    }
}
