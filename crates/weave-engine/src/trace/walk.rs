//! The walk back through the steps that touched some text. Blame, the history of lines and a line's
//! earlier forms all take it, and differ only in where they stop.
//!
//! The weave says which version last touched a piece of text, so no other version is visited. That
//! version's step says what the piece was before, and the walk goes on from there, newest first.

use std::cell::OnceCell;
use std::collections::BinaryHeap;
use std::ops::Range;

use bstr::ByteSlice;

use super::steps::{Reach, Woven};
use super::{Branches, Line, Tracer};
use crate::Reading;
use crate::step::Source;
use crate::text::{is_solid, words};

/// Searching more removed text than this for each line would cost more than the step that it saves.
const MAX_SEARCHED: usize = 32 << 10;

/// Some text of one version.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Piece {
    pub(crate) rank: u32,
    pub(crate) span: Line,
    pub(crate) extent: Extent,
    /// Whose it is, for a walk that follows several things at once.
    pub(crate) owner: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// Adjacent tokens of a line.
    Part,
    Line,
    Lines,
    /// Lines that are a definition. It may have gone on in the text before the position `until`.
    Definition {
        until: u32,
    },
}

pub(crate) struct Walk<'t, 'h> {
    pub(crate) tracer: &'t Tracer<'h>,
    pub(crate) branches: Branches<'t, 'h>,
    /// Each is at a version that touched it.
    pending: BinaryHeap<Piece>,
    touches: Vec<u32>,
}

impl<'t, 'h> Walk<'t, 'h> {
    pub(crate) fn new(tracer: &'t Tracer<'h>) -> Self {
        Self {
            tracer,
            branches: Branches::new(tracer),
            pending: BinaryHeap::new(),
            touches: Vec::new(),
        }
    }

    /// Takes `piece` back to the version that last touched it, and has it wait there.
    pub(crate) fn follow(&mut self, piece: Piece) {
        let (tracer, Piece { rank: at, span, .. }) = (self.tracer, piece);
        let mut last_to_touch = |span| tracer.last_to_touch(span, at, &mut self.touches);
        let (rank, span) = match piece.extent {
            // A marker elsewhere on its line can make a comment of it.
            Extent::Part => (last_to_touch(tracer.line_of(span, at).unwrap_or(span)), span),
            Extent::Line => self.branches.trace(span, at),
            Extent::Lines => (tracer.first_with(last_to_touch(span), at), span),
            Extent::Definition { until } => {
                (tracer.first_with(last_to_touch(Line { end: until, ..span }), at), span)
            }
        };
        self.wait(Piece { rank, span, ..piece });
    }

    /// The same for a piece that is at that version already.
    pub(crate) fn wait(&mut self, piece: Piece) {
        self.pending.push(piece);
    }

    /// The pieces that wait at the newest version, from the last in the weave to the first.
    pub(crate) fn next_pieces(&mut self) -> Option<Vec<Piece>> {
        let mut pieces = vec![self.pending.pop()?];
        while self.pending.peek().is_some_and(|next| next.rank == pieces[0].rank) {
            pieces.extend(self.pending.pop());
        }
        pieces.dedup();
        Some(pieces)
    }
}

/// One version that a walk has reached, and its steps, which are read when they are needed.
pub(crate) struct Visit<'v, 'h> {
    pub(crate) tracer: &'v Tracer<'h>,
    rank: u32,
    /// Unless whole texts are wanted, the spans that will be asked about.
    near: Option<Vec<Range<u32>>>,
    steps: Vec<(Option<u32>, OnceCell<Woven>)>,
    /// All that the version removed, without white space.
    removed: OnceCell<Vec<u8>>,
}

/// The step from one parent of a [`Visit`]. A root has one from nothing.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'v> {
    tracer: &'v Tracer<'v>,
    parent: Option<u32>,
    woven: &'v Woven,
}

