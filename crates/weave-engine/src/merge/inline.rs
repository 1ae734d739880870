//! Joining edits by token, within a line that is certainly the same on every side.

use std::iter::repeat_n;
use std::ops::Range;

use rapidhash::RapidHashSet;
use weave_tokenize::{Syntax, Tag, is_word_byte};

use super::change::{Change, Step, apply};
use super::comments::form;
use super::reading::{has_version, is_number, open_brackets, surplus, words};
use crate::text::{indent_len, is_blank, overlap};

/// Each edit is compared with every edit of another side.
const MAX_EDITS: usize = 64;

/// One line with the edits of all `texts`. Its indentation, its last comma and its end do not
/// depend on what stands between them.
pub(super) fn combine_line(base: &[u8], texts: &[&[u8]], syntax: Syntax) -> Option<Vec<u8>> {
    let (old, sides) = (fields(base), Vec::from_iter(texts.iter().map(|text| fields(text))));
    let mut merged = Vec::new();
    for (at, old) in old.into_iter().enumerate() {
        let mut new: Vec<_> = sides.iter().map(|side| side[at]).filter(|new| *new != old).collect();
        new.sort_unstable();
        new.dedup();
        merged.push(match new[..] {
            [] => old.to_vec(),
            [only] => only.to_vec(),
            _ if at == BODY => combine(old, &new, syntax)?,
            _ => return None,
        });
    }
    let ends_in_comment =
        |text| syntax.lex(text).last().is_some_and(|last| last.tag() == Tag::COMMENT);
    let (before, after) = (old[BODY], &merged[BODY][..]);
    // A comma belongs at the end of the item, which may now be elsewhere.
    let is_misplaced = merged[COMMA] != old[COMMA]
        && (open_brackets(before) != open_brackets(after)
            || ends_in_comment(before) != ends_in_comment(after));
    (!is_misplaced && !after.is_empty()).then(|| merged.concat())
}

const BODY: usize = 1;
const COMMA: usize = 2;

/// A line's indentation, its body, its last comma, and the white space that ends it.
fn fields(line: &[u8]) -> [&[u8]; 4] {
    let (rest, end) = line.split_at(line.trim_ascii_end().len());
    let (indent, rest) = rest.split_at(indent_len(rest));
    let (body, comma) = rest.split_at(rest.len() - usize::from(rest.ends_with(b",")));
    [indent, body, comma, end]
}

/// The text with the edits of all `texts`, if they are independent.
pub(super) fn combine(base: &[u8], texts: &[&[u8]], syntax: Syntax) -> Option<Vec<u8>> {
    let sides: Vec<_> = texts.iter().map(|text| Change::by_token(base, text, syntax)).collect();
    if sides.iter().any(|side| side.steps.len() > MAX_EDITS) {
        return None;
    }
    let line = Line { text: base, tags: tags(base, syntax), syntax };
    for (index, a) in sides.iter().enumerate() {
        if sides[..index].iter().any(|b| line.interferes(a, b) || line.interferes(b, a)) {
            return None;
        }
    }
    let mut steps: Vec<_> = sides.iter().flat_map(|side| &side.steps).collect();
    steps.sort_by_key(|step| (step.old.start, step.old.end));
    steps.dedup_by(|a, b| a.is_same(b));
    let merged = apply(base, steps.iter().map(|step| (step.old.clone(), step.inserted)))?;
    keeps_comments(&line, &sides, &steps, &merged, syntax).then_some(merged)
}

/// The tag of each byte.
fn tags(text: &[u8], syntax: Syntax) -> Vec<Tag> {
    syntax.lex(text).flat_map(|token| repeat_n(token.tag(), token.text().len())).collect()
}

/// The text that the sides started from.
struct Line<'a> {
    text: &'a [u8],
    tags: Vec<Tag>,
    syntax: Syntax,
}

