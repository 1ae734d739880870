//! Where a conflict's markers go. Each style draws them around other lines.

use bstr::ByteSlice;
use weave_tokenize::diff_lines;

use super::ConflictStyle;
use super::cluster::clusters;
use super::region::{Conflict, Part};

/// Conflicts with at most this many lines between them are easier to read as one.
const NEAR: usize = 3;

/// The same merge, with its conflicts cut as `style` shows them.
pub(super) fn arrange(parts: &[Part], style: ConflictStyle) -> Vec<Part> {
    let mut arranged = Vec::new();
    for part in parts {
        match (part, style) {
            (Part::Conflict(conflict), ConflictStyle::Merge) => split(conflict, &mut arranged),
            (Part::Conflict(conflict), ConflictStyle::ZealousDiff3) => {
                trim(conflict, &mut arranged)
            }
            _ => part.clone().push_to(&mut arranged),
        }
    }
    arranged
}

/// Takes out the lines that all sides start or end with.
fn trim(conflict: &Conflict, into: &mut Vec<Part>) {
    let first = &conflict.sides[0].1;
    let prefix = conflict.sides().map(|(_, text)| shared_len(lines(first), lines(text)));
    let prefix = prefix.min().unwrap_or(0);
    let suffix = conflict
        .sides()
        .map(|(_, text)| shared_len(lines(&first[prefix..]).rev(), lines(&text[prefix..]).rev()));
    let suffix = suffix.min().unwrap_or(0);
    let sides = conflict.sides().map(|(side, text)| (side, &text[prefix..text.len() - suffix]));
    Part::Common(first[..prefix].to_vec()).push_to(into);
    into.push(Part::Conflict(Conflict::new(&conflict.base, sides)));
    Part::Common(first[first.len() - suffix..].to_vec()).push_to(into);
}

fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.lines_with_terminator()
}

fn shared_len<'a>(a: impl Iterator<Item = &'a [u8]>, b: impl Iterator<Item = &'a [u8]>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
}

/// Takes out the lines that all sides share anywhere. The pieces have no base.
fn split(conflict: &Conflict, into: &mut Vec<Part>) {
    // Comparing with the least text, and not the first, cuts the same way in any order of sides.
    let pivot = conflict.sides().map(|(_, text)| text).min().unwrap_or_default();
    let scripts: Vec<_> = conflict.sides().map(|(_, text)| diff_lines(pivot, text)).collect();
    let mut at = 0;
    for cluster in clusters(scripts.iter().map(Vec::as_slice).collect()) {
        Part::Common(pivot[at..cluster.base.start].to_vec()).push_to(into);
        let sides = conflict.sides().zip(cluster.sides);
        let sides = sides.map(|((side, text), range)| (side, text[range].to_vec()));
        push_or_join(Conflict { base: Vec::new(), sides: sides.collect() }, into);
        at = cluster.base.end;
    }
    Part::Common(pivot[at..].to_vec()).push_to(into);
}

fn push_or_join(next: Conflict, into: &mut Vec<Part>) {
    let is_slight = |between: &[u8]| {
        lines(between).nth(NEAR).is_none() || !between.iter().any(u8::is_ascii_alphanumeric)
    };
    if let [.., Part::Conflict(last), Part::Common(between)] = &mut into[..]
        && is_slight(between)
        && last.sides().map(|(side, _)| side).eq(next.sides().map(|(side, _)| side))
    {
        for ((_, text), (_, more)) in last.sides.iter_mut().zip(next.sides()) {
            text.extend_from_slice(between);
            text.extend_from_slice(more);
        }
        into.pop();
    } else {
        into.push(Part::Conflict(next));
    }
}
