//! Looking past a branch that left a line as it found it.
//!
//! A branch that changes a line and changes it back leaves new tokens in it. So does a branch that
//! makes the same change as the one that it is merged into. But to the merge's first parent the line
//! is no change, and it keeps the version that it has there.

use std::collections::BTreeMap;
use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;

use super::{Line, Tracer};
use crate::text::longest_word;
use crate::weave::flat::Run;

/// The search for what a branch removed passes this many insertions on each side of a line.
const REACH: usize = 16;
/// A merge of more than two parents is rare, and each of them may have put text there.
const OCTOPUS_REACH: usize = 1024;

/// A merge, and the ranks from those that one of its later parents brought in up to its own.
#[derive(Clone, Copy, PartialEq)]
struct Branch {
    first: u32,
    merge: u32,
}

impl Branch {
    fn holds(self, rank: u32) -> bool {
        (self.first..=self.merge).contains(&rank)
    }
}

/// The unchanged lines of a merge within a window: where each starts, and its parent and line there.
type Unchanged = BTreeMap<u32, (u32, Line)>;

/// Traces lines like a [`Tracer`], and on past the branches that made no difference to them.
pub(crate) struct Branches<'t, 'h> {
    tracer: &'t Tracer<'h>,
    /// By rank, the innermost branch that holds it. The head's line of first parents has none.
    branch_of: Vec<Option<Branch>>,
    /// By rank, how many versions before it removed any text. Only a branch asks.
    removers_before: Vec<u32>,
    touches: Vec<u32>,
    /// The last lone run that had no such text near it. Its other lines have none either.
    quiet_run: Option<u32>,
    /// By merge and window.
    compared: RapidHashMap<(u32, Range<u32>), Unchanged>,
}

impl<'t, 'h> Branches<'t, 'h> {
    pub(crate) fn new(tracer: &'t Tracer<'h>) -> Self {
        // Ranks are a depth-first order. So a version's ranks start at `lowest`, and hold those of
        // each parent that was first reached through it, one after the other.
        let len = tracer.lineage.versions().len();
        let (mut lowest, mut branch_of) = (vec![0; len], vec![None; len]);
        for rank in (0..len as u32).rev() {
            let (mut next, mut branch) = (lowest[rank as usize], branch_of[rank as usize]);
            for (index, parent) in tracer.parents(rank).enumerate() {
                if index > 0 {
                    branch = Some(Branch { first: next, merge: rank });
                }
                if parent >= next {
                    (lowest[parent as usize], branch_of[parent as usize]) = (next, branch);
                    next = parent + 1;
                }
            }
        }
        let has_branch = branch_of.iter().any(Option::is_some);
        let removers_before = if has_branch { count_removers(tracer) } else { Vec::new() };
        let (touches, quiet_run, compared) = Default::default();
        Self { tracer, branch_of, removers_before, touches, quiet_run, compared }
    }

    /// The version that made `line` of version `at`, and the line as that version has it.
    pub(crate) fn trace(&mut self, mut line: Line, mut at: u32) -> (u32, Line) {
        loop {
            let (author, origin) = self.tracer.trace(line, at, &mut self.touches);
            match self.find_before_branch(origin, author, at) {
                Some(found) => (at, line) = found,
                None => return (author, origin),
            }
        }
    }

    /// The same for a line of the head that lies within one run of `author`.
    #[inline]
    pub(crate) fn trace_plain(&mut self, line: Line, author: u32) -> (u32, Line) {
        if self.branch_of[author as usize].is_none() || self.quiet_run == Some(line.first_run) {
            return (author, line);
        }
        match self.find_before_branch(line, author, self.tracer.top()) {
            Some((parent, found)) => self.trace(found, parent),
            None => (author, line),
        }
    }

    /// The first parent that has `line`, of the outermost merge between `author` and `at` with one.
    fn find_before_branch(&mut self, line: Line, author: u32, at: u32) -> Option<(u32, Line)> {
        let (tracer, mut found, mut is_quiet) = (self.tracer, None, true);
        let mut next = self.branch_of[author as usize];
        while let Some(branch) = next.filter(|branch| branch.merge <= at) {
            next = self.branch_of[branch.merge as usize];
            // The text of a branch with a root of its own lies nowhere near the first parent's.
            let is_unrelated = tracer.parents(branch.first).next().is_none();
            let everywhere = is_unrelated.then_some(0..tracer.flat.text.len() as u32);
            if let Some(window) = everywhere.or_else(|| self.window(line, author, branch)) {
                is_quiet = false;
                if tracer.lineage.ancestors(at).contains(branch.merge)
                    && (is_unrelated
                        || self.is_octopus(branch.merge)
                        || self.may_be_revived(line, author, branch, &window))
                {
                    // Where the merge holds a copy of the line, another may start at these positions.
                    let text =
                        |rank, line| tracer.excerpt(line, &tracer.lineage.ancestors(rank)).text;
                    let is_same = |&(parent, old): &_| text(parent, old) == text(author, line);
                    found = self
                        .find_in_first_parent(line, branch.merge, window)
                        .filter(is_same)
                        .or(found);
                }
            }
        }
        let run = &tracer.flat.runs[line.first_run as usize];
        let is_lone = line.end <= run.end && tracer.lineage.rank(run.inserter) == Some(author);
        self.quiet_run = (is_quiet && is_lone && at == tracer.top()).then_some(line.first_run);
        found
    }

