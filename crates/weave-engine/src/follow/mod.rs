//! The history of some lines: the walk, through every change.

mod past;
mod snippet;

use std::ops::Range;

use self::past::Past;
pub use self::snippet::Snippet;
use crate::step::ranges::united;
use crate::trace::{Extent, Piece, Tracer, Visit, Walk};
use crate::{Policy, Version};

/// Below this likeness, most of a function's words are new, and it may as well have come from
/// another file.
const DOUBTFUL: f32 = 0.6;

/// What the history of some lines sees through. By default, nothing. A [`Policy`] can say more.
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

/// What one version did to one range of lines.
#[derive(Debug, Clone)]
pub struct LineChange<'h> {
    version: Version<'h>,
    new: Snippet,
    old: Snippet,
    likeness: f32,
    is_definition: bool,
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

    /// Whether the lines are one function or other definition, which has one past as a whole.
    pub fn is_definition(&self) -> bool {
        self.is_definition
    }

    /// If the lines are new, or little like what they were, the likeness that lines of another file
    /// must beat to be taken for them, from 0 to 1.
    pub fn doubt(&self) -> Option<f32> {
        (self.likeness < DOUBTFUL).then_some(self.likeness)
    }
}

impl<'h> Version<'h> {
    /// Like [`Version::line_history_with`]. `claim` is asked only about the changes that have a
    /// [doubt](LineChange::doubt), and gets their version, the lines, and the likeness that
    /// [`Snippet::find_in`] must beat.
    pub fn line_history(
        self,
        ranges: impl IntoIterator<Item = Range<usize>>,
        options: LineHistoryOptions,
        mut claim: impl FnMut(Version<'h>, &Snippet, f32) -> bool,
    ) -> Vec<LineChange<'h>> {
        let policy =
            Policy::new().ignore_space(options.ignore_space).follow_moves(options.follow_moves);
        self.line_history_with(ranges, &policy, |change| {
            change.doubt().is_some_and(|to_beat| claim(change.version, &change.new, to_beat))
        })
    }

    /// The changes to `ranges` of this version's lines, counted from 0, children before parents.
    /// A change of white space within a string is among them under any policy.
    ///
    /// A merge is there only if it left a line that no parent has, or dropped one that all have.
    ///
    /// `claim` sees each change. If it returns `true`, the lines came from elsewhere, and are
    /// followed no further here.
    pub fn line_history_with(
        self,
        ranges: impl IntoIterator<Item = Range<usize>>,
        policy: &Policy,
        mut claim: impl FnMut(&LineChange<'h>) -> bool,
    ) -> Vec<LineChange<'h>> {
        let tracer = Tracer::new(self, policy);
        let (mut walk, mut changes) = (Walk::new(&tracer), Vec::<LineChange<'h>>::new());
        past::starts(&tracer, united(Vec::from_iter(ranges)))
            .into_iter()
            .for_each(|it| walk.follow(it));
        while let Some(pieces) = walk.next_pieces() {
            let visit = Visit::new(&tracer, &pieces, true);
            for piece in joined(pieces) {
                let Past { change, earlier } = Past::of(&visit, piece);
                // Two parts of one line are one change.
                let is_known = |new: &LineChange<'_>| {
                    changes
                        .last()
                        .is_some_and(|it| (it.version, &it.new) == (new.version, &new.new))
                };
                let change = change.filter(|change| !is_known(change));
                if !change.as_ref().is_some_and(&mut claim) {
                    earlier.into_iter().for_each(|piece| walk.follow(piece));
                }
                changes.extend(change);
            }
        }
        changes
    }
}

/// Puts pieces in order. Branches may have led to the same lines, and those become one piece.
fn joined(mut pieces: Vec<Piece>) -> Vec<Piece> {
    pieces.sort_unstable_by_key(|piece| (piece.span.start, std::cmp::Reverse(piece.span.end)));
    pieces.dedup_by(|next, kept| {
        let overlaps =
            next.span.start < kept.span.end && kept.extent.max(next.extent) >= Extent::Lines;
        if overlaps && next.span.end > kept.span.end {
            (kept.span.end, kept.extent) = (next.span.end, Extent::Lines);
        }
        overlaps
    });
    pieces
}
