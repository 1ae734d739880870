//! The difference between two scopes of a weave.

mod hunk;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use memchr::memchr_iter;
use weave_tokenize::{Algorithm, Edit, Syntax};

pub use self::hunk::DiffHunk;
use crate::blob::with_slot_0;
use crate::text::{line_end, line_start, starts_line};
use crate::weave::flat::FlatWeave;
use crate::{Scope, Weave};

/// Changes this few lines apart are compared as one block.
const NEAR: usize = 6;

/// Two texts, and the tokens in which they differ.
#[derive(Clone)]
pub struct Diff {
    pub(crate) old: Vec<u8>,
    pub(crate) new: Vec<u8>,
    /// Whole lines of both texts, outside which they are equal.
    regions: Vec<Edit>,
    algorithm: Algorithm,
    /// Aligning tokens is most of the cost, and a plain patch does without.
    edits: OnceLock<Vec<Edit>>,
    pub(crate) tokens: Tokens,
}

/// Where a diff gets its token boundaries and tags.
#[derive(Clone)]
pub(crate) enum Tokens {
    /// From lexing the lines that are shown, so that tags suit the text as it stands.
    Lexed(Syntax),
    /// From the weave: the token ends of both texts.
    Stored { old: Vec<u8>, new: Vec<u8> },
}

/// Whole lines of both texts, and the edits within them.
pub(crate) struct Block {
    pub(crate) old: Range<usize>,
    pub(crate) new: Range<usize>,
    pub(crate) edits: Range<usize>,
}

impl Diff {
    /// The tokens that only one of two scopes shows, exactly as the weave has them.
    pub fn of_weave(weave: &Weave<'_>, from: &Scope, to: &Scope) -> Self {
        let (flat, from, to) = (FlatWeave::from_weave(weave), &with_slot_0(from), &with_slot_0(to));
        let [old, new] = [from, to].map(|scope| {
            let mut token_ends = Vec::new();
            flat.produce(flat.token_ends(), |slot| scope.contains(slot), &mut token_ends);
            token_ends
        });
        Self::scan(&flat, from, to, Tokens::Stored { old, new })
    }

    /// Compares two texts that share no history.
    pub fn of_texts(old: Vec<u8>, new: Vec<u8>, syntax: Syntax) -> Self {
        let regions = vec![Edit::new(0..old.len(), 0..new.len())];
        let (algorithm, edits) = Default::default();
        Self { old, new, regions, algorithm, edits, tokens: Tokens::Lexed(syntax) }
    }

    /// Compares the same two texts afresh, with their lines aligned by `algorithm`.
    #[must_use]
    pub fn realigned(self, algorithm: Algorithm) -> Self {
        let syntax = self.syntax();
        Self { algorithm, ..Self::of_texts(self.old, self.new, syntax) }
    }

    /// The weave says where two scopes differ. But text that was removed and written again is
    /// different tokens there, and no change to a reader, so each such place is compared afresh.
    pub(crate) fn readable(flat: &FlatWeave, from: &Scope, to: &Scope, syntax: Syntax) -> Self {
        let diff = Self::scan(flat, from, to, Tokens::Lexed(syntax));
        let blocks = if diff.old == diff.new { Vec::new() } else { diff.blocks(NEAR) };
        let regions = blocks.into_iter().map(|block| Edit::new(block.old, block.new)).collect();
        Self { regions, edits: OnceLock::new(), ..diff }
    }

    fn scan(flat: &FlatWeave, from: &Scope, to: &Scope, tokens: Tokens) -> Self {
        let (mut old, mut new, mut edits) = (Vec::new(), Vec::new(), Vec::new());
        let mut start = None;
        for run in &flat.runs {
            let [in_old, in_new] = [from, to].map(|scope| flat.shows(run, |by| scope.contains(by)));
            if in_old != in_new {
                start.get_or_insert((old.len(), new.len()));
            } else if in_old && let Some((old_start, new_start)) = start.take() {
                edits.push(Edit::new(old_start..old.len(), new_start..new.len()));
            }
            for (text, shows) in [(&mut old, in_old), (&mut new, in_new)] {
                if shows {
                    text.extend_from_slice(&flat.text[run.range()]);
                }
            }
        }
        edits.extend(start.map(|(a, b)| Edit::new(a..old.len(), b..new.len())));
        let regions = vec![Edit::new(0..old.len(), 0..new.len())];
        Self { old, new, regions, algorithm: Algorithm::default(), edits: edits.into(), tokens }
    }

    /// The text before.
    pub fn old_text(&self) -> &[u8] {
        &self.old
    }

    /// The text after.
    pub fn new_text(&self) -> &[u8] {
        &self.new
    }

