//! Finding blocks of lines that a version moved or copied within the file.

use bstr::ByteSlice;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_tokenize::{Likeness, pair_lines, raphash};

use super::links::Copied;
use super::trace::Tracer;
use crate::text::indent_len;
use crate::weave::excerpt::Excerpt;
use crate::weave::sweep::Sweep;

/// How many equal lines of the parent are tried as a block's source.
const MAX_CANDIDATES: usize = 16;
/// How many equal lines of any version are looked at to find those.
const MAX_SIGHTINGS: usize = 256;
/// The diff often matches the blank lines and braces of a moved block with others that stood there.
/// A block goes on across this many of them.
const MAX_BRIDGE: usize = 3;

/// A line of the version that is being searched.
struct NewLine {
    line: Excerpt,
    /// Its letters and digits, if the version wrote any of it, and otherwise 0.
    score: usize,
    /// The position of the removed line that it was paired with.
    partner: Option<u32>,
}

/// Links each block with at least `least_score` letters and digits to its source in a parent.
pub(super) fn find(tracer: &Tracer<'_>, least_score: usize) -> Vec<Copied> {
    let (flat, history) = (tracer.flat, tracer.head.history);
    let (mut sweep, mut copies) = (Sweep::new(history), Vec::new());
    // Where each content has stood in the versions so far, the newest last.
    let mut sightings: RapidHashMap<u64, Vec<u32>> = RapidHashMap::default();
    for (rank, &number) in (0..).zip(tracer.lineage.versions()) {
        sweep.move_to(number);
        let mut stretches = changed_stretches(tracer, &sweep, number);
        let is_seen = |new: &NewLine| new.score > 0 && sightings.contains_key(&key(&new.line));
        if stretches.iter().flatten().any(is_seen) {
            for &parent in history.graph.parents(number) {
                sweep.move_to(parent);
                pair_with_removed(&sweep, number, &mut stretches);
                let search = Search { sweep: &sweep, sightings: &sightings, least_score };
                stretches.iter_mut().for_each(|lines| search.link_blocks(lines, rank, &mut copies));
            }
        }
        for NewLine { line, .. } in stretches.iter().flatten() {
            let (positions, start) = (sightings.entry(key(line)).or_default(), line.extent().start);
            if positions.last() != Some(&start) {
                positions.push(start);
            }
        }
    }
    // Only what a version inserted can be its copy, and only of older text.
    let rank_at = |position| tracer.lineage.rank(flat.runs[flat.run_at(position)].inserter);
    copies.retain(|copy| {
        rank_at(copy.start) == Some(copy.rank) && rank_at(copy.source) < Some(copy.rank)
    });
    copies
}

/// Lines are compared without their indentation.
fn content(line: &Excerpt) -> &[u8] {
    line.text.trim_ascii()
}

fn key(line: &Excerpt) -> u64 {
    raphash(content(line))
}

/// The lines that `version` touched, in groups of adjacent ones. `sweep` is at that version.
fn changed_stretches(tracer: &Tracer<'_>, sweep: &Sweep<'_>, version: u32) -> Vec<Vec<NewLine>> {
    let flat = tracer.flat;
    let unscored = |line| NewLine { line, score: 0, partner: None };
    let mut stretches: Vec<Vec<NewLine>> = Vec::new();
    sweep.lines_around(sweep.touched_by(version), |line| {
        // What a merge copied from a parent is already on record.
        let is_written = line.part_starts().any(|at| {
            flat.runs[flat.run_at(at)].inserter == version
                && tracer.links.copies_in(at..at + 1).next().is_none()
        });
        let letters = || line.text.chars().filter(|letter| letter.is_alphanumeric()).count();
        let new =
            NewLine { score: if is_written { letters() } else { 0 }, ..unscored(line.clone()) };
        let bridge = stretches.last().and_then(|lines| bridge(sweep, &lines.last()?.line, line));
        match stretches.last_mut().zip(bridge) {
            Some((lines, bridge)) => lines.extend(bridge.into_iter().map(unscored).chain([new])),
            None => stretches.push(vec![new]),
        }
    });
    stretches
}

