//! The token-level diff: lines are paired first, and then tokens are aligned within the pairs.

use std::ops::Range;

use bstr::ByteSlice;

use crate::pair::{Change, Line, Region, Surplus};
use crate::refine::refine;
use crate::split::is_space;
use crate::wrap::{Side, spills};
use crate::{Edit, Likeness, Pair, Syntax, diff_lines};

/// Compares two texts, and returns edits in byte offsets that cover whole tokens.
///
/// A line keeps tokens only of the line that [it was](crate::pair_lines), unless text was wrapped
/// anew. A line that moved is removed and inserted whole.
///
/// White space has no say in which tokens match, so re-indenting or re-wrapping text changes
/// nothing but its white space.
pub fn diff(old: &[u8], new: &[u8], syntax: Syntax) -> Vec<Edit> {
    refine_hunks(old, new, diff_lines(old, new), syntax)
}

/// Narrows a line diff down to tokens.
pub(crate) fn refine_hunks(old: &[u8], new: &[u8], hunks: Vec<Edit>, syntax: Syntax) -> Vec<Edit> {
    let is_one_line = |text: &[u8]| text.lines_with_terminator().nth(1).is_none();
    match &hunks[..] {
        all if all.iter().all(Edit::is_pure) => return hunks,
        [only] if is_one_line(&old[only.removed()]) && is_one_line(&new[only.inserted()]) => {
            return refine(old, new, only, syntax);
        }
        _ => {}
    }
    let mut change = Change::new(old, new, &hunks);
    let is_only_respaced = |Region { bytes, .. }: &Region| {
        let solid = |byte: &&u8| !is_space(**byte);
        old[bytes.removed()].iter().filter(solid).eq(new[bytes.inserted()].iter().filter(solid))
    };
    let has_choice =
        |Region { lines, .. }: &Region| !lines.is_pure() && lines.old.len() + lines.new.len() > 2;
    change.pair_equal();
    change.pair_by_words(has_choice, std::iter::empty());

    let mut script = Vec::new();
    for region in &change.regions {
        let is_rewrapped = region.lines.old.len() != region.lines.new.len()
            && change.in_place(region).any(|pair| pair.likeness() == Likeness::Similar)
            && is_only_respaced(region);
        let parts = if is_rewrapped { vec![region.lines.clone()] } else { parts(&change, region) };
        for part in parts {
            let (whole, core) = (in_bytes(&change, region, &part), without_moved(&change, &part));
            let mut core = in_bytes(&change, region, &core);
            let cost =
                |edit: &Edit| Surplus::of(&old[edit.removed()], &new[edit.inserted()]).cost();
            // A short line of re-wrapped text may equal one elsewhere by chance.
            if core != whole && !core.is_pure() && cost(&whole) < cost(&core) {
                core = whole.clone();
            }
            Edit::new(whole.old.start..core.old.start, whole.new.start..core.new.start)
                .push_to(&mut script);
            if old[core.removed()] != new[core.inserted()] {
                let edits = refine(old, new, &core, syntax);
                edits.into_iter().for_each(|edit| edit.push_to(&mut script));
            }
            Edit::new(core.old.end..whole.old.end, core.new.end..whole.new.end)
                .push_to(&mut script);
        }
    }
    script
}

/// Cuts a region before and after each pair that kept its place, except where words cross the cut.
fn parts(change: &Change<'_>, region: &Region) -> Vec<Edit> {
    let is_crossed = |pair: Pair, side: Side| {
        let beyond = |all: Range<usize>, at: usize| match side {
            Side::Start => all.start..at,
            Side::End => at + 1..all.end,
        };
        let (a, b) = (pair.old_line(), pair.new_line());
        let (old, new) = (change.old[a].text, change.new[b].text);
        let more_old = &change.old[beyond(region.lines.removed(), a)];
        let more_new = &change.new[beyond(region.lines.inserted(), b)];
        pair.likeness() == Likeness::Similar
            && (spills(old, new, side, more_new, &change.old)
                || spills(new, old, side, more_old, &change.new))
    };
    // Each place, and whether it is crossed. The end of one pair may be the start of the next.
    let mut cuts: Vec<((usize, usize), bool)> = Vec::new();
    for pair in change.in_place(region) {
        let (a, b) = (pair.old_line(), pair.new_line());
        let was_crossed = cuts.pop_if(|last| last.0 == (a, b)).is_some_and(|last| last.1);
        cuts.push(((a, b), was_crossed || is_crossed(pair, Side::Start)));
        cuts.push(((a + 1, b + 1), is_crossed(pair, Side::End)));
    }
    let ends = cuts.into_iter().filter(|cut| !cut.1).map(|cut| cut.0);
    let mut start = (region.lines.old.start, region.lines.new.start);
    let part = |end: (usize, usize)| {
        let start = std::mem::replace(&mut start, end);
        (start != end).then(|| Edit::new(start.0..end.0, start.1..end.1))
    };
    ends.chain([(region.lines.old.end, region.lines.new.end)]).filter_map(part).collect()
}

/// Drops the lines at both ends of `part` that moved, so that no other line takes their tokens.
fn without_moved(change: &Change<'_>, part: &Edit) -> Edit {
    let trim = |mut range: Range<usize>, new_line: &dyn Fn(usize) -> Option<usize>| {
        let has_moved =
            |at| new_line(at).and_then(|new| change.pairs[new]).is_some_and(Pair::is_moved);
        range.start += range.clone().take_while(|&at| has_moved(at)).count();
        range.end -= range.clone().rev().take_while(|&at| has_moved(at)).count();
        range
    };
    Edit::new(trim(part.removed(), &|old| change.old[old].partner), trim(part.inserted(), &Some))
}

/// Translates some of a region's lines into offsets.
fn in_bytes(change: &Change<'_>, region: &Region, lines: &Edit) -> Edit {
    let offset = |lines: &[Line<'_>], at: usize, end| lines.get(at).map_or(end, |line| line.start);
    let (old, new) = (&change.old[..region.lines.old.end], &change.new[..region.lines.new.end]);
    let (old_end, new_end) = (region.bytes.old.end, region.bytes.new.end);
    Edit::new(
        offset(old, lines.old.start, old_end)..offset(old, lines.old.end, old_end),
        offset(new, lines.new.start, new_end)..offset(new, lines.new.end, new_end),
    )
}
