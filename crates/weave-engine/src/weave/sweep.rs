//! Visiting many versions of a weave, at a cost that follows what differs between them.

use std::ops::Range;

use memchr::{memchr, memrchr};
use weave_dag::Graph;

use crate::History;
use crate::weave::excerpt::Excerpt;
use crate::weave::flat::{FlatWeave, copy_ranges};
use crate::weave::link::ByVersion;

/// Which runs one version shows, kept up to date while that version changes.
pub(crate) struct Sweep<'h> {
    flat: &'h FlatWeave,
    graph: &'h Graph,
    state: SweepState,
}

/// A sweep without its history, for a holder that must stay covariant in that.
pub(crate) struct SweepState {
    /// The runs that each version inserted or removed, ascending.
    touched: ByVersion<u32>,
    /// By run, the reasons why it is hidden: an inserter out of scope, and each remover in scope.
    reasons: Vec<i32>,
    shown: Vec<u64>,
    head: Option<u32>,
}

impl SweepState {
    fn new(history: &History) -> Self {
        let flat = history.flat();
        let touched = ByVersion::new(history.len(), || {
            (0..).zip(&flat.runs).flat_map(|(index, run)| {
                flat.table.iter(run.removers).chain([run.inserter]).map(move |by| (by, index))
            })
        });
        let runs = flat.runs.len();
        Self { touched, reasons: vec![1; runs], shown: vec![0; runs.div_ceil(64)], head: None }
    }
}

/// The numbers in `range` whose bits are set, where `word` gives each 64 of them.
pub(crate) fn ones(
    range: Range<usize>,
    word: impl Fn(usize) -> u64,
) -> impl DoubleEndedIterator<Item = usize> {
    (range.start / 64..range.end.div_ceil(64)).flat_map(move |index| {
        let below = |bit: usize| {
            1u64.unbounded_shl(bit.saturating_sub(64 * index).min(64) as u32).wrapping_sub(1)
        };
        Ones(word(index) & below(range.end) & !below(range.start)).map(move |bit| 64 * index + bit)
    })
}

struct Ones(u64);

impl Iterator for Ones {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let bit = (self.0 != 0).then(|| self.0.trailing_zeros())?;
        self.0 ^= 1 << bit;
        Some(bit as usize)
    }
}

impl DoubleEndedIterator for Ones {
    fn next_back(&mut self) -> Option<usize> {
        let bit = self.0.checked_ilog2()?;
        self.0 ^= 1 << bit;
        Some(bit as usize)
    }
}

impl<'h> Sweep<'h> {
    /// Starts before any version, where nothing shows.
    pub(crate) fn new(history: &'h History) -> Self {
        Self::resume(history, None)
    }

    /// Goes on from where a sweep of the same history was [suspended](Sweep::suspend), if one was.
    pub(crate) fn resume(history: &'h History, state: Option<SweepState>) -> Self {
        let state = state.unwrap_or_else(|| SweepState::new(history));
        Self { flat: history.flat(), graph: &history.graph, state }
    }

    pub(crate) fn suspend(self) -> SweepState {
        self.state
    }

    /// A bit for each run.
    pub(crate) fn shown(&self) -> &[u64] {
        &self.state.shown
    }

    pub(crate) fn touched_by(&self, version: u32) -> &[u32] {
        self.state.touched.of(version)
    }

    pub(crate) fn move_to(&mut self, head: u32) {
        let difference = self.graph.difference(self.state.head.replace(head).as_slice(), &[head]);
        for (versions, sign) in [(difference.leaving(), -1), (difference.entering(), 1)] {
            for &version in versions {
                for &run in self.state.touched.of(version) {
                    let run = run as usize;
                    let is_insertion = self.flat.runs[run].inserter == version;
                    self.state.reasons[run] += if is_insertion { -sign } else { sign };
                    let word = &mut self.state.shown[run / 64];
                    *word = *word & !(1 << (run % 64))
                        | u64::from(self.state.reasons[run] == 0) << (run % 64);
                }
            }
        }
    }

    pub(crate) fn text(&self) -> Vec<u8> {
        let runs = std::iter::successors(self.shown_from(0), |run| self.shown_from(run + 1));
        let mut text = Vec::new();
        copy_ranges(&self.flat.text, runs.map(|run| self.flat.runs[run].range()), &mut text);
        text
    }