impl Line<'_> {
    /// Whether the edits of `side` make those of `other` doubtful. It is asked both ways round.
    fn interferes(&self, side: &Change<'_>, other: &Change<'_>) -> bool {
        let (own, others) = (side.own_steps(other), other.own_steps(side));
        let respaces = |steps: &[&Step<'_>]| steps.iter().any(|step| step.is_layout());
        let writes = |steps: &[&Step<'_>]| steps.iter().any(|step| !step.is_layout());
        let are_at_odds = |a, b| collides(a, b) || self.share_a_value(a, b);
        if respaces(&own) && respaces(&others)
            || own.iter().any(|a| others.iter().any(|b| are_at_odds(a, b)))
        {
            return true;
        }
        let regroups =
            |step: &&Step<'_>| open_brackets(step.removed) != open_brackets(step.inserted);
        // The same word from both sides is one change, made in two ways.
        let written: RapidHashSet<_> =
            others.iter().flat_map(|step| words(step.inserted)).collect();
        let gained = &surplus(other.text, self.text) & &written;
        let echoes = |step: &&Step<'_>| !surplus(step.inserted, step.removed).is_disjoint(&gained);
        // Where words changed places, a value between them may belong to either.
        let put: RapidHashSet<_> =
            own.iter().flat_map(|step| surplus(step.inserted, step.removed)).collect();
        let reorders = |step: &&Step<'_>| !surplus(step.removed, step.inserted).is_disjoint(&put);
        // An edit that both made may count, or describe, the items that each then added.
        let resizes = |steps: &[&Step<'_>]| {
            steps.iter().any(|step| words(step.removed).count() != words(step.inserted).count())
        };
        let shares_an_edit = side.steps.iter().any(|step| !step.is_layout() && other.has(step));
        writes(&own)
            && writes(&others)
            && (own.iter().any(regroups)
                || own.iter().any(reorders)
                || own.iter().any(echoes)
                || form(self.text, self.syntax) != form(side.text, self.syntax)
                || shares_an_edit && resizes(&own) && resizes(&others))
    }

    /// Whether `b` follows `a` within one value, or `a` changes the key of a value. Two values have a
    /// comma or a bracket between them, or stand side by side as words do in prose. Two numbers may
    /// always be one version or date, and a version belongs to whatever is named before it.
    fn share_a_value(&self, a: &Step<'_>, b: &Step<'_>) -> bool {
        let between = a.old.end..b.old.start;
        if a.is_layout() || b.is_layout() || between.start > between.end {
            return false;
        }
        let text = &self.text[between.clone()];
        let is_figure = |step: &Step<'_>| words(step.removed).any(is_number);
        let has_gap = || match is_blank(text) {
            true => !text.is_empty() && !is_figure(a) && !is_figure(b),
            false => text.windows(3).any(|three| {
                is_word_byte(&three[0]) && three[1].is_ascii_whitespace() && is_word_byte(&three[2])
            }),
        };
        let mut marks = text.iter().filter(|byte| !b" \t\"'".contains(byte));
        let is_key = !a.adds()
            && matches!((marks.next(), marks.next()), (Some(b':' | b'='), next) if !matches!(next, Some(b':' | b'=')));
        let around = b.old.start.saturating_sub(2)..self.text.len().min(b.old.end + 2);
        is_key
            || !a.adds() && is_figure(b) && has_version(&self.text[around])
            || is_figure(a) && is_figure(b)
            || self.is_in_one_string(between)
            || !(text.iter().any(|byte| b",;()[]{}|".contains(byte)) || has_gap())
    }

    fn is_in_one_string(&self, range: Range<usize>) -> bool {
        let tags = &self.tags[range];
        tags.contains(&Tag::STRING)
            && tags.iter().all(|tag| [Tag::STRING, Tag::SPACE].contains(tag))
    }
}

/// Edits collide if they overlap, or if they touch and one does more than respace the other's words.
fn collides(a: &Step<'_>, b: &Step<'_>) -> bool {
    let respaces = |a: &Step<'_>, b: &Step<'_>| {
        a.is_layout() && !a.inserted.is_empty() && !is_blank(b.inserted)
    };
    match a.old.end == b.old.start {
        true => a.old == b.old || !(respaces(a, b) || respaces(b, a)),
        false => overlap(&a.old, &b.old),
    }
}

/// Whether all that was code, a string or a comment where it was written is the same in `merged`.
fn keeps_comments(
    base: &Line<'_>,
    sides: &[Change<'_>],
    steps: &[&Step<'_>],
    merged: &[u8],
    syntax: Syntax,
) -> bool {
    let classes = |tags: &[Tag]| -> Vec<u8> {
        let class = |&tag| if [Tag::COMMENT, Tag::STRING].contains(&tag) { tag } else { Tag::WORD };
        tags.iter().map(|tag| class(tag).letter()).collect()
    };
    let of_base = classes(&base.tags);
    let of_sides: Vec<_> = sides.iter().map(|side| classes(&tags(side.text, syntax))).collect();
    let inserted = |step: &Step<'_>| {
        let own = |side: &Change<'_>| {
            side.steps.iter().find(|own| own.is_same(step)).map(|own| own.new.clone())
        };
        sides.iter().zip(&of_sides).find_map(|(side, classes)| Some(&classes[own(side)?]))
    };
    let expected = steps.iter().map(|step| (step.old.clone(), inserted(step).unwrap_or_default()));
    apply(&of_base, expected) == Some(classes(&tags(merged, syntax)))
}
