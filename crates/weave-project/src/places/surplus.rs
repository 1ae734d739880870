//! A cheap test of whether some text may have moved to a file. It spares nearly all a comparison.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use bstr::ByteSlice;
use rapidhash::v3::rapidhash_v3;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::{Step, is_binary};
use weave_git::{CommitReader, OldFile};
use weave_tokenize::{diff_lines, is_word_byte, weight};

use crate::Result;

/// With more hashes than this, all are forgotten.
const MAX_KEPT: usize = 4 << 20;
/// Blank lines and braces may lie between a line and the next that tells.
const NEIGHBOURS: usize = 3;

fn words(text: &[u8]) -> impl Iterator<Item = u64> {
    text.split(|byte| !is_word_byte(byte)).filter(|word| !word.is_empty()).map(rapidhash_v3)
}

fn lines(text: &[u8]) -> impl Iterator<Item = u64> {
    text.lines().filter(|line| weight(line) > 0).map(|line| rapidhash_v3(line.trim_ascii()))
}

/// The lines that a file has and its other side lacks, and their words. Only among those can text
/// have moved.
#[derive(Default)]
pub(super) struct Surplus {
    lines: RapidHashSet<u64>,
    words: RapidHashSet<u64>,
}

/// The contents of a file on both sides of a commit.
type Contents = (Vec<u8>, Vec<u8>);

/// A commit that changed many files is asked about by each of them, and is read only once.
#[derive(Default)]
pub(crate) struct Surpluses(Mutex<(RapidHashMap<Contents, Arc<Surplus>>, usize)>);

impl Surpluses {
    pub(super) fn of(&self, reader: &mut CommitReader<'_>, file: &OldFile) -> Result<Arc<Surplus>> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (file.content_id().to_vec(), file.next_content_id().unwrap_or_default().to_vec());
        if let Some(known) = lock().0.get(&key) {
            return Ok(known.clone());
        }
        let (far, near) = (reader.text(file)?, reader.next_text(file)?.unwrap_or_default());
        let mut surplus = Surplus::default();
        for edit in if is_binary(&far) { Vec::new() } else { diff_lines(&near, &far) } {
            surplus.lines.extend(lines(&far[edit.inserted()]));
            surplus.words.extend(words(&far[edit.inserted()]));
        }
        let (kept, size) = &mut *lock();
        if *size > MAX_KEPT {
            (*kept, *size) = Default::default();
        }
        *size += 16 + surplus.lines.len() + surplus.words.len();
        Ok(kept.entry(key).or_insert(Arc::new(surplus)).clone())
    }
}

/// What a [`Surplus`] has if some text moved there.
pub(super) struct Signs {
    /// Of its lines, and of its function.
    words: [RapidHashSet<u64>; 2],
    /// Its lines and their neighbours.
    lines: Vec<u64>,
}

impl Signs {
    /// For the bytes `range` of `text`, which is the old side of `step`.
    pub(super) fn new(text: &[u8], range: &Range<usize>, step: &Step) -> Self {
        let around = |margin: usize| {
            let start = text[..range.start].rfind_iter("\n").nth(margin).map_or(0, |at| at + 1);
            let end = text[range.end - 1..].find_iter("\n").nth(margin);
            &text[start..end.map_or(text.len(), |at| range.end + at)]
        };
        let function = step.forward().surroundings(range.clone()).map_or(&[][..], |it| &text[it]);
        let words = [around(0), function].map(|text| words(text).collect());
        Self { words, lines: lines(around(NEIGHBOURS)).collect() }
    }

    pub(super) fn are_in(&self, surplus: &Surplus) -> bool {
        let has_half = |words: &RapidHashSet<u64>| {
            let least = words.len().div_ceil(2);
            surplus.words.len() >= least && words.intersection(&surplus.words).count() >= least
        };
        let [own, function] = &self.words;
        !function.is_empty() && has_half(function)
            || self.lines.iter().any(|line| surplus.lines.contains(line)) && has_half(own)
    }
}
