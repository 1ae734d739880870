//! A change that one side made to a kind of line, and that a line from the other side would lack.

use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::change::{Change, Step};
use super::identity::shape;
use super::reading::{lines, solid, surplus, words};

/// Whether `own` changed several lines alike, or a row's columns, and `others` add a line to them.
pub(super) fn adds_line_of_old_kind(
    own: &[&Step<'_>],
    others: &[&Step<'_>],
    syntax: Syntax,
) -> bool {
    let grows = |step: &&Step<'_>| {
        !step.is_layout() && lines(step.inserted).count() > lines(step.removed).count()
    };
    if !others.iter().any(grows) {
        return false;
    }
    let added = others.iter().filter(|step| step.adds()).flat_map(|step| lines(step.inserted));
    let added: Vec<_> = added.map(shape).collect();
    let widths: RapidHashSet<_> = added.iter().map(|shape| width(shape)).collect();
    let is_outdated = |pattern: &Pattern| match pattern {
        Pattern::Shape(old, new) if width(old).1 > 0 => {
            added.contains(old) || width(old) != width(new) && widths.contains(&width(old))
        }
        _ => false,
    };
    let mut seen = RapidHashSet::default();
    let edited = own.iter().flat_map(|step| step.line_pairs());
    edited
        .flat_map(|(old, new)| patterns(old, new, syntax))
        .any(|pattern| is_outdated(&pattern) || !seen.insert(pattern))
}

/// The mark that opens a row of this shape, and how many separators it has. Rows of one table agree
/// in these, whatever their cells hold.
fn width(shape: &[u8]) -> (Option<u8>, usize) {
    (shape.first().copied(), shape.iter().filter(|mark| b",|\t".contains(mark)).count())
}

/// A way in which the edits of two lines can be the same.
#[derive(PartialEq, Eq, Hash)]
enum Pattern {
    /// These bytes became those.
    Text(Vec<u8>, Vec<u8>),
    /// Its columns changed.
    Shape(Vec<u8>, Vec<u8>),
    /// It had this many words, and only gained or only lost some, to have that many.
    Length(usize, usize),
    /// Its words changed places.
    Order,
}

fn patterns(old: &[u8], new: &[u8], syntax: Syntax) -> RapidHashSet<Pattern> {
    let steps = Change::by_token(old, new, syntax).steps;
    let edits: Vec<_> = steps.iter().filter(|step| !step.is_layout()).collect();
    let mut patterns: RapidHashSet<_> = edits.iter().map(|step| text_pattern(step)).collect();
    if !edits.is_empty() {
        let (before, after) = (shape(old), shape(new));
        let [keeps_all, adds_none] =
            [surplus(old, new), surplus(new, old)].map(|words| words.is_empty());
        if keeps_all != adds_none {
            patterns.insert(Pattern::Length(words(old).count(), words(new).count()));
        }
        if before != after {
            patterns.insert(Pattern::Shape(before, after));
        } else if keeps_all && adds_none {
            patterns.insert(Pattern::Order);
        }
    }
    patterns
}

/// Where a step only gives its text a prefix or a suffix, or takes one away, that is the pattern.
fn text_pattern(step: &Step<'_>) -> Pattern {
    let (old, new) = (solid(step.removed), solid(step.inserted));
    let affix = |long: &[u8], short: &[u8]| {
        let affix = long.strip_prefix(short).or(long.strip_suffix(short))?;
        // Items that are numbered differ in their digits.
        Some(Vec::from_iter(
            affix.iter().map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte }),
        ))
    };
    match (affix(&old, &new), affix(&new, &old)) {
        (Some(lost), _) => Pattern::Text(lost, Vec::new()),
        (_, Some(gained)) => Pattern::Text(Vec::new(), gained),
        _ => Pattern::Text(old, new),
    }
}
