//! BRAM: Bram Cohen's patience diff.

use crate::edit::{Edit, gaps};
use crate::myers::Myers;
use crate::raphash;

const NONE: u32 = u32::MAX;
/// Each level of [`patience`] may read the whole input again, so there are only so many.
const MAX_DEPTH: usize = 16;

/// Compares two sequences of lines or tokens, and returns the edits in item numbers.
///
/// Items that occur exactly once on each side are anchors, and Myers' algorithm fills the gaps
/// between the longest ordered chain of them. The cost is near linear on any input: where a gap is
/// huge, the script may be longer than the shortest.
pub fn bram<T: AsRef<[u8]>>(old: &[T], new: &[T]) -> Vec<Edit> {
    align(old, new, 0)
}

/// Like [`bram`], but looks for anchors only if more than `anchor_above` items differ, and then
/// only to save time.
pub(crate) fn align<T: AsRef<[u8]>>(old: &[T], new: &[T], anchor_above: usize) -> Vec<Edit> {
    let middle = Edit::whole(old, new).trimmed(|a, b| are_equal(old[a].as_ref(), new[b].as_ref()));
    let len = middle.old.len() + middle.new.len();
    let mut script = Vec::new();
    if middle.is_pure() || len == 2 {
        middle.push_to(&mut script);
        return script;
    }
    let (symbols, distinct) =
        intern(old[middle.removed()].iter().chain(&new[middle.inserted()]), len);
    let (old, new) = symbols.split_at(middle.old.len());
    let anchors = match anchor_above {
        0 => longest_chain(&unique_pairs(old, new, distinct)),
        _ if len > anchor_above => uncontested_chain(&unique_pairs(old, new, distinct)),
        _ => Vec::new(),
    };
    let mut myers = Myers::new(old, new, distinct);
    gaps(Edit::whole(old, new), anchors).for_each(|gap| myers.fill(gap, &mut script));
    script.iter().map(|edit| edit.within(&middle)).collect()
}

/// Like [`bram`], but each gap gets anchors of its own: the lines that are unique within it.
pub(crate) fn patience(old: &[&[u8]], new: &[&[u8]]) -> Vec<Edit> {
    let (mut script, mut pending) = (Vec::new(), vec![(Edit::whole(old, new), 0)]);
    while let Some((gap, depth)) = pending.pop() {
        let (old, new) = (&old[gap.removed()], &new[gap.inserted()]);
        let mut found = Vec::new();
        if !gap.is_pure() && depth < MAX_DEPTH {
            let (symbols, distinct) = intern(old.iter().chain(new), old.len() + new.len());
            let (old, new) = symbols.split_at(old.len());
            found = longest_chain(&unique_pairs(old, new, distinct));
        }
        if found.is_empty() {
            bram(old, new).iter().for_each(|edit| edit.within(&gap).push_to(&mut script));
            continue;
        }
        let inner = gaps(Edit::whole(old, new), found)
            .map(|inner| inner.trimmed(|a, b| old[a] == new[b]).within(&gap));
        let first = pending.len();
        pending.extend(inner.map(|inner| (inner, depth + 1)));
        pending[first..].reverse();
    }
    script
}

/// Most tokens are compared sooner than `memcmp` is called.
#[inline]
pub(crate) fn are_equal(a: &[u8], b: &[u8]) -> bool {
    match a.len() {
        len if len != b.len() => false,
        0 => true,
        len @ 1..=3 => (a[0] == b[0]) & (a[len / 2] == b[len / 2]) & (a[len - 1] == b[len - 1]),
        4..=8 => {
            (a.first_chunk::<4>() == b.first_chunk()) & (a.last_chunk::<4>() == b.last_chunk())
        }
        _ => a == b,
    }
}

