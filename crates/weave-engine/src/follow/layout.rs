//! Whether lines changed at all, or only in their layout.

use std::ops::Range;

use weave_tokenize::{Lexeme, Syntax, Tag};

use super::origin::{Origin, Sides};
use crate::text::is_blank;

/// Re-wrapping may have moved tokens this many lines across the edge of a range.
const MARGIN: usize = 3;

/// Says in `origin` whether `range` is the same as it was.
pub(super) fn settle(
    sides: &Sides<'_>,
    range: Range<usize>,
    origin: Origin,
    ignore_space: bool,
    syntax: Syntax,
) -> Origin {
    let old_lines = origin.ranges.iter().flat_map(|old| &sides.old[old.clone()]);
    if old_lines.eq(&sides.new[range.clone()]) {
        return Origin { is_same: true, ..origin };
    }
    match &origin.ranges[..] {
        [old] if ignore_space => rewrapped(sides, old, &range, syntax).map_or(origin, Origin::same),
        _ => origin,
    }
}

/// A token that is not layout, and whether it is in a comment: commenting code out is a change.
type Solid<'t> = (&'t [u8], bool);

/// The tokens of `range` and its margin, and the line of each.
fn solids<'t>(
    lines: &[&'t [u8]],
    range: &Range<usize>,
    syntax: Syntax,
) -> (Vec<Solid<'t>>, Vec<usize>) {
    let window = range.start.saturating_sub(MARGIN)..lines.len().min(range.end + MARGIN);
    let (mut solid, mut numbers) = (Vec::new(), Vec::new());
    for line in window {
        let tokens: Vec<_> = syntax.lex(lines[line]).collect();
        for (index, token) in tokens.iter().enumerate() {
            let (text, is_comment) = (token.text(), token.tag() == Tag::COMMENT);
            let is_layout = match text.trim_ascii() {
                [] => !is_in_string(&tokens, index),
                _ => delimits_comment(&tokens, index, syntax),
            };
            if !is_layout {
                solid.push((text, is_comment));
                numbers.push(line);
            }
        }
    }
    (solid, numbers)
}

/// Whether the token at `index` opens or closes a comment. Within one, the same sign is text.
fn delimits_comment(tokens: &[Lexeme<'_>], index: usize, syntax: Syntax) -> bool {
    let is_comment = |token: &Lexeme<'_>| token.tag() == Tag::COMMENT;
    let is_marker =
        |token: &Lexeme<'_>| is_comment(token) && syntax.is_comment_marker(token.text());
    let is_solid = |token: &&Lexeme<'_>| !is_blank(token.text());
    let opens = || {
        let mut before = tokens[..index].iter().rev().skip_while(|token| is_marker(token));
        !before.find(is_solid).is_some_and(is_comment)
    };
    let closes = || {
        tokens[index].text().len() > 1
            && !tokens[index + 1..].iter().find(is_solid).is_some_and(is_comment)
    };
    is_marker(&tokens[index]) && (opens() || closes())
}

/// Whether the white space at `index` is within a string, and so no matter of layout. Between two
/// quotes it may only separate two strings.
fn is_in_string(tokens: &[Lexeme<'_>], index: usize) -> bool {
    let is_quote = |token: &Lexeme<'_>| token.text().iter().all(|byte| b"\"'`".contains(byte));
    match tokens.get(index.wrapping_sub(1)).zip(tokens.get(index + 1)) {
        Some((before, after)) if before.tag() != Tag::STRING || after.tag() != Tag::STRING => false,
        Some((before, after)) if is_quote(before) && is_quote(after) => {
            let is_same = |token: &&Lexeme<'_>| token.text() == before.text();
            is_same(&after) && tokens[..index].iter().filter(is_same).count() % 2 == 1
        }
        neighbours => neighbours.is_some(),
    }
}

/// The old lines that hold exactly the tokens of `new`, if those take in all the tokens of `old`.
/// Tokens may have crossed an edge of the range, as when its first line was joined to another.
fn rewrapped(
    sides: &Sides<'_>,
    old: &Range<usize>,
    new: &Range<usize>,
    syntax: Syntax,
) -> Option<Range<usize>> {
    let ((before, old_lines), (after, new_lines)) =
        (solids(&sides.old, old, syntax), solids(&sides.new, new, syntax));
    let tokens_of = |lines: &[usize], range: &Range<usize>| {
        lines.partition_point(|&line| line < range.start)
            ..lines.partition_point(|&line| line < range.end)
    };
    let (had, has) = (tokens_of(&old_lines, old), tokens_of(&new_lines, new));
    if before[had.clone()] == after[has.clone()] {
        return Some(old.clone());
    }
    let mut starts = 0..old_lines.partition_point(|&line| line <= old.start + MARGIN);
    starts.find_map(|start| {
        let end = start + has.len();
        let is_equal = !has.is_empty() && before.get(start..end) == Some(&after[has.clone()]);
        let lines = is_equal.then(|| old_lines[start]..old_lines[end - 1] + 1)?;
        // What else stood on those lines must now stand next to the range, and not be gone.
        let covered = tokens_of(&old_lines, &lines);
        let (lead, trail) = (covered.start.min(had.start)..start, end..covered.end.max(had.end));
        let is_kept = after[..has.start].ends_with(&before[lead])
            && after[has.end..].starts_with(&before[trail]);
        is_kept.then_some(lines)
    })
}
