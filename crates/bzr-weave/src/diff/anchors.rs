//! The anchors of a patience diff: the longest chain of unique lines that both sides have in the
//! same order.

/// The positions of a line that each side has exactly once.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) old: u32,
    pub(super) new: u32,
}

/// How often each side has a line, and where the old side last had it.
#[derive(Clone, Copy, Default)]
struct Tally {
    in_old: u8,
    in_new: u8,
    old_position: u32,
}

/// A tally for each line number, clear between searches so that each costs only its own region.
pub(super) struct AnchorFinder(Vec<Tally>);

impl AnchorFinder {
    pub(super) fn new(greatest_number: usize) -> Self {
        Self(vec![Tally::default(); greatest_number + 1])
    }

    pub(super) fn find(&mut self, old: &[u32], new: &[u32]) -> Vec<Anchor> {
        longest_chain(&self.unique_in_both(old, new))
    }

    /// Returns the candidates in the order of `new`.
    fn unique_in_both(&mut self, old: &[u32], new: &[u32]) -> Vec<Anchor> {
        for (&line, position) in old.iter().zip(0..) {
            let tally = &mut self.0[line as usize];
            tally.in_old = tally.in_old.saturating_add(1);
            tally.old_position = position;
        }
        for &line in new {
            let tally = &mut self.0[line as usize];
            tally.in_new = tally.in_new.saturating_add(1);
        }
        let mut candidates = Vec::with_capacity(old.len().min(new.len()));
        for (&line, position) in new.iter().zip(0..) {
            if let Tally { in_old: 1, in_new: 1, old_position } = self.0[line as usize] {
                candidates.push(Anchor { old: old_position, new: position });
            }
        }
        for &line in old.iter().chain(new) {
            self.0[line as usize] = Tally::default();
        }
        candidates
    }
}

/// Patience sorting: deals each candidate onto the leftmost pile whose top is later in `old`.
/// The top of the last pile ends a longest chain, which leads back through every pile.
fn longest_chain(candidates: &[Anchor]) -> Vec<Anchor> {
    let mut tops: Vec<usize> = Vec::with_capacity(candidates.len());
    let mut predecessors = Vec::with_capacity(candidates.len());
    for (index, candidate) in candidates.iter().enumerate() {
        let precedes = |&top: &usize| candidates[top].old < candidate.old;
        // Lines seldom move, so nearly every candidate starts a pile and needs no search.
        if tops.last().is_none_or(precedes) {
            predecessors.push(tops.last().copied());
            tops.push(index);
        } else {
            let pile = tops.partition_point(precedes);
            predecessors.push(tops[..pile].last().copied());
            tops[pile] = index;
        }
    }
    let mut chain = Vec::with_capacity(tops.len());
    let backwards = std::iter::successors(tops.last().copied(), |&index| predecessors[index]);
    chain.extend(backwards.map(|index| candidates[index]));
    chain.reverse();
    chain
}
