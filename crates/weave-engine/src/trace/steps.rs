//! Reading the step from a parent to a child out of the weave.
//!
//! A token that both have has one position, so nothing is compared. What far exceeds the cost of the
//! change is the text that it left alone, and a step that is asked about single lines leaves that out.

use std::iter::once;
use std::ops::Range;

use memchr::memchr_iter;

use super::{Extent, Piece, Tracer};
use crate::step::text::Text;
use crate::step::{Kept, Step};
use crate::text::indent_len;
use crate::weave::excerpt::Excerpt;
use crate::weave::sweep::{Sweep, ones};

/// The untouched lines that a near step keeps on each side of a change. They are as many as the
/// pairing of lines looks at, and those of two changes are too many to make one re-indented block.
/// So a near step says of a line what the whole step says.
const CONTEXT: usize = 4;

/// How much of the two texts a step holds.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    Whole,
    /// The lines near a change, or near these positions.
    Near(&'a [Range<u32>]),
}

/// A step, and where its texts lie in the weave.
pub(crate) struct Woven {
    pub(crate) step: Step,
    pub(crate) old: Excerpt,
    pub(crate) new: Excerpt,
}

impl Tracer<'_> {
    /// The step to the version of rank `child`, from `parent` or from nothing. It leaves `sweep` at
    /// the parent.
    pub(crate) fn step(
        &self,
        sweep: &mut Sweep<'_>,
        parent: Option<u32>,
        child: u32,
        reach: Reach<'_>,
    ) -> Woven {
        let (flat, version) = (self.flat, self.version(child));
        sweep.move_to(version.number);
        let in_new = sweep.shown().to_vec();
        let in_old = match parent {
            Some(parent) => {
                sweep.move_to(self.version(parent).number);
                sweep.shown()
            }
            None => &vec![0; in_new.len()],
        };
        let shows = |bits: &[u64], run: usize| bits[run / 64] >> (run % 64) & 1 == 1;
        let differing = ones(0..flat.runs.len(), |word| in_old[word] ^ in_new[word]);
        let mut changed: Vec<_> =
            differing.map(|run| flat.runs[run].start..flat.runs[run].end).collect();
        let copies = changed.iter().flat_map(|run| self.links.copies_in(run.clone()));
        let mut copies: Vec<_> = copies.filter(|copy| copy.rank == child).copied().collect();
        copies.retain(|copy| shows(in_old, flat.run_at(copy.source)));
        copies.dedup_by_key(|copy| copy.start);

        let windows = match reach {
            Reach::Whole => Vec::from_iter(once(0..flat.text.len() as u32)),
            Reach::Near(spans) => {
                changed.extend(copies.iter().map(|it| it.source..it.source + (it.end - it.start)));
                changed.extend_from_slice(spans);
                self.windows(changed, &in_new)
            }
        };
        let (mut old, mut new, mut kept) =
            (Excerpt::default(), Excerpt::default(), Vec::<Kept>::new());
        for window in windows {
            for (run, part) in self.parts_of(window, |word| in_old[word] | in_new[word]) {
                let (here, there, len) = (new.text.len(), old.text.len(), part.len());
                let goes_on = |last: &&mut Kept| {
                    (last.here + last.len, last.there + last.len) == (here, there)
                };
                match kept.last_mut().filter(goes_on) {
                    _ if shows(in_old, run) != shows(&in_new, run) => {}
                    Some(last) => last.len += len,
                    None => kept.push(Kept { here, there, len, is_moved: false }),
                }
                for (excerpt, bits) in [(&mut old, in_old), (&mut new, &in_new)] {
                    if shows(bits, run) {
                        excerpt.push(part.start, self.text(&part));
                    }
                }
            }
        }
        kept.extend(copies.iter().map(|copy| {
            let (here, there) = (new.offset(copy.start), old.offset(copy.source));
            Kept { here, there, len: (copy.end - copy.start) as usize, is_moved: true }
        }));
        let step = Step::between(old.text.clone(), new.text.clone(), self.syntax(child));
        Woven { step: step.knowing(kept), old, new }
    }

    /// The bytes `range` of a text of version `rank`.
    pub(crate) fn piece(
        &self,
        rank: u32,
        (excerpt, text): (&Excerpt, &Text),
        range: Range<usize>,
        is_definition: bool,
    ) -> Piece {
        // A last line with no line feed reaches to the end of the weave.
        let end_of = |offset: usize| match text.bytes[..offset].ends_with(b"\n")
            || offset < text.bytes.len()
        {
            true => excerpt.position(offset - 1).0 + 1,
            false => self.flat.text.len() as u32,
        };
        let extent = match text.lines_of(&range).len() {
            1 if range == text.widened(&range) => Extent::Line,
            1 => Extent::Part,
            _ if !is_definition => Extent::Lines,
            _ => {
                let next = range.end + indent_len(&text.bytes[range.end..]);
                let until = (next < text.bytes.len()).then(|| end_of(next + 1));
                Extent::Definition { until: until.unwrap_or(self.flat.text.len() as u32) }
            }
        };
        let span = self.span(excerpt.position(range.start).0..end_of(range.end));
        Piece { rank, span, extent, owner: 0 }
    }

    /// The runs that `bits` has within `window`, each with its positions there.
    fn parts_of(
        &self,
        window: Range<u32>,
        bits: impl Fn(usize) -> u64,
    ) -> impl DoubleEndedIterator<Item = (usize, Range<u32>)> {
        let runs = &self.flat.runs;
        let within =
            self.flat.run_at(window.start)..runs.partition_point(|run| run.start < window.end);
        let part =
            move |run: usize| runs[run].start.max(window.start)..runs[run].end.min(window.end);
        ones(within, bits).map(move |run| (run, part(run))).filter(|(_, part)| !part.is_empty())
    }

    /// All positions but those of the lines that are far from any of `wanted`.
    fn windows(&self, mut wanted: Vec<Range<u32>>, shown: &[u64]) -> Vec<Range<u32>> {
        let end = self.flat.text.len() as u32;
        wanted.sort_unstable_by_key(|range| range.start);
        let (mut windows, mut start, mut done) = (Vec::new(), 0, 0);
        for next in wanted.into_iter().chain(once(end..end)) {
            let between = self.parts_of(done..next.start.max(done), |word| shown[word]);
            let mut line_ends = between.flat_map(|(_, part)| {
                memchr_iter(b'\n', self.text(&part)).map(move |at| part.start + at as u32 + 1)
            });
            if let Some((last, first)) = line_ends.nth(CONTEXT).zip(line_ends.nth_back(CONTEXT)) {
                windows.push(std::mem::replace(&mut start, first)..last);
            }
            done = done.max(next.end);
        }
        windows.push(start..end);
        windows
    }
}
