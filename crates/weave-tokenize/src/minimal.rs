//! The shortest edit script, by Myers' algorithm with no heuristic.

use crate::bram::{bram, intern};
use crate::edit::{Edit, gaps};

/// The time grows with the square of this, and so does the memory: 32 MiB at most. Lines that only
/// one side has do not count, so only a commit that reorders thousands of lines needs more.
const MAX_EDITS: usize = 4096;

/// Compares two sequences of lines, and returns the edits in line numbers.
pub(crate) fn minimal(old_lines: &[&[u8]], new_lines: &[&[u8]]) -> Vec<Edit> {
    let middle = Edit::whole(old_lines, new_lines).trimmed(|a, b| old_lines[a] == new_lines[b]);
    let lines = old_lines[middle.removed()].iter().chain(&new_lines[middle.inserted()]);
    let (symbols, distinct) = intern(lines, middle.old.len() + middle.new.len());
    let (old, new) = symbols.split_at(middle.old.len());
    let shared = |own: &[u32], other: &[u32]| -> (Vec<usize>, Vec<u32>) {
        let mut is_there = vec![false; distinct];
        other.iter().for_each(|&symbol| is_there[symbol as usize] = true);
        own.iter().copied().enumerate().filter(|&(_, symbol)| is_there[symbol as usize]).unzip()
    };
    let ((old_at, old_shared), (new_at, new_shared)) = (shared(old, new), shared(new, old));
    let Some(kept) = longest_common(&old_shared, &new_shared) else {
        return bram(old_lines, new_lines);
    };
    // The usual alignment settles ties as git does, and is most often as short.
    let usual = crate::bram::align(old_lines, new_lines, usize::MAX);
    if usual.iter().map(|edit| edit.old.len()).sum::<usize>() == old.len() - kept.len() {
        return usual;
    }
    let (pairs, mut script) = (kept.into_iter().map(|(a, b)| (old_at[a], new_at[b])), Vec::new());
    gaps(Edit::whole(old, new), pairs).for_each(|gap| gap.within(&middle).push_to(&mut script));
    script
}

/// The positions of a longest common subsequence, unless that takes too many edits.
fn longest_common(old: &[u32], new: &[u32]) -> Option<Vec<(usize, usize)>> {
    // `rows[d][r]` is how far into `old` one gets with `d` edits, of which `r` are removals.
    let mut rows: Vec<Vec<u32>> = Vec::new();
    // Where the last edit leaves such a path, and the removals before that edit.
    let entry = |above: Option<&Vec<u32>>, removals: usize| {
        let Some(above) = above else { return (0, 0) };
        let removing = removals.checked_sub(1).map(|fewer| (above[fewer] as usize + 1, fewer));
        let inserting = above.get(removals).map(|&at| (at as usize, removals));
        removing.max(inserting).unwrap_or_default()
    };
    let in_new = |at: usize, edits: usize, removals: usize| at + edits - 2 * removals;
    let mut removals = loop {
        let edits = Some(rows.len()).filter(|&edits| edits <= MAX_EDITS)?;
        let row = Vec::from_iter((0..=edits).map(|removals| {
            let (at, _) = entry(rows.last(), removals);
            let pairs = old.iter().skip(at).zip(new.iter().skip(in_new(at, edits, removals)));
            (at + pairs.take_while(|(a, b)| a == b).count()) as u32
        }));
        let is_end = |&removals: &usize| {
            row[removals] as usize == old.len() && in_new(old.len(), edits, removals) == new.len()
        };
        let end = (0..=edits).find(is_end);
        rows.push(row);
        if let Some(removals) = end {
            break removals;
        }
    };
    let mut kept = Vec::new();
    while let Some(row) = rows.pop() {
        let (start, before) = entry(rows.last(), removals);
        let run = (start..row[removals] as usize).rev();
        kept.extend(run.map(|at| (at, in_new(at, rows.len(), removals))));
        removals = before;
    }
    kept.reverse();
    Some(kept)
}