    /// The first shown run at or after `run`.
    fn shown_from(&self, run: usize) -> Option<usize> {
        let (mut index, mut word) =
            (run / 64, self.state.shown.get(run / 64)? & u64::MAX << (run % 64));
        while word == 0 {
            index += 1;
            word = *self.state.shown.get(index)?;
        }
        Some(64 * index + word.trailing_zeros() as usize)
    }

    /// The last shown run before `run`.
    fn shown_before(&self, run: usize) -> Option<usize> {
        let last = run.checked_sub(1)?;
        let (mut index, mut word) =
            (last / 64, self.state.shown[last / 64] & u64::MAX >> (63 - last % 64));
        while word == 0 {
            index = index.checked_sub(1)?;
            word = self.state.shown[index];
        }
        Some(64 * index + word.ilog2() as usize)
    }

    /// Visits, once and in order, each line that holds or directly follows one of the ascending
    /// `runs`. These are all the lines that showing or hiding those runs could change.
    pub(crate) fn lines_around(&self, runs: &[u32], mut visit: impl FnMut(&Excerpt)) {
        let mut line = Excerpt::default();
        // Every line that starts before this position has been visited.
        let mut done = 0;
        for &run in runs {
            let Range { start, end } = self.flat.runs[run as usize].range();
            if end < done {
                continue;
            }
            let mut at = match start > done {
                true => self.line_start(run as usize),
                false => (self.flat.run_at(done as u32), done),
            };
            while done <= end {
                let is_terminated = self.read_line(&mut at, &mut line);
                if !line.text.is_empty() {
                    visit(&line);
                }
                done = if is_terminated { at.1 } else { usize::MAX };
            }
        }
    }

    /// The line that holds `position`, if that is shown.
    pub(crate) fn line_at(&self, position: u32) -> Option<Excerpt> {
        let run = self.flat.run_at(position);
        if self.state.reasons.get(run) != Some(&0) {
            return None;
        }
        let start = self.flat.runs[run].start as usize;
        let mut at = match memrchr(b'\n', &self.flat.text[start..position as usize]) {
            Some(newline) => (run, start + newline + 1),
            None => self.line_start(run),
        };
        let mut line = Excerpt::default();
        self.read_line(&mut at, &mut line);
        Some(line)
    }

    pub(crate) fn line_after(&self, line: &Excerpt) -> Option<Excerpt> {
        let (end, mut next) = (line.extent().end, Excerpt::default());
        self.read_line(&mut (self.flat.run_at(end), end as usize), &mut next);
        Some(next).filter(|next| !next.text.is_empty())
    }

    pub(crate) fn line_before(&self, line: &Excerpt) -> Option<Excerpt> {
        let start = line.extent().start;
        let run = self.flat.run_at(start);
        match start > self.flat.runs[run].start {
            true => self.line_at(start - 1),
            false => self.line_at(self.flat.runs[self.shown_before(run)?].end - 1),
        }
    }

    /// The run and position just after the last shown line feed before `run`.
    fn line_start(&self, mut run: usize) -> (usize, usize) {
        while let Some(before) = self.shown_before(run) {
            let range = self.flat.runs[before].range();
            if let Some(newline) = memrchr(b'\n', &self.flat.text[range.clone()]) {
                return (before, range.start + newline + 1);
            }
            run = before;
        }
        (0, 0)
    }

    /// Reads on from a run and position through the next line feed, and says if there was one.
    fn read_line(&self, at: &mut (usize, usize), line: &mut Excerpt) -> bool {
        line.clear();
        while let Some(run) = self.shown_from(at.0) {
            let range = self.flat.runs[run].range();
            let start = range.start.max(at.1);
            let newline = memchr(b'\n', &self.flat.text[start..range.end]);
            let end = newline.map_or(range.end, |newline| start + newline + 1);
            if start < end {
                line.push(start as u32, &self.flat.text[start..end]);
            }
            *at = (run + usize::from(end == range.end), end);
            if newline.is_some() {
                return true;
            }
        }
        false
    }
}
