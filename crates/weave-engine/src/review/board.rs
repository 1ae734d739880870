//! Which lines are still unexplained, and how runs of equal lines grow into whole blocks.

use std::ops::Range;

use weave_tokenize::pair_lines;

use super::{Fate, FileSide, Stretch, wrap};
use crate::step::blocks::MAX_BRIDGE;
use crate::text::{has_word, is_blank, is_solid, weight};

/// Two runs are one block if no more lines than this were edited between them. With more, "moved"
/// would say little of the whole.
const MAX_EDITED: usize = 16;
/// At its edge, a block reaches over this many lines that are new or gone, to one that it had.
const MAX_SKIPPED: usize = 2;
/// A line at the edge is paired among this many, so that a rival can show.
const NEIGHBOURS: usize = 6;
/// How far a change is slid, as in the diff. Each line of it costs a pass over the change.
const MAX_SLIDE: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// It has a partner in the other text.
    Kept,
    /// It has one by chance: a brace or a blank line, where both texts changed around it.
    Stray,
    /// It was removed or added.
    Free,
    /// A block has it.
    Taken,
}

/// A mark for each line of one side of a file.
pub(super) struct Marks<'a> {
    pub(super) side: &'a FileSide,
    marks: Vec<Mark>,
}

impl<'a> Marks<'a> {
    /// Reads the old side of `stretches`, or for an `index` of 1 the new.
    pub(super) fn new(side: &'a FileSide, index: usize, stretches: &[Stretch]) -> Self {
        let mut marks = Vec::new();
        for (at, stretch) in stretches.iter().enumerate() {
            let lines = stretch.side(index);
            let around = at.checked_sub(1).and_then(|before| stretches.get(before..at + 2));
            let is_stray = || {
                lines.len() <= MAX_BRIDGE
                    && !has_word(side.lines(lines.clone()))
                    && around.is_some_and(|all| {
                        all.iter().step_by(2).any(|it| !it.side(1 - index).is_empty())
                    })
            };
            let mark = match stretch.fate {
                Fate::Changed => Mark::Free,
                _ if is_stray() => Mark::Stray,
                _ => Mark::Kept,
            };
            marks.resize(lines.end, mark);
        }
        Self { side, marks }
    }

    pub(super) fn at(&self, line: usize) -> Mark {
        self.marks[line]
    }

    pub(super) fn free_lines(&self) -> Vec<bool> {
        self.marks.iter().map(|&mark| mark == Mark::Free).collect()
    }

    /// The longest runs of lines whose marks `fit`.
    pub(super) fn runs(&self, fit: fn(Mark) -> bool) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        self.marks.chunk_by(move |&a, &b| fit(a) == fit(b)).filter_map(move |run| {
            end += run.len();
            fit(run[0]).then(|| end - run.len()..end)
        })
    }

    fn changes(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs(|mark| matches!(mark, Mark::Free | Mark::Taken))
    }

    /// The changes of which no block has a line.
    pub(super) fn whole_changes(&self) -> impl Iterator<Item = Range<usize>> {
        self.changes().filter(|run| !self.marks[run.clone()].contains(&Mark::Taken))
    }

    /// By line: is it in a change that has text which no block explains?
    fn mixed_lines(&self) -> Vec<bool> {
        let mut is_mixed = vec![false; self.marks.len()];
        let is_new =
            |line: usize| self.at(line) == Mark::Free && !is_blank(self.side.text.line(line));
        self.changes()
            .filter(|run| run.clone().any(is_new))
            .for_each(|run| is_mixed[run].fill(true));
        is_mixed
    }

    /// The free line that a block at `line`'s side can give up for `line`, which is above it or
    /// below. That is `line` if it is free. One that is kept hands its partner to an equal line at
    /// the other end of the change, for a diff cannot know which of the two was meant.
    fn stand_in(&self, line: usize, is_above: bool, ignore_space: bool) -> Option<usize> {
        let is_changed = |other: &usize| matches!(self.at(*other), Mark::Free | Mark::Taken);
        let fits = |other: &usize| {
            self.at(*other) == Mark::Free
                && are_alike(self.side.text.line(line), self.side.text.line(*other), ignore_space)
        };
        match self.at(line) {
            Mark::Free => Some(line),
            Mark::Taken => None,
            _ if is_above => {
                (line + 1..self.marks.len()).take_while(is_changed).filter(fits).last()
            }
            _ => (0..line).rev().take_while(is_changed).filter(fits).last(),
        }
    }
}

fn are_alike(a: &[u8], b: &[u8], ignore_space: bool) -> bool {
    a == b || ignore_space && a.iter().filter(is_solid).eq(b.iter().filter(is_solid))
}

/// Old lines of one file, and the new lines of some file that came from them.
pub(super) struct Block {
    pub(super) files: [usize; 2],
    pub(super) ranges: [Range<usize>; 2],
    pub(super) is_copy: bool,
    /// Of the lines that it would fold: how many have words, and their letters and digits.
    pub(super) lines: usize,
    pub(super) weight: usize,
}

