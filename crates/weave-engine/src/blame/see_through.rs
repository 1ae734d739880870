//! Seeing through white space and ignored commits, one version at a time.
//!
//! A line is traced to the version that last touched it. If that version does not count, the search
//! goes on from where the text stood in its parents, and the newest version that counts wins. The
//! way back from a version never depends on which others are ignored, so ignoring one more cannot
//! make a line newer.

use std::collections::BTreeMap;

use rapidhash::RapidHashMap;
use weave_dag::Scope;
use weave_tokenize::{Likeness, pair_lines};

use super::branches::Branches;
use super::pieces::{Piece, Sources};
use super::respaced::Respaced;
use super::trace::{Line, Tracer};
use super::{BlameOptions, Credit};
use crate::text::is_solid;

/// The share of its words that a line must have from re-wrapped lines, to be made from those.
const MIN_REWRAPPED: f32 = 0.5;
/// The same for one whole line, with which the pairing did not pair it.
const MIN_UNPAIRED: f32 = 0.9;

/// What became of a line on its way back through the ignored commits.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    pub(super) passed_ignored: bool,
    pub(super) is_unblamable: bool,
}

/// A changed line of an ignored commit, and the parent's line that it was, by their first positions.
struct Paired {
    new: u32,
    old: u32,
    is_beyond_doubt: bool,
}

pub(super) struct SeeThrough<'t, 'h> {
    tracer: &'t Tracer<'h>,
    /// It is there if white space is ignored.
    respaced: Option<Respaced<'t, 'h>>,
    ignored_ranks: Scope,
    /// By the ranks of an ignored commit and of a parent.
    pairings: RapidHashMap<(u32, u32), Vec<Paired>>,
}

impl<'t, 'h> SeeThrough<'t, 'h> {
    pub(super) fn new(tracer: &'t Tracer<'h>, options: &BlameOptions) -> Self {
        let ignored = options.ignored.iter().filter_map(|&id| tracer.head.history.get(id));
        let ignored_ranks =
            ignored.filter_map(|version| tracer.lineage.rank(version.number)).collect();
        let respaced = options.ignore_space.then(|| Respaced::new(tracer));
        Self { tracer, respaced, ignored_ranks, pairings: RapidHashMap::default() }
    }

    /// Given the version that made `line` exactly what it is, finds the one that counts.
    #[inline]
    pub(super) fn reconsider(
        &mut self,
        branches: &mut Branches<'_, '_>,
        (rank, line): (u32, Line),
        is_plain: bool,
    ) -> (Credit, Passage) {
        // A line that one version wrote whole has no tokens to lead further back.
        let counts =
            |respaced: &mut Respaced<'_, '_>| is_plain && respaced.before(line, rank).is_none();
        if self.respaced.as_mut().is_none_or(counts) && !self.ignored_ranks.contains(rank) {
            return (Credit { rank, position: line.start }, Passage::default());
        }
        self.search(branches, Piece { rank, span: line, is_whole: true })
    }

    fn search(&mut self, branches: &mut Branches<'_, '_>, mut piece: Piece) -> (Credit, Passage) {
        let (mut pending, mut touches) = (BTreeMap::new(), Vec::new());
        let (mut passed_ignored, mut is_unblamable) = (false, false);
        loop {
            let mut earlier = self.before_layout_change(piece);
            if earlier.is_empty() {
                if !self.ignored_ranks.contains(piece.rank) {
                    break;
                }
                earlier = self.before_ignored_change(piece);
                passed_ignored |= !earlier.is_empty();
            }
            for source @ Piece { rank, span, is_whole } in earlier {
                let (rank, span) = match is_whole {
                    true => branches.trace(span, rank),
                    // A marker elsewhere on its line can make a comment of it.
                    false => {
                        let line = self.tracer.line_of(source).unwrap_or(span);
                        (self.tracer.last_to_touch(line, rank, &mut touches), span)
                    }
                };
                pending.insert((rank, span.start, span.end), Piece { rank, span, is_whole });
            }
            // If only ignored commits made the line, it stays with the oldest.
            let Some((_, newest)) = pending.pop_last() else {
                is_unblamable = true;
                break;
            };
            piece = newest;
        }
        let credit = Credit { rank: piece.rank, position: piece.span.start };
        (credit, Passage { passed_ignored, is_unblamable })
    }

