//! Where the added lines came from: first among the removed ones, and then anywhere in the old
//! texts of the changed files. Only those lines are read that may be part of a block.

use std::cmp::Reverse;
use std::ops::Range;

use rapidhash::RapidHashMap;
use weave_tokenize::Algorithm;

use super::board::{Block, Board, Mark, Marks};
use super::{Fate, FileChange, Move, Rules, Spread, file, spread_map};
use crate::Policy;
use crate::step::blocks::{BlockIndex, Haystack, Key, LineKeys, MAX_BRIDGE, Needles};
use crate::text::has_word;

/// A fold takes a line at each end, so one of fewer lines with words saves nothing, and would cut a
/// hole in the new text around it. Such a block is kept only where nothing else came.
const MIN_MOVED_LINES: usize = 3;
/// All the old text is searched for a copy, so far more matches by chance: a few lines that handle
/// an error are no news as a copy, and are better read where they stand.
const MIN_COPIED_LINES: usize = 5;
/// The letters and digits of a copy, as for blame's `-C`.
const MIN_COPIED_WEIGHT: usize = 40;
/// Equal blocks all choose the first source. Those that lose it search again, this often in all.
const MAX_ROUNDS: usize = 4;

pub(super) fn find(files: &[FileChange], rules: Rules, spread: Spread<'_>) -> Vec<Move> {
    let marks = spread_map(spread, files.len(), |at| marks_of(&files[at], rules));
    let mut board = Board { marks, ignore_space: rules.ignore_space };
    let (least, mut moved) = (Policy::new().least_block(), Vec::new());
    for _ in 0..MAX_ROUNDS {
        let sources = Vec::from_iter(board.marks.iter().map(|[old, _]| removed_runs(old)));
        let (claimed, is_contested) =
            claim(search(&board, &sources, least, spread), &mut board, false);
        moved.extend(claimed);
        if !is_contested {
            break;
        }
    }
    let mut blocks = board.completed(moved, |block, is_alone| {
        block.weight >= least && (block.lines >= MIN_MOVED_LINES || is_alone)
    });
    blocks.extend(reordered(&mut board));

    let is_long = |run: Range<usize>| run.len() >= MIN_COPIED_LINES;
    if board.marks.iter().any(|[_, new]| new.runs(|mark| mark == Mark::Free).any(is_long)) {
        let whole = |[old, _]: &[Marks<'_>; 2]| Vec::from_iter(old.runs(|_| true));
        let sources = Vec::from_iter(board.marks.iter().map(whole));
        let found = search(&board, &sources, MIN_COPIED_WEIGHT, spread);
        let (copied, _) = claim(found, &mut board, true);
        blocks.extend(board.completed(copied, |block, _| {
            block.weight >= MIN_COPIED_WEIGHT && block.lines >= MIN_COPIED_LINES
        }));
    }
    blocks.sort_unstable_by_key(Block::new_place);
    let finish = |Block { files: [from, to], ranges: [old, new], is_copy, .. }| Move {
        from,
        old,
        to,
        new,
        is_copy,
        stretches: Vec::new(),
    };
    blocks.into_iter().map(finish).collect()
}

fn marks_of(change: &FileChange, rules: Rules) -> [Marks<'_>; 2] {
    let stretches = if change.can_fold() { change.stretches() } else { &[] };
    let changes = || stretches.iter().filter(|stretch| stretch.fate == Fate::Changed);
    let count = |side: usize| changes().map(|stretch| stretch.side(side).len()).sum::<usize>();
    // The shortest diff of two functions that changed places mixes their lines.
    let may_be_mixed = changes().count() > 2 && count(0).min(count(1)) >= MIN_MOVED_LINES;
    let anchored = (may_be_mixed && rules.algorithm != Algorithm::Patience)
        .then(|| file::compare(change.sides(), Rules { algorithm: Algorithm::Patience, ..rules }));
    let stretches = anchored.as_deref().unwrap_or(stretches);
    [0, 1].map(|side| Marks::new(change.sides()[side], side, stretches))
}

/// The removed lines that no block has, with the few lines between them.
fn removed_runs(old: &Marks<'_>) -> Vec<Range<usize>> {
    let mut runs = Vec::from_iter(old.runs(|mark| mark == Mark::Free));
    runs.dedup_by(|next, last| {
        let is_near = next.start - last.end <= MAX_BRIDGE;
        last.end = if is_near { next.end } else { last.end };
        is_near
    });
    runs
}

/// The blocks of free new lines that `sources` have, which are by file some of its old lines.
fn search(
    board: &Board<'_>,
    sources: &[Vec<Range<usize>>],
    least: usize,
    spread: Spread<'_>,
) -> Vec<Block> {
    if sources.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let keys = spread_map(spread, sources.len(), |file| {
        let old = board.marks[file][0].side;
        Vec::from_iter(sources[file].iter().map(|run| LineKeys::new(old.lines(run.clone()))))
    });
    let runs = sources
        .iter()
        .enumerate()
        .flat_map(|(file, all)| all.iter().map(move |it| (file, it.start)));
    let (runs, all) = (Vec::from_iter(runs), BlockIndex::new(keys.concat()));
    let found = spread_map(spread, sources.len(), |to| {
        let (new, mut blocks) = (&board.marks[to][1], Vec::<Block>::new());
        let mut needles = Needles::new(new.side.text(), new.free_lines());
        if !needles.narrow(|_| true, least) {
            return blocks;
        }
        let own = BlockIndex::new(if sources.len() > 1 { keys[to].clone() } else { Vec::new() });
        let haystack =
            OwnFirst { own: &own, first_own: runs.partition_point(|run| run.0 < to), all: &all };
        let found = needles.find(&haystack, least, board.ignore_space).into_iter().enumerate();
        for (line, ((run, offset), _)) in found.filter_map(|(line, it)| Some((line, it?))) {
            let (from, start) = runs[run];
            board.add_pair(&mut blocks, [from, to], [start + offset, line]);
        }
        blocks
    });
    found.into_iter().flatten().collect()
}

/// All the sources, with those in the file itself first. Many files may make the same move.
struct OwnFirst<'a> {
    own: &'a BlockIndex,
    /// Where the texts of `own` stand among those of `all`.
    first_own: usize,
    all: &'a BlockIndex,
}

