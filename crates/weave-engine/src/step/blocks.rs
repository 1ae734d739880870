//! The one search for blocks of lines that were moved or copied, within a file or between files.
//!
//! From each line that no block has yet, the heaviest block is grown in both directions. Each line
//! then goes to the heaviest block that has it. The cost is near linear in the lines that are sought.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use rapidhash::v3::rapidhash_v3;
use weave_tokenize::{Edit, diff_lines, pair_lines};

use super::ranges::MAX_REPLACED;
use super::text::Text;
use crate::Snippet;
use crate::text::{is_solid, weight};

/// How many equal lines are tried as the place of a block. This bounds the cost on tables, and loses
/// little: a rarer line of the block finds it, and it grows back from there.
const MAX_PLACES: usize = 16;
/// A diff often matches the blank lines and braces of a moved block with others that stood there.
/// A block goes on across this many of them.
pub(crate) const MAX_BRIDGE: usize = 3;

/// What lines are compared by.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Key {
    /// A hash of all but white space, which decides whether two lines match.
    pub(crate) solid: u64,
    /// A hash of all but the line feed, which decides between matches.
    exact: u64,
}

impl Key {
    pub(crate) fn of(line: &[u8], scratch: &mut Vec<u8>) -> Self {
        scratch.clear();
        scratch.extend(line.trim_ascii().iter().filter(is_solid));
        Self {
            solid: rapidhash_v3(scratch),
            exact: rapidhash_v3(line.strip_suffix(b"\n").unwrap_or(line)),
        }
    }
}

/// The lines that blocks may have come from.
pub(crate) trait Haystack {
    type Line: Clone;

    /// The lines with this solid key, the likeliest source first.
    fn lines_with(&self, solid: u64) -> impl Iterator<Item = (Self::Line, Key)>;

    /// The line after `line`, or else the one before it.
    fn beside(&self, line: &Self::Line, after: bool) -> Option<(Self::Line, Key)>;
}

/// For each line of a block, its source, and whether that has the same white space.
type Sources<H> = Vec<(<H as Haystack>::Line, bool)>;

/// A line's key and weight.
type Needle = (Key, usize);

/// The lines whose source is sought.
#[derive(Debug, Clone)]
pub struct Needles {
    /// By line. One that is not sought but may be bridged weighs nothing.
    lines: Vec<Option<Needle>>,
    is_sought: Vec<bool>,
}

impl Needles {
    /// The lines of `text` that none of `others` has in their place.
    pub fn new_in(text: &[u8], others: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let lines_in = |text: &[u8]| text.lines_with_terminator().count();
        let mut is_sought = vec![true; lines_in(text)];
        for other in others {
            let (mut line, mut at) = (0, 0);
            for inserted in diff_lines(other.as_ref(), text).iter().map(Edit::inserted) {
                let start = line + lines_in(&text[at..inserted.start]);
                is_sought[line..start].fill(false);
                (line, at) = (start + lines_in(&text[inserted.clone()]), inserted.end);
            }
            is_sought[line..].fill(false);
        }
        Self::new(text, is_sought)
    }

    pub(crate) fn new(text: &[u8], is_sought: Vec<bool>) -> Self {
        let (mut lines, mut scratch) = (Vec::with_capacity(is_sought.len()), Vec::new());
        let mut texts = text.lines_with_terminator();
        for group in is_sought.chunk_by(|a, b| a == b) {
            let is_bridge = !lines.is_empty() && group.len() <= MAX_BRIDGE;
            lines.extend(texts.by_ref().take(group.len()).map(|text| {
                let weight = if group[0] { weight(text) } else { 0 };
                (group[0] || is_bridge).then(|| (Key::of(text, &mut scratch), weight))
            }));
        }
        Self { lines, is_sought }
    }

    /// Whether `line` is sought.
    pub fn has(&self, line: usize) -> bool {
        self.is_sought.get(line) == Some(&true) && self.lines[line].is_some()
    }

    /// Gives up the lines that no block of `least` weight can share with one of `wanted`, and says
    /// whether any are left.
    pub fn narrow(&mut self, wanted: impl Fn(usize) -> bool, least: usize) -> bool {
        let (mut start, mut is_left) = (0, false);
        for run in self.lines.split_mut(Option::is_none) {
            let weight: usize = run.iter().flatten().map(|line| line.1).sum();
            match weight >= least.max(1) && (start..start + run.len()).any(&wanted) {
                true => is_left = true,
                false => run.fill(None),
            }
            start += run.len() + 1;
        }
        is_left
    }

