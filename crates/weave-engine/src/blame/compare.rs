//! Comparing two versions afresh, within some positions of the weave.

use std::ops::Range;

use weave_dag::Ancestors;
use weave_tokenize::{Edit, diff_lines};

use super::trace::{Line, Tracer};

impl Tracer<'_> {
    /// The lines of `child` within `window` that a diff finds in `parent`, each with that line.
    /// Only the bytes that `matter` are compared, and the line feed must be one.
    pub(super) fn equal_lines(
        &self,
        parent: u32,
        child: u32,
        window: &Range<u32>,
        matter: impl Fn(&&u8) -> bool + Copy,
    ) -> Vec<(Line, Line)> {
        let [(old, old_lines), (new, new_lines)] = [parent, child]
            .map(|rank| self.lines_in(window, &self.lineage.ancestors(rank), matter));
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
        matter: impl Fn(&&u8) -> bool + Copy,
    ) -> (Vec<u8>, Vec<(usize, Line)>) {
        let (mut text, mut lines) = (Vec::new(), Vec::new());
        let mut rest = self.span(window.clone());
        loop {
            let first =
                self.parts(rest, version).map(|(_, part)| part).find(|part| !part.is_empty());
            let Some(line) = first.and_then(|part| self.line_at(part.start, version)) else {
                return (text, lines);
            };
            lines.push((text.len(), line));
            for (_, part) in self.parts(line, version) {
                text.extend(self.text(&part).iter().filter(matter));
            }
            rest = self.span(line.end..window.end);
        }
    }
}
