//! Finding blocks of lines that a version removed in one place and inserted in another.

use rapidhash::RapidHashMap;

use super::links::Copied;
use super::trace::Tracer;
use crate::weave::sweep::{Sweep, SweptLine};

/// A block with fewer letters and digits is too common to say where it came from. Git's `-M` agrees.
const MIN_BLOCK: usize = 20;
/// How many equal lines are tried as the start of a block's source.
const MAX_CANDIDATES: usize = 16;

pub(super) fn find(tracer: &Tracer<'_>) -> Vec<Copied> {
    let (flat, mut sweep, mut copies) = (tracer.flat, Sweep::new(tracer.head.history), Vec::new());
    for (rank, &number) in (0..).zip(tracer.lineage.versions()) {
        // What a merge moves is already on record, as origins.
        let &[parent] = tracer.head.history.graph.parents(number) else { continue };
        let (inserted, removed): (Vec<u32>, Vec<u32>) = sweep
            .touched_by(number)
            .iter()
            .partition(|&&run| flat.runs[run as usize].inserter == number);
        if inserted.is_empty() || removed.is_empty() {
            continue;
        }
        let mut lines_of = |version: u32, runs: &[u32]| {
            let mut lines = Vec::new();
            sweep.move_to(version);
            sweep.lines_around(runs, |line| lines.push(line.clone()));
            lines
        };
        let (old, new) = (lines_of(parent, &removed), lines_of(number, &inserted));
        for (source, line) in moved_lines(&old, &new) {
            link(source, line, rank, &mut copies);
        }
    }
    // Only what a version inserted can be its copy, and only of older text.
    let rank_at = |position| tracer.lineage.rank(flat.runs[flat.run_at(position)].inserter);
    copies.retain(|copy| {
        rank_at(copy.start) == Some(copy.rank) && rank_at(copy.source) < Some(copy.rank)
    });
    copies
}

/// Pairs up the lines of each block that both lists have, indentation aside.
fn moved_lines<'l>(
    old: &'l [SweptLine],
    new: &'l [SweptLine],
) -> Vec<(&'l SweptLine, &'l SweptLine)> {
    let content = |line: &'l SweptLine| line.text.trim_ascii();
    let mut starts: RapidHashMap<&[u8], Vec<usize>> = RapidHashMap::default();
    for (index, line) in old.iter().enumerate() {
        starts.entry(content(line)).or_default().push(index);
    }
    let (mut pairs, mut at) = (Vec::new(), 0);
    while at < new.len() {
        let block = |start: usize| {
            old[start..].iter().zip(&new[at..]).take_while(|&(a, b)| content(a) == content(b))
        };
        let candidates = starts.get(content(&new[at])).into_iter().flatten().take(MAX_CANDIDATES);
        let longest = candidates
            .map(|&start| block(start).collect::<Vec<_>>())
            .min_by_key(|block| !block.len());
        let longest = longest.unwrap_or_default();
        let bytes = longest.iter().flat_map(|(line, _)| &line.text);
        let weight = bytes.filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()).count();
        at += longest.len().max(1);
        if weight >= MIN_BLOCK {
            pairs.extend(longest);
        }
    }
    pairs
}

/// Maps `line` onto `source`: all of it if they are equal, and otherwise all but its white space.
fn link(source: &SweptLine, line: &SweptLine, rank: u32, copies: &mut Vec<Copied>) {
    let indent = |line: &SweptLine| line.text.len() - line.text.trim_ascii_start().len();
    let (mut from, mut to, mut left) = match source.text == line.text {
        true => (0, 0, line.text.len()),
        false => (indent(source), indent(line), line.text.trim_ascii().len()),
    };
    while left > 0 {
        let ((source, source_room), (start, room)) = (source.position(from), line.position(to));
        let len = left.min(source_room).min(room);
        copies.push(Copied { start, end: start + len as u32, source, rank });
        (from, to, left) = (from + len, to + len, left - len);
    }
}