    /// By line, its source and whether that has the same white space, if a block of `least` weight
    /// has it. Unless `ignore_space`, the weight of the lines that have the same decides between blocks.
    pub(crate) fn find<H: Haystack>(
        &self,
        haystack: &H,
        least: usize,
        ignore_space: bool,
    ) -> Vec<Option<(H::Line, bool)>> {
        let weigh = |start: usize, sources: &[(H::Line, bool)]| {
            let weights = self.lines[start..].iter().flatten().map(|line| line.1).zip(sources);
            weights.fold((0, 0), |(exact, all), (weight, &(_, is_exact))| {
                (exact + if is_exact || ignore_space { weight } else { 0 }, all + weight)
            })
        };
        let (mut blocks, mut heaviest, mut next) = (Vec::new(), BinaryHeap::new(), 0);
        while let Some(line) = self.lines.get(next) {
            let places = line
                .iter()
                .filter(|line| line.1 > 0)
                .flat_map(|it| haystack.lines_with(it.0.solid));
            let grown = places.take(MAX_PLACES).map(move |place| self.grow(haystack, next, place));
            next += 1;
            if let Some((start, sources)) = grown.min_by_key(|it| Reverse(weigh(it.0, &it.1))) {
                next = start + sources.len();
                heaviest.push((weigh(start, &sources), Reverse((blocks.len(), start, next))));
                blocks.push((start, sources));
            }
        }
        let mut found = vec![None; self.lines.len()];
        while let Some(((_, weight), Reverse((block, start, end)))) = heaviest.pop() {
            let (first, sources) = &blocks[block];
            let sources = |lines: Range<usize>| &sources[lines.start - first..lines.end - first];
            if weight >= least && found[start..end].iter().all(Option::is_none) {
                found.splice(start..end, sources(start..end).iter().cloned().map(Some));
            } else if weight >= least {
                // What a heavier block has left of it must still be heavy enough.
                let mut at = start;
                for free in found[start..end].split(Option::is_some).map(<[_]>::len) {
                    let weight = weigh(at, sources(at..at + free));
                    heaviest
                        .extend((free > 0).then_some((weight, Reverse((block, at, at + free)))));
                    at += free + 1;
                }
            }
        }
        found
            .into_iter()
            .zip(&self.is_sought)
            .map(|(found, &is_sought)| found.filter(|_| is_sought))
            .collect()
    }

    /// The lines of `text` that were edited as they moved with a block that was `found`, each with
    /// the text and the line that it came from. They stand next to the block, here and there.
    pub fn edited<T: AsRef<Vec<u8>>, E>(
        &self,
        text: &[u8],
        found: &[Option<BlockLine>],
        mut read: impl FnMut(usize) -> Result<T, E>,
    ) -> Result<Vec<(usize, usize, usize)>, E> {
        let (text, mut edited, mut end) = (Text::new(text.to_vec()), Vec::new(), 0);
        let is_open: Vec<_> = found
            .iter()
            .zip(&self.lines)
            .map(|(it, line)| it.is_none() && line.is_some())
            .collect();
        for group in is_open.chunk_by(|a, b| a == b) {
            end += group.len();
            let (gap, reach) = (end - group.len()..end, MAX_REPLACED * (group.len() + 1));
            let beside = |line: usize| *found.get(line).filter(|_| group[0])?;
            let after = beside(gap.start.wrapping_sub(1))
                .map(|it| (it.text, it.line + 1..it.line + 1 + reach));
            let before =
                beside(gap.end).map(|it| (it.text, it.line.saturating_sub(reach)..it.line));
            for (source, lines) in after.into_iter().chain(before) {
                let near = Snippet::new(read(source)?.as_ref(), lines);
                let pairing = pair_lines(near.text(), &text.bytes[text.ranges(gap.clone())]);
                let pairs = pairing
                    .pairs()
                    .filter(|pair| pair.is_certain() && self.has(gap.start + pair.new_line()));
                edited.extend(pairs.map(|it| {
                    (gap.start + it.new_line(), source, near.lines().start + it.old_line())
                }));
            }
        }
        Ok(edited)
    }

