//! A step: how one text came from another, readable in both directions.
//!
//! Every question about what happened to some text is a walk over steps, so that all of them give
//! one account of it. A step starts from the tokens that both texts have, which a weave knows and a
//! diff finds. What those cannot say is worked out when it is first asked.
//!
//! | question | file |
//! |---|---|
//! | did only the layout change? | `layout.rs` |
//! | what was this line made from? | `lines.rs` |
//! | what were these lines? | `ranges.rs` |
//! | which function was this one? | `definitions.rs`, `likeness.rs` |
//! | where is this text? | `places.rs`, `tokens.rs` |
//! | which blocks were moved or copied? | `blocks.rs` |

pub(crate) mod blocks;
mod definitions;
mod layout;
pub(crate) mod likeness;
mod lines;
pub(crate) mod places;
pub(crate) mod ranges;
pub(crate) mod text;
mod tokens;

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::ops::Range;

use rapidhash::RapidHashMap;
use weave_tokenize::{Edit, Pairing, Syntax, diff};

use self::definitions::{Outlined, Vocabulary};
use self::layout::{Respaced, Solid};
use self::text::Text;

/// Bytes that both texts have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kept {
    pub(crate) here: usize,
    pub(crate) there: usize,
    pub(crate) len: usize,
    /// Those that are not moved ascend in both texts.
    pub(crate) is_moved: bool,
}

impl Kept {
    fn end(&self) -> usize {
        self.here + self.len
    }

    fn reversed(&self) -> Self {
        Self { here: self.there, there: self.here, ..*self }
    }
}

/// Bytes of the other text that stand for some of this one.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub(crate) range: Range<usize>,
    pub(crate) is_moved: bool,
}

/// One of a step's texts, and what has been found out about it.
struct Side {
    text: Text,
    /// By line.
    solids: OnceCell<Vec<OnceCell<Vec<Solid>>>>,
    outline: OnceCell<Outlined>,
    vocabulary: OnceCell<Vocabulary>,
    /// By the lines of a definition, the position of the one that frames it on the other side.
    frames: RefCell<RapidHashMap<Range<usize>, Option<usize>>>,
}

/// How a new text came from an old one.
pub struct Step {
    /// The old text and the new.
    sides: [Side; 2],
    syntax: Syntax,
    /// For each side, ascending: what stayed in place, and what the new text has from elsewhere.
    in_place: OnceCell<[Vec<Kept>; 2]>,
    moved: [Vec<Kept>; 2],
    pairing: OnceCell<Pairing>,
    respaced: OnceCell<Respaced>,
}

impl Step {
    /// The step between any two texts of one language.
    pub fn between(old: Vec<u8>, new: Vec<u8>, syntax: Syntax) -> Self {
        let sides = [old, new].map(|text| {
            let (solids, outline, vocabulary, frames) = Default::default();
            Side { text: Text::new(text), solids, outline, vocabulary, frames }
        });
        let (in_place, moved, pairing, respaced) = Default::default();
        Self { sides, syntax, in_place, moved, pairing, respaced }
    }

    /// Takes a weave's word for what was kept. It ascends, and `here` is in the new text.
    pub(crate) fn knowing(self, kept: Vec<Kept>) -> Self {
        let (moved, in_place): (Vec<_>, Vec<_>) = kept.into_iter().partition(|kept| kept.is_moved);
        let moved = [Vec::new(), moved];
        Self { in_place: both_ways(in_place).into(), moved, ..self }
    }

    /// Reads from the new text to the old.
    pub fn back(&self) -> Reading<'_> {
        Reading { step: self, side: 1 }
    }

    /// Reads from the old text to the new.
    pub fn forward(&self) -> Reading<'_> {
        Reading { step: self, side: 0 }
    }

    fn in_place(&self) -> &[Vec<Kept>; 2] {
        self.in_place.get_or_init(|| {
            let [old, new] = self.sides.each_ref().map(|side| &side.text.bytes[..]);
            let end = Edit::new(old.len()..old.len(), new.len()..new.len());
            let (mut there, mut here, mut kept) = (0, 0, Vec::new());
            for edit in diff(old, new, self.syntax).into_iter().chain([end]) {
                let len = edit.inserted().start - here;
                kept.extend((len > 0).then_some(Kept { here, there, len, is_moved: false }));
                (there, here) = (edit.removed().end, edit.inserted().end);
            }
            both_ways(kept)
        })
    }
}

fn both_ways(back: Vec<Kept>) -> [Vec<Kept>; 2] {
    [back.iter().map(Kept::reversed).collect(), back]
}

impl fmt::Debug for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("syntax", &self.syntax).finish_non_exhaustive()
    }
}

/// A [`Step`] in one direction: from the text *here* to the text *there*. Lines count from 0.
#[derive(Debug, Clone, Copy)]
pub struct Reading<'s> {
    step: &'s Step,
    side: usize,
}

impl<'s> Reading<'s> {
    /// The same step in the other direction.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }

    pub(crate) fn here(self) -> &'s Text {
        &self.step.sides[self.side].text
    }

    pub(crate) fn there(self) -> &'s Text {
        self.reversed().here()
    }

    fn in_place(self) -> &'s [Kept] {
        &self.step.in_place()[self.side]
    }

    /// What the other text has of `range`: first what stayed in place, and then what moved.
    fn kept_in(self, range: Range<usize>) -> impl Iterator<Item = Kept> {
        let all = [self.in_place(), &self.step.moved[self.side]].map(|all| {
            let first = all.partition_point(|kept| kept.end() <= range.start);
            all[first..].iter().take_while(move |kept| kept.here < range.end)
        });
        all.into_iter().flatten().map(move |kept| {
            let here = kept.here.max(range.start);
            let (there, len) = (kept.there + (here - kept.here), kept.end().min(range.end) - here);
            Kept { here, there, len, ..*kept }
        })
    }

    /// Where the byte at `offset` stands in the other text, or else would stand.
    fn place_of(self, offset: usize) -> usize {
        let before = &self.in_place()[..self.in_place().partition_point(|kept| kept.here < offset)];
        before.last().map_or(0, |kept| kept.there + kept.len.min(offset - kept.here))
    }

    /// The line there that is `line` itself: it has the same tokens, and no others.
    pub(crate) fn untouched(self, line: usize) -> Option<usize> {
        let range = self.here().range(line);
        let kept = self.kept_in(range.clone()).next().filter(|kept| !kept.is_moved)?;
        let other = self.there().line_at(kept.there);
        (kept.len == range.len() && self.there().line(other).len() == kept.len).then_some(other)
    }

    /// The lines that are not untouched, ascending.
    pub(crate) fn touched(self) -> impl Iterator<Item = usize> {
        let (text, mut next) = (self.here(), 0);
        // Only the first and the last line of some kept bytes can differ from those there.
        let inner = self.in_place().iter().map(|kept| text.lines_of(&(kept.here..kept.end())));
        let inner =
            inner.map(|lines| lines.start + 1..lines.end - 1).filter(|each| !each.is_empty());
        let others = inner
            .chain(std::iter::once(text.len()..text.len()))
            .flat_map(move |inner| std::mem::replace(&mut next, inner.end)..inner.start);
        others.filter(move |&line| self.untouched(line).is_none())
    }
}
