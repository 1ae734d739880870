//! Combining different edits to the same or neighbouring lines, and knowing when not to.
//!
//! In real merges, edits that merely do not overlap are combined wrongly about as often as rightly.
//! So each rule here refuses one kind of near miss, and a refusal is a conflict.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;

use super::change::{Change, Step};
use crate::text::{
    has_word, is_blank, is_in_indent, is_word_byte, line_end, line_start, overlap, words,
};

/// Each edit is compared with those on its lines and the next, which takes too long beyond this.
const MAX_PAIRS: usize = 1 << 20;
/// Each edit also has its line read, which adds up in minified text.
const MAX_LINE_BYTES: usize = 1 << 30;

/// The text with every side's edits, if they are independent.
pub(super) fn combine(base: &[u8], sides: &[&Change<'_>]) -> Option<Vec<u8>> {
    if let [only] = sides {
        return Some(only.text.to_vec());
    }
    let lines = sides.iter().flat_map(|side| side.text.lines()).chain(base.lines());
    let edits: usize = sides.iter().map(|side| side.steps.len()).sum();
    if lines.map(<[u8]>::len).any(|len| len.saturating_mul(edits) > MAX_LINE_BYTES) {
        return None;
    }
    for (index, a) in sides.iter().enumerate() {
        for b in &sides[..index] {
            let (a, b) = (own_edits(a, b), own_edits(b, a));
            if interferes(&a, &b)
                || interferes(&b, &a)
                || echoes(base, &a, &b)
                || echoes(base, &b, &a)
            {
                return None;
            }
        }
    }
    let steps = sides.iter().flat_map(|side| side.steps.iter().map(move |step| (side, step)));
    let mut steps: Vec<_> = steps.collect();
    // New lines go before an insertion at the start of the line that follows them.
    steps.sort_by_key(|(side, step)| (step.old.start, step.old.end, !side.ends_at_line(step)));
    steps.dedup_by(|a, b| a.1.is_same(b.1));
    let (mut merged, mut at) = (Vec::new(), 0);
    for (_, step) in steps {
        merged.extend_from_slice(base.get(at..step.old.start)?);
        merged.extend_from_slice(step.inserted);
        at = step.old.end;
    }
    merged.extend_from_slice(&base[at..]);
    Some(merged)
}

/// An edit that one of two sides made and the other did not.
struct Own<'a> {
    side: &'a Change<'a>,
    step: &'a Step<'a>,
    /// The lines of the base that it affects. For whole new lines, the point between two.
    lines: Range<usize>,
    adds_lines: bool,
}

fn own_edits<'a>(side: &'a Change<'a>, other: &Change<'_>) -> Vec<Own<'a>> {
    let breaks = |text: &[u8]| text.find_iter("\n").count();
    let own = |step: &'a Step<'a>| Own {
        side,
        step,
        lines: side.lines_of(step),
        adds_lines: !step.is_layout() && breaks(step.inserted) > breaks(step.removed),
    };
    side.steps.iter().filter(|step| !other.has(step)).map(own).collect()
}

/// The edits to `lines`, and to the line on either side.
fn near<'a>(edits: &'a [Own<'a>], lines: &Range<usize>) -> &'a [Own<'a>] {
    let rest = &edits[edits.partition_point(|own| own.lines.end < lines.start)..];
    &rest[..rest.partition_point(|own| own.lines.start <= lines.end)]
}

/// Whether one of `edits` makes one of `others` doubtful. It is asked both ways round.
fn interferes(edits: &[Own<'_>], others: &[Own<'_>]) -> bool {
    let mut pairs = 0;
    edits.iter().any(|a| {
        let near = near(others, &a.lines);
        pairs += near.len();
        let mut on_its_lines = near.iter().filter(|b| overlap(&a.lines, &b.lines));
        pairs > MAX_PAIRS
            || near.iter().any(|b| collides(a, b) || share_a_name(a, b) || share_a_place(a, b))
            || near.iter().any(|b| b.adds_lines) && changes_line_form(a)
            || on_its_lines.clone().next().is_some() && (splices(a) || rewrites(a))
            || a.step.is_layout() && on_its_lines.any(|b| b.step.is_layout())
    })
}

/// Edits collide if they overlap, or if they touch anywhere but at a line's or a word's edge.
fn collides(a: &Own<'_>, b: &Own<'_>) -> bool {
    let (first, second) = (a.step, b.step);
    if first.old.end != second.old.start {
        return overlap(&first.old, &second.old);
    }
    if first.old == second.old {
        let goes_first =
            |a: &Own<'_>, b: &Own<'_>| a.lines.is_empty() && !b.step.inserted.contains(&b'\n');
        return !(goes_first(a, b) || goes_first(b, a));
    }
    if a.side.ends_at_line(first) {
        // Lines that are added next to deleted ones often belong to them. And of two deletions that
        // meet, each may have been made to keep the other's lines.
        let is_pure = |own: &Own<'_>| {
            own.side.ends_at_line(own.step) && (own.step.old.is_empty() || own.step.new.is_empty())
        };
        return is_pure(a) && is_pure(b);
    }
    !(only_respaces(a, b) || only_respaces(b, a))
}

