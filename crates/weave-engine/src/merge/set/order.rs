//! Putting the entries of several sides into one order.

use rapidhash::RapidHashSet;

use crate::merge::reading::words;

/// Fewer entries than this are too often in order by chance.
pub(super) const MIN_SORTED: usize = 3;

/// A way in which people and their tools sort.
#[derive(Clone, Copy)]
pub(super) struct Collation {
    marks: Marks,
    ignores_case: bool,
}

/// What becomes of all that is no letter or digit.
#[derive(Clone, Copy)]
enum Marks {
    /// They end a word, so `a.b` is before `a_b` and `aB`. A space ends more than a dot does.
    Separate,
    Count,
    Ignore,
}

impl Collation {
    /// The most common first.
    pub(super) const ALL: [Self; 5] = [
        Self { marks: Marks::Separate, ignores_case: false },
        Self { marks: Marks::Separate, ignores_case: true },
        Self { marks: Marks::Count, ignores_case: false },
        Self { marks: Marks::Count, ignores_case: true },
        Self { marks: Marks::Ignore, ignores_case: true },
    ];

    pub(super) fn key(self, text: &[u8]) -> Vec<u8> {
        let key = match self.marks {
            Marks::Separate => {
                let fields = text.split(u8::is_ascii_whitespace);
                let fields = fields.map(|field| Vec::from_iter(words(field)).join(&1));
                Vec::from_iter(fields.filter(|field| !field.is_empty())).join(&0)
            }
            Marks::Count => text.to_vec(),
            Marks::Ignore => words(text).flatten().copied().filter(|&byte| byte != b'_').collect(),
        };
        if self.ignores_case { key.to_ascii_lowercase() } else { key }
    }
}

/// The entries of `base` that every side kept, and those that any side added. They are in no order.
pub(super) fn union<'a>(base: &[&'a [u8]], sides: &[Vec<&'a [u8]>]) -> Option<Vec<&'a [u8]>> {
    let set = |entries: &[&'a [u8]]| {
        Some(RapidHashSet::from_iter(entries.iter().copied()))
            .filter(|set| set.len() == entries.len())
    };
    let (base, sides) =
        (set(base)?, sides.iter().map(|side| set(side)).collect::<Option<Vec<_>>>()?);
    let all: RapidHashSet<_> = sides.iter().flatten().copied().collect();
    let stays =
        |entry: &&[u8]| !base.contains(entry) || sides.iter().all(|side| side.contains(entry));
    Some(all.into_iter().filter(stays).collect())
}

/// `entries` in the order of `key`, if each of `lists` is in that order with no two alike.
pub(super) fn sorted<'a, K: Ord>(
    entries: &[&'a [u8]],
    lists: &[Vec<&[u8]>],
    key: impl Fn(&[u8]) -> K,
) -> Option<Vec<&'a [u8]>> {
    let ascends = |list: &[&[u8]]| list.iter().map(|entry| key(entry)).is_sorted_by(|a, b| a < b);
    lists.iter().all(|list| ascends(list)).then_some(())?;
    let mut entries = entries.to_vec();
    entries.sort_by_cached_key(|entry| key(entry));
    ascends(&entries).then_some(entries)
}

/// `entries` in the one order that keeps the order of every side, if there is just one.
pub(super) fn interleaved<'a>(entries: &[&[u8]], sides: &[Vec<&'a [u8]>]) -> Option<Vec<&'a [u8]>> {
    let wanted: RapidHashSet<_> = entries.iter().copied().collect();
    let kept = |side: &Vec<&'a [u8]>| {
        Vec::from_iter(side.iter().rev().copied().filter(|entry| wanted.contains(entry)))
    };
    let (mut stacks, mut order) = (Vec::from_iter(sides.iter().map(kept)), Vec::new());
    while order.len() < entries.len() {
        let waits =
            |entry| stacks.iter().any(|stack| stack.iter().rev().skip(1).any(|own| own == entry));
        let mut ready =
            stacks.iter().filter_map(|stack| stack.last()).filter(|&entry| !waits(entry));
        let next = *ready.next()?;
        ready.all(|&other| other == next).then_some(())?;
        for stack in &mut stacks {
            stack.pop_if(|last| *last == next);
        }
        order.push(next);
    }
    Some(order)
}
