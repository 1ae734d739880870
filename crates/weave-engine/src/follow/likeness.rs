//! How alike two ranges of lines are, by the words that they share. Rare words count for more.

use std::ops::Range;

use rapidhash::{RapidHashMap, RapidHashSet};

use crate::text::words;

/// Whether `text` has enough of the words of `snippet` to be worth a closer look.
pub(super) fn may_hold(text: &[u8], snippet: &[u8]) -> bool {
    let mut missing: RapidHashSet<_> = words(snippet).collect();
    let most_missing = missing.len() / 2;
    words(text).any(|word| missing.remove(word) && missing.len() <= most_missing)
}

/// The words of two texts, numbered, and what each weighs.
pub(super) struct Vocabulary {
    /// The words of the old lines in order, and where each line's start. Then those of the new.
    sides: [(Vec<u32>, Vec<usize>); 2],
    weights: Vec<f32>,
}

impl Vocabulary {
    pub(super) fn new(old: &[&[u8]], new: &[&[u8]]) -> Self {
        let (mut numbers, mut counts) = (RapidHashMap::default(), Vec::<[u32; 2]>::new());
        let sides = [(0, old), (1, new)].map(|(side, lines)| {
            let (mut all, mut starts) = (Vec::new(), vec![0]);
            for line in lines {
                for word in words(line) {
                    let number = *numbers.entry(word).or_insert_with(|| {
                        counts.push([0, 0]);
                        counts.len() as u32 - 1
                    });
                    counts[number as usize][side] += 1;
                    all.push(number);
                }
                starts.push(all.len());
            }
            (all, starts)
        });
        // A word that is everywhere still counts a little, or a range of common words would be void.
        let weight = |&[old, new]: &[u32; 2]| 1.0 / (1.0 + (old.max(new) as f32).ln());
        Self { sides, weights: counts.iter().map(weight).collect() }
    }

    /// The weight of the words that both ranges have, over the mean weight of the ranges.
    pub(super) fn likeness(&self, old: &[Range<usize>], new: &Range<usize>) -> f32 {
        let words_of = |side: usize, lines: &Range<usize>| {
            let (all, starts) = &self.sides[side];
            all[starts[lines.start]..starts[lines.end]].iter().map(|&word| word as usize)
        };
        let (mut left, mut total, mut shared) = (RapidHashMap::<_, u32>::default(), 0.0, 0.0);
        for word in words_of(1, new) {
            *left.entry(word).or_default() += 1;
            total += self.weights[word];
        }
        for word in old.iter().flat_map(|lines| words_of(0, lines)) {
            total += self.weights[word];
            if let Some(count @ 1..) = left.get_mut(&word) {
                *count -= 1;
                shared += self.weights[word];
            }
        }
        if total > 0.0 { 2.0 * shared / total } else { 0.0 }
    }
}
