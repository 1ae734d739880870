//! Credit that only the caller can give, because it knows of other files or other commits.

use rapidhash::RapidHashMap;

use super::{Blame, BlameSpan, Credit, numbers};
use crate::Version;

/// What stands in place of the weave's own answer, by the index of the line.
#[derive(Default)]
pub(super) struct Amendments<'h> {
    /// A version, and the line's number in it.
    pub(super) lines: RapidHashMap<usize, (Version<'h>, usize)>,
    pub(super) spans: RapidHashMap<usize, Vec<BlameSpan<'h>>>,
}

impl<'h> Blame<'h> {
    /// Credits the line at `index` to `version`, in which it had the number `original_number`.
    ///
    /// The version may belong to another history, as when the line came from another file.
    pub fn credit_line(&mut self, index: usize, version: Version<'h>, original_number: usize) {
        if let Some(entry) = self.entries.get_mut(index) {
            // An ignored commit did not make the line from nothing after all.
            entry.passage.passed_ignored |= std::mem::take(&mut entry.passage.is_unblamable);
            self.amendments.lines.insert(index, (version, original_number));
        }
    }

    /// Credits the tokens of the line at `index`: each item takes them on up to an offset in the
    /// line, and the last takes the rest. The versions may belong to other histories.
    pub fn credit_spans(
        &mut self,
        index: usize,
        ends: impl IntoIterator<Item = (usize, Version<'h>)>,
    ) {
        let Some(len) = self.line(index).map(|line| line.text().len()) else { return };
        let mut spans = Vec::<BlameSpan<'h>>::new();
        for (end, version) in ends {
            let range = spans.last().map_or(0, |last| last.range.end)..end.min(len);
            match spans.last_mut() {
                _ if range.is_empty() => {}
                Some(last) if last.version == version => last.range.end = range.end,
                _ => spans.push(BlameSpan { range, version }),
            }
        }
        if let Some(last) = spans.last_mut() {
            last.range.end = len;
            self.amendments.spans.insert(index, spans);
        }
    }

    /// For each line, its spans as this weave has them, each with the number of the line on which
    /// its version wrote it. This takes another pass over the weave.
    pub fn original_spans(&self) -> Vec<Vec<(BlameSpan<'h>, usize)>> {
        let (tracer, mut credits) = (&self.tracer, Vec::new());
        let spans_of = |entry: &super::Entry| {
            let (mut spans, mut end) = (Vec::new(), 0);
            for (range, rank) in tracer.written(entry.line, tracer.top()) {
                credits.push(Credit { rank, position: range.start });
                let version = tracer.version(rank);
                spans.push((BlameSpan { range: end..end + range.len(), version }, 0));
                end += range.len();
            }
            spans
        };
        let mut lines: Vec<_> = self.entries.iter().map(spans_of).collect();
        let numbers = numbers::line_numbers(tracer, credits.into_iter());
        lines.iter_mut().flatten().zip(numbers).for_each(|(span, number)| span.1 = number);
        lines
    }
}
