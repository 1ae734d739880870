//! Changes to different lines that still do not go together.
//!
//! In real merges, edits that merely do not overlap are often combined wrongly. Each rule here
//! refuses one kind of near miss, and a refusal is a conflict.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_tokenize::{Lexeme, Syntax, Tag};

use super::alike::adds_line_of_old_kind;
use super::change::{Change, Step};
use super::comments::{form, left_open};
use super::identity::key;
use super::reading::{Counts, is_name, lines, open_brackets, surplus, words};
use crate::text::{has_word, is_blank};

/// Whether the change of `side` makes that of `other` doubtful. It is asked both ways round.
pub(super) fn interferes(side: &Change<'_>, other: &Change<'_>, syntax: Syntax) -> bool {
    let (own, others) = (side.own_steps(other), other.own_steps(side));
    let unsettles_neighbour = |step: &&Step<'_>| {
        let mut around = other.steps_at(&step.old).iter();
        around.any(|next| {
            meet(step, next)
                && !side.has(next)
                && (unsettles(step, next, syntax) || runs_on(step, next))
        })
    };
    own.iter().any(unsettles_neighbour)
        || has_twin(&own, &others)
        || uses_removed_name(&own, &others, syntax)
        || adds_line_of_old_kind(&own, &others, syntax)
        || echoes(side.base, &own, &others)
}

/// Whether one step ends where the other starts, and they are not two insertions at one place.
fn meet(a: &Step<'_>, b: &Step<'_>) -> bool {
    a.old != b.old && (a.old.end == b.old.start || b.old.end == a.old.start)
}

/// Whether `step` changes the ground on which the lines of `next`, right beside it, stand.
fn unsettles(step: &Step<'_>, next: &Step<'_>, syntax: Syntax) -> bool {
    let nearest_line = |text| match step.old.end == next.old.start {
        true => lines(text).rfind(|line| !is_blank(line)),
        false => lines(text).find(|line| !is_blank(line)),
    };
    let changes_form = nearest_line(step.removed)
        .zip(nearest_line(step.inserted))
        .is_some_and(|(old, new)| form(old, syntax) != form(new, syntax));
    let tie = |text| match step.old.end == next.old.start {
        true => nearest_line(text).and_then(|line| tie_to_next(line, syntax)),
        false => nearest_line(text).and_then(tie_to_previous),
    };
    let changes_tie = tie(step.removed) != tie(step.inserted);
    let is_recast = |(old, new)| {
        words(old).next() != words(new).next()
            || tie_to_next(old, syntax) != tie_to_next(new, syntax)
    };
    let statements = |text: &[u8]| text.find_iter(";").count();
    if next.is_layout() {
        false
    } else if left_open(step.removed, syntax) != left_open(step.inserted, syntax)
        || changes_tie && (!next.keeps_line_count() || next.line_pairs().any(is_recast))
    {
        true
    } else if next.keeps_line_count() && statements(next.inserted) <= statements(next.removed) {
        changes_form && next.line_pairs().any(|(old, new)| form(old, syntax) != form(new, syntax))
    } else {
        changes_form
            || open_brackets(step.removed) != open_brackets(step.inserted)
            || !step.is_layout() && leaves_order_open(step, next)
    }
}

/// What makes the next line a part of this one: a backslash or an operator at its end, or the
/// keyword of a statement that still lacks its body.
fn tie_to_next(line: &[u8], syntax: Syntax) -> Option<&[u8]> {
    const HEADS: [&[u8]; 8] =
        [b"if", b"else", b"elif", b"for", b"foreach", b"while", b"do", b"with"];
    const OPERATORS: [&[u8]; 2] = [b"and", b"or"];
    let code = syntax.lex(line).filter(|token| ![Tag::SPACE, Tag::COMMENT].contains(&token.tag()));
    let code: Vec<_> = code.collect();
    let (last, first) = (code.last()?, code.iter().find(|token| has_word(token.text()))?);
    let mark = &last.text()[last.text().len() - 1..];
    let is_one_of = |words: &[&[u8]], token: &Lexeme<'_>| {
        token.tag() == Tag::KEYWORD && words.contains(&token.text())
    };
    if last.tag() != Tag::STRING
        && b"\\+-*%&|^=?".contains(&mark[0])
        && !line.trim_ascii().ends_with(b"++")
        || is_one_of(&OPERATORS, last)
    {
        Some(mark)
    } else {
        (is_one_of(&HEADS, first) && !b";{}".contains(&mark[0])).then_some(&b"if"[..])
    }
}

/// What makes this line a part of the one before: a keyword such as `else`, or an operator.
fn tie_to_previous(line: &[u8]) -> Option<&[u8]> {
    const SEQUELS: [&str; 10] =
        ["else", "elif", "elsif", "elseif", "catch", "except", "rescue", "finally", "and", "or"];
    let line = line.trim_ascii_start();
    let word = words(line).next().filter(|word| line.starts_with(word));
    let operator = line.get(..1).filter(|mark| b".&|?:+,".contains(&mark[0]));
    word.filter(|word| SEQUELS.iter().any(|sequel| sequel.as_bytes() == *word)).or(operator)
}

