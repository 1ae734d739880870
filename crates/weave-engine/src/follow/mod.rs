//! The history of some lines: following them back from each version to its parents.
//!
//! - `origin` finds the old lines that a range was, from the pairing of lines.
//! - `outline` tells where a block, such as a function, ends, in any language.
//! - `likeness` scores how alike two ranges are, and `layout` whether they differ only in form.

mod layout;
mod likeness;
mod origin;
mod outline;

use std::collections::BTreeMap;
use std::ops::Range;

use bstr::ByteSlice;
use memchr::memchr_iter;
use rapidhash::RapidHashSet;
use weave_tokenize::{Syntax, diff_lines};

use self::origin::{Origin, Sides};
use crate::Version;
use crate::weave::sweep::Sweep;

/// What the history of some lines sees through. By default, nothing.
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct LineHistoryOptions {
    ignore_space: bool,
    follow_moves: bool,
}

impl LineHistoryOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// A version that only re-indents, re-wraps, joins or splits the lines is left out.
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { ignore_space, ..self }
    }

    /// The lines are followed where they moved within the file, even if they were edited too.
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { follow_moves, ..self }
    }
}

/// Whole lines of some text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Snippet {
    lines: Range<usize>,
    text: Vec<u8>,
}

impl Snippet {
    /// Those of `lines`, counted from 0, that `text` has.
    pub fn new(text: &[u8], lines: Range<usize>) -> Self {
        let after = |text: &[u8], count: usize| match count.checked_sub(1) {
            Some(last) => memchr_iter(b'\n', text).nth(last).map_or(text.len(), |end| end + 1),
            None => 0,
        };
        let rest = &text[after(text, lines.start)..];
        let text = rest[..after(rest, lines.len())].to_vec();
        Self { lines: lines.start..lines.start + text.lines_with_terminator().count(), text }
    }

    /// The block that `line` of `text` opens, such as a function, if it opens one. A block ends
    /// where its braces close or its indentation returns.
    pub fn block(text: &[u8], line: usize) -> Option<Self> {
        let lines: Vec<_> = text.lines_with_terminator().collect();
        let end = lines
            .get(line)
            .and_then(|_| outline::block_end(&lines, line, Some(b"end"), usize::MAX))?;
        (end > line + 1).then(|| Self::new(text, line..end))
    }

    fn joined(mut self, next: Self) -> Self {
        self.lines.end += next.lines.len();
        self.text.extend(next.text);
        self
    }

    /// The lines' numbers, counted from 0.
    pub fn lines(&self) -> Range<usize> {
        self.lines.clone()
    }

    /// Their bytes.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The lines of another `text` that are most like these, and how alike they are, from 0 to 1.
    pub fn find_in(&self, text: &[u8]) -> Option<(Range<usize>, f32)> {
        if !likeness::may_hold(text, &self.text) {
            return None;
        }
        let found = Sides::new(text, &self.text).find(0..self.lines.len())?;
        Some((found.ranges.into_iter().next()?, found.likeness))
    }
}

/// What one version did to one range of lines.
#[derive(Debug, Clone)]
pub struct LineChange<'h> {
    version: Version<'h>,
    new: Snippet,
    old: Snippet,
}

impl<'h> LineChange<'h> {
    /// The version that made the change.
    pub fn version(&self) -> Version<'h> {
        self.version
    }

    /// The lines as it left them.
    pub fn after(&self) -> &Snippet {
        &self.new
    }

    /// What they were, in the first parent that had them. It is empty if they are new to the file.
    /// Lines that were gathered from several places are joined, and numbered from the first.
    pub fn before(&self) -> &Snippet {
        &self.old
    }
}

/// Below this likeness, lines may well have come from another file.
const DOUBTFUL: f32 = 0.6;

/// The ranges that are still to be followed, by version. Parents have lower numbers than children.
type Pending = BTreeMap<u32, Vec<Range<usize>>>;

