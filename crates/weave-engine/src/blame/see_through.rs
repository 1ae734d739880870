//! Seeing through white space and ignored commits: the walk stops at the first change that counts.
//!
//! A line may have been made from several pieces, and the newest version that counts for any of them
//! wins. The way back from a version never depends on which others are ignored, so ignoring one more
//! cannot make a line newer.

use super::{Credit, Entry};
use crate::trace::{Visit, Walk};

/// What became of a line on its way back through the ignored commits.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    pub(super) passed_ignored: bool,
    pub(super) is_unblamable: bool,
}

/// Gives new credit to the entries whose pieces wait in `walk`.
pub(super) fn reconsider(mut walk: Walk<'_, '_>, entries: &mut [Entry]) {
    let (tracer, mut is_settled) = (walk.tracer, Vec::new());
    while let Some(pieces) = walk.next_pieces() {
        is_settled.resize(entries.len(), false);
        let visit = Visit::new(tracer, &pieces, false);
        for piece in pieces {
            if is_settled[piece.owner] {
                continue;
            }
            let Entry { credit, passage, .. } = &mut entries[piece.owner];
            *credit = Credit { rank: piece.rank, position: piece.span.start };
            let earlier = match visit.before_layout(piece) {
                Some((edge, sources)) => Some(edge.pieces(&sources, piece)),
                None => visit
                    .before_ignored(piece)
                    .inspect(|earlier| passage.passed_ignored |= !earlier.is_empty()),
            };
            // If only ignored commits made the line, it stays with the oldest.
            passage.is_unblamable = earlier.as_ref().is_some_and(Vec::is_empty);
            is_settled[piece.owner] = earlier.is_none();
            earlier.into_iter().flatten().for_each(|piece| walk.follow(piece));
        }
    }
}
