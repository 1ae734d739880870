//! Finding blocks of lines that one text shares with several others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use rapidhash::v3::rapidhash_v3;

use super::score;

/// How many equal lines are tried as the place of a block, which bounds the cost on tables.
const MAX_PLACES: usize = 64;

/// What lines are compared by. The line end does not count, nor with `ignore_space` any white space.
pub(super) fn line_hashes(text: &[u8], ignore_space: bool) -> Vec<u64> {
    let mut solid = Vec::new();
    let hash = |line: &[u8]| {
        if !ignore_space {
            return rapidhash_v3(line.strip_suffix(b"\n").unwrap_or(line));
        }
        solid.clear();
        solid.extend(line.trim_ascii().iter().filter(|byte| !byte.is_ascii_whitespace()));
        rapidhash_v3(&solid)
    };
    text.lines_with_terminator().map(hash).collect()
}

/// Equal lines here and in a source. The greatest is the heaviest, and then the first offered.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Block {
    score: usize,
    /// The source, and the block's first line there and here.
    place: Reverse<(usize, usize, usize)>,
    len: usize,
}

/// The lines that are looked for, and the blocks of them that sources have.
pub(super) struct Blocks {
    /// By line, its hash and score if it is looked for.
    lines: Vec<Option<(u64, usize)>>,
    /// The lines with a score, by hash.
    places: RapidHashMap<u64, Vec<usize>>,
    min_score: usize,
    found: BinaryHeap<Block>,
}

impl Blocks {
    /// Looks for `runs` of `lines`, except those that are too light to hold a block.
    pub(super) fn new(
        lines: &[&[u8]],
        runs: impl IntoIterator<Item = Range<usize>>,
        ignore_space: bool,
        min_score: usize,
    ) -> Self {
        let (places, found, min_score) =
            (RapidHashMap::default(), BinaryHeap::new(), min_score.max(1));
        let mut blocks = Self { lines: vec![None; lines.len()], places, min_score, found };
        for run in runs {
            let text = lines[run.clone()].concat();
            if score(&text) < min_score {
                continue;
            }
            for (line, hash) in run.zip(line_hashes(&text, ignore_space)) {
                let score = score(lines[line]);
                blocks.lines[line] = Some((hash, score));
                if score > 0 {
                    blocks.places.entry(hash).or_default().push(line);
                }
            }
        }
        blocks
    }

    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Notes the blocks that the source with these line `hashes` has.
    pub(super) fn offer(&mut self, source: usize, hashes: &[u64]) {
        for (there, hash) in hashes.iter().enumerate() {
            for &here in self.places.get(hash).into_iter().flatten().take(MAX_PLACES) {
                let equal_score = |(line, hash): (&Option<(u64, usize)>, &u64)| {
                    line.filter(|(own, _)| own == hash).map(|(_, score)| score)
                };
                // Each block is found once, from its first line that has a score.
                let before = self.lines[..here].iter().rev().zip(hashes[..there].iter().rev());
                let count_light = |count, score| (score == 0).then_some(count + 1);
                let Some(lead) = before.map_while(equal_score).try_fold(0, count_light) else {
                    continue;
                };
                let after = self.lines[here..].iter().zip(&hashes[there..]).map_while(equal_score);
                let (len, score) =
                    after.fold((lead, 0), |(len, sum), score| (len + 1, sum + score));
                if score >= self.min_score {
                    let place = Reverse((source, there - lead, here - lead));
                    self.found.push(Block { score, place, len });
                }
            }
        }
    }

    /// Gives each line to the heaviest block that has it, and calls `take` with the line, the source
    /// and the line there. What is left of a lighter block must still be heavy enough.
    pub(super) fn assign(&mut self, mut take: impl FnMut(usize, usize, usize)) {
        while let Some(Block { place: Reverse((source, there, here)), len, .. }) = self.found.pop()
        {
            let lines = &mut self.lines[here..here + len];
            if lines.iter().all(Option::is_some) {
                lines.fill(None);
                (0..len).for_each(|offset| take(here + offset, source, there + offset));
                continue;
            }
            let mut offset = 0;
            for free in lines.split(Option::is_none) {
                let score = free.iter().flatten().map(|(_, score)| score).sum();
                if score >= self.min_score {
                    let place = Reverse((source, there + offset, here + offset));
                    self.found.push(Block { score, place, len: free.len() });
                }
                offset += free.len() + 1;
            }
        }
    }
}
