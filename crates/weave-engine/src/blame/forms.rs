//! What a line read like before: the walk, through every change, along one line.

use super::BlameLine;
use crate::Version;
use crate::step::Source;
use crate::trace::{Extent, Piece, Visit, Walk};

impl<'h> BlameLine<'_, 'h> {
    /// The line as it is and as it was, newest first, each form with the version that made it.
    ///
    /// Where it was made from several lines, the earlier form is the one that gave it most. The forms
    /// end where the line was new. They are those of this file, and no commit is passed over.
    pub fn forms(self) -> impl Iterator<Item = (Version<'h>, Vec<u8>)> {
        let (tracer, span) = (&self.blame.tracer, self.blame.entries[self.index].line);
        let (mut walk, mut last) = (Walk::new(tracer), None::<Piece>);
        walk.follow(Piece { rank: tracer.top(), span, extent: Extent::Line, owner: 0 });
        std::iter::from_fn(move || {
            if let Some(last) = last.take() {
                let visit = Visit::new(tracer, &[last], false);
                let earlier = visit.edges().find_map(|edge| {
                    let sources = edge.made_from(last).into_iter();
                    let most = sources.rev().max_by_key(|source| source.range.len())?;
                    let range = edge.back().there().widened(&most.range);
                    edge.pieces(&[Source { range, ..most }], last).pop()
                });
                walk.follow(earlier?);
            }
            let Piece { rank, span, .. } = *last.insert(walk.next_pieces()?.pop()?);
            Some((tracer.version(rank), tracer.excerpt(span, &tracer.lineage.ancestors(rank)).text))
        })
    }
}
