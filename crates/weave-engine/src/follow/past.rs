//! What one version did to one piece of text, and what the piece was before.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;

use super::{LineChange, Snippet};
use crate::step::Source;
use crate::step::ranges::united;
use crate::step::text::Text;
use crate::text::{is_solid, weight};
use crate::trace::{Edge, Extent, Piece, Tracer, Visit};
use crate::{Policy, Step};

/// The pieces that `ranges` of the head's lines are.
pub(super) fn starts(tracer: &Tracer<'_>, ranges: Vec<Range<usize>>) -> Vec<Piece> {
    let (top, excerpt) = (tracer.top(), tracer.whole(tracer.top()));
    let step = Step::between(Vec::new(), excerpt.text.clone(), tracer.syntax(top));
    let text = step.back().here();
    let ranges = ranges.into_iter().map(|lines| lines.start..lines.end.min(text.len()));
    let pieces = ranges.filter(|lines| !lines.is_empty()).map(|lines| {
        let is_definition = lines.len() > 1 && step.back().definition(&lines).is_some();
        tracer.piece(top, (&excerpt, text), text.ranges(lines), is_definition)
    });
    pieces.collect()
}

pub(super) struct Past<'h> {
    /// There is none if nothing changed that counts.
    pub(super) change: Option<LineChange<'h>>,
    pub(super) earlier: Vec<Piece>,
}

/// What one parent had of a piece.
struct Had<'v> {
    edge: Edge<'v>,
    sources: Vec<Source>,
    /// For a definition, how alike the one there is, or 0 if there is none.
    likeness: Option<f32>,
}

impl<'h> Past<'h> {
    pub(super) fn of(visit: &Visit<'_, 'h>, piece: Piece) -> Self {
        match piece.extent {
            Extent::Part | Extent::Line => Self::of_line(visit, piece),
            _ => Self::of_lines(visit, piece),
        }
    }

    /// This takes the turns that a blame takes, so the version that a blame names is listed.
    fn of_line(visit: &Visit<'_, 'h>, piece: Piece) -> Self {
        if let Some((edge, sources)) = visit.before_layout(piece) {
            let is_listed = edge.back().alters_string(edge.range(piece), &sources);
            let had = [Had { edge, sources, likeness: None }];
            let change = is_listed.then(|| change(visit, piece, &had));
            return Self { change, earlier: edge.pieces(&had[0].sources, piece) };
        }
        if let Some(earlier) = visit.before_ignored(piece).filter(|earlier| !earlier.is_empty()) {
            return Self { change: None, earlier };
        }
        let follow_moves = visit.tracer.policy.least_moved().is_some();
        let had = visit.edges().map(|edge| {
            let mut sources = edge.made_from(piece);
            sources.retain(|source| follow_moves || !source.is_moved);
            if sources.is_empty() {
                let replaced =
                    edge.back().replaced(edge.back().here().lines_of(&edge.range(piece)));
                sources.extend(replaced.map(|range| Source { range, is_moved: false }));
            }
            Had { edge, sources, likeness: None }
        });
        Self::changed(visit, piece, &Vec::from_iter(had), true)
    }

    fn of_lines(visit: &Visit<'_, 'h>, piece: Piece) -> Self {
        let (policy, mut all) = (&visit.tracer.policy, Vec::new());
        for edge in visit.edges() {
            let had = Had::of_lines(edge, piece, policy);
            // As in blame, the first parent that has the lines answers for them alone.
            if had.is_same(piece, policy) {
                return Self::changed(visit, piece, &[had], false);
            }
            all.push(had);
        }
        let having: Vec<_> = all.iter().filter(|had| !had.sources.is_empty()).collect();
        let is_listed = match having.len() {
            0 => true,
            _ if visit.is_ignored() => false,
            1 => true,
            _ => is_own_change(&all[0].new_lines(piece).text, &having, policy),
        };
        Self::changed(visit, piece, &all, is_listed)
    }