/// Numbers `len` items from 0, equal ones alike, and counts the distinct ones.
pub(crate) fn intern<'a, T: AsRef<[u8]> + 'a>(
    items: impl Iterator<Item = &'a T>,
    len: usize,
) -> (Vec<u32>, usize) {
    let mask = (2 * len).next_power_of_two() - 1;
    let mut table = vec![NONE; mask + 1];
    let mut distinct: Vec<(u64, &[u8])> = Vec::with_capacity(len.min(1024));
    let symbols = items.map(|item| {
        let entry = (raphash(item.as_ref()), item.as_ref());
        let is_same = |(hash, other): (u64, &[u8])| hash == entry.0 && are_equal(other, entry.1);
        let mut bucket = entry.0 as usize & mask;
        while table[bucket] != NONE && !is_same(distinct[table[bucket] as usize]) {
            bucket = (bucket + 1) & mask;
        }
        if table[bucket] == NONE {
            table[bucket] = distinct.len() as u32;
            distinct.push(entry);
        }
        table[bucket]
    });
    (symbols.collect(), distinct.len())
}

/// Where the symbols stand that are unique on both sides.
fn unique_pairs(old: &[u32], new: &[u32], distinct: usize) -> Vec<(u32, u32)> {
    const REPEATED: u32 = NONE - 1;
    let positions = |symbols: &[u32]| {
        let mut positions = vec![NONE; distinct];
        for (at, &symbol) in (0..).zip(symbols) {
            let position = &mut positions[symbol as usize];
            *position = if *position == NONE { at } else { REPEATED };
        }
        positions
    };
    // Symbols are numbered as they first appear in `old`, so these pairs ascend on that side.
    let pairs = positions(old).into_iter().zip(positions(new));
    pairs.filter(|&(a, b)| a < REPEATED && b < REPEATED).collect()
}

/// The longest chain, without the places where nearby items changed their order. Which of those to
/// keep is a close call, and Myers' algorithm makes it as git does.
fn uncontested_chain(unique: &[(u32, u32)]) -> Vec<(usize, usize)> {
    const NEARBY: usize = 32;
    let chain = longest_chain(unique);
    let (mut is_contested, mut next) = (vec![false; chain.len()], 0);
    for &(a, b) in unique {
        if chain.get(next).is_some_and(|anchor| anchor.0 == a as usize) {
            next += 1;
            continue;
        }
        let other = chain.partition_point(|anchor| anchor.1 < b as usize);
        if next.abs_diff(other) <= NEARBY {
            is_contested[next.min(other)..next.max(other)].fill(true);
        }
    }
    chain.into_iter().zip(is_contested).filter(|pair| !pair.1).map(|pair| pair.0).collect()
}

/// The most pairs that are in the same order on both sides.
fn longest_chain(unique: &[(u32, u32)]) -> Vec<(usize, usize)> {
    // Patience sorting: `tops[n]` ends the chain of length n + 1 that ends earliest in `new`.
    let (mut tops, mut below) = (Vec::<usize>::new(), Vec::with_capacity(unique.len()));
    for (index, &(_, position)) in unique.iter().enumerate() {
        let pile = match tops.last() {
            Some(&top) if unique[top].1 < position => tops.len(),
            _ => tops.partition_point(|&top| unique[top].1 < position),
        };
        below.push(pile.checked_sub(1).map(|pile| tops[pile]));
        match tops.get_mut(pile) {
            Some(top) => *top = index,
            None => tops.push(index),
        }
    }
    let chain = std::iter::successors(tops.last().copied(), |&index| below[index]);
    let mut chain: Vec<_> =
        chain.map(|at| (unique[at].0 as usize, unique[at].1 as usize)).collect();
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    #[test]
    fn items_are_equal_only_if_every_byte_is() {
        for len in 0..12 {
            let item = vec![1; len];
            assert!(super::are_equal(&item, &item.clone()) && !super::are_equal(&item, &[1; 12]));
            for at in 0..len {
                let other: Vec<_> = (0..len).map(|place| u8::from(place != at)).collect();
                assert!(!super::are_equal(&item, &other), "byte {at} of {len}");
            }
        }
    }
}
