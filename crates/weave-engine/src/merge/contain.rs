//! Recognising a change that one side made too, and then built on.
//!
//! That is what a cherry-pick, or a topic that was merged into both sides, looks like.

use bstr::ByteSlice;
use weave_tokenize::{Syntax, diff_lines};

use super::change::{Change, Step};
use super::distance::distance;
use crate::text::{overlap, words};

/// Whether `whole` has all of `part`, so that nothing is lost by taking `whole` alone.
pub(super) fn contains(whole: &Change<'_>, part: &Change<'_>, syntax: Syntax) -> bool {
    let disputes =
        |step: &Step<'_>| whole.steps_at(&step.old).iter().any(|other| is_dispute(step, other));
    !part.steps.iter().any(disputes)
        && lies_between(whole, part, syntax)
        && changes_the_same_lines(whole, part)
        && keeps_insertions_intact(whole, part)
}

/// Two answers to one question stay a conflict, even if one answer includes the other.
fn is_dispute(part: &Step<'_>, whole: &Step<'_>) -> bool {
    if part.is_same(whole) {
        return false;
    }
    // An edit that runs on into further lines is this one and the next, which the diff joined.
    let has_more_lines = || whole.inserted.contains(&b'\n');
    let same_place =
        part.old == whole.old && (part.old.is_empty() || !part.is_layout() && !has_more_lines());
    same_place || part.is_deletion() && overlap(&part.old, &whole.old)
}

/// Whether a shortest way from the base to `whole` leads through `part`. Then `whole` removes no
/// token that `part` inserted, and keeps none that it removed.
fn lies_between(whole: &Change<'_>, part: &Change<'_>, syntax: Syntax) -> bool {
    let texts = [part.base, part.text, whole.text];
    let is_on_the_way = |[base, part, whole]: [Vec<&[u8]>; 3]| {
        let detour = || Some(distance(&base, &part)? + distance(&part, &whole)?);
        distance(&base, &whole).is_some_and(|direct| detour() == Some(direct))
    };
    // Among all tokens, matching white space and punctuation can outweigh a word.
    is_on_the_way(texts.map(|text| words(text).collect()))
        && is_on_the_way(texts.map(|text| syntax.lex(text).map(|lexeme| lexeme.text()).collect()))
}

/// A side that keeps a line as it was lacks the change to it, whatever it adds nearby.
fn changes_the_same_lines(whole: &Change<'_>, part: &Change<'_>) -> bool {
    let [of_whole, of_part] = [whole, part].map(|side| diff_lines(side.base, side.text));
    let is_changed = |start: usize| {
        let next = of_whole.partition_point(|edit| edit.removed().end <= start);
        of_whole.get(next).is_some_and(|edit| edit.removed().start <= start)
    };
    of_part.iter().all(|edit| {
        let mut end = edit.removed().start;
        part.base[edit.removed()].lines_with_terminator().all(|line| {
            end += line.len();
            is_changed(end - line.len())
        })
    })
}

/// A long insertion holds any few tokens somewhere, so they must be there together, and in order.
fn keeps_insertions_intact(whole: &Change<'_>, part: &Change<'_>) -> bool {
    let solid = |text: &[u8]| -> Vec<u8> {
        text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
    };
    let text = solid(whole.text);
    let mut rest = &text[..];
    part.steps.iter().all(|step| {
        let inserted = solid(step.inserted);
        rest.find(&inserted).map(|at| rest = &rest[at + inserted.len()..]).is_some()
    })
}
