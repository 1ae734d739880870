//! A number that both sides changed alike, and that counts what each added or dropped.

use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::change::{Change, Step};
use super::place::Place;
use super::reading::{lines, surplus, words};

const NUMERALS: [&str; 11] =
    ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];

/// If both sides change a number alike, and each adds or drops something of its own, the number
/// may count those things. Then it is wrong for the two together. It may also stand near the place,
/// if the outcome `is_combined` from both sides and is not just one's text.
pub(super) fn miscounts(
    [base, side, other]: [&Place<'_, '_>; 3],
    is_combined: bool,
    syntax: Syntax,
) -> bool {
    let [a, b] =
        [side, other].map(|side| (side, Change::by_token(base.text(), side.text(), syntax)));
    let mut rises: RapidHashSet<_> =
        a.1.steps.iter().filter(|step| b.1.has(step)).filter_map(rise).collect();
    if is_combined {
        let shared = side.edits_nearby(other, base).filter(|(_, is_shared)| *is_shared);
        rises.extend(shared.filter_map(|([old, new], _)| sole_rise(old, [new, new])));
    }
    if words(base.text()).count() == 1 {
        // A token diff joins a number that stands alone to the lines added after it.
        rises.extend(sole_rise(base.text(), [side.text(), other.text()]));
    }
    if rises.is_empty() {
        return false;
    }
    let growth = |[old, new]: [usize; 2]| new as i64 - old as i64;
    let [by_a, by_b] = [(&a, &b), (&b, &a)].map(|((place, change), (rival_place, rival))| {
        let steps = change.own_steps(rival).into_iter();
        let in_words =
            steps.map(|step| growth([step.removed, step.inserted].map(|text| words(text).count())));
        let in_words: RapidHashSet<_> = in_words.map(i64::signum).collect();
        let edits = place.edits_nearby(rival_place, base).filter(|(_, is_shared)| !is_shared);
        let in_lines: RapidHashSet<_> =
            edits.map(|(texts, _)| growth(texts.map(|text| lines(text).count()))).collect();
        move |rise: i64| in_words.contains(&rise.signum()) || in_lines.contains(&rise)
    });
    rises.into_iter().any(|rise| by_a(rise) && by_b(rise))
}

/// By how much a step raises a number.
fn rise(step: &Step<'_>) -> Option<i64> {
    Some(i64::from(number(step.inserted)?) - i64::from(number(step.removed)?))
}

/// The same, if both `sides` lost just one number of `base`, and gained just one.
fn sole_rise(base: &[u8], sides: [&[u8]; 2]) -> Option<i64> {
    let [lost, gained] =
        [sides.map(|side| surplus(base, side)), sides.map(|side| surplus(side, base))]
            .map(|[a, b]| Vec::from_iter(a.intersection(&b).filter_map(|word| number(word))));
    match (&lost[..], &gained[..]) {
        (&[old], &[new]) => Some(i64::from(new) - i64::from(old)),
        _ => None,
    }
}

/// The value of `3`, `3u`, `0x3` or `three`.
fn number(text: &[u8]) -> Option<i32> {
    let text = str::from_utf8(text).ok()?;
    if let Some(digits) = text.strip_prefix("0x") {
        return i32::from_str_radix(digits, 16).ok();
    }
    let spelled = (0..).zip(NUMERALS).find(|(_, numeral)| text.eq_ignore_ascii_case(numeral));
    spelled.map(|(value, _)| value).or(text.split(['u', 'U', 'l', 'L', 'i']).next()?.parse().ok())
}
