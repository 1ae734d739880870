//! Aligning the tokens of lines that belong together.

use crate::bram::align;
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
    let script = neil(&old, &new, &align_ignoring_layout(&old, &new, syntax));
    script.iter().map(|edit| edit.in_bytes(&old_starts, &new_starts).within(lines)).collect()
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
