//! Aligning the lines of a block that moved, or those of a file without such blocks.

use std::ops::Range;

use super::{Fate, FileChange, FileSide, Move, Rules, Stretch, relaid};

/// Lines that belong to the move at some position.
pub(super) type Hole = (Range<usize>, usize);

/// Some lines of an old text and of a new one, to be aligned.
pub(super) struct Script<'a> {
    pub(super) sides: [&'a FileSide; 2],
    pub(super) bounds: [Range<usize>; 2],
    pub(super) is_move: bool,
    /// Ascending.
    holes: [&'a [Hole]; 2],
}

impl<'a> Script<'a> {
    pub(super) fn of_file(file: &'a FileChange, holes: [&'a [Hole]; 2]) -> Self {
        let sides = file.sides();
        Self { sides, bounds: sides.map(|side| 0..side.line_count()), is_move: false, holes }
    }

    pub(super) fn of_move(files: &'a [FileChange], block: &Move) -> Self {
        let sides = [files[block.from].sides()[0], files[block.to].sides()[1]];
        Self {
            sides,
            bounds: [block.old.clone(), block.new.clone()],
            is_move: true,
            holes: [&[]; 2],
        }
    }

    /// Stretches that cover the bounds.
    pub(super) fn stretches(&self, rules: Rules) -> Vec<Stretch> {
        let numbers = [0, 1].map(|side| self.lines_outside_holes(side));
        let [old, new] = [0, 1].map(|side| {
            Vec::from_iter(numbers[side].iter().map(|&line| self.sides[side].text.line(line)))
        });
        let edits = rules.algorithm.diff_listed(&old, &new, rules.ignore_space);
        let edits = edits.iter().map(|edit| (edit.removed(), edit.inserted()));
        let mut writer = Writer {
            all: Vec::new(),
            at: self.bounds.each_ref().map(|bounds| bounds.start),
            holes: self.holes,
        };
        let mut done = (0, 0);
        for (removed, inserted) in edits.chain([(old.len()..old.len(), new.len()..new.len())]) {
            for (a, b) in (done.0..removed.start).zip(done.1..) {
                writer.pair(numbers[0][a], numbers[1][b]);
            }
            done = (removed.end, inserted.end);
        }
        writer.fill(self.bounds.each_ref().map(|bounds| bounds.end));
        if rules.ignore_space { relaid::judge(self, &writer.all) } else { writer.all }
    }

    fn lines_outside_holes(&self, side: usize) -> Vec<usize> {
        let (Range { mut start, end }, mut lines) = (self.bounds[side].clone(), Vec::new());
        for (hole, _) in self.holes[side] {
            lines.extend(std::mem::replace(&mut start, hole.end)..hole.start);
        }
        lines.extend(start..end);
        lines
    }
}

/// Makes stretches of ascending pairs of lines.
struct Writer<'a> {
    all: Vec<Stretch>,
    /// For each side, the first line and the holes that no stretch has yet.
    at: [usize; 2],
    holes: [&'a [Hole]; 2],
}

impl Writer<'_> {
    fn pair(&mut self, old: usize, new: usize) {
        if self.at != [old, new] {
            self.fill([old, new]);
        }
        self.push(Fate::Same, [old + 1, new + 1]);
    }

    /// Accounts for the lines up to `ends`, none of which has a partner. The old ones come first.
    fn fill(&mut self, ends: [usize; 2]) {
        for (side, fate) in [Fate::Left, Fate::Arrived].into_iter().enumerate() {
            while let Some(((hole, index), rest)) = self.holes[side].split_first()
                && hole.start < ends[side]
            {
                self.advance(Fate::Changed, side, hole.start);
                self.advance(fate(*index), side, hole.end);
                self.holes[side] = rest;
            }
            self.advance(Fate::Changed, side, ends[side]);
        }
    }

    fn advance(&mut self, fate: Fate, side: usize, end: usize) {
        let mut ends = self.at;
        ends[side] = end;
        self.push(fate, ends);
    }

    fn push(&mut self, fate: Fate, ends: [usize; 2]) {
        let starts = std::mem::replace(&mut self.at, ends);
        Stretch::new(fate, starts[0]..ends[0], starts[1]..ends[1]).push_to(&mut self.all);
    }
}
