//! The one pass over the weave that cuts the head into lines.

use memchr::memchr_iter;

use crate::trace::{Line, Tracer};
use crate::weave::flat::copy_ranges;

/// The head's text, and the runs that show it.
pub(super) struct Scan {
    pub(super) text: Vec<u8>,
    shown: Vec<u32>,
}

impl Scan {
    pub(super) fn new(tracer: &Tracer<'_>) -> Self {
        let flat = tracer.flat;
        let mut shown = Vec::with_capacity(flat.runs.len());
        let mut len = 0;
        for (index, run) in (0..).zip(&flat.runs) {
            if flat.shows(run, |by| tracer.lineage.rank(by).is_some()) {
                shown.push(index);
                len += run.range().len();
            }
        }
        let mut text = Vec::with_capacity(len);
        let ranges = shown.iter().map(|&index| flat.runs[index as usize].range());
        copy_ranges(&flat.text, ranges, &mut text);
        Self { text, shown }
    }

    /// At least the number of lines.
    pub(super) fn most_lines(&self) -> usize {
        memchr_iter(b'\n', &self.text).count() + 1
    }

    /// Visits each line with the offset at which it ends.
    ///
    /// Most lines lie within one run, and have no link. These come with their author's rank.
    pub(super) fn lines(&self, tracer: &Tracer<'_>, mut visit: impl FnMut(Line, u32, Option<u32>)) {
        let mut line_ends = memchr_iter(b'\n', &self.text).map(|at| at as u32 + 1).peekable();
        let (mut open, mut offset, mut next_link) = (None::<Line>, 0, tracer.links.next_from(0));
        for &index in &self.shown {
            let run = &tracer.flat.runs[index as usize];
            let author = tracer.lineage.rank(run.inserter);
            let (mut start, run_end) = (run.start, offset + (run.end - run.start));
            while let Some(line_end) = line_ends.next_if(|&end| end <= run_end) {
                let end = run.start + (line_end - offset);
                let line = open
                    .take()
                    .map_or(Line { first_run: index, start, end }, |open| Line { end, ..open });
                if next_link < line.start {
                    next_link = tracer.links.next_from(line.start);
                }
                let is_plain = line.first_run == index && next_link >= end;
                let is_whole = |&rank: &u32| start > run.start || !tracer.is_cut_off(line, rank);
                visit(
                    line,
                    line_end,
                    author.filter(|rank| is_plain && !tracer.is_merge(*rank) && is_whole(rank)),
                );
                start = end;
            }
            if start < run.end {
                let weave_end = tracer.flat.text.len() as u32;
                open.get_or_insert(Line { first_run: index, start, end: weave_end });
            }
            offset = run_end;
        }
        if let Some(line) = open {
            visit(line, offset, None);
        }
    }
}
