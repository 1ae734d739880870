//! How alike two pieces of text are, by the words that they share. Rare words count for more.

use rapidhash::v3::rapidhash_v3;
use rapidhash::{RapidHashMap, RapidHashSet};

use crate::text::words;

/// Whether `text` has half the words of `piece`, and so is worth a closer look.
pub(crate) fn may_hold(text: &[u8], piece: &[u8]) -> bool {
    let mut missing: RapidHashSet<_> = words(piece).collect();
    let most_missing = missing.len() / 2;
    words(text).any(|word| missing.remove(word) && missing.len() <= most_missing)
}

/// How often each word stands in some text, by its hash.
pub(crate) struct Words(RapidHashMap<u64, u32>);

impl Words {
    pub(crate) fn of(text: &[u8]) -> Self {
        let mut counts = RapidHashMap::default();
        words(text).for_each(|word| *counts.entry(rapidhash_v3(word)).or_default() += 1);
        Self(counts)
    }

    fn count(&self, word: &u64) -> u32 {
        self.0.get(word).copied().unwrap_or(0)
    }

    /// The weight of the words that `a` and `b` share, over their mean weight: from 0 to 1. A word
    /// weighs less the more often this text has it, but never nothing.
    pub(crate) fn likeness(&self, a: &Self, b: &Self) -> f32 {
        /// Weights are whole numbers, so that no sum depends on the order of a map.
        const RAREST: f32 = 1024.0;
        let weight = |word: &u64| (RAREST / (1.0 + (self.count(word).max(1) as f32).ln())) as u64;
        let (mut shared, mut total) = (0, 0);
        for (word, &count) in &a.0 {
            shared += weight(word) * u64::from(count.min(b.count(word)));
            total += weight(word) * u64::from(count);
        }
        total += b.0.iter().map(|(word, &count)| weight(word) * u64::from(count)).sum::<u64>();
        2.0 * shared as f32 / total.max(1) as f32
    }
}