impl<'h> Version<'h> {
    /// The changes to `ranges` of this version's lines, counted from 0, children before parents.
    ///
    /// A merge is there only if it left a line that no parent has, or dropped one that all have.
    ///
    /// Where lines are new, or little like what stood there before, `claim` gets their version, the
    /// lines, and the likeness that [`Snippet::find_in`] must beat. If it returns `true`, they came
    /// from elsewhere. They are then followed no further here, unless they are no block and some of
    /// them stood here unchanged.
    pub fn line_history(
        self,
        ranges: impl IntoIterator<Item = Range<usize>>,
        options: LineHistoryOptions,
        mut claim: impl FnMut(Version<'h>, &Snippet, f32) -> bool,
    ) -> Vec<LineChange<'h>> {
        let mut pending = Pending::from([(self.number, Vec::from_iter(ranges))]);
        let (mut sweep, mut changes) = (Sweep::new(self.history), Vec::new());
        let mut text_of = |number: u32| {
            sweep.move_to(number);
            sweep.text()
        };
        let mut known: Vec<(Version<'h>, Vec<u8>)> = Vec::new();
        while let Some((number, ranges)) = pending.pop_last() {
            let version = self.history.at(number);
            let kept = known.drain(..).find(|(each, _)| *each == version);
            let text = kept.map_or_else(|| text_of(number), |(_, text)| text);
            known.extend(version.parents().map(|parent| (parent, text_of(parent.number))));
            let syntax = self.history.syntax_of(&version.commit());
            let step = Step { version, text: &text, parents: &known, options, syntax };
            for range in united(ranges) {
                changes.extend(step.follow(range, &mut pending, &mut claim));
            }
        }
        changes
    }
}

/// Sorts ranges, and joins those that overlap.
fn united(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let overlaps = next.start < kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    ranges
}

/// One version and its parents, with their texts.
struct Step<'s, 'h> {
    version: Version<'h>,
    text: &'s [u8],
    parents: &'s [(Version<'h>, Vec<u8>)],
    options: LineHistoryOptions,
    syntax: Syntax,
}

impl<'h> Step<'_, 'h> {
    /// Hands `range` on to the parents that had it, and returns what this version did to it.
    fn follow(
        &self,
        range: Range<usize>,
        pending: &mut Pending,
        claim: &mut impl FnMut(Version<'h>, &Snippet, f32) -> bool,
    ) -> Option<LineChange<'h>> {
        let new = Snippet::new(self.text, range);
        if new.lines.is_empty() {
            return None;
        }
        let mut origins = Vec::new();
        for (parent, old) in self.parents {
            match self.origin(old, &new) {
                // As in blame, the first parent that has the lines answers for them alone.
                Some(origin) if origin.is_same => {
                    pending.entry(parent.number).or_default().extend(origin.ranges);
                    return None;
                }
                origin => origins.extend(origin.map(|origin| (*parent, old, origin))),
            }
        }
        let best = origins.iter().map(|(.., origin)| origin.likeness).fold(0.0, f32::max);
        if best < DOUBTFUL && claim(self.version, &new, best) {
            origins.retain(|(.., origin)| origin.has_kept_lines);
        }
        let mut olds = Vec::new();
        for (parent, text, Origin { ranges, .. }) in origins {
            let snippets = ranges.iter().map(|range| Snippet::new(text, range.clone()));
            olds.extend(snippets.reduce(Snippet::joined));
            pending.entry(parent.number).or_default().extend(ranges);
        }
        (olds.len() < 2 || self.is_own_change(&new, &olds)).then(|| {
            let old = olds.into_iter().next().unwrap_or_default();
            LineChange { version: self.version, new, old }
        })
    }

    fn origin(&self, old: &[u8], new: &Snippet) -> Option<Origin> {
        untouched(old, self.text, new).map(Origin::same).or_else(|| {
            let sides = Sides::new(old, self.text);
            let origin = sides.trace(new.lines(), self.options.follow_moves)?;
            Some(layout::settle(
                &sides,
                new.lines(),
                origin,
                self.options.ignore_space,
                self.syntax,
            ))
        })
    }

    /// Whether a merge did more than combine the lines that its parents had.
    fn is_own_change(&self, new: &Snippet, olds: &[Snippet]) -> bool {
        let lines_of = |text: &[u8]| -> RapidHashSet<Vec<u8>> {
            let counts = |byte: &u8| !self.options.ignore_space || !byte.is_ascii_whitespace();
            let lines = text.lines().map(|line| line.iter().copied().filter(counts).collect());
            lines.filter(|line: &Vec<u8>| !line.is_empty()).collect()
        };
        let had: Vec<_> = olds.iter().map(|old| lines_of(&old.text)).collect();
        let has = lines_of(&new.text);
        let all_had = |line: &&Vec<u8>| had.iter().all(|lines| lines.contains(*line));
        has.iter().any(|line| !had.iter().any(|lines| lines.contains(line)))
            || had[0].iter().filter(all_had).any(|line| !has.contains(line))
    }
}

/// The old lines that are `new`, if no change lies within them or next to them. That is so in most
/// versions, and needs no pairing.
fn untouched(old: &[u8], text: &[u8], new: &Snippet) -> Option<Range<usize>> {
    let lines_in = |text: &[u8]| memchr_iter(b'\n', text).count();
    let (mut line, mut at, mut start) = (0, 0, new.lines.start);
    for edit in diff_lines(old, text) {
        line += lines_in(&text[at..edit.inserted().start]);
        if line > new.lines.end {
            break;
        }
        let inserted = text[edit.inserted()].lines_with_terminator().count();
        (line, at) = (line + inserted, edit.inserted().end);
        if line >= new.lines.start {
            return None;
        }
        start = start + lines_in(&old[edit.removed()]) - inserted;
    }
    Some(start..start + new.lines.len())
}
