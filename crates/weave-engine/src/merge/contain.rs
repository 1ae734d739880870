//! Recognising a change that one side made too, and then built on.
//!
//! That is what a cherry-pick, or a topic that was merged into both sides, looks like.

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::change::{Change, Step};
use super::comments::live_lines;
use super::distance::distance;
use super::identity::Rows;
use super::reading::{lines, solid, words};
use crate::text::{has_word, is_blank, overlap};

/// Whether `whole` has all of `part`, so that nothing is lost by taking `whole` alone. Both are
/// changes by line.
pub(super) fn contains(
    whole: &Change<'_>,
    part: &Change<'_>,
    rows: &Rows<'_>,
    syntax: Syntax,
) -> bool {
    if part.base.is_empty() {
        return includes(whole.text, part.text, syntax);
    }
    changes_the_same_lines(whole, part)
        && lies_between([part.base, part.text, whole.text], syntax)
        && has_each_edit(whole, part, syntax)
        && edits_the_same_rows(whole, part, rows, syntax)
}

/// Whether the lines `whole` are the lines `part` in their order, and more.
fn includes(whole: &[u8], part: &[u8], syntax: Syntax) -> bool {
    // A brace is in any long insertion somewhere, and closes something else there.
    if !has_word(part) && !is_blank(part) {
        return whole.starts_with(part) || whole.ends_with(&[b"\n", part].concat());
    }
    is_among(lines(part), lines(whole))
        && is_among(live_lines(part, syntax), live_lines(whole, syntax))
}

fn is_among<'a>(
    mut part: impl Iterator<Item = &'a [u8]>,
    mut whole: impl Iterator<Item = &'a [u8]>,
) -> bool {
    part.all(|line| whole.any(|other| other == line))
}

/// A side that keeps a line as it was lacks the change to it, whatever it adds nearby.
fn changes_the_same_lines(whole: &Change<'_>, part: &Change<'_>) -> bool {
    part.steps.iter().all(|step| {
        let mut covered = step.old.start;
        for other in whole.steps_at(&step.old) {
            if other.old.start <= covered {
                covered = other.old.end;
            }
        }
        covered >= step.old.end
    })
}

/// Whether a shortest way from the base to `whole` leads through `part`. Then `whole` removes no
/// token that `part` inserted, and keeps none that it removed.
fn lies_between(base_part_whole: [&[u8]; 3], syntax: Syntax) -> bool {
    let tokens = |text| syntax.lex(text).map(|lexeme| lexeme.text()).collect();
    // Among all tokens, matching white space and punctuation can outweigh a word.
    is_on_the_way(base_part_whole.map(|text| words(text).collect()))
        && is_on_the_way(base_part_whole.map(tokens))
}

fn is_on_the_way([base, part, whole]: [Vec<&[u8]>; 3]) -> bool {
    let detour = || Some(distance(&base, &part)? + distance(&part, &whole)?);
    distance(&base, &whole).is_some_and(|direct| detour() == Some(direct))
}

/// Whether `whole` disputes no edit of `part`, and has its insertions. A long text holds any few
/// tokens somewhere, so they must be there together, and in order.
fn has_each_edit(whole: &Change<'_>, part: &Change<'_>, syntax: Syntax) -> bool {
    let [whole, part] = [whole, part].map(|side| Change::by_token(side.base, side.text, syntax));
    let text = solid(whole.text);
    let mut rest = &text[..];
    part.steps.iter().all(|step| {
        let inserted = solid(step.inserted);
        !whole.steps_at(&step.old).iter().any(|other| is_dispute(step, other))
            && rest.find(&inserted).map(|at| rest = &rest[at + inserted.len()..]).is_some()
    })
}

/// Two answers to one question stay a conflict, even if one answer includes the other.
fn is_dispute(part: &Step<'_>, whole: &Step<'_>) -> bool {
    // An edit that runs on into further lines is this one and the next, which the diff joined.
    let is_same_place =
        part.old == whole.old && !part.is_layout() && !whole.inserted.contains(&b'\n');
    !part.is_same(whole) && (is_same_place || part.is_deletion() && overlap(&part.old, &whole.old))
}

/// Tokens in the right order may still be on the wrong row.
fn edits_the_same_rows(
    whole: &Change<'_>,
    part: &Change<'_>,
    rows: &Rows<'_>,
    syntax: Syntax,
) -> bool {
    let present: RapidHashSet<_> = lines(whole.text).map(<[u8]>::trim_ascii).collect();
    let is_built_on = |step: &Step<'_>| {
        let is_twin =
            |other: &&Step<'_>| step.is_paired && other.is_paired && other.old == step.old;
        let is_unmistakable = |line| !has_word(line) || !rows.has_look_alike(line);
        match whole.steps_at(&step.old).iter().find(is_twin) {
            Some(twin) => {
                lies_between([step.removed, step.inserted, twin.inserted], syntax)
                    && (is_unmistakable(step.removed)
                        || rows.keeps_name(step.removed, twin.inserted))
            }
            None => lines(step.removed).all(is_unmistakable),
        }
    };
    part.steps.iter().all(|step| {
        lines(step.inserted).all(|line| present.contains(line.trim_ascii())) || is_built_on(step)
    })
}
