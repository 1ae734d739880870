//! Lining up several edit scripts over one base.

use std::ops::Range;

use weave_tokenize::Edit;

/// Edits of any scripts that overlap or touch, with unchanged text on both sides of them.
pub(super) struct Cluster {
    pub(super) base: Range<usize>,
    /// What each script makes of `base`, in the offsets of its own text.
    pub(super) sides: Vec<Range<usize>>,
}

impl Cluster {
    /// Takes in a later cluster, and the text between the two.
    pub(super) fn extend_to(&mut self, last: &Self) {
        self.base.end = last.base.end;
        self.sides.iter_mut().zip(&last.sides).for_each(|(side, last)| side.end = last.end);
    }
}

/// The clusters of `scripts`, ascending.
pub(super) fn clusters(scripts: Vec<&[Edit]>) -> impl Iterator<Item = Cluster> {
    let mut pending: Vec<_> = scripts.iter().map(|&script| script.iter().peekable()).collect();
    // Where each script's last edit ended, in the base and in its own text.
    let mut ends = vec![(0, 0); scripts.len()];
    let translate = |&(old, new): &(usize, usize), at: usize| new + (at - old);
    std::iter::from_fn(move || {
        let start = pending.iter_mut().filter_map(|edits| Some(edits.peek()?.removed().start));
        let start = start.min()?;
        let starts: Vec<_> = ends.iter().map(|last| translate(last, start)).collect();
        let mut end = start;
        while let Some((side, edit)) = pending.iter_mut().enumerate().find_map(|(side, edits)| {
            Some((side, edits.next_if(|edit| edit.removed().start <= end)?))
        }) {
            ends[side] = (edit.removed().end, edit.inserted().end);
            end = end.max(edit.removed().end);
        }
        let sides = starts.into_iter().zip(&ends).map(|(from, last)| from..translate(last, end));
        Some(Cluster { base: start..end, sides: sides.collect() })
    })
}