    fn changed(visit: &Visit<'_, 'h>, piece: Piece, all: &[Had<'_>], is_listed: bool) -> Self {
        let earlier = all.iter().flat_map(|had| {
            let (text, is_definition) = (had.edge.back().there(), had.likeness > Some(0.0));
            had.lines()
                .into_iter()
                .filter_map(move |lines| had.edge.piece(text.ranges(lines), is_definition))
        });
        Self { change: is_listed.then(|| change(visit, piece, all)), earlier: earlier.collect() }
    }
}

fn change<'h>(visit: &Visit<'_, 'h>, piece: Piece, all: &[Had<'_>]) -> LineChange<'h> {
    let new = all[0].new_lines(piece);
    let old = all.iter().find_map(Had::old_lines).unwrap_or_else(|| {
        let place = all[0].edge.back().gap_around(&new.lines).1.start;
        Snippet { lines: place..place, text: Vec::new() }
    });
    let likeness = |had: &Had<'_>| had.likeness.unwrap_or(f32::from(!had.sources.is_empty()));
    LineChange {
        version: visit.tracer.version(piece.rank),
        new,
        old,
        likeness: all.iter().map(likeness).fold(0.0, f32::max),
        is_definition: all[0].likeness.is_some(),
    }
}

impl<'v> Had<'v> {
    fn of_lines(edge: Edge<'v>, piece: Piece, policy: &Policy) -> Self {
        let (back, follow_moves) = (edge.back(), policy.least_moved().is_some());
        let lines = back.here().lines_of(&edge.range(piece));
        let own =
            matches!(piece.extent, Extent::Definition { .. }).then(|| back.definition(&lines));
        let Some(own) = own.flatten() else {
            return Self { edge, sources: back.carry(lines, follow_moves), likeness: None };
        };
        if let Some((other, likeness)) = back.counterpart(own, !follow_moves) {
            let sources = vec![back.carry_definition(&lines, (own, other))];
            return Self { edge, sources, likeness: Some(likeness) };
        }
        // A new function may have been cut out of another, but a brace or a `return` makes it no part of that.
        let is_kept =
            |&line: &usize| back.sources(line).iter().any(|it| follow_moves || !it.is_moved);
        let kept: usize =
            lines.clone().filter(is_kept).map(|line| weight(back.here().line(line))).sum();
        let sources =
            if kept >= policy.least_block() { back.carry(lines, follow_moves) } else { Vec::new() };
        Self { edge, sources, likeness: Some(0.0) }
    }

    /// Whether nothing that counts has changed.
    fn is_same(&self, piece: Piece, policy: &Policy) -> bool {
        let (back, range) = (self.edge.back(), self.edge.range(piece));
        let old = self.sources.iter().flat_map(|source| &back.there().bytes[source.range.clone()]);
        let is_whole = |source: &Source| source.range == back.there().widened(&source.range);
        old.eq(&back.here().bytes[range.clone()]) && self.sources.iter().all(is_whole)
            || policy.ignores_space()
                && !self.sources.is_empty()
                && back.is_layout(range.clone(), &self.sources)
                && !back.alters_string(range, &self.sources)
    }

    /// The lines that hold the sources, ascending, with neighbours joined.
    fn lines(&self) -> Vec<Range<usize>> {
        let lines =
            self.sources.iter().map(|source| self.edge.back().there().lines_of(&source.range));
        let reaching = united(lines.map(|lines| lines.start..lines.end + 1).collect());
        reaching.into_iter().map(|lines| lines.start..lines.end - 1).collect()
    }

    fn old_lines(&self) -> Option<Snippet> {
        let snippets =
            self.lines().into_iter().map(|lines| snippet(self.edge.back().there(), lines));
        snippets.reduce(Snippet::joined)
    }

    fn new_lines(&self, piece: Piece) -> Snippet {
        let text = self.edge.back().here();
        snippet(text, text.lines_of(&self.edge.range(piece)))
    }
}

fn snippet(text: &Text, lines: Range<usize>) -> Snippet {
    Snippet { text: text.bytes[text.ranges(lines.clone())].to_vec(), lines }
}

/// Whether a merge that has the lines `new` did more than combine those that its parents had.
fn is_own_change(new: &[u8], parents: &[&Had<'_>], policy: &Policy) -> bool {
    let lines_of = |text: &[u8]| -> RapidHashSet<Vec<u8>> {
        let counts = |byte: &&u8| !policy.ignores_space() || is_solid(byte);
        let lines = text.lines().map(|line| line.iter().filter(counts).copied().collect());
        lines.filter(|line: &Vec<u8>| !line.is_empty()).collect()
    };
    let had: Vec<_> =
        parents.iter().map(|had| lines_of(&had.old_lines().unwrap_or_default().text)).collect();
    let has = lines_of(new);
    let all_had = |line: &&Vec<u8>| had.iter().all(|lines| lines.contains(*line));
    has.iter().any(|line| !had.iter().any(|lines| lines.contains(line)))
        || had[0].iter().filter(all_had).any(|line| !has.contains(line))
}
