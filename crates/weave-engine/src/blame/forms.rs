//! What a line read like before.

use std::cmp::Reverse;

use super::BlameLine;
use super::trace::{Line, Tracer};
use crate::Version;
use crate::text::is_word_byte;

impl<'h> BlameLine<'_, 'h> {
    /// The line as it is and as it was, newest first, each form with the version that made it.
    ///
    /// An earlier form is the line that had its longest surviving words. So the forms end where the
    /// line was new, or kept no word. They are those of this file, and no commit is passed over.
    pub fn forms(self) -> impl Iterator<Item = (Version<'h>, Vec<u8>)> {
        let (tracer, mut touches) = (&self.blame.tracer, Vec::new());
        let mut next = Some((self.blame.entries[self.index].line, tracer.top()));
        std::iter::from_fn(move || {
            let (line, at) = next.take()?;
            let (rank, line) = tracer.trace(line, at, &mut touches);
            next = tracer.earlier_form(line, rank);
            let then = tracer.lineage.ancestors(rank);
            let text = tracer.parts(line, &then).flat_map(|(_, part)| tracer.text(&part));
            Some((tracer.version(rank), text.copied().collect()))
        })
    }
}

impl Tracer<'_> {
    /// The line that version `rank` made `line` out of, and the parent that has it.
    fn earlier_form(&self, line: Line, rank: u32) -> Option<(Line, u32)> {
        let kept = self.written(line, rank).into_iter().filter(|&(_, author)| author != rank);
        let words = kept.filter_map(|(range, _)| {
            let text = self.text(&range);
            let first = range.start + text.iter().position(is_word_byte)? as u32;
            Some((Reverse(text.iter().filter(|byte| is_word_byte(byte)).count()), first))
        });
        let mut words: Vec<_> = words.collect();
        words.sort_unstable();
        self.parents(rank).find_map(|parent| {
            let then = self.lineage.ancestors(parent);
            words.iter().find_map(|&(_, position)| Some((self.line_at(position, &then)?, parent)))
        })
    }
}