impl<'v> Edge<'v> {
    pub(crate) fn back(self) -> Reading<'v> {
        self.woven.step.back()
    }

    /// The bytes of `piece` in the child's text.
    pub(crate) fn range(self, piece: Piece) -> Range<usize> {
        self.woven.new.offset(piece.span.start)..self.woven.new.offset(piece.span.end)
    }

    /// What the parent has for a line or part of one, however the child changed it.
    pub(crate) fn made_from(self, piece: Piece) -> Vec<Source> {
        let range = Some(self.range(piece)).filter(|range| !range.is_empty());
        range.map_or_else(Vec::new, |range| self.back().edited(range))
    }

    /// The bytes `range` of the parent.
    pub(crate) fn piece(self, range: Range<usize>, is_definition: bool) -> Option<Piece> {
        let text = (&self.woven.old, self.back().there());
        Some(self.tracer.piece(self.parent?, text, range, is_definition))
    }

    /// The `sources` of the piece `of`, to be followed in its place.
    pub(crate) fn pieces(self, sources: &[Source], of: Piece) -> Vec<Piece> {
        let pieces = sources.iter().filter_map(|source| self.piece(source.range.clone(), false));
        pieces.map(|piece| Piece { owner: of.owner, ..piece }).collect()
    }
}

impl<'v, 'h> Visit<'v, 'h> {
    /// Visits the version at which `pieces` wait.
    pub(crate) fn new(tracer: &'v Tracer<'h>, pieces: &[Piece], whole: bool) -> Self {
        let rank = pieces[0].rank;
        let steps = tracer.parents_or_none(rank).map(|parent| (parent, OnceCell::new())).collect();
        let near = (!whole).then(|| pieces.iter().map(|it| it.span.start..it.span.end).collect());
        Self { tracer, rank, near, steps, removed: OnceCell::new() }
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        self.steps.iter().map(|&(parent, ref step)| {
            let reach = self.near.as_deref().map_or(Reach::Whole, Reach::Near);
            let read = || {
                self.tracer.with_sweep(|sweep| self.tracer.step(sweep, parent, self.rank, reach))
            };
            Edge { tracer: self.tracer, parent, woven: step.get_or_init(read) }
        })
    }

    pub(crate) fn is_ignored(&self) -> bool {
        self.tracer.ignored.contains(self.rank)
    }

    /// Where a line or part of one stood before, if the version changed only its layout, and that
    /// does not count. Layout never counts for less than a line.
    pub(crate) fn before_layout(&self, piece: Piece) -> Option<(Edge<'_>, Vec<Source>)> {
        if piece.extent == Extent::Line && !self.tracer.policy.ignores_space() || self.wrote(piece)
        {
            return None;
        }
        self.edges().find_map(|edge| {
            let range = Some(edge.range(piece)).filter(|range| !range.is_empty())?;
            Some((edge, edge.back().relaid(range)?))
        })
    }

    /// If the version is ignored, what each parent has for a line or part of one.
    pub(crate) fn before_ignored(&self, piece: Piece) -> Option<Vec<Piece>> {
        let earlier = |edge: Edge<'_>| edge.pieces(&edge.made_from(piece), piece);
        self.is_ignored().then(|| self.edges().flat_map(earlier).collect())
    }

    /// Whether the version put a word in `piece` that it took from nowhere, or made all of a piece
    /// that has no word. It mostly did, and this is far cheaper than a step.
    fn wrote(&self, Piece { span, .. }: Piece) -> bool {
        let (tracer, version) = (self.tracer, self.tracer.version(self.rank).number);
        let mut copies = tracer.links.copies_in(span.start..span.end);
        if self.steps.len() > 1 || copies.any(|copy| copy.rank == self.rank) {
            return false;
        }
        let removed = self.removed.get_or_init(|| {
            let touched = tracer.with_sweep(|sweep| sweep.touched_by(version).to_vec());
            let runs = touched.into_iter().map(|run| &tracer.flat.runs[run as usize]);
            let removed = runs.filter(|run| run.inserter != version);
            removed
                .flat_map(|run| &tracer.flat.text[run.range()])
                .filter(is_solid)
                .copied()
                .collect()
        });
        let own = tracer.runs_of(span).filter(|run| run.inserter == version);
        let own = own.map(|run| run.start.max(span.start)..run.end.min(span.end));
        let mut words = own.clone().flat_map(|part| words(tracer.text(&part))).peekable();
        let is_new =
            |word| !removed.contains_str(word) && !tracer.syntax(self.rank).is_comment_marker(word);
        match words.peek() {
            None => own.map(|part| part.len()).sum::<usize>() == (span.start..span.end).len(),
            Some(_) => removed.len() <= MAX_SEARCHED && words.any(is_new),
        }
    }
}
