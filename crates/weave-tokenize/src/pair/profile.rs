//! Lines as sets of weighted features, and how alike two such sets are.

use std::ops::Range;

use rapidhash::RapidHashMap;

use super::{Change, Line, Region};
use crate::is_word_byte;
use crate::split::is_space;

/// Only the start of a longer line is read, which bounds the cost of comparing two.
const MAX_READ: usize = 512;
/// A line's punctuation, taken as one feature, counts for this much of a word.
const SHAPE_WEIGHT: f32 = 0.25;
/// Set in the hash of a line's punctuation, and in no other.
const SHAPE_BIT: u64 = 1;

/// The features of the lines of a change. A line that was not asked for has none.
pub(super) struct Profiles {
    features: Vec<u32>,
    old: Vec<Profile>,
    new: Vec<Profile>,
    /// By feature. The more lines have one, the less it weighs.
    weights: Vec<f32>,
}

#[derive(Clone, Default)]
struct Profile {
    features: Range<usize>,
    weight: f32,
}

/// How many old lines, new lines and lines of context have a feature, and the last one that did.
struct Tally {
    lines: [u32; 3],
    last_line: usize,
    is_shape: bool,
}

impl Profiles {
    /// The words of the free lines in the regions that are `wanted`.
    pub(super) fn of_words<'a>(
        change: &Change<'a>,
        wanted: impl Fn(&Region) -> bool,
        context: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        Self::new(change, |line| wanted(&change.regions[line.region]), context, words)
    }

    /// The runs of three letters of the free lines. They see through a change of spelling.
    pub(super) fn of_letters(change: &Change<'_>) -> Self {
        let is_mixed = |line: &Line<'_>| !change.regions[line.region].lines.is_pure();
        Self::new(change, is_mixed, std::iter::empty(), trigrams)
    }

    fn new<'a>(
        change: &Change<'a>,
        wanted: impl Fn(&Line<'a>) -> bool,
        context: impl Iterator<Item = &'a [u8]>,
        extract: fn(&[u8], &mut Vec<u64>),
    ) -> Self {
        let is_read = |line: &Line<'a>| line.partner.is_none() && wanted(line);
        let (mut ids, mut tallies) = (RapidHashMap::default(), Vec::<Tally>::new());
        let (mut features, mut hashes, mut lines_read) = (Vec::new(), Vec::new(), 0);
        let mut read = |text: &[u8], side: usize| {
            let start = features.len();
            lines_read += 1;
            extract(&text[..text.len().min(MAX_READ)], &mut hashes);
            for hash in hashes.drain(..) {
                let id = *ids.entry(hash).or_insert_with(|| {
                    let is_shape = hash & SHAPE_BIT != 0;
                    tallies.push(Tally { lines: [0; 3], last_line: 0, is_shape });
                    tallies.len() as u32 - 1
                });
                let tally = &mut tallies[id as usize];
                if std::mem::replace(&mut tally.last_line, lines_read) != lines_read {
                    tally.lines[side] += 1;
                    features.push(id);
                }
            }
            Profile { features: start..features.len(), weight: 0.0 }
        };
        let [mut old, mut new] = [(&change.old, 0), (&change.new, 1)].map(|(lines, side)| {
            let profile = |line: &Line<'a>| is_read(line).then(|| read(line.text, side));
            lines.iter().map(profile).map(Option::unwrap_or_default).collect::<Vec<_>>()
        });
        for text in context {
            read(text, 2);
        }

        let weigh = |&Tally { lines: [old, new, context], is_shape, .. }: &Tally| {
            let scale = if is_shape { SHAPE_WEIGHT } else { 1.0 };
            scale / ((old.max(new) + context) as f32).sqrt()
        };
        let weights: Vec<_> = tallies.iter().map(weigh).collect();
        for profile in old.iter_mut().chain(&mut new) {
            let ids = &features[profile.features.clone()];
            profile.weight = ids.iter().map(|&id| weights[id as usize]).sum();
        }
        Self { features, old, new, weights }
    }

    /// The number of different features.
    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn weight(&self, feature: u32) -> f32 {
        self.weights[feature as usize]
    }

    pub(super) fn of_old(&self, line: usize) -> &[u32] {
        &self.features[self.old[line].features.clone()]
    }

    pub(super) fn of_new(&self, line: usize) -> &[u32] {
        &self.features[self.new[line].features.clone()]
    }

    /// The share, from 0 to 1, of two lines' weight that `shared` on each side makes up.
    pub(super) fn share(&self, old: usize, new: usize, shared: f32) -> f32 {
        2.0 * shared / (self.old[old].weight + self.new[new].weight).max(f32::MIN_POSITIVE)
    }

    /// Whether the old line has one of the new line's rarest features.
    pub(super) fn shares_rarest(&self, old: usize, new: usize) -> bool {
        let (olds, news) = (self.of_old(old), self.of_new(new));
        let most = news.iter().map(|&id| self.weight(id)).fold(0.0, f32::max);
        news.iter().any(|id| self.weight(*id) == most && olds.contains(id))
    }

    pub(super) fn scorer(&self) -> Scorer<'_> {
        Scorer { profiles: self, new: None, shared: vec![0.0; self.len()] }
    }
}

