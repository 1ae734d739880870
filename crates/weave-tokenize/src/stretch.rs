//! Finding long unchanged stretches at the speed of a memory comparison.
//!
//! Successive versions differ in a few places that lie far apart, and hashing every line between
//! them would be most of the cost of a fold. So a few probes from the old text are looked up in the
//! new one. A probe that occurs there once is an anchor, and grows both ways into a stretch.

use std::collections::BinaryHeap;
use std::ops::Range;

use memchr::memmem::Finder;
use memchr::{memchr, memrchr};

use crate::Edit;

const PROBE_LEN: usize = 96;
/// Less text than this is cheaper to diff than to probe.
const MIN_UNKNOWN: usize = 3072;
/// Each probe scans the new text once; this many cost about as much as hashing its lines.
const MAX_PROBES: usize = 24;
/// Where most probes fail, so will the others. This many may, before any has found a stretch.
const SPARE_PROBES: usize = 4;
/// The unchanged bytes that stay on each side of a change, for edits to slide along.
const MARGIN: usize = 384;

/// Equal bytes: `old[range]`, and as many from `new_start` in the new text.
#[derive(Debug, Clone)]
struct Stretch {
    old: Range<usize>,
    new_start: usize,
}

/// Ascending regions of whole lines, outside which the two texts are equal.
pub(crate) fn changed_regions(old: &[u8], new: &[u8]) -> Vec<Edit> {
    let prefix = common_prefix(old, new);
    if prefix == old.len() && prefix == new.len() {
        return Vec::new();
    }
    let suffix = common_suffix(&old[prefix..], &new[prefix..]);
    let middle = Edit::new(prefix..old.len() - suffix, prefix..new.len() - suffix);
    let inner = heaviest_chain(&probe(&old[middle.removed()], &new[middle.inserted()]));

    let line_start = |at: usize| memrchr(b'\n', &old[..at]).map_or(0, |end| end + 1);
    let line_end = |at: usize| memchr(b'\n', &old[at..]).map_or(old.len(), |end| at + end + 1);
    let mut old_start = line_start(prefix.saturating_sub(MARGIN));
    let mut new_start = old_start;
    let mut regions = Vec::new();
    for stretch in inner {
        let (first, new_first) = (prefix + stretch.old.start, prefix + stretch.new_start);
        let skip = line_end(first + MARGIN)..line_start(prefix + stretch.old.end - MARGIN);
        if skip.start < skip.end
            && skip.start > old_start
            && new_first + (skip.start - first) > new_start
        {
            regions.push(Edit::new(
                old_start..skip.start,
                new_start..new_first + (skip.start - first),
            ));
            (old_start, new_start) = (skip.end, new_first + (skip.end - first));
        }
    }
    let tail = old.len() - line_end(old.len().min(middle.old.end + MARGIN));
    regions.push(Edit::new(old_start..old.len() - tail, new_start..new.len() - tail));
    regions
}

/// Probes the middle of the largest unknown part of `old`, again and again.
fn probe(old: &[u8], new: &[u8]) -> Vec<Stretch> {
    let mut unknown = BinaryHeap::from([(old.len(), 0)]);
    let mut stretches = Vec::new();
    for probes in 0..MAX_PROBES {
        if probes > SPARE_PROBES + 3 * stretches.len() {
            break;
        }
        let Some((len, start)) = unknown.pop().filter(|&(len, _)| len >= MIN_UNKNOWN) else {
            break;
        };
        let (at, end) = (start + len / 2, start + len);
        let finder = Finder::new(&old[at..at + PROBE_LEN]);
        let mut known = at..at + PROBE_LEN;
        if let Some(found) =
            finder.find(new).filter(|found| finder.find(&new[found + 1..]).is_none())
        {
            let before = common_suffix(&old[start..at], &new[..found]);
            known = at - before..at + common_prefix(&old[at..end], &new[found..]);
            if known.len() > 3 * MARGIN {
                stretches.push(Stretch { old: known.clone(), new_start: found - before });
            }
        }
        unknown.extend([(known.start - start, start), (end - known.end, known.end)]);
    }
    stretches.sort_unstable_by_key(|stretch| stretch.old.start);
    stretches
}

/// The stretches that keep the most bytes and ascend in the new text too. The others were moved.
fn heaviest_chain(stretches: &[Stretch]) -> Vec<Stretch> {
    let mut best: Vec<(usize, Option<usize>)> = Vec::new();
    for stretch in stretches {
        // Stretches grow into text that repeats, so they may overlap there. The margins absorb that.
        let precedes =
            |other: &Stretch| other.new_start + other.old.len() <= stretch.new_start + MARGIN;
        let candidates = (0..best.len()).filter(|&at| precedes(&stretches[at]));
        let before = candidates.max_by_key(|&at| best[at].0);
        best.push((before.map_or(0, |at| best[at].0) + stretch.old.len(), before));
    }
    let last = (0..best.len()).max_by_key(|&at| best[at].0);
    let chain = std::iter::successors(last, |&at| best[at].1);
    let mut chain: Vec<_> = chain.map(|at| stretches[at].clone()).collect();
    chain.reverse();
    chain
}

/// Comparing whole blocks lets the C library's vectorized `memcmp` do the work.
const BLOCK: usize = 512;

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK));
    let len = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK));
    let len = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    let rest = a[..a.len() - len].iter().rev().zip(b[..b.len() - len].iter().rev());
    len + rest.take_while(|(a, b)| a == b).count()
}