/// Whether `step` and the line after it are one list or record, on which the sides disagree: they
/// put the same name into the list twice, or one has a new version of what the other replaced.
fn runs_on<'a>(step: &Step<'a>, next: &Step<'a>) -> bool {
    if step.old.end != next.old.start || step.adds() || next.adds() {
        return false;
    }
    let names = |text, other| -> RapidHashSet<_> {
        surplus(text, other).into_iter().filter(|word| is_name(word)).collect()
    };
    let is_list = step.inserted.trim_ascii_end().ends_with(b",");
    let is_version =
        words(next.removed).next().is_some_and(|key| key.eq_ignore_ascii_case(b"version"));
    is_list && !names(step.inserted, step.removed).is_disjoint(&names(next.inserted, next.removed))
        || is_version && !next.is_layout() && !names(step.removed, step.inserted).is_empty()
}

/// Whether it is unclear what the lines of `next` belong to, or where they go.
fn leaves_order_open(step: &Step<'_>, next: &Step<'_>) -> bool {
    if step.adds() || step.drops() {
        // Lines that are added next to deleted ones often belong to them. And of two deletions that
        // meet, each may have been made to keep the other's lines.
        return next.adds() || next.drops();
    }
    // New lines may belong before, after or among those that a replacement brings.
    let is_one_line = |text| lines(text).count() == 1;
    next.adds()
        && !step.is_paired
        && ![step.removed, step.inserted, next.inserted].into_iter().all(is_one_line)
}

/// Where in the base the steps are that have each line or word.
#[derive(Default)]
struct Whereabouts<'a>(RapidHashMap<&'a [u8], [Range<usize>; 2]>);

impl<'a> Whereabouts<'a> {
    /// Steps must come in order. The first and the last tell enough.
    fn insert(&mut self, text: &'a [u8], step: &Step<'_>) {
        self.0.entry(text).or_insert([step.old.clone(), 0..0])[1] = step.old.clone();
    }

    fn has_apart_from(&self, text: &[u8], step: &Step<'_>) -> bool {
        let is_apart = |old: &Range<usize>| {
            *old != step.old && (old.end <= step.old.start || step.old.end <= old.start)
        };
        self.0.get(text).is_some_and(|places| places.iter().any(is_apart))
    }
}

/// Whether a line that the other side changed is also among those that this side removed elsewhere,
/// or added. Then the diff's choice of which is which was a guess.
fn has_twin(own: &[&Step<'_>], others: &[&Step<'_>]) -> bool {
    let mut twins = Whereabouts::default();
    for step in own {
        let touched = lines(step.removed).chain(lines(step.inserted));
        touched
            .filter(|line| has_word(line))
            .for_each(|line| twins.insert(line.trim_ascii(), step));
    }
    others
        .iter()
        .any(|step| lines(step.removed).any(|line| twins.has_apart_from(line.trim_ascii(), step)))
}

/// All that `steps` remove, and all that they insert.
fn texts(steps: &[&Step<'_>]) -> [Vec<u8>; 2] {
    [
        Vec::from_iter(steps.iter().map(|step| step.removed)),
        Vec::from_iter(steps.iter().map(|step| step.inserted)),
    ]
    .map(|texts| texts.concat())
}

/// Whether this side takes a name out of these lines, and the other side brings it in.
fn uses_removed_name(own: &[&Step<'_>], others: &[&Step<'_>], syntax: Syntax) -> bool {
    let ([removed, inserted], [found, left]) = (texts(own), texts(others));
    let (lost, gained) = (surplus(&removed, &inserted), surplus(&left, &found));
    let words = syntax.lex(&left).filter(|token| token.tag() != Tag::KEYWORD);
    words
        .map(|token| token.text())
        .any(|word| is_name(word) && lost.contains(word) && gained.contains(word))
}

/// Where both sides bring in the same new name, key or line in different places, one of them with
/// new lines, they probably made one change in two ways. Combining them would make it twice.
fn echoes(base: &[u8], own: &[&Step<'_>], others: &[&Step<'_>]) -> bool {
    let (known, mut news) = (Counts::new(base), Whereabouts::default());
    for step in others {
        novelties(step, &known).into_iter().for_each(|new| news.insert(new, step));
    }
    let mut resizing = own.iter().filter(|step| !step.keeps_line_count());
    resizing.any(|step| novelties(step, &known).iter().any(|new| news.has_apart_from(new, step)))
}

fn novelties<'a>(step: &Step<'a>, known: &Counts<'_>) -> Vec<&'a [u8]> {
    let keys_and_lines = |text| lines(text).flat_map(|line| [key(line), line.trim_ascii()]);
    let had: RapidHashSet<_> = keys_and_lines(step.removed).collect();
    let new = keys_and_lines(step.inserted).filter(|text| has_word(text) && !had.contains(text));
    words(step.inserted).filter(|word| is_name(word) && known.of(word) == 0).chain(new).collect()
}
