//! Tables of three texts, and what their merge must be.

use weave_engine::{Merge, Syntax};

pub fn merge(extension: &str, [base, ours, theirs]: [&str; 3]) -> Merge {
    let syntax = Syntax::for_extension(extension.as_bytes());
    Merge::of_texts(base.as_bytes(), ours.as_bytes(), theirs.as_bytes(), syntax)
}

/// The clean result, which must be the same either way round.
#[track_caller]
pub fn outcome(extension: &str, [base, ours, theirs]: [&str; 3]) -> Option<String> {
    let text = merge(extension, [base, ours, theirs]).text();
    assert_eq!(text, merge(extension, [base, theirs, ours]).text(), "{base:?} {ours:?} {theirs:?}");
    text.map(|text| String::from_utf8(text).unwrap())
}

/// Each case is an extension, the base, the sides, and the result.
#[track_caller]
pub fn settles(cases: &[[&str; 5]]) {
    let wrong = cases.iter().filter_map(|&[extension, base, ours, theirs, expected]| {
        let text = outcome(extension, [base, ours, theirs]);
        (text.as_deref() != Some(expected)).then_some((base, ours, theirs, text))
    });
    assert_eq!(Vec::from_iter(wrong), []);
}

/// Each case is an extension, the base and the sides.
#[track_caller]
pub fn refuses(cases: &[[&str; 4]]) {
    let clean = cases.iter().filter_map(|&[extension, base, ours, theirs]| {
        Some((base, outcome(extension, [base, ours, theirs])?))
    });
    assert_eq!(Vec::from_iter(clean), []);
}