    /// Whether nothing changed.
    pub fn is_empty(&self) -> bool {
        match self.tokens {
            Tokens::Lexed(_) => self.old == self.new,
            Tokens::Stored { .. } => self.edits().is_empty(),
        }
    }

    /// The lines that changed, as bytes of the old text and of the new. No tokens are aligned for
    /// this, so it is quicker than [`Diff::hunks`], and may draw the changes otherwise.
    pub fn changed_lines(&self) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let edits = self.algorithm.diff_lines(&self.old, &self.new);
        edits.into_iter().map(|edit| (edit.removed(), edit.inserted()))
    }

    fn edits(&self) -> &[Edit] {
        self.edits.get_or_init(|| {
            let refine =
                |region| refine_by(&self.old, &self.new, region, self.syntax(), self.algorithm);
            self.regions.iter().flat_map(refine).collect()
        })
    }

    fn syntax(&self) -> Syntax {
        if let Tokens::Lexed(syntax) = self.tokens { syntax } else { Syntax::default() }
    }

    /// The changes, each with `context` unchanged lines around it. Hunks that would touch are one.
    pub fn hunks(&self, context: usize) -> impl Iterator<Item = DiffHunk<'_>> {
        let (mut old_at, mut new_at, mut lines_before) = (0, 0, (0, 0));
        self.blocks(context.saturating_mul(2)).into_iter().map(move |block| {
            let (before, after) = (&self.old[..block.old.start], &self.old[block.old.end..]);
            let lead =
                before.len() - memchr_iter(b'\n', before).nth_back(context).map_or(0, |at| at + 1);
            let trail = match context.checked_sub(1) {
                Some(last) => memchr_iter(b'\n', after).nth(last).map_or(after.len(), |at| at + 1),
                None => 0,
            };
            let grow = |range: Range<usize>| range.start - lead..range.end + trail;
            let block = Block { old: grow(block.old), new: grow(block.new), edits: block.edits };
            lines_before.0 += memchr_iter(b'\n', &self.old[old_at..block.old.start]).count();
            lines_before.1 += memchr_iter(b'\n', &self.new[new_at..block.new.start]).count();
            (old_at, new_at) = (block.old.start, block.new.start);
            DiffHunk::new(self, block, lines_before)
        })
    }

    /// Both texts whole, as one hunk.
    pub fn full(&self) -> DiffHunk<'_> {
        let block =
            Block { old: 0..self.old.len(), new: 0..self.new.len(), edits: 0..self.edits().len() };
        DiffHunk::new(self, block, (0, 0))
    }

    /// Grows edits to whole lines, and joins those with at most `near` unchanged lines between.
    fn blocks(&self, near: usize) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        let mut equal_start = 0;
        for (index, edit) in self.edits().iter().enumerate() {
            let (old, new) = (edit.removed(), edit.inserted());
            let equal_end =
                self.edits().get(index + 1).map_or(self.old.len(), |next| next.removed().start);
            let (before, after) =
                (&self.old[equal_start..old.start], &self.old[old.end..equal_end]);
            let lead = before.len() - line_start(before, before.len());
            let trail = match starts_line(&self.old, old.end) && starts_line(&self.new, new.end) {
                true => 0,
                false => line_end(after, 0),
            };
            let (start, new_start) = (old.start - lead, new.start - lead);
            let is_near = |last: &&mut Block| {
                last.old.end >= start
                    || memchr_iter(b'\n', &self.old[last.old.end..start]).nth(near).is_none()
            };
            let block = match blocks.last_mut().filter(is_near) {
                Some(last) => last,
                None => blocks.push_mut(Block {
                    old: start..start,
                    new: new_start..new_start,
                    edits: index..index,
                }),
            };
            (block.old.end, block.new.end, block.edits.end) =
                (old.end + trail, new.end + trail, index + 1);
            equal_start = old.end;
        }
        blocks
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diff").field("edits", &self.edits()).finish_non_exhaustive()
    }
}

/// Compares the two sides of `lines` by token, and returns edits in the offsets of the whole texts.
pub(crate) fn refine(old: &[u8], new: &[u8], lines: &Edit, syntax: Syntax) -> Vec<Edit> {
    refine_by(old, new, lines, syntax, Algorithm::default())
}

fn refine_by(
    old: &[u8],
    new: &[u8],
    lines: &Edit,
    syntax: Syntax,
    algorithm: Algorithm,
) -> Vec<Edit> {
    let shift =
        |range: Range<usize>, by: Range<usize>| by.start + range.start..by.start + range.end;
    let edits = algorithm.diff(&old[lines.removed()], &new[lines.inserted()], syntax);
    let place = |edit: Edit| {
        Edit::new(shift(edit.removed(), lines.removed()), shift(edit.inserted(), lines.inserted()))
    };
    edits.into_iter().map(place).collect()
}
