//! Finding lines that spell the same with other line breaks. Whether that is all that differs is
//! for `relaid.rs` to say.

use std::ops::Range;

use rapidhash::RapidHashMap;
use weave_tokenize::Tag;

use super::{Fate, FileSide, Stretch};
use crate::text::{is_blank, is_solid};

/// More lines than any statement or paragraph has. It bounds the cost of a text that repeats.
const MAX_GROUP: usize = 128;
/// How many lines that start alike are tried for one old line.
const MAX_TRIES: usize = 4;

/// The tokens of a line, without white space and without the marker that makes it a comment.
fn tokens(side: &FileSide, line: usize) -> impl Iterator<Item = &[u8]> {
    let (syntax, text) = (side.syntax(), side.text.line(line));
    let solid = syntax.lex(text).filter(|token| !is_blank(token.text()));
    let rest =
        solid.skip_while(move |it| it.tag() == Tag::COMMENT && syntax.is_comment_marker(it.text()));
    rest.map(|token| token.text())
}

/// What a line spells, whatever its layout.
pub(super) fn spelling(side: &FileSide, line: usize) -> Vec<u8> {
    tokens(side, line).flatten().filter(is_solid).copied().collect()
}

/// The least numbers of old and of new lines that spell the same, counted from the start of both
/// ranges, or else from their end.
pub(super) fn group(
    sides: [&FileSide; 2],
    mut lines: [Range<usize>; 2],
    from_end: bool,
) -> Option<[usize; 2]> {
    let (mut spelt, mut counts, mut agreed) = ([Vec::new(), Vec::new()], [0, 0], 0);
    while counts[0] + counts[1] < MAX_GROUP {
        let side = usize::from(spelt[1].len() < spelt[0].len());
        let line = if from_end { lines[side].next_back() } else { lines[side].next() };
        let mut more = spelling(sides[side], line?);
        if from_end {
            more.reverse();
        }
        spelt[side].extend(more);
        counts[side] += 1;
        let both = spelt[0].len().min(spelt[1].len());
        if spelt[0][agreed..both] != spelt[1][agreed..both] {
            return None;
        }
        if both > 0 && spelt[0].len() == spelt[1].len() {
            return Some(counts);
        }
        agreed = both;
    }
    None
}

/// Cuts a changed stretch into groups that may be relaid, and what lies between them.
pub(super) fn split(sides: [&FileSide; 2], changed: &Stretch, into: &mut Vec<Stretch>) {
    let Stretch { old, new, .. } = changed;
    let mut by_start = RapidHashMap::<_, Vec<_>>::default();
    for line in new.clone().filter(|_| !old.is_empty()) {
        if let Some(first) = tokens(sides[1], line).next() {
            by_start.entry(first).or_default().push(line);
        }
    }
    let (mut done, mut next) = ((old.start, new.start), old.start);
    while next < old.end && !by_start.is_empty() {
        let starts = tokens(sides[0], next).next().and_then(|first| by_start.get(first));
        let starts = starts.map_or(&[][..], |all| &all[all.partition_point(|&it| it < done.1)..]);
        let found = (starts.iter().take(MAX_TRIES)).find_map(|&start| {
            Some((start, group(sides, [next..old.end, start..new.end], false)?))
        });
        let Some((start, [old_len, new_len])) = found else {
            next += 1;
            continue;
        };
        push_unmatched(sides, done.0..next, done.1..start, into);
        done = (next + old_len, start + new_len);
        into.push(Stretch::new(Fate::Relaid, next..done.0, start..done.1));
        next = done.0;
    }
    push_unmatched(sides, done.0..old.end, done.1..new.end, into);
}

fn push_unmatched(
    sides: [&FileSide; 2],
    old: Range<usize>,
    new: Range<usize>,
    into: &mut Vec<Stretch>,
) {
    let are_blank = is_blank(sides[0].lines(old.clone())) && is_blank(sides[1].lines(new.clone()));
    let fate = if are_blank { Fate::Relaid } else { Fate::Changed };
    into.extend((old.len() + new.len() > 0).then(|| Stretch::new(fate, old, new)));
}