    /// Where the text stood before, if its version changed only its layout, and that does not count.
    /// Layout never counts for less than a line.
    fn before_layout_change(&mut self, piece: Piece) -> Vec<Piece> {
        let tracer = self.tracer;
        if piece.is_whole {
            let Some(respaced) = &mut self.respaced else { return Vec::new() };
            let found = tracer.find_in_parents(piece.span, piece.rank, is_solid);
            if let Some((rank, span)) = found.or_else(|| respaced.before(piece.span, piece.rank)) {
                return vec![Piece { rank, span, is_whole: true }];
            }
        }
        // Between two whole lines, a comment's marker is no layout.
        let is_layout = |sources: &Sources| {
            (sources.are_rewrapped() || !piece.is_whole) && sources.differ_only_in_layout()
        };
        let mut sources = tracer.parents(piece.rank).filter_map(|at| tracer.sources(piece, at));
        sources.find(is_layout).map_or_else(Vec::new, |sources| sources.pieces)
    }

    /// What an ignored commit made the piece from, in each parent. It is nothing if it is really new.
    fn before_ignored_change(&mut self, piece: Piece) -> Vec<Piece> {
        let (tracer, mut earlier) = (self.tracer, Vec::new());
        for parent in tracer.parents(piece.rank) {
            let partner =
                tracer.line_of(piece).and_then(|line| self.partner(line, piece.rank, parent));
            let least = |sources: &Sources| match partner {
                Some((_, true)) if piece.is_whole => None,
                _ if sources.are_rewrapped() || !piece.is_whole => Some(MIN_REWRAPPED),
                Some(_) => None,
                None => Some(MIN_UNPAIRED),
            };
            let sources = tracer.sources(piece, parent).filter(|sources| {
                least(sources).is_some_and(|least| sources.share_of_words() >= least)
            });
            match (sources, partner) {
                (Some(sources), _) => earlier.extend(sources.pieces),
                (None, Some((span, _))) => {
                    earlier.push(Piece { rank: parent, span, is_whole: true })
                }
                (None, None) => {}
            }
        }
        earlier
    }

    /// The line of `parent` that `line` of `child` was, and whether that is beyond doubt.
    fn partner(&mut self, line: Line, child: u32, parent: u32) -> Option<(Line, bool)> {
        let tracer = self.tracer;
        let pairs =
            self.pairings.entry((child, parent)).or_insert_with(|| pair(tracer, child, parent));
        let paired = &pairs[pairs.binary_search_by_key(&line.start, |paired| paired.new).ok()?];
        let old = tracer.line_at(paired.old, &tracer.lineage.ancestors(parent))?;
        Some((old, paired.is_beyond_doubt))
    }
}

/// Pairs the texts afresh: the weave says nothing of moves, nor of lines that kept no token.
fn pair(tracer: &Tracer<'_>, child: u32, parent: u32) -> Vec<Paired> {
    let all = tracer.span(0..tracer.flat.text.len() as u32);
    let [old, new] =
        [parent, child].map(|rank| tracer.excerpt(all, &tracer.lineage.ancestors(rank)));
    let pairing = pair_lines(&old.text, &new.text);
    let changed = pairing.pairs().filter_map(|pair| {
        let (old_range, new_range) =
            (pairing.old_range(pair.old_line()), pairing.new_range(pair.new_line()));
        let len = new_range.len();
        let ((old, old_room), (new, new_room)) =
            (old.position(old_range.start), new.position(new_range.start));
        let is_untouched =
            old == new && old_room.min(new_room) >= len && pair.likeness() == Likeness::Equal;
        let is_beyond_doubt =
            pair.likeness() != Likeness::Similar && (pair.is_certain() || !pair.is_moved());
        (!is_untouched).then_some(Paired { new, old, is_beyond_doubt })
    });
    changed.collect()
}
