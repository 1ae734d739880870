//! Pairing lines that are equal but for white space.

use rapidhash::RapidHashMap;

use super::{Change, Line};

/// By symbol, how many of `lines` are free.
pub(super) fn count_free(lines: &[Line<'_>], symbols: usize) -> Vec<u32> {
    let mut counts = vec![0; symbols];
    lines.iter().filter(|line| line.partner.is_none()).for_each(|line| counts[line.symbol] += 1);
    counts
}

/// Pairs the lines that each side has once. A lone brace says nothing of where it came from.
pub(super) fn pair_unique(change: &mut Change<'_>) {
    let [in_old, in_new] =
        [&change.old, &change.new].map(|lines| count_free(lines, change.symbols));
    let mut old_of = vec![0; change.symbols];
    for (old, line) in change.old.iter().enumerate().filter(|(_, line)| line.partner.is_none()) {
        old_of[line.symbol] = old;
    }
    for new in 0..change.new.len() {
        let line = &change.new[new];
        let is_unique = (in_old[line.symbol], in_new[line.symbol]) == (1, 1);
        if is_unique && line.partner.is_none() && line.has_word() {
            change.link(old_of[line.symbol], new, true);
        }
    }
}

/// Pairs repeated lines by their neighbours.
pub(super) fn extend_blocks(change: &mut Change<'_>) {
    change.extend(
        |change, seed| !change.new[seed.new].is_unchanged,
        |change, old, new| change.old[old].symbol == change.new[new].symbol,
    );
}

/// Pairs the repeated lines that are still free: first with the same white space, then without.
pub(super) fn pair_leftovers(change: &mut Change<'_>) {
    for is_exact in [true, false] {
        let in_new = count_free(&change.new, change.symbols);
        let mut waiting: RapidHashMap<_, Vec<usize>> = RapidHashMap::default();
        for (old, line) in change.old.iter().enumerate().rev() {
            if line.partner.is_none() && in_new[line.symbol] > 0 && line.has_word() {
                waiting.entry((line.symbol, is_exact.then_some(line.text))).or_default().push(old);
            }
        }
        if waiting.is_empty() {
            return;
        }
        for new in 0..change.new.len() {
            let line = &change.new[new];
            let olds = waiting.get_mut(&(line.symbol, is_exact.then_some(line.text)));
            if let Some(old) = olds.filter(|_| line.partner.is_none()).and_then(Vec::pop) {
                change.link(old, new, false);
                change.set_moved(new);
            }
        }
    }
}
