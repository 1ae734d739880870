//! Aligning the tokens of lines that belong together.

use crate::bram::{align, are_equal};
use crate::edit::{Edit, gaps, matches, starts};
use crate::neil::is_blank;
use crate::{Lexeme, Syntax, Tag, neil};

/// Among few tokens, one that happens to be unique says little, and Myers alone does better.
const ANCHOR_ABOVE: usize = 2048;
/// A token has two or three bytes on average. Room for this much text is taken before lexing it.
const RESERVE_FOR: usize = 64 << 10;

/// Narrows an edit of whole lines down to tokens.
pub(crate) fn refine(old: &[u8], new: &[u8], lines: &Edit, syntax: Syntax) -> Vec<Edit> {
    if lines.is_pure() {
        return vec![lines.clone()];
    }
    let lex = |text| {
        let mut tokens = Vec::with_capacity(<[u8]>::len(text).min(RESERVE_FOR) / 2);
        tokens.extend(syntax.lex(text));
        tokens
    };
    let (old, new) = (lex(&old[lines.removed()]), lex(&new[lines.inserted()]));
    let (old_starts, new_starts) = (starts(&old), starts(&new));
    let script = align_in_step(&old, &new, syntax);
    let script = script.unwrap_or_else(|| align_ignoring_layout(&old, &new, syntax));
    let script = neil(&old, &new, &script);
    script.iter().map(|edit| edit.in_bytes(&old_starts, &new_starts).within(lines)).collect()
}

/// Most edits of a line add or remove tokens in one place, or replace single ones between tokens
/// that stay. These need no search.
fn align_in_step(old: &[Lexeme<'_>], new: &[Lexeme<'_>], syntax: Syntax) -> Option<Vec<Edit>> {
    let is_same = |a: usize, b: usize| are_equal(old[a].text(), new[b].text());
    let (middle, mut script) = (Edit::whole(old, new).trimmed(is_same), Vec::new());
    if middle.is_pure() {
        middle.push_to(&mut script);
        return Some(script);
    }
    if old.len() != new.len() {
        return None;
    }
    let mut last: Option<usize> = None;
    for at in middle.removed().filter(|&at| !is_same(at, at)) {
        let may_be_shifted = |last: usize| {
            old[last + 1..at].iter().all(is_blank) || is_same(last, at) || is_same(at, last)
        };
        if is_layout(&old[at], syntax)
            || is_layout(&new[at], syntax)
            || last.replace(at).is_some_and(may_be_shifted)
        {
            return None;
        }
        script.push(Edit::new(at..at + 1, at..at + 1));
    }
    Some(script)
}

/// Matches the tokens that are not layout, and then the layout between those.
fn align_ignoring_layout(old: &[Lexeme<'_>], new: &[Lexeme<'_>], syntax: Syntax) -> Vec<Edit> {
    let ((old_at, old_solid), (new_at, new_solid)) = (solid(old, syntax), solid(new, syntax));
    let solid_script = align(&old_solid, &new_solid, ANCHOR_ABOVE);
    let pairs = matches(&solid_script, old_solid.len()).map(|(a, b)| (old_at[a], new_at[b]));
    let mut script = Vec::new();
    for gap in gaps(Edit::whole(old, new), pairs) {
        let gap = gap.trimmed(|a, b| old[a].text() == new[b].text());
        let (removed, inserted) = (&old[gap.removed()], &new[gap.inserted()]);
        if !gap.is_pure() && removed.iter().chain(inserted).all(|token| is_layout(token, syntax)) {
            let edits = align(removed, inserted, usize::MAX);
            edits.iter().for_each(|edit| edit.within(&gap).push_to(&mut script));
        } else {
            gap.push_to(&mut script);
        }
    }
    script
}

/// White space, or a comment's marker, which stays behind when the comment is re-wrapped.
fn is_layout(token: &Lexeme<'_>, syntax: Syntax) -> bool {
    is_blank(token) || token.tag() == Tag::COMMENT && syntax.is_comment_marker(token.text())
}

/// The numbers and texts of the tokens that are not layout.
fn solid<'a>(tokens: &[Lexeme<'a>], syntax: Syntax) -> (Vec<usize>, Vec<&'a [u8]>) {
    let solid = tokens.iter().enumerate().filter(|(_, token)| !is_layout(token, syntax));
    let mut columns = (Vec::with_capacity(tokens.len()), Vec::with_capacity(tokens.len()));
    columns.extend(solid.map(|(at, token)| (at, token.text())));
    columns
}