impl Block {
    pub(super) fn new(files: [usize; 2], ranges: [Range<usize>; 2]) -> Self {
        Self { files, ranges, is_copy: false, lines: 0, weight: 0 }
    }

    pub(super) fn new_place(&self) -> (usize, usize) {
        (self.files[1], self.ranges[1].start)
    }

    /// The sides on which it has its lines to itself.
    fn owned_sides(&self) -> Range<usize> {
        usize::from(self.is_copy)..2
    }

    fn count(&mut self, line: &[u8]) {
        let weight = weight(line);
        self.lines += usize::from(weight > 0);
        self.weight += weight;
    }

    fn widen(&mut self, by: [usize; 2], is_above: bool) {
        for (range, by) in self.ranges.iter_mut().zip(by) {
            *range =
                if is_above { range.start - by..range.end } else { range.start..range.end + by };
        }
    }
}

/// The marks of all the files of a review.
pub(super) struct Board<'a> {
    pub(super) marks: Vec<[Marks<'a>; 2]>,
    pub(super) ignore_space: bool,
}

impl<'a> Board<'a> {
    fn sides(&self, files: [usize; 2]) -> [&Marks<'a>; 2] {
        [&self.marks[files[0]][0], &self.marks[files[1]][1]]
    }

    /// The new one of two lines, if it folds into the old one.
    fn folding(&self, files: [usize; 2], lines: [usize; 2]) -> Option<&'a [u8]> {
        let [old, new] = [0, 1].map(|side| self.sides(files)[side].side.text.line(lines[side]));
        are_alike(old, new, self.ignore_space).then_some(new)
    }

    /// Adds two lines to the last of `blocks` if they follow its own, and otherwise to a new one.
    pub(super) fn add_pair(&self, blocks: &mut Vec<Block>, files: [usize; 2], lines: [usize; 2]) {
        let goes_on = |last: &&mut Block| {
            last.files == files && last.ranges.each_ref().map(|range| range.end) == lines
        };
        let block = match blocks.last_mut().filter(goes_on) {
            Some(last) => last,
            None => blocks.push_mut(Block::new(files, lines.map(|line| line..line))),
        };
        block.widen([1, 1], false);
        self.folding(files, lines).inspect(|line| block.count(line));
    }

    pub(super) fn mark(&mut self, block: &Block, mark: Mark) {
        for side in block.owned_sides() {
            self.marks[block.files[side]][side].marks[block.ranges[side].clone()].fill(mark);
        }
    }

    /// Makes whole blocks of runs of equal lines, and frees the lines of those that are not
    /// `worth` a fold. That is told too whether nothing but blocks came where the block did.
    pub(super) fn completed(
        &mut self,
        mut blocks: Vec<Block>,
        is_worth: impl Fn(&Block, bool) -> bool,
    ) -> Vec<Block> {
        blocks.sort_unstable_by_key(Block::new_place);
        self.join(&mut blocks);
        for block in &mut blocks {
            [true, false].into_iter().for_each(|is_above| self.take_equal(block, is_above));
        }
        let mut mixed = (usize::MAX, Vec::new());
        blocks.retain(|block| {
            let (file, line) = block.new_place();
            if mixed.0 != file {
                mixed = (file, self.marks[file][1].mixed_lines());
            }
            let is_kept = is_worth(block, !mixed.1[line]);
            if !is_kept {
                self.mark(block, Mark::Free);
            }
            is_kept
        });
        self.join(&mut blocks);
        for block in &mut blocks {
            for is_above in [true, false] {
                while self.take_edited(block, is_above) {}
                self.take_equal(block, is_above);
            }
        }
        self.join(&mut blocks);
        blocks
    }

    /// Joins the blocks that follow one another in both places, with a few edited lines between.
    fn join(&mut self, blocks: &mut Vec<Block>) {
        blocks.dedup_by(|next, last| {
            let mut between = [0, 1].map(|side| last.ranges[side].end..next.ranges[side].start);
            let [old, new] = &mut between;
            // Two copies may share a blank line. And what a copy leaves out is not gone, so there
            // is no need to show much of it.
            if last.is_copy && old.start <= old.end + MAX_SKIPPED && old.start < next.ranges[0].end
            {
                old.end = old.end.max(old.start);
            }
            let skips_much = last.is_copy && old.len() > new.len() + MAX_SKIPPED;
            let is_open = |side: usize| {
                let mut lines = between[side].clone();
                lines.all(|line| {
                    matches!(self.sides(last.files)[side].at(line), Mark::Free | Mark::Stray)
                })
            };
            let joins = last.files == next.files
                && !skips_much
                && between
                    .iter()
                    .all(|lines| lines.start <= lines.end && lines.len() <= MAX_EDITED)
                && last.owned_sides().all(is_open);
            if joins {
                self.mark(&Block { ranges: between, ..*last }, Mark::Taken);
                last.ranges = [0, 1].map(|side| last.ranges[side].start..next.ranges[side].end);
                last.lines += next.lines;
                last.weight += next.weight;
            }
            joins
        });
    }

    /// Widens a block over the equal lines above it or below.
    fn take_equal(&mut self, block: &mut Block, is_above: bool) {
        let mut slid = 0;
        while slid < MAX_SLIDE
            && let [Some(old), Some(new)] = [0, 1].map(|side| {
                let Range { start, end } = block.ranges[side];
                let len = self.sides(block.files)[side].marks.len();
                if is_above { start.checked_sub(1) } else { Some(end).filter(|&end| end < len) }
            })
            && let Some(text) = self.folding(block.files, [old, new])
        {
            let lines = [old, new];
            let stand_in = |side: usize| {
                self.sides(block.files)[side].stand_in(lines[side], is_above, self.ignore_space)
            };
            let Some(stand_ins) = block.owned_sides().map(stand_in).collect::<Option<Vec<_>>>()
            else {
                return;
            };
            for (side, stand_in) in block.owned_sides().zip(stand_ins) {
                let marks = &mut self.marks[block.files[side]][side].marks;
                marks[stand_in] = marks[lines[side]];
                marks[lines[side]] = Mark::Taken;
                slid += usize::from(stand_in != lines[side]);
            }
            block.widen([1, 1], is_above);
            block.count(text);
        }
    }

    /// Widens a block to the nearest lines above or below it that were edited or wrapped on the
    /// way, and says whether there were any.
    fn take_edited(&mut self, block: &mut Block, is_above: bool) -> bool {
        let marks = self.sides(block.files);
        let near = [0, 1].map(|side| {
            let Range { start, end } = block.ranges[side];
            let is_open =
                |line: &usize| block.is_copy && side == 0 || marks[side].at(*line) == Mark::Free;
            match is_above {
                true => {
                    start - (0..start).rev().take(MAX_EDITED).take_while(is_open).count()..start
                }
                false => {
                    let below = end..marks[side].marks.len();
                    end..end + below.take(MAX_EDITED).take_while(is_open).count()
                }
            }
        });
        if near.iter().any(Range::is_empty) {
            return false;
        }
        let sides = marks.map(|marks| marks.side);
        let wrapped = self.ignore_space.then(|| wrap::group(sides, near.clone(), is_above));
        let by = (wrapped.flatten())
            .or_else(|| nearest_pair(sides, near.clone(), is_above))
            .or_else(|| self.nearest_run(block.files, &near, is_above));
        let Some(by) = by else { return false };
        let before = block.ranges.clone();
        block.widen(by, is_above);
        let ranges = [0, 1].map(|side| match is_above {
            true => block.ranges[side].start..before[side].start,
            false => before[side].end..block.ranges[side].end,
        });
        self.mark(&Block { ranges, ..*block }, Mark::Taken);
        true
    }

    /// How many of the lines `near` a block it takes to have two equal ones in a row. Braces are
    /// too much alike to be paired one by one.
    fn nearest_run(
        &self,
        files: [usize; 2],
        near: &[Range<usize>; 2],
        is_above: bool,
    ) -> Option<[usize; 2]> {
        let nth = |side: usize, nth: usize| match is_above {
            true => near[side].clone().nth_back(nth),
            false => near[side].clone().nth(nth),
        };
        let equal = |old: usize, new: usize| self.folding(files, [nth(0, old)?, nth(1, new)?]);
        let skips = (0..=MAX_SKIPPED).flat_map(|old| (0..=MAX_SKIPPED).map(move |new| [old, new]));
        let fits = |&[old, new]: &[usize; 2]| {
            equal(old, new)
                .zip(equal(old + 1, new + 1))
                .is_some_and(|it| !is_blank(it.0) || !is_blank(it.1))
        };
        skips.filter(fits).min_by_key(|[old, new]| old + new).map(|skips| skips.map(|it| it + 2))
    }
}

/// How many of the lines `near` a block it takes to reach an old one and what that became.
fn nearest_pair(
    sides: [&FileSide; 2],
    near: [Range<usize>; 2],
    is_above: bool,
) -> Option<[usize; 2]> {
    let near = near.map(|Range { start, end }| match is_above {
        true => start.max(end.saturating_sub(NEIGHBOURS))..end,
        false => start..end.min(start + NEIGHBOURS),
    });
    let pairing = pair_lines(sides[0].lines(near[0].clone()), sides[1].lines(near[1].clone()));
    let pairs = pairing.pairs().filter(|pair| pair.is_certain() && !pair.is_moved());
    let pairs = pairs.map(|pair| [pair.old_line(), pair.new_line()]);
    let solid = pairs.filter(|pair| !is_blank(sides[1].text.line(near[1].start + pair[1])));
    let reach = |pair: [usize; 2]| {
        [0, 1].map(|side| if is_above { near[side].len() - pair[side] } else { pair[side] + 1 })
    };
    solid.map(reach).min().filter(|reach| reach.iter().all(|&lines| lines <= MAX_SKIPPED + 1))
}