    /// The positions around `line` up to the text that the branch left alone, if they hold older
    /// text that the branch removed. What `author` itself removed, it replaced.
    fn window(&self, line: Line, author: u32, branch: Branch) -> Option<Range<u32>> {
        let removers_in = |first: u32, last: u32| {
            self.removers_before[last as usize + 1] - self.removers_before[first as usize]
        };
        if removers_in(branch.first, branch.merge) == removers_in(author, author) {
            return None;
        }
        let (flat, lineage) = (self.tracer.flat, &self.tracer.lineage);
        let removers = |run: &Run| flat.table.iter(run.removers).filter_map(|by| lineage.rank(by));
        let is_lost = |run: &Run, inserter: u32| {
            let in_branch = |by| branch.holds(by) && by != author;
            inserter < branch.first && removers(run).any(in_branch)
        };
        let reach = if self.is_octopus(branch.merge) { OCTOPUS_REACH } else { REACH };
        let (mut window, mut has_lost) = (line.start..line.end, false);
        // Other histories cut runs in other places, so the reach is not counted in runs.
        let mut pass = |mut index: usize, step: isize| {
            let (mut last, mut insertions) = (None, 0);
            while let Some(run) = flat.runs.get(index) {
                index = index.wrapping_add_signed(step);
                let Some(inserter) = lineage.rank(run.inserter) else { continue };
                insertions += usize::from(last.replace(inserter) != Some(inserter));
                let stayed = inserter < branch.first && removers(run).all(|by| by > branch.merge);
                if stayed || insertions > reach {
                    break;
                }
                window = window.start.min(run.start)..window.end.max(run.end);
                has_lost |= is_lost(run, inserter);
            }
        };
        let (first, own) = (line.first_run as usize, self.tracer.runs_of(line).count());
        pass(first, -1);
        pass(first + own - 1, 1);
        let is_lost = |run: &Run| lineage.rank(run.inserter).is_some_and(|by| is_lost(run, by));
        (has_lost || self.tracer.runs_of(line).any(is_lost)).then_some(window)
    }

    /// Whether the branch removed, within `window`, the longest word that `author` put in `line`.
    /// Mostly it did not, and this is far cheaper than a comparison.
    fn may_be_revived(&self, line: Line, author: u32, branch: Branch, window: &Range<u32>) -> bool {
        let (tracer, lineage) = (self.tracer, &self.tracer.lineage);
        let mut written = Vec::new();
        for (run, part) in tracer.parts(line, &lineage.ancestors(author)) {
            let is_own = lineage.rank(run.inserter) == Some(author);
            written.extend_from_slice(if is_own { tracer.text(&part) } else { b" " });
        }
        let Some(word) = longest_word(&written) else { return true };
        let is_removed = |run: &&Run| {
            let mut removers =
                tracer.flat.table.iter(run.removers).filter_map(|by| lineage.rank(by));
            removers.any(|by| branch.holds(by))
                && lineage.rank(run.inserter).is_some_and(|by| by < branch.first)
        };
        let removed = tracer.runs_of(tracer.span(window.clone())).filter(is_removed);
        bstr::concat(removed.map(|run| &tracer.flat.text[run.range()])).contains_str(word)
    }

    fn is_octopus(&self, merge: u32) -> bool {
        self.tracer.version(merge).parents().len() > 2
    }

    /// Compares the lines of `merge` within `window` with its first parent's, or for an octopus
    /// all of them with each parent's in turn.
    fn find_in_first_parent(
        &mut self,
        line: Line,
        merge: u32,
        window: Range<u32>,
    ) -> Option<(u32, Line)> {
        let tracer = self.tracer;
        // A merge that took the whole file from another parent owes nothing to the first.
        let digest = |rank| tracer.head.history.digests[tracer.version(rank).index()];
        if tracer.parents(merge).position(|other| digest(other) == digest(merge)) > Some(0) {
            return None;
        }
        // Between many parents that are alike, only the whole texts say which line is which.
        let window = if self.is_octopus(merge) { 0..tracer.flat.text.len() as u32 } else { window };
        let key = (merge, window.clone());
        if !self.compared.contains_key(&key) {
            let parents =
                tracer.parents(merge).take(if self.is_octopus(merge) { usize::MAX } else { 1 });
            let mut unchanged = Unchanged::new();
            for parent in parents {
                for (new, old) in tracer.equal_lines(parent, merge, &window) {
                    unchanged.entry(new.start).or_insert((parent, old));
                }
            }
            self.compared.insert(key.clone(), unchanged);
        }
        self.compared[&key].get(&line.start).copied()
    }
}

fn count_removers(tracer: &Tracer<'_>) -> Vec<u32> {
    let (flat, len) = (tracer.flat, tracer.lineage.versions().len());
    let mut before = vec![0; len + 1];
    let removers = flat.runs.iter().flat_map(|run| flat.table.iter(run.removers));
    for rank in removers.filter_map(|by| tracer.lineage.rank(by)) {
        before[rank as usize + 1] = 1;
    }
    (0..len).for_each(|rank| before[rank + 1] += before[rank]);
    before
}
