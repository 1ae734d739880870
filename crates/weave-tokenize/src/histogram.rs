//! The histogram diff: keep the stretch of equal lines that has the rarest line, and go on with
//! what lies before it and after it.

use crate::bram::{bram, intern};
use crate::edit::Edit;
use crate::myers::Myers;

/// A line that the old side has more often than this starts no stretch. Git has the same limit.
const MAX_OCCURRENCES: usize = 64;
/// How many steps a comparison may take for each line. Edits at even distances take one pass over
/// the rest for each edit, so real commits need up to some hundreds, and crafted ones have no end.
const STEPS_PER_LINE: usize = 4096;

/// Compares two sequences of lines, and returns the edits in line numbers.
pub(crate) fn histogram(old_lines: &[&[u8]], new_lines: &[&[u8]]) -> Vec<Edit> {
    let len = old_lines.len() + new_lines.len();
    let (symbols, distinct) = intern(old_lines.iter().chain(new_lines), len);
    let (old, new) = symbols.split_at(old_lines.len());
    let mut search = Search::new(old, new, distinct);
    let (mut myers, mut script) = (Myers::new(old, new, distinct), Vec::new());
    let mut pending = vec![Edit::whole(old, new)];
    while let Some(gap) = pending.pop() {
        if gap.is_pure() {
            gap.push_to(&mut script);
        } else if search.steps_left == 0 {
            let edits = bram(&old_lines[gap.removed()], &new_lines[gap.inserted()]);
            edits.iter().for_each(|edit| edit.within(&gap).push_to(&mut script));
        } else if let Some(kept) = search.rarest_stretch(&gap) {
            pending.push(Edit::new(kept.old.end..gap.old.end, kept.new.end..gap.new.end));
            pending.push(Edit::new(gap.old.start..kept.old.start, gap.new.start..kept.new.start));
        } else {
            myers.fill(gap, &mut script);
        }
    }
    script
}

struct Search<'a> {
    old: &'a [u32],
    new: &'a [u32],
    /// The positions in `old`, by symbol and then ascending, and where each symbol's start.
    places: Vec<usize>,
    starts: Vec<usize>,
    /// By symbol, how often the old side of the gap has it. All zero between gaps.
    counts: Vec<usize>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    fn new(old: &'a [u32], new: &'a [u32], distinct: usize) -> Self {
        let mut starts = vec![0; distinct + 1];
        old.iter().for_each(|&symbol| starts[symbol as usize] += 1);
        (0..distinct).for_each(|symbol| starts[symbol + 1] += starts[symbol]);
        let mut places = vec![0; old.len()];
        for (at, &symbol) in old.iter().enumerate().rev() {
            starts[symbol as usize] -= 1;
            places[starts[symbol as usize]] = at;
        }
        let steps_left = STEPS_PER_LINE.saturating_mul(old.len() + new.len());
        Self { old, new, places, starts, counts: vec![0; distinct], steps_left }
    }

    /// The equal lines to keep. A later stretch displaces an earlier one if it is rarer or longer,
    /// but it must start from a line that is no more common than the earlier one's rarest.
    fn rarest_stretch(&mut self, gap: &Edit) -> Option<Edit> {
        let old_side = &self.old[gap.removed()];
        old_side.iter().for_each(|&symbol| self.counts[symbol as usize] += 1);
        let (mut best, mut rarity) = (None::<Edit>, MAX_OCCURRENCES);
        let (mut next, mut steps) = (gap.new.start, gap.old.len() + gap.new.len());
        while next < gap.new.end && steps < self.steps_left {
            let (at, symbol, mut covered) = (next, self.new[next] as usize, gap.old.start);
            next += 1;
            if !(1..=rarity).contains(&self.counts[symbol]) {
                continue;
            }
            let places = &self.places[self.starts[symbol]..self.starts[symbol + 1]];
            let first = places.partition_point(|&place| place < gap.old.start);
            for &place in &places[first..][..self.counts[symbol]] {
                if place < covered {
                    continue;
                }
                let stretch = self.grown(place, at, gap);
                (covered, next) = (stretch.old.end, next.max(stretch.new.end));
                steps += stretch.old.len();
                let counts = self.old[stretch.removed()].iter().map(|&it| self.counts[it as usize]);
                let least = counts.min().unwrap_or(rarity);
                if least < rarity || best.as_ref().is_none_or(|it| it.old.len() < stretch.old.len())
                {
                    (best, rarity) = (Some(stretch), least);
                }
            }
        }
        old_side.iter().for_each(|&symbol| self.counts[symbol as usize] = 0);
        self.steps_left = self.steps_left.saturating_sub(steps);
        best
    }

    /// The equal lines around a pair of them, within `gap`.
    fn grown(&self, old: usize, new: usize, gap: &Edit) -> Edit {
        let is_equal = |(a, b): &(&u32, &u32)| a == b;
        let above = self.old[gap.old.start..old].iter().rev();
        let up = above.zip(self.new[gap.new.start..new].iter().rev()).take_while(is_equal).count();
        let below = self.old[old..gap.old.end].iter();
        let down = below.zip(&self.new[new..gap.new.end]).take_while(is_equal).count();
        Edit::new(old - up..old + down, new - up..new + down)
    }
}
