//! Which pairs kept their place, and which moved.

use super::profile::Profiles;
use super::{Change, Likeness, Pair};

/// Away from its place, a line must be this much like the old one to be taken for it.
const MIN_MOVED_SCORE: f32 = 0.7;
/// The weight of a pair that nothing may displace.
const PINNED: u64 = 1 << 36;

/// Keeps the heaviest ascending chain of each region's pairs in place. The others have moved, or
/// are dropped if too little speaks for that.
pub(super) fn mark_moves(change: &mut Change<'_>, words: &Profiles) {
    let mut is_respaced = vec![false; change.symbols];
    for line in change.old.iter().chain(&change.new).filter(|line| !line.is_unchanged) {
        is_respaced[line.symbol] = true;
    }
    let weigh = |pair: &Pair| {
        let line = &change.new[pair.new];
        match (line.is_unchanged, pair.likeness) {
            // Only a line that could have been mistaken for another may lose its match.
            (true, _) if !is_respaced[line.symbol] && line.has_word() => PINNED,
            (true, _) => 2 * line.weight as u64 + 8,
            // The line diff saw this pair, and chose another.
            (false, Likeness::Equal) => 1,
            (false, _) => line.weight.min(change.old[pair.old].weight) as u64 + 1,
        }
    };
    let mut stays = vec![false; change.new.len()];
    for region in &change.regions {
        let local = change.in_place(region).filter(|pair| region.lines.old.contains(&pair.old));
        let chain = heaviest_chain(local.collect(), region.lines.old.start, weigh);
        chain.iter().for_each(|pair| stays[pair.new] = true);
    }
    let mut scorer = words.scorer();
    for (new, _) in stays.into_iter().enumerate().filter(|&(_, stays)| !stays) {
        let Some(pair) = change.pairs[new] else { continue };
        let is_weak = match pair.likeness {
            // Two imports from one package differ only in the word that matters.
            Likeness::Similar => {
                scorer.score(pair.old, new) < MIN_MOVED_SCORE || !words.shares_rarest(pair.old, new)
            }
            _ => change.new[new].is_unchanged || !pair.is_certain,
        };
        if is_weak { change.unlink(pair) } else { change.set_moved(new) }
    }
}

/// Of `pairs`, which ascend on the new side, the heaviest choice that ascends on the old side too.
fn heaviest_chain(pairs: Vec<Pair>, first_old: usize, weigh: impl Fn(&Pair) -> u64) -> Vec<Pair> {
    if pairs.is_sorted_by_key(|pair| pair.old) {
        return pairs;
    }
    // A Fenwick tree by old line: the weight and last pair of the best chain that ends there.
    let len = pairs.iter().map(|pair| pair.old - first_old + 1).max().unwrap_or(0);
    let mut tree: Vec<(u64, Option<usize>)> = vec![(0, None); len];
    let best_below = |tree: &[(u64, Option<usize>)], end: usize| {
        let ends = std::iter::successors(Some(end), |&end| Some(end & end.wrapping_sub(1)));
        ends.take_while(|&end| end > 0).map(|end| tree[end - 1]).max().unwrap_or_default()
    };
    let mut before = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let mut at = pair.old - first_old;
        let (weight, last) = best_below(&tree, at);
        before.push(last);
        let chain = (weight.saturating_add(weigh(pair)), Some(index));
        while let Some(best) = tree.get_mut(at) {
            *best = chain.max(*best);
            at |= at + 1;
        }
    }
    let chain = std::iter::successors(best_below(&tree, len).1, |&index| before[index]);
    chain.map(|index| pairs[index]).collect()
}
