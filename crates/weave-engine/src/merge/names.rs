//! A name that one side took away, and that the other side has a new use for.

use rapidhash::RapidHashMap;
use weave_tokenize::{Syntax, Tag};

use super::place::Place;
use super::reading::{Counts, is_name, read, surplus, words};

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

/// Whether `side` took a variable out of the function around the place, and `other` has a new use
/// of it there. Its name may live on in other functions, or as a member, or in a string.
pub(super) fn is_lost_from_function(
    [base, side, other]: [&Place<'_, '_>; 3],
    syntax: Syntax,
) -> bool {
    let depth = base.depth();
    let [before, left, wanted] =
        [base, side, other].map(|place| variables(place.function(depth), syntax));
    before.iter().any(|(name, count)| {
        !left.contains_key(name)
            && wanted.get(name).is_some_and(|uses| uses > count)
            // Where the function ends is a guess, and may have been guessed otherwise for a side.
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
