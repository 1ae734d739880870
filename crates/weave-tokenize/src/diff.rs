//! The token-level diff: lines first, and then tokens within the lines that changed.

use crate::bram::align;
use crate::edit::{Edit, gaps, matches, starts};
use crate::neil::{is_blank, weight};
use crate::split::is_space;
use crate::{Lexeme, Syntax, Tag, diff_lines, neil};

/// Among few tokens, one that happens to be unique says little, and Myers alone does better.
const ANCHOR_ABOVE: usize = 2048;
/// A token has two or three bytes on average. Room for this much text is taken before lexing it.
const RESERVE_FOR: usize = 64 << 10;
/// Changed lines this close together may be one reformatted block.
const MAX_LINES_BETWEEN: usize = 3;

/// Compares two texts, and returns edits in byte offsets that cover whole tokens.
///
/// White space has no say in which tokens match, so re-indenting or re-wrapping text changes
/// nothing but its white space.
pub fn diff(old: &[u8], new: &[u8], syntax: Syntax) -> Vec<Edit> {
    let refine = |lines: &Edit| refine(old, new, lines, syntax);
    let cost = |script: &[Edit]| -> usize {
        script.iter().map(|edit| weight(&old[edit.removed()]) + weight(&new[edit.inserted()])).sum()
    };
    let are_near = |a: &Edit, b: &Edit| {
        memchr::memchr_iter(b'\n', &old[a.old.end..b.old.start]).nth(MAX_LINES_BETWEEN).is_none()
    };
    let mut script = Vec::new();
    for group in diff_lines(old, new).chunk_by(are_near) {
        let mut edits: Vec<_> = group.iter().flat_map(refine).collect();
        // In a re-indented block, the few lines that match are often the wrong ones: an outer brace
        // takes the place of an inner one. Then the block does far better as a whole.
        if let [first, .., last] = group {
            let (block, apart) = (first.through(last), cost(&edits));
            if 2 * least_cost(&old[block.removed()], &new[block.inserted()]) < apart {
                let together = refine(&block);
                if 2 * cost(&together) < apart {
                    edits = together;
                }
            }
        }
        edits.into_iter().for_each(|edit| edit.push_to(&mut script));
    }
    script
}

/// A lower bound on the bytes, white space aside, that any script from `old` to `new` changes.
fn least_cost(old: &[u8], new: &[u8]) -> usize {
    let mut surplus = [0isize; 256];
    old.iter().for_each(|&byte| surplus[usize::from(byte)] += 1);
    new.iter().for_each(|&byte| surplus[usize::from(byte)] -= 1);
    (0..=u8::MAX)
        .zip(surplus)
        .filter(|&(byte, _)| !is_space(byte))
        .map(|(_, count)| count.unsigned_abs())
        .sum()
}

/// Narrows an edit of whole lines down to tokens.
fn refine(old: &[u8], new: &[u8], lines: &Edit, syntax: Syntax) -> Vec<Edit> {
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
    let script = neil(&old, &new, &align_ignoring_layout(&old, &new));
    script.iter().map(|edit| edit.in_bytes(&old_starts, &new_starts).within(lines)).collect()
}

/// Matches the tokens that are not layout, and then the layout between those.
fn align_ignoring_layout(old: &[Lexeme<'_>], new: &[Lexeme<'_>]) -> Vec<Edit> {
    let ((old_at, old_solid), (new_at, new_solid)) = (solid(old), solid(new));
    let solid_script = align(&old_solid, &new_solid, ANCHOR_ABOVE);
    let pairs = matches(&solid_script, old_solid.len()).map(|(a, b)| (old_at[a], new_at[b]));
    let mut script = Vec::new();
    for gap in gaps(Edit::whole(old, new), pairs) {
        let gap = gap.trimmed(|a, b| old[a].text() == new[b].text());
        let (removed, inserted) = (&old[gap.removed()], &new[gap.inserted()]);
        if !gap.is_pure() && removed.iter().chain(inserted).all(is_layout) {
            let edits = align(removed, inserted, usize::MAX);
            edits.iter().for_each(|edit| edit.within(&gap).push_to(&mut script));
        } else {
            gap.push_to(&mut script);
        }
    }
    script
}

/// White space, or a comment's marker, which stays behind when the comment is re-wrapped.
fn is_layout(token: &Lexeme<'_>) -> bool {
    let is_marker = matches!(token.text(), b"#" | b"*" | b"//" | b"///");
    is_blank(token) || is_marker && token.tag() == Tag::COMMENT
}

/// The numbers and texts of the tokens that are not layout.
fn solid<'a>(tokens: &[Lexeme<'a>]) -> (Vec<usize>, Vec<&'a [u8]>) {
    let solid = tokens.iter().enumerate().filter(|(_, token)| !is_layout(token));
    let mut columns = (Vec::with_capacity(tokens.len()), Vec::with_capacity(tokens.len()));
    columns.extend(solid.map(|(at, token)| (at, token.text())));
    columns
}