/// Whether `b` changes words within a line, and `a` changes only white space where it meets them.
fn only_respaces(a: &Own<'_>, b: &Own<'_>) -> bool {
    let Step { old, new, removed, inserted } = a.step;
    let is_indent = is_blank(removed)
        && old.end == b.step.old.start
        && is_in_indent(a.side.base, old.end)
        && is_in_indent(a.side.text, new.end);
    let keeps_words_apart = a.step.is_layout() && (!inserted.is_empty() || *removed == b"\r");
    let is_inline = |text: &[u8]| !text.contains(&b'\n');
    (is_indent || keeps_words_apart)
        && !is_blank(b.step.inserted)
        && is_inline(b.step.removed)
        && is_inline(b.step.inserted)
}

/// The unchanged text from `a` to `b`, if they stand in that order.
fn between<'a>(a: &Own<'a>, b: &Own<'_>) -> Option<&'a [u8]> {
    a.side.base.get(a.step.old.end..b.step.old.start)
}

/// A version number, a path or a dotted name is several tokens, but one value.
fn share_a_name(a: &Own<'_>, b: &Own<'_>) -> bool {
    let is_part = |byte: &u8| is_word_byte(byte) || b".-:/@".contains(byte);
    !a.step.is_layout()
        && !b.step.is_layout()
        && between(a, b).is_some_and(|text| !text.is_empty() && text.iter().all(is_part))
}

/// New lines at one place, though a diff starts them after the indentation or before a semicolon.
fn share_a_place(a: &Own<'_>, b: &Own<'_>) -> bool {
    a.adds_lines && b.adds_lines && between(a, b).is_some_and(|text| !has_word(text))
}

/// Whether an edit changes a line's indentation or line end. New lines nearby would keep the old.
fn changes_line_form(own: &Own<'_>) -> bool {
    let (Change { base, text, .. }, step) = (own.side, own.step);
    let form = |text: &[u8], at: usize| {
        let line = &text[line_start(text, at)..line_end(text, at)];
        let indent = line.iter().take_while(|byte| b" \t".contains(byte));
        (indent.copied().collect::<Vec<_>>(), line.ends_with(b"\r\n"))
    };
    let differs = |old, new| form(base, old) != form(text, new);
    own.lines != step.old
        && differs(step.old.end, step.new.end)
        && (is_in_indent(base, step.old.end) || differs(step.old.start, step.new.start))
}

/// An edit that runs from within one line into another leaves it open which of the new lines is
/// the old one, and so where another edit to that line belongs.
fn splices(own: &Own<'_>) -> bool {
    let cuts_two_lines = |text: &[u8], range: &Range<usize>| {
        let is_cut =
            |at: usize| !is_in_indent(text, at) && !is_blank(&text[at..line_end(text, at)]);
        text[range.clone()].contains(&b'\n') && is_cut(range.start) && is_cut(range.end)
    };
    !own.step.is_layout()
        && (cuts_two_lines(own.side.base, &own.step.old)
            || cuts_two_lines(own.side.text, &own.step.new))
}

/// A line that keeps none of its words was replaced, and its punctuation matches by accident.
fn rewrites(own: &Own<'_>) -> bool {
    let (base, mut at) = (own.side.base, own.lines.start);
    for step in own.side.steps_at(&own.lines) {
        if base.get(at..step.old.start).is_some_and(has_word) {
            return false;
        }
        at = at.max(step.old.end);
    }
    has_word(&base[own.lines.clone()]) && !base.get(at..own.lines.end).is_some_and(has_word)
}

/// Where both sides bring in the same new word, on one line or with new lines, they probably made
/// one change in two ways. Combining them would make it twice.
fn echoes(base: &[u8], edits: &[Own<'_>], others: &[Own<'_>]) -> bool {
    let known: RapidHashSet<_> = words(base).collect();
    let new_words = others.iter().flat_map(|own| words(own.step.inserted));
    let new_words: RapidHashSet<_> = new_words.filter(|word| !known.contains(word)).collect();
    edits.iter().any(|a| {
        words(a.step.inserted).any(|word| new_words.contains(word))
            && (a.adds_lines || near(others, &a.lines).iter().any(|b| overlap(&a.lines, &b.lines)))
    })
}