    /// The first line and the sources of the longest block in which `line` stands at `place`.
    fn grow<H: Haystack>(
        &self,
        haystack: &H,
        line: usize,
        place: (H::Line, Key),
    ) -> (usize, Sources<H>) {
        let from_place = |after: bool| {
            std::iter::successors(Some(place.clone()), move |last| haystack.beside(&last.0, after))
        };
        let matched = |(own, (source, key)): (&Option<Needle>, (H::Line, Key))| {
            own.filter(|own| own.0.solid == key.solid).map(|own| (source, own.0.exact == key.exact))
        };
        let above = self.lines[..=line].iter().rev().zip(from_place(false)).skip(1);
        let mut sources: Vec<_> = above.map_while(matched).collect();
        sources.reverse();
        let start = line - sources.len();
        sources.extend(self.lines[line..].iter().zip(from_place(true)).map_while(matched));
        (start, sources)
    }
}

/// A text, as far as the search for blocks needs it. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct LineKeys(Arc<[Key]>);

impl LineKeys {
    /// Reads the lines of `text`.
    pub fn new(text: &[u8]) -> Self {
        let mut scratch = Vec::new();
        Self(text.lines_with_terminator().map(|line| Key::of(line, &mut scratch)).collect())
    }
}

/// The lines of many texts, such as the files of one commit. It is made once, for any number of searches.
#[derive(Debug)]
pub struct BlockIndex {
    texts: Vec<LineKeys>,
    /// Each line as its text and number, grouped by the low bits of its key, and where each group starts.
    lines: Vec<(u32, u32)>,
    starts: Vec<u32>,
}

/// A line of one of the texts of a [`BlockIndex`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockLine {
    /// The position of the text in the index.
    pub text: usize,
    /// The line, counted from 0.
    pub line: usize,
    /// Whether it has the same white space too.
    pub is_exact: bool,
}

impl BlockIndex {
    /// Among equally good sources, the first of `texts` wins.
    pub fn new(texts: Vec<LineKeys>) -> Self {
        let len: usize = texts.iter().map(|text| text.0.len()).sum();
        let (mut starts, mut lines) = (vec![0; len.next_power_of_two() + 1], vec![(0, 0); len]);
        let group = |key: &Key| key.solid as usize & (len.next_power_of_two() - 1);
        texts.iter().flat_map(|text| &*text.0).for_each(|key| starts[group(key)] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (text, keys) in texts.iter().enumerate().rev() {
            for (line, key) in keys.0.iter().enumerate().rev() {
                starts[group(key)] -= 1;
                lines[starts[group(key)] as usize] = (text as u32, line as u32);
            }
        }
        Self { texts, lines, starts }
    }

    /// How many lines it holds.
    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    /// By line of `needles`, where it came from, if it is in a block with `least` letters and digits.
    /// Only the texts that are `allowed` are searched.
    pub fn find(
        &self,
        needles: &Needles,
        allowed: impl Fn(usize) -> bool,
        least: usize,
        ignore_space: bool,
    ) -> Vec<Option<BlockLine>> {
        let found = needles.find(&(self, allowed), least, ignore_space).into_iter();
        let line = |((text, line), is_exact)| BlockLine { text, line, is_exact };
        found.map(|found| found.map(line)).collect()
    }
}

impl Haystack for BlockIndex {
    type Line = (usize, usize);

    fn lines_with(&self, solid: u64) -> impl Iterator<Item = (Self::Line, Key)> {
        let BlockIndex { texts, lines, starts } = self;
        let group = solid as usize & (starts.len() - 2);
        let lines = lines[starts[group] as usize..starts[group + 1] as usize].iter();
        let lines = lines.map(|&(text, line)| (text as usize, line as usize));
        let keyed = lines.map(|(text, line)| ((text, line), texts[text].0[line]));
        keyed.filter(move |(_, key)| key.solid == solid)
    }

    fn beside(&self, &(text, line): &Self::Line, after: bool) -> Option<(Self::Line, Key)> {
        let line = if after { line + 1 } else { line.checked_sub(1)? };
        Some(((text, line), *self.texts[text].0.get(line)?))
    }
}

impl<F: Fn(usize) -> bool> Haystack for (&BlockIndex, F) {
    type Line = (usize, usize);

    fn lines_with(&self, solid: u64) -> impl Iterator<Item = (Self::Line, Key)> {
        self.0.lines_with(solid).filter(|((text, _), _)| self.1(*text))
    }

    fn beside(&self, line: &Self::Line, after: bool) -> Option<(Self::Line, Key)> {
        self.0.beside(line, after)
    }
}
