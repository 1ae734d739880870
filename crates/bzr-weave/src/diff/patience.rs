//! Bram Cohen's patience diff, over numbered lines.
//!
//! A region is split at its anchors. One without anchors loses its common start or, failing that,
//! its common end. Either can make further lines unique, so what remains is searched again. A
//! region where nothing applies is a hunk.

use std::ops::Range;

use super::Hunk;
use super::anchors::AnchorFinder;

/// Regions nested deeper than this become hunks unsearched, which bounds both the stack and the
/// time that a contrived text can take. Breezy gives up with an error well before.
const MAX_DEPTH: u32 = 32;

/// Diffs lines that [`intern`](super::intern::intern) has numbered.
pub(super) fn hunks(old: &[u32], new: &[u32]) -> Vec<Hunk> {
    let mut search = Search { old, new, finder: AnchorFinder::new(old.len()), hunks: Vec::new() };
    search.region(0..old.len(), 0..new.len(), 0);
    search.hunks
}

struct Search<'a> {
    old: &'a [u32],
    new: &'a [u32],
    finder: AnchorFinder,
    hunks: Vec<Hunk>,
}

impl Search<'_> {
    fn region(&mut self, old: Range<usize>, new: Range<usize>, depth: u32) {
        let (old_lines, new_lines) = (&self.old[old.clone()], &self.new[new.clone()]);
        if old_lines.iter().eq(new_lines) {
            return;
        }
        if old.is_empty() || new.is_empty() || depth == MAX_DEPTH {
            return self.hunks.push(Hunk { old, new });
        }

        let anchors = self.finder.find(old_lines, new_lines);
        if !anchors.is_empty() {
            let (mut old_from, mut new_from) = (old.start, new.start);
            for anchor in anchors {
                let old_at = old.start + anchor.old as usize;
                let new_at = new.start + anchor.new as usize;
                if (old_at, new_at) != (old_from, new_from) {
                    self.region(old_from..old_at, new_from..new_at, depth + 1);
                }
                (old_from, new_from) = (old_at + 1, new_at + 1);
            }
            return self.region(old_from..old.end, new_from..new.end, depth + 1);
        }

        let start = common_len(old_lines.iter(), new_lines.iter());
        if start > 0 {
            return self.region(old.start + start..old.end, new.start + start..new.end, depth + 1);
        }
        match common_len(old_lines.iter().rev(), new_lines.iter().rev()) {
            0 => self.hunks.push(Hunk { old, new }),
            end => self.region(old.start..old.end - end, new.start..new.end - end, depth + 1),
        }
    }
}

fn common_len<'a, I: Iterator<Item = &'a u32>>(old: I, new: I) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).count()
}