impl Haystack for OwnFirst<'_> {
    type Line = (usize, usize);

    fn lines_with(&self, solid: u64) -> impl Iterator<Item = (Self::Line, Key)> {
        let own = self.own.lines_with(solid);
        let own = own.map(|((text, line), key)| ((self.first_own + text, line), key));
        own.chain(self.all.lines_with(solid))
    }

    fn beside(&self, line: &Self::Line, after: bool) -> Option<(Self::Line, Key)> {
        self.all.beside(line, after)
    }
}

/// Gives each line to the heaviest block that wants it, and says whether any other did.
fn claim(mut found: Vec<Block>, board: &mut Board<'_>, is_copy: bool) -> (Vec<Block>, bool) {
    found.sort_by_key(|block| Reverse(block.weight));
    let (mut claimed, mut is_contested) = (Vec::new(), false);
    for Block { files, ranges: [old, new], .. } in found {
        let mut parts = Vec::new();
        for lines in old.zip(new) {
            match board.marks[files[0]][0].at(lines.0) {
                mark if is_copy || mark == Mark::Free => {
                    board.add_pair(&mut parts, files, lines.into())
                }
                mark => is_contested |= mark == Mark::Taken,
            }
        }
        for mut part in parts {
            part.is_copy = is_copy;
            board.mark(&part, Mark::Taken);
            claimed.push(part);
        }
    }
    (claimed, is_contested)
}

/// The changes that are too light for the search, but that took the very lines from one place in a
/// file that they put in another.
fn reordered(board: &mut Board<'_>) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (file, [old, new]) in board.marks.iter().enumerate() {
        let mut removed = RapidHashMap::default();
        for run in old.whole_changes().filter(|run| has_word(old.side.lines(run.clone()))) {
            removed.entry(old.side.lines(run.clone())).or_insert(run);
        }
        for run in new.whole_changes() {
            let source = removed.remove(new.side.lines(run.clone()));
            blocks.extend(source.map(|source| Block::new([file; 2], [source, run])));
        }
    }
    blocks.iter().for_each(|block| board.mark(block, Mark::Taken));
    blocks
}