/// The lines between `from` and `to`, if they are few.
fn bridge(sweep: &Sweep<'_>, from: &Excerpt, to: &Excerpt) -> Option<Vec<Excerpt>> {
    let (mut between, start) = (Vec::new(), to.extent().start);
    if from.extent().end == start {
        return Some(between);
    }
    while between.len() <= MAX_BRIDGE {
        match sweep.line_after(between.last().unwrap_or(from))? {
            next if next.extent().start == start => return Some(between),
            next => between.push(next),
        }
    }
    None
}

/// Notes which removed line each new one was. Among equal sources, that one is the likeliest.
fn pair_with_removed(parent: &Sweep<'_>, version: u32, stretches: &mut [Vec<NewLine>]) {
    let (mut old, mut starts, mut keys) = (Vec::new(), Vec::new(), RapidHashSet::default());
    parent.lines_around(parent.touched_by(version), |line| {
        old.extend_from_slice(&line.text);
        starts.push(line.extent().start);
        keys.insert(key(line));
    });
    let mut lines: Vec<_> = stretches.iter_mut().flatten().collect();
    lines.iter_mut().for_each(|new| new.partner = None);
    if lines.iter().any(|new| new.score > 0 && keys.contains(&key(&new.line))) {
        let new: Vec<u8> = lines.iter().flat_map(|new| &new.line.text).copied().collect();
        for pair in pair_lines(&old, &new).pairs() {
            if pair.likeness() != Likeness::Similar {
                lines[pair.new_line()].partner = Some(starts[pair.old_line()]);
            }
        }
    }
}

/// A search of the parent that `sweep` is at.
struct Search<'s> {
    sweep: &'s Sweep<'s>,
    sightings: &'s RapidHashMap<u64, Vec<u32>>,
    least_score: usize,
}

impl Search<'_> {
    fn link_blocks(&self, lines: &mut [NewLine], rank: u32, copies: &mut Vec<Copied>) {
        let (mut done, mut at) = (0, 0);
        while at < lines.len() {
            let sources = if lines[at].score > 0 { self.longest_block(&lines[at..]) } else { None };
            let Some(sources) = sources else {
                at += 1;
                continue;
            };
            let end = at + sources.len();
            if lines[at..end].iter().map(|new| new.score).sum::<usize>() >= self.least_score {
                // Only a line with letters starts the search, so blank lines may come before it.
                let first = self.sweep.line_before(&sources[0]);
                let above = std::iter::successors(first, |line| self.sweep.line_before(line));
                for (new, source) in lines[done..at].iter().rev().zip(above) {
                    if content(&source) != content(&new.line) {
                        break;
                    }
                    link(&source, &new.line, rank, copies);
                }
                for (new, source) in lines[at..end].iter_mut().zip(&sources) {
                    link(source, &new.line, rank, copies);
                    new.score = 0;
                }
                done = end;
            }
            at = end;
        }
    }

    /// The parent's lines that equal as many as possible of the first of `lines`.
    fn longest_block(&self, lines: &[NewLine]) -> Option<Vec<Excerpt>> {
        let seen = self.sightings.get(&key(&lines[0].line)).into_iter().flatten().rev();
        let starts = lines[0].partner.iter().chain(seen.take(MAX_SIGHTINGS));
        let firsts = starts.filter_map(|&position| self.sweep.line_at(position));
        let blocks =
            firsts.filter(|first| content(first) == content(&lines[0].line)).map(|first| {
                let sources =
                    std::iter::successors(Some(first), |line| self.sweep.line_after(line));
                let equal =
                    lines.iter().zip(sources).take_while(|(a, b)| content(&a.line) == content(b));
                equal.map(|(_, source)| source).collect::<Vec<_>>()
            });
        blocks.take(MAX_CANDIDATES).min_by_key(|block| std::cmp::Reverse(block.len()))
    }
}

/// Maps `line` onto `source`: all of it if they are equal, and otherwise all but its white space.
fn link(source: &Excerpt, line: &Excerpt, rank: u32, copies: &mut Vec<Copied>) {
    let indent = |line: &Excerpt| indent_len(&line.text);
    let (mut from, mut to, mut left) = match source.text == line.text {
        true => (0, 0, line.text.len()),
        false => (indent(source), indent(line), content(line).len()),
    };
    while left > 0 {
        let ((source, source_room), (start, room)) = (source.position(from), line.position(to));
        let len = left.min(source_room).min(room);
        copies.push(Copied { start, end: start + len as u32, source, rank });
        (from, to, left) = (from + len, to + len, left - len);
    }
}