/// Scores pairs of lines. It is quickest when asked about one new line many times in a row.
pub(super) struct Scorer<'p> {
    profiles: &'p Profiles,
    new: Option<usize>,
    /// By feature, its weight if that new line has it, and otherwise 0.
    shared: Vec<f32>,
}

impl Scorer<'_> {
    /// How alike two lines are, from 0 to 1.
    pub(super) fn score(&mut self, old: usize, new: usize) -> f32 {
        let profiles = self.profiles;
        if self.new != Some(new) {
            let last = self.new.replace(new).map_or(&[][..], |last| profiles.of_new(last));
            last.iter().for_each(|&id| self.shared[id as usize] = 0.0);
            for &id in profiles.of_new(new) {
                self.shared[id as usize] = profiles.weight(id);
            }
        }
        let shared = profiles.of_old(old).iter().map(|&id| self.shared[id as usize]).sum();
        profiles.share(old, new, shared)
    }
}

/// FNV-1a. The features' table mixes it further.
#[inline]
fn mix(hash: u64, byte: u8) -> u64 {
    (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
}

const EMPTY: u64 = 0xcbf2_9ce4_8422_2325;

/// The punctuation that gives a line its shape. Formatters change quotes.
pub(super) fn is_shape_byte(byte: u8) -> bool {
    !is_word_byte(&byte) && !is_space(byte) && !matches!(byte, b'"' | b'\'')
}

/// Each name, the parts of a compound name, and the line's shape. Case and underscores are left
/// out, so `loadItems` and `LOAD_ITEMS` give the same.
fn words(line: &[u8], hashes: &mut Vec<u64>) {
    let (mut shape, mut at) = (EMPTY, 0);
    while let Some(&first) = line.get(at) {
        if !is_word_byte(&first) {
            shape = if is_shape_byte(first) { mix(shape, first) } else { shape };
            at += 1;
            continue;
        }
        let (mut name, mut part, mut last) = (EMPTY, EMPTY, b'_');
        while let Some(&byte) = line.get(at).filter(|byte| is_word_byte(byte)) {
            if !byte.is_ascii_lowercase() && !byte.is_ascii_digit() {
                // Scripts without spaces lie above U+0800, and each of their letters is a part.
                let is_hump = byte.is_ascii_uppercase() && last.is_ascii_lowercase();
                if (byte == b'_' || is_hump || byte >= 0xe0) && part != EMPTY {
                    hashes.push(std::mem::replace(&mut part, EMPTY) << 1);
                }
            }
            if byte != b'_' {
                let folded = byte.to_ascii_lowercase();
                (name, part) = (mix(name, folded), mix(part, folded));
            }
            (last, at) = (byte, at + 1);
        }
        hashes.push(name << 1);
        if part != name && part != EMPTY {
            hashes.push(part << 1);
        }
    }
    if shape != EMPTY {
        hashes.push(shape | SHAPE_BIT);
    }
}

fn trigrams(line: &[u8], hashes: &mut Vec<u64>) {
    let mut window = 0;
    for byte in line.iter().filter(|&byte| is_word_byte(byte) && *byte != b'_') {
        window = (window << 8 | u64::from(byte.to_ascii_lowercase())) & 0xff_ffff;
        hashes.push(window << 1);
    }
}
