//! The lines that were deleted on the way to a version, and where they stood.

use std::ops::Range;

use crate::blame::credited;
use crate::step::text::Text;
use crate::text::has_word;
use crate::trace::{Piece, Reach, Tracer, Woven};
use crate::{Policy, Version};

/// A line that a version deleted, and did not just edit or move.
#[derive(Debug, Clone)]
pub struct RemovedLine<'h> {
    text: Vec<u8>,
    written_by: Version<'h>,
    removed_by: Version<'h>,
    /// The positions of the line, and a parent of the remover that has it.
    span: Range<u32>,
    holder: Version<'h>,
    lines_before: usize,
}

impl<'h> RemovedLine<'h> {
    /// Its bytes when it was deleted, with its line end.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The version that a blame named for it then.
    pub fn written_by(&self) -> Version<'h> {
        self.written_by
    }

    /// The version that deleted it.
    pub fn removed_by(&self) -> Version<'h> {
        self.removed_by
    }

    /// How many of today's lines stand before its place.
    pub fn lines_before(&self) -> usize {
        self.lines_before
    }

    /// The parent of the remover that last had it.
    #[doc(hidden)]
    pub fn holder(&self) -> Version<'h> {
        self.holder
    }

    /// The bytes of `lines` in their `holder`.
    #[doc(hidden)]
    pub fn ranges_in(holder: Version<'_>, lines: &[&Self]) -> Vec<Range<usize>> {
        let tracer = Tracer::new(holder, &Policy::new());
        let text = tracer.whole(tracer.top());
        lines.iter().map(|it| text.offset(it.span.start)..text.offset(it.span.end)).collect()
    }
}

impl<'h> Version<'h> {
    /// The lines that this version or an ancestor deleted, in the order in which they stood.
    ///
    /// Only those are looked for that stood within or next to one of `lines`, counted from 0.
    /// `policy` says who wrote them.
    pub fn removed_lines(self, lines: &[Range<usize>], policy: &Policy) -> Vec<RemovedLine<'h>> {
        let tracer = Tracer::new(self, policy);
        let head = tracer.whole(tracer.top());
        let text = Text::new(head.text.clone());
        let span = |lines: &Range<usize>| {
            let start = text.ranges(0..lines.start.min(text.len())).end;
            let start = start.checked_sub(1).map_or(0, |feed| head.position(feed).0 + 1);
            let next = (lines.end < text.len()).then(|| text.range(lines.end).end);
            start..next.map_or(u32::MAX, |next| head.position(next - 1).0 + 1)
        };
        let spans: Vec<_> = lines.iter().map(span).collect();
        let removers = tracer.touchers(&spans, tracer.top()).into_iter();
        let mut all: Vec<_> = removers.flat_map(|rank| removed_at(&tracer, rank, &spans)).collect();
        let lines_before = |gone: &Gone| text.line_at(head.offset(gone.piece.span.start));
        all.retain(|gone| lines.iter().any(|it| (it.start..=it.end).contains(&lines_before(gone))));
        // Two branches may have removed one line.
        all.sort_by_key(|gone| (gone.piece.span.start, gone.piece.span.end, gone.remover));
        all.dedup_by_key(|gone| gone.piece.span);

        let authors = credited(&tracer, all.iter().map(|gone| gone.piece));
        let lines = all.into_iter().zip(authors).map(|(gone, author)| RemovedLine {
            written_by: tracer.version(author),
            removed_by: tracer.version(gone.remover),
            span: gone.piece.span.start..gone.piece.span.end,
            holder: tracer.version(gone.piece.rank),
            lines_before: lines_before(&gone),
            text: gone.text,
        });
        lines.collect()
    }
}

/// A line of a parent, and the child that deleted it.
struct Gone {
    piece: Piece,
    text: Vec<u8>,
    remover: u32,
}

/// The lines in `spans` that the version of rank `remover` deleted, and no merge has brought back.
fn removed_at(tracer: &Tracer<'_>, remover: u32, spans: &[Range<u32>]) -> Vec<Gone> {
    let (mut found, number) = (Vec::new(), tracer.version(remover).number);
    let later = tracer.links.copies_in(0..u32::MAX).filter(|copy| {
        copy.rank > remover
            && tracer.is_merge(copy.rank)
            && has_word(tracer.text(&(copy.start..copy.end)))
            && tracer.lineage.ancestors(copy.rank).contains(remover)
    });
    let restored = Vec::from_iter(later.map(|it| it.source..it.source + (it.end - it.start)));
    for parent in tracer.parents(remover) {
        let Woven { step, old, .. } =
            tracer.with_sweep(|sweep| tracer.step(sweep, Some(parent), remover, Reach::Near(&[])));
        let (forward, text) = (step.forward(), step.forward().here());
        for line in forward.touched() {
            let piece = tracer.piece(parent, (&old, text), text.range(line), false);
            let Range { start, end } = old.positions(text.range(line));
            let mut removers =
                tracer.runs_of(piece.span).flat_map(|run| tracer.flat.table.iter(run.removers));
            if spans.iter().any(|span| span.contains(&start))
                && removers.any(|each| each == number)
                && !restored.iter().any(|source| source.start < end && start < source.end)
                && forward.line_sources(line).is_empty()
            {
                found.push(Gone { piece, text: text.line(line).to_vec(), remover });
            }
        }
    }
    found
}
