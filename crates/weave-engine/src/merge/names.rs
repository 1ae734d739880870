//! A name or a value that one side took away, and that the other side has a new use for.

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_tokenize::{Syntax, Tag};

use super::place::Place;
use super::reading::{Counts, is_name, lines, read, surplus, words};

/// Whether `side` took a name out of the whole file, and `other` has a new use of it.
pub(super) fn is_lost_from_file([base, side, other]: [&Place<'_, '_>; 3], merged: &[u8]) -> bool {
    let is_lost =
        |word: &[u8]| is_name(word) && side.file.count(word) == 0 && base.file.count(word) > 0;
    let [kept, before, after] = [merged, base.text(), other.text()].map(Counts::new);
    let is_gained_elsewhere = |word: &[u8]| {
        other.file.count(word) - after.of(word) > base.file.count(word) - before.of(word)
    };
    surplus(other.text(), base.text()).iter().any(|word| kept.of(word) > 0 && is_lost(word))
        || words(base.text()).any(|word| is_lost(word) && is_gained_elsewhere(word))
}

/// Whether `side` replaced a value in the place, and `other` has a new use of it there that the
/// change would have reached: under the same name, or where `side` replaced it all over the file.
pub(super) fn keeps_replaced_value([base, side, other]: [&Place<'_, '_>; 3]) -> bool {
    let [before, left, wanted] = [base, side, other].map(|place| named_values(place.text()));
    let count = |values: &RapidHashMap<_, _>, pair| values.get(pair).copied().unwrap_or(0);
    let lost: RapidHashSet<_> = surplus(base.text(), side.text());
    let is_swept = |value: &&[u8]| side.file.count(value) == 0 && base.file.count(value) > 1;
    lost.intersection(&surplus(other.text(), base.text())).any(is_swept)
        || before.iter().any(|(pair, &had)| {
            lost.contains(pair[1]) && count(&left, pair) < had && count(&wanted, pair) > had
        })
}

/// How often each word follows each name in a line, as in `port=80`.
fn named_values(text: &[u8]) -> RapidHashMap<[&[u8]; 2], usize> {
    let mut counts = RapidHashMap::default();
    for (name, value) in lines(text).flat_map(|line| words(line).zip(words(line).skip(1))) {
        *counts.entry([name, value]).or_default() += usize::from(is_name(name));
    }
    counts
}

/// Whether `side` took a variable out of the function around the place, and `other` has a new use
/// of it there. Its name may live on in other functions, or as a member, or in a string.
pub(super) fn is_lost_from_function(
    [base, side, other]: [&Place<'_, '_>; 3],
    syntax: Syntax,
) -> bool {
    let [before, left, wanted] =
        [base, side, other].map(|place| variables(place.function(syntax), syntax));
    before.iter().any(|(name, count)| {
        !left.contains_key(name)
            && wanted.get(name).is_some_and(|uses| uses > count)
            // A side may have split the function, or the outline may have misread it.
            && side.has_removed_nearby(name, base)
    })
}

/// How often the code has each name that is no member, and is not called.
fn variables(text: &[u8], syntax: Syntax) -> RapidHashMap<&[u8], usize> {
    let (mut counts, mut end) = (RapidHashMap::default(), 0);
    for token in syntax.lex(read(text)) {
        let before = &text[..end];
        end += token.text().len();
        let is_member = before.ends_with(b".") || before.ends_with(b"->");
        let is_called = text[end..].starts_with(b"(");
        if token.tag() == Tag::WORD && is_name(token.text()) && !is_member && !is_called {
            *counts.entry(token.text()).or_default() += 1;
        }
    }
    counts
}
