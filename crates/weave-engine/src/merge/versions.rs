//! Taking the higher of two version numbers, where that is the policy.

use std::cmp::Ordering;
use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_tokenize::is_word_byte;

use super::reading::{lines, words};

/// `texts`, of which the first is the base, with the same highest versions in each line that several
/// sides changed only in its versions. `None` if there is no such line.
pub(super) fn raised(texts: &[&[u8]]) -> Option<Vec<Vec<u8>>> {
    let texts: Vec<Vec<_>> =
        texts.iter().map(|text| lines(text).map(Line::new).collect()).collect();
    let mut raised: Vec<Vec<_>> =
        texts.iter().map(|text| text.iter().map(|line| line.text.to_vec()).collect()).collect();
    let mut is_any_raised = false;
    for places in same_lines(&texts) {
        let forms: Vec<_> = texts.iter().zip(&places).map(|(text, &at)| &text[at]).collect();
        let Some(highest) = highest(forms[0], &forms[1..]) else { continue };
        for ((text, at), form) in raised.iter_mut().zip(places).zip(&forms) {
            text[at] = form.with_versions_of(highest);
        }
        is_any_raised = true;
    }
    is_any_raised.then(|| raised.iter().map(|text| text.concat()).collect())
}

/// For each line that all texts have but for its versions, where each has it.
fn same_lines(texts: &[Vec<Line<'_>>]) -> Vec<Vec<usize>> {
    let frames = |at: usize| texts[at].iter().map(|line| &line.frame);
    if (1..texts.len()).all(|side| frames(side).eq(frames(0))) {
        return (0..texts[0].len()).map(|at| vec![at; texts.len()]).collect();
    }
    // Among other changes, a line must say by itself whose version it has.
    let mut places = RapidHashMap::<_, Vec<_>>::default();
    for (text, lines) in texts.iter().enumerate() {
        for (at, line) in lines.iter().enumerate().filter(|(_, line)| line.names_its_owner()) {
            places.entry(&line.frame).or_default().push((text, at));
        }
    }
    let once_each = places.into_values().filter(|all| all.iter().map(|at| at.0).eq(0..texts.len()));
    once_each.map(|all| all.iter().map(|at| at.1).collect()).collect()
}

/// The side that is at least as high as the others in each version, if they disagree. A mix of two
/// sides could be a range that nothing is in. A side that went below the base had a reason.
fn highest<'l, 'a>(base: &Line<'_>, sides: &[&'l Line<'a>]) -> Option<&'l Line<'a>> {
    let changed = || sides.iter().copied().filter(|side| !side.versions().eq(base.versions()));
    let covers = |high: &Line<'_>, low: &Line<'_>| {
        let mut pairs = high.versions().zip(low.versions());
        pairs.all(|(high, low)| high == low || compare(high, low) == Some(Ordering::Greater))
    };
    let lowers = |side: &Line<'_>| {
        side.versions().zip(base.versions()).any(|(new, old)| is_release_below(new, old))
    };
    (!changed().any(lowers)).then_some(())?;
    let highest = changed().find(|side| changed().all(|other| covers(side, other)))?;
    changed().any(|other| !other.versions().eq(highest.versions())).then_some(highest)
}

/// Suffixes do not count, since `2.0-SNAPSHOT` becomes `2.0-rc1` and goes back.
fn is_release_below(new: &[u8], old: &[u8]) -> bool {
    let (new, old) = (split(new).0, split(old).0);
    new.iter().zip(&old).find(|(new, old)| new != old).is_some_and(|(new, old)| new < old)
}

struct Line<'a> {
    text: &'a [u8],
    spans: Vec<Range<usize>>,
    /// What stands around its versions, without the comma that a list's next item needs.
    frame: Vec<&'a [u8]>,
}

impl<'a> Line<'a> {
    fn new(text: &'a [u8]) -> Self {
        let (mut spans, mut frame, mut at, mut end) = (Vec::new(), Vec::new(), 0, 0);
        let says_version = words(text).any(is_about_versions);
        while let Some(skipped) = text[at..].iter().position(u8::is_ascii_digit) {
            let start = at + skipped;
            at = start + number_len(&text[start..]);
            if is_version(&text[..start], &text[start..at], says_version) {
                frame.push(&text[end..start]);
                spans.push(start..at);
                end = at;
            }
        }
        let rest = text[end..].trim_ascii_end();
        frame.push(rest.strip_suffix(b",").unwrap_or(rest));
        Self { text, spans, frame }
    }

    fn versions(&self) -> impl Iterator<Item = &'a [u8]> {
        self.spans.iter().map(|span| &self.text[span.clone()])
    }

    fn names_its_owner(&self) -> bool {
        let is_label = |word: &[u8]| word.eq_ignore_ascii_case(b"version") || word == b"v";
        self.frame.iter().flat_map(|part| words(part)).any(|word| !is_label(word))
    }

    fn with_versions_of(&self, other: &Self) -> Vec<u8> {
        let mut text = self.text.to_vec();
        for (own, new) in self.spans.iter().zip(&other.spans).rev() {
            text.splice(own.clone(), other.text[new.clone()].iter().copied());
        }
        text
    }
}

