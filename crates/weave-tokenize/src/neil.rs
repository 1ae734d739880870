//! NEIL: Neil Fraser's semantic clean-up.

use std::ops::Range;

use crate::Edit;
use crate::bytes::is_word_byte;
use crate::slide::slide;
use crate::split::is_space;

/// A match with more bytes than this, white space aside, is never an accident.
const MAX_ACCIDENT: usize = 16;
/// A match that holds a word is an accident only between edits this many times its size.
const WORD_RATIO: usize = 4;
/// How many tokens an edit may rise in search of a better boundary.
const MAX_RISE: usize = 256;

/// Cleans up a script over two sequences of tokens, in linear time. It still yields `new`.
///
/// First it dissolves short matches between larger edits, which are accidents. Then it slides
/// each insertion and removal until its ends lie on line or word breaks.
///
/// # Panics
/// May panic if `script` is not a script from `old` to `new`, as [`bram`](crate::bram) returns.
pub fn neil<T: AsRef<[u8]>>(old: &[T], new: &[T], script: &[Edit]) -> Vec<Edit> {
    slide(old, new, dissolve(old, new, script), |tokens, lowest, slack| {
        let score = |rise: &usize| {
            boundary_score(tokens, lowest.start - rise) + boundary_score(tokens, lowest.end - rise)
        };
        (0..=slack.min(MAX_RISE)).rev().max_by_key(score).unwrap_or(0)
    })
}

/// The number of bytes that are not white space.
fn weight(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| !is_space(byte)).count()
}

pub(crate) fn is_blank(token: &impl AsRef<[u8]>) -> bool {
    token.as_ref().iter().all(|&byte| is_space(byte))
}

/// An edit of more than white space, with the match that precedes it.
struct Substantial {
    /// Its place in the cleaned script.
    index: usize,
    removed: usize,
    inserted: usize,
    /// The weight of the match, and the least size of edits around it that make it an accident.
    matched: usize,
    dissolves_at: usize,
}

fn dissolve<T: AsRef<[u8]>>(old: &[T], new: &[T], script: &[Edit]) -> Vec<Edit> {
    let weigh = |tokens: &[T]| tokens.iter().map(|token| weight(token.as_ref())).sum::<usize>();
    let (mut cleaned, mut stack) = (Vec::<Edit>::new(), Vec::<Substantial>::new());
    for edit in script {
        let (removed, inserted) = (weigh(&old[edit.removed()]), weigh(&new[edit.inserted()]));
        cleaned.push(edit.clone());
        if removed + inserted == 0 {
            continue; // Changed white space is part of the match around it.
        }
        let index = cleaned.len() - 1;
        let mut right =
            Substantial { index, removed, inserted, matched: 0, dissolves_at: usize::MAX };
        if let Some(left) = stack.last().map(|left| &cleaned[left.index]) {
            let (in_old, in_new) = (left.old.end..edit.old.start, left.new.end..edit.new.start);
            let tokens = &old[in_old.clone()];
            right.matched = weigh(tokens);
            if right.matched <= MAX_ACCIDENT
                && !(fills_lines(old, in_old) && fills_lines(new, in_new))
            {
                let has_word = tokens.iter().any(|token| token.as_ref().iter().any(is_word_byte));
                right.dissolves_at =
                    if has_word { right.matched * WORD_RATIO } else { right.matched + 1 };
            }
        }
        let size = |edit: &Substantial| edit.removed.max(edit.inserted);
        while let Some(left) =
            stack.pop_if(|left| size(left).min(size(&right)) >= right.dissolves_at)
        {
            cleaned[left.index] = cleaned[left.index].through(edit);
            cleaned.truncate(left.index + 1);
            right = Substantial {
                removed: left.removed + right.matched + right.removed,
                inserted: left.inserted + right.matched + right.inserted,
                ..left
            };
        }
        stack.push(right);
    }
    cleaned
}

/// Whether the tokens in `range`, white space aside, are one or more whole lines.
fn fills_lines<T: AsRef<[u8]>>(tokens: &[T], range: Range<usize>) -> bool {
    let mut solid = range.filter(|&at| !is_blank(&tokens[at]));
    let Some(first) = solid.next() else { return false };
    let last = solid.next_back().unwrap_or(first);
    let is_break = |token: &T| token.as_ref().ends_with(b"\n");
    let stops = |token: &&T| is_break(token) || !is_blank(token);
    tokens[..first].iter().rev().find(stops).is_none_or(is_break)
        && tokens[last + 1..].iter().find(stops).is_none_or(is_break)
}

/// How good a place the start of `tokens[at]` is for an edit to begin or end.
fn boundary_score<T: AsRef<[u8]>>(tokens: &[T], at: usize) -> u8 {
    let before = at.checked_sub(1).and_then(|at| tokens[at].as_ref().last());
    let after = tokens.get(at).and_then(|token| token.as_ref().first());
    match (before, after) {
        (None | Some(b'\n'), _) | (_, None) => 6,
        (Some(b'\r'), Some(b'\n')) => 0,
        (_, Some(b'\n' | b'\r')) => 4,
        (Some(&a), Some(&b)) if is_space(a) || is_space(b) => 2,
        (Some(a), Some(b)) => u8::from(!is_word_byte(a) || !is_word_byte(b)),
    }
}
