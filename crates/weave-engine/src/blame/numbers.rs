//! The line numbers of many positions, each in its own version, in one pass over the weave.
//!
//! The lines before a position in a version are those that its ancestors inserted there, less
//! those that they removed. The pass keeps that balance for each rank, and a version's ancestors
//! are a few intervals of ranks, so each answer is a few range sums.

use super::Credit;
use crate::trace::Tracer;
use crate::weave::flat::Run;

/// A Fenwick tree.
struct Sums(Vec<i64>);

impl Sums {
    fn add(&mut self, rank: u32, amount: i64) {
        let mut index = rank as usize;
        while let Some(sum) = self.0.get_mut(index) {
            *sum += amount;
            index |= index + 1;
        }
    }

    fn below(&self, rank: u32) -> i64 {
        let ends =
            std::iter::successors(Some(rank as usize), |&end| Some(end & end.wrapping_sub(1)));
        ends.take_while(|&end| end > 0).map(|end| self.0[end - 1]).sum()
    }
}

/// The pieces are shorter than a line on average, where a call of `memchr` costs more than it saves.
fn count_lines(text: &[u8]) -> i64 {
    let in_block = |block: &[u8]| block.iter().fold(0, |sum, &byte| sum + u8::from(byte == b'\n'));
    text.chunks(255).map(in_block).map(i64::from).sum()
}

pub(super) fn line_numbers(
    tracer: &Tracer<'_>,
    credits: impl Iterator<Item = Credit>,
) -> Vec<usize> {
    let (flat, lineage) = (tracer.flat, &tracer.lineage);
    let mut queries: Vec<_> = credits.enumerate().collect();
    queries.sort_by_key(|(_, credit)| credit.position);
    let mut numbers = vec![0; queries.len()];
    let mut balance = Sums(vec![0; lineage.versions().len()]);
    // Lines with several removers must be subtracted only once, so they are listed apart. Each rank
    // remembers how far it has read the list, and what it found.
    let mut contested: Vec<(i64, Vec<u32>)> = Vec::new();
    let mut progress = vec![(0, 0); lineage.versions().len()];
    let (mut run, mut counted_to, mut last) = (0, 0, None);
    for (index, Credit { rank, position }) in queries {
        let (first_run, mut lines) = (run, 0);
        while counted_to < position {
            let current = &flat.runs[run];
            let end = current.end.min(position);
            lines = count_lines(tracer.text(&(counted_to..end)));
            if let Some(inserter) = lineage.rank(current.inserter).filter(|_| lines > 0) {
                balance.add(inserter, lines);
                let mut removers =
                    flat.table.iter(current.removers).filter_map(|by| lineage.rank(by));
                match (removers.next(), removers.next()) {
                    (Some(a), Some(b)) => contested.push((lines, removers.chain([a, b]).collect())),
                    (Some(only), None) => balance.add(only, -lines),
                    _ => {}
                }
            }
            (run, counted_to) = (run + usize::from(end == current.end), end);
        }
        // Most lines follow one of the same version, within a run that the version inserted.
        let is_own = |run: &Run| lineage.rank(run.inserter) == Some(rank);
        if let Some((_, before)) = last.replace((rank, index)).filter(|last| last.0 == rank)
            && run == first_run
            && flat.runs.get(run).is_some_and(is_own)
        {
            numbers[index] = numbers[before] + lines as usize;
            continue;
        }
        let ancestors = lineage.ancestors(rank);
        let (read, removed) = &mut progress[rank as usize];
        for (lines, removers) in &contested[std::mem::replace(read, contested.len())..] {
            *removed += if removers.iter().any(|&by| ancestors.contains(by)) { *lines } else { 0 };
        }
        let sums = ancestors
            .intervals()
            .iter()
            .map(|ranks| balance.below(ranks.end) - balance.below(ranks.start));
        numbers[index] = usize::try_from(sums.sum::<i64>() - *removed).unwrap_or(0) + 1;
    }
    numbers
}