/// Whether a name ends with such a word, as `minVersion` does and `conversion` does not.
fn is_about_versions(word: &[u8]) -> bool {
    let parts =
        word.chunk_by(|a, b| *a != b'_' && !(a.is_ascii_lowercase() && b.is_ascii_uppercase()));
    let parts =
        Vec::from_iter(parts.map(|part| part.trim_end_with(|it| it == '_').to_ascii_lowercase()));
    let is = |part: Option<&Vec<u8>>, name: &str| part.is_some_and(|it| it == name.as_bytes());
    let last = parts.iter().rfind(|part| !part.is_empty());
    is(last, "version") || is(last, "release") || is(parts.first(), "version")
}

/// The length of the number that `text` starts with, and of all that is attached to it.
fn number_len(text: &[u8]) -> usize {
    let goes_on = |at: usize| {
        is_word_byte(&text[at])
            || b".-+~".contains(&text[at]) && text.get(at + 1).is_some_and(is_word_byte)
    };
    (0..text.len()).find(|&at| !goes_on(at)).unwrap_or(text.len())
}

/// `0.25` may be a fraction, which is less than `0.5`, and `10.0.0.1` an address. They need a sign
/// of being a version in the line.
fn is_version(before: &[u8], number: &[u8], says_version: bool) -> bool {
    const SIGNS: [&str; 10] = ["v", "==", ">=", "<=", "~=", "~> ", "^", "~", "@", "\""];
    let (parts, _) = split(number);
    let stem = before.strip_suffix(b"v").unwrap_or(before);
    let is_named = matches!(before, [.., last, b'-' | b':' | b'/'] if last.is_ascii_alphabetic());
    let is_signed = is_named || SIGNS.iter().chain(&["'"]).any(|sign| before.ends_with_str(sign));
    let is_date = matches!(parts[..], [1..=31, 1..=31, 1900..=2999]);
    !stem.last().is_some_and(u8::is_ascii_alphanumeric)
        && match parts.len() {
            0 | 1 => false,
            2 => says_version || is_signed,
            4 if parts.iter().all(|&part| part <= u8::MAX.into()) => says_version,
            _ => !is_date,
        }
}

/// The numbers between the dots, and what follows them.
fn split(version: &[u8]) -> (Vec<u64>, &[u8]) {
    let (mut parts, mut rest, mut next) = (Vec::new(), version, Some(version));
    while let Some((part, after)) = next.and_then(leading_number) {
        parts.push(part);
        (rest, next) = (after, after.strip_prefix(b"."));
    }
    (parts, rest)
}

fn leading_number(text: &[u8]) -> Option<(u64, &[u8])> {
    let (digits, rest) =
        text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    Some((digits.to_str().ok()?.parse().ok()?, rest))
}

/// The steps towards a release, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Development,
    Alpha,
    Beta,
    Candidate,
    Release,
}

/// What a suffix such as `-rc.2` means, and its number.
fn stage(suffix: &[u8]) -> Option<(Stage, Option<u64>)> {
    let suffix = suffix.to_ascii_lowercase();
    let name = suffix.trim_end_with(|last| last.is_ascii_digit());
    let number = leading_number(&suffix[name.len()..]).map(|(number, _)| number);
    let stage = match (name.trim_with(|mark| ".-_~".contains(mark)), number) {
        (b"", None) => Stage::Release,
        (b"dev" | b"snapshot" | b"pre", _) => Stage::Development,
        // A letter alone may count patches, as in `1.1.1a`.
        (b"alpha", _) | (b"a", Some(_)) => Stage::Alpha,
        (b"beta", _) | (b"b", Some(_)) => Stage::Beta,
        (b"rc", _) => Stage::Candidate,
        _ => return None,
    };
    Some((stage, number))
}

/// `None` where the schemes in common use disagree, or a suffix may name a variant.
fn compare(a: &[u8], b: &[u8]) -> Option<Ordering> {
    let [(mut a, suffix_a), (mut b, suffix_b)] = [a, b].map(split);
    let len = a.len().max(b.len());
    a.resize(len, 0);
    b.resize(len, 0);
    if suffix_a == suffix_b {
        return Some(a.cmp(&b));
    }
    let stages = [stage(suffix_a)?, stage(suffix_b)?];
    let name = |suffix: &[u8]| suffix.trim_end_with(|last| last.is_ascii_digit()).to_vec();
    // `dev` comes before `alpha` in Python, and `SNAPSHOT` after `rc` in Maven.
    let is_sure = a != b
        || name(suffix_a) == name(suffix_b)
        || stages.iter().any(|stage| stage.0 == Stage::Release)
        || stages.iter().all(|stage| stage.0 != Stage::Development);
    is_sure.then(|| (a, stages[0]).cmp(&(b, stages[1])))
}
