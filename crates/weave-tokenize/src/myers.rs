//! Myers' algorithm on the gaps between anchors, at a bounded cost.

use imara_diff::{Algorithm, Diff, Token};

use crate::edit::{Edit, gaps, matches};

/// The most items of one side that go to Myers at once. Its cost per item grows with this.
const WINDOW: usize = 4096;
const UNSEEN: u32 = u32::MAX;

pub(crate) struct Myers<'a> {
    old: &'a [u32],
    new: &'a [u32],
    /// Scratch space by symbol, all `UNSEEN` between uses.
    labels: Vec<u32>,
    diff: Diff,
}

impl<'a> Myers<'a> {
    /// Prepares for gaps in two sequences of symbols below `distinct`.
    pub(crate) fn new(old: &'a [u32], new: &'a [u32], distinct: usize) -> Self {
        Self { old, new, labels: vec![UNSEEN; distinct], diff: Diff::default() }
    }

    /// Appends the edits within `gap` to `script`.
    pub(crate) fn fill(&mut self, gap: Edit, script: &mut Vec<Edit>) {
        let gap = gap.trimmed(|a, b| self.old[a] == self.new[b]);
        if gap.is_pure() {
            return gap.push_to(script);
        }
        let (old, new) = (&self.old[gap.removed()], &self.new[gap.inserted()]);
        let edits = match old.len().max(new.len()) {
            ..=WINDOW => self.exact(old, new),
            _ => self.by_shared_symbols(old, new),
        };
        edits.iter().for_each(|edit| edit.within(&gap).push_to(script));
    }

    /// The library sizes its tables by the greatest symbol, so symbols are renumbered from 0.
    fn exact(&mut self, old: &[u32], new: &[u32]) -> Vec<Edit> {
        let mut distinct = 0;
        let tokens = old.iter().chain(new).map(|&symbol| {
            let label = &mut self.labels[symbol as usize];
            if *label == UNSEEN {
                (*label, distinct) = (distinct, distinct + 1);
            }
            Token(*label)
        });
        let tokens: Vec<_> = tokens.collect();
        old.iter().chain(new).for_each(|&symbol| self.labels[symbol as usize] = UNSEEN);
        let (before, after) = tokens.split_at(old.len());
        self.diff.compute_with(Algorithm::Myers, before, after, distinct);
        let widen = |range: std::ops::Range<u32>| range.start as usize..range.end as usize;
        self.diff.hunks().map(|hunk| Edit::new(widen(hunk.before), widen(hunk.after))).collect()
    }

    /// Leaves out what only one side has, which cannot match, and aligns the rest by windows.
    fn by_shared_symbols(&mut self, old: &[u32], new: &[u32]) -> Vec<Edit> {
        let (old_at, old_shared) = self.shared(old, new);
        let (new_at, new_shared) = self.shared(new, old);
        let script = self.by_windows(&old_shared, &new_shared);
        let pairs = matches(&script, old_shared.len()).map(|(a, b)| (old_at[a], new_at[b]));
        gaps(Edit::whole(old, new), pairs).filter(|gap| gap.old.len() + gap.new.len() > 0).collect()
    }

    /// The positions and symbols of those `items` that `other` has too.
    fn shared(&mut self, items: &[u32], other: &[u32]) -> (Vec<usize>, Vec<u32>) {
        other.iter().for_each(|&symbol| self.labels[symbol as usize] = 0);
        let is_shared = |&(_, symbol): &(usize, u32)| self.labels[symbol as usize] == 0;
        let shared = items.iter().copied().enumerate().filter(is_shared).unzip();
        other.iter().for_each(|&symbol| self.labels[symbol as usize] = UNSEEN);
        shared
    }

    /// Walks along both sequences, and keeps the first half of each window's alignment: the second
    /// half is bent by where the window happens to end.
    fn by_windows(&mut self, old: &[u32], new: &[u32]) -> Vec<Edit> {
        let (mut rest, mut script) = (Edit::whole(old, new), Vec::new());
        loop {
            rest = rest.trimmed(|a, b| old[a] == new[b]);
            if rest.is_pure() {
                rest.push_to(&mut script);
                return script;
            }
            let (old_len, new_len) = (rest.old.len().min(WINDOW), rest.new.len().min(WINDOW));
            let mut edits =
                self.exact(&old[rest.old.start..][..old_len], &new[rest.new.start..][..new_len]);
            let mut done = (old_len, new_len);
            let halfway = matches(&edits, old_len).find(|&(a, b)| a.max(b) >= WINDOW / 2);
            if let Some(cut) = halfway.filter(|_| done != (rest.old.len(), rest.new.len())) {
                edits.retain(|edit| edit.old.end <= cut.0);
                done = cut;
            }
            edits.iter().for_each(|edit| edit.within(&rest).push_to(&mut script));
            (rest.old.start, rest.new.start) = (rest.old.start + done.0, rest.new.start + done.1);
        }
    }
}
