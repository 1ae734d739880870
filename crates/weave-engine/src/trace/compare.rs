//! Comparing two versions afresh, within some positions of the weave.

use std::ops::Range;

use bstr::ByteSlice;
use weave_dag::Ancestors;
use weave_tokenize::{Edit, diff_lines};

use super::{Line, Tracer};

impl Tracer<'_> {
    /// The lines of `child` within `window` that a diff finds in `parent`, each with that line.
    pub(crate) fn equal_lines(
        &self,
        parent: u32,
        child: u32,
        window: &Range<u32>,
    ) -> Vec<(Line, Line)> {
        let [(old, old_lines), (new, new_lines)] =
            [parent, child].map(|rank| self.lines_in(window, &self.lineage.ancestors(rank)));
        let edits = diff_lines(&old, &new);
        let kept = |lines: Vec<(usize, Line)>, side: fn(&Edit) -> Range<usize>| {
            let edits = &edits;
            lines.into_iter().filter(move |&(offset, _)| {
                let next = edits.get(edits.partition_point(|edit| side(edit).end <= offset));
                next.is_none_or(|edit| offset < side(edit).start)
            })
        };
        let (old, new) = (kept(old_lines, Edit::removed), kept(new_lines, Edit::inserted));
        new.zip(old).map(|((_, new), (_, old))| (new, old)).collect()
    }

    /// The text of a version's lines that reach into `window`, and each with its offset there.
    fn lines_in(
        &self,
        window: &Range<u32>,
        version: &Ancestors<'_>,
    ) -> (Vec<u8>, Vec<(usize, Line)>) {
        let (mut text, mut lines) = (Vec::new(), Vec::new());
        let mut inside = self.parts(self.span(window.clone()), version).map(|(_, part)| part);
        let first = inside.find(|part| !part.is_empty());
        let Some(first) = first.and_then(|part| self.line_at(part.start, version)) else {
            return (text, lines);
        };
        let (weave_end, mut is_open) = (self.flat.text.len() as u32, false);
        let runs = (first.first_run..).zip(&self.flat.runs[first.first_run as usize..]);
        for (first_run, run) in runs {
            if !is_open && run.start >= window.end {
                break;
            }
            let mut start = run.start.max(first.start);
            let shown = if self.shows(run, version) { self.text(&(start..run.end)) } else { &[] };
            for piece in shown.lines_with_terminator() {
                if !is_open {
                    if start >= window.end {
                        return (text, lines);
                    }
                    lines.push((text.len(), Line { first_run, start, end: weave_end }));
                }
                text.extend_from_slice(piece);
                (start, is_open) = (start + piece.len() as u32, !piece.ends_with(b"\n"));
                if let Some((_, line)) = lines.last_mut().filter(|_| !is_open) {
                    line.end = start;
                }
            }
        }
        (text, lines)
    }
}
