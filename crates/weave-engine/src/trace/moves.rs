//! Linking the blocks that each version moved or copied within the file to their sources.

use rapidhash::RapidHashMap;

use super::Tracer;
use super::links::Copied;
use super::steps::{Reach, Woven};
use crate::step::blocks::{Haystack, Key, Needles};
use crate::text::indent_len;
use crate::weave::excerpt::Excerpt;
use crate::weave::sweep::Sweep;

/// How many lines of other versions are looked at, to find those that the parent has.
const MAX_SIGHTINGS: usize = 256;

/// By solid key, the first positions of some lines.
type Sightings = RapidHashMap<u64, Vec<u32>>;

/// The lines of the version that a sweep is at. Hashing all of them for each version would cost far
/// more than the change, so they are found by where such a line was ever seen to be written.
struct Parent<'s> {
    sweep: &'s Sweep<'s>,
    /// A move is likelier than a copy, so the lines that the child changed come first.
    changed: Sightings,
    /// The newest last.
    written: &'s Sightings,
}

fn keyed(line: Excerpt) -> (Excerpt, Key) {
    let key = Key::of(&line.text, &mut Vec::with_capacity(line.text.len()));
    (line, key)
}

impl Haystack for Parent<'_> {
    type Line = Excerpt;

    fn lines_with(&self, solid: u64) -> impl Iterator<Item = (Excerpt, Key)> {
        let changed = self.changed.get(&solid).map_or(&[][..], Vec::as_slice);
        let written = self.written.get(&solid).into_iter().flatten().rev().take(MAX_SIGHTINGS);
        let starts = changed.iter().chain(written.filter(|at| changed.binary_search(at).is_err()));
        let lines = starts.filter_map(|&position| self.sweep.line_at(position)).map(keyed);
        lines.filter(move |(_, key)| key.solid == solid)
    }

    fn beside(&self, line: &Excerpt, after: bool) -> Option<(Excerpt, Key)> {
        if after { self.sweep.line_after(line) } else { self.sweep.line_before(line) }.map(keyed)
    }
}

/// Links each block with at least `least` letters and digits to its source in a parent.
pub(super) fn find(tracer: &Tracer<'_>, sweep: &mut Sweep<'_>, least: usize) -> Vec<Copied> {
    let (mut written, mut copies) = (Sightings::default(), Vec::new());
    let rank_at = |at| tracer.lineage.rank(tracer.flat.runs[tracer.flat.run_at(at)].inserter);
    for (rank, &number) in (0..).zip(tracer.lineage.versions()) {
        if sweep.touched_by(number).is_empty() {
            continue;
        }
        for (index, parent) in tracer.parents_or_none(rank).enumerate() {
            let Woven { step, old, new } = tracer.step(sweep, parent, rank, Reach::Near(&[]));
            let text = step.back().here();
            // What a merge has from a branch, in place or as a copy, is already on record.
            let is_own = |at: u32| {
                rank_at(at) == Some(rank) && tracer.links.copies_in(at..at + 1).next().is_none()
            };
            let mut is_sought = vec![false; text.len()];
            for line in step.back().touched() {
                is_sought[line] = new.part_starts(text.range(line)).any(is_own);
            }
            let mut needles = Needles::new(&text.bytes, is_sought);
            if parent.is_some() && needles.narrow(|_| true, least) {
                let mut changed = Sightings::default();
                sight(step.forward(), &old, &mut changed);
                let haystack = Parent { sweep, changed, written: &written };
                for (line, found) in needles.find(&haystack, least, true).into_iter().enumerate() {
                    let Some((source, _)) = found else { continue };
                    link(&source, (&new, text.range(line)), rank, &mut copies);
                }
            }
            if index == 0 {
                sight(step.back(), &new, &mut written);
            }
        }
    }
    // Only what a version inserted can be its copy, and only of older text.
    copies.retain(|copy| {
        rank_at(copy.start) == Some(copy.rank) && rank_at(copy.source) < Some(copy.rank)
    });
    copies
}

/// Notes the lines that `reading` has touched, whose positions are those of `excerpt`.
fn sight(reading: crate::Reading<'_>, excerpt: &Excerpt, sightings: &mut Sightings) {
    let (text, mut scratch) = (reading.here(), Vec::new());
    for line in reading.touched() {
        let positions = sightings.entry(Key::of(text.line(line), &mut scratch).solid).or_default();
        let start = excerpt.position(text.range(line).start).0;
        positions.extend((positions.last() != Some(&start)).then_some(start));
    }
}

/// Maps a line of `new` onto `source`: all of it if they are equal, and otherwise all but its white space.
fn link(
    source: &Excerpt,
    (new, line): (&Excerpt, std::ops::Range<usize>),
    rank: u32,
    copies: &mut Vec<Copied>,
) {
    let (mut from, mut to) = (0, line.start);
    while to < line.end {
        let (old_text, new_text) = (&source.text[from..], &new.text[to..line.end]);
        let equal = old_text.iter().zip(new_text).take_while(|(a, b)| a == b).count();
        if equal == 0 {
            let spaces = (indent_len(old_text), indent_len(new_text));
            // Only two lines whose keys collide differ in anything else.
            (from, to) = if spaces == (0, 0) { return } else { (from + spaces.0, to + spaces.1) };
        }
        let end = to + equal;
        while equal > 0 && to < end {
            let ((source, source_room), (start, room)) = (source.position(from), new.position(to));
            let len = (end - to).min(source_room).min(room);
            copies.push(Copied { start, end: start + len as u32, source, rank });
            (from, to) = (from + len, to + len);
        }
    }
}
