//! Finding the re-indented lines that the fold took for moved.
//!
//! A fold aligns lines byte for byte. Where a block is re-indented, a brace or a blank line may then
//! match by chance, and the lines that seem to pass it are removed and inserted whole. Comparing
//! that change again, without white space, shows that they stayed.

use std::collections::BTreeMap;
use std::ops::Range;

use bstr::ByteSlice;
use memchr::memchr_iter;
use rapidhash::RapidHashMap;
use weave_dag::Ancestors;

use super::trace::{Line, Tracer};
use crate::text::{has_word, is_solid, longest_word};
use crate::weave::flat::Run;

/// A change ends where more lines than this follow that its version left alone.
const MAX_LINES_BETWEEN: usize = 6;
/// Or this many bytes of other versions' text. Without a bound, a file that grows in one place would
/// take quadratic time.
const MAX_HIDDEN: usize = 32 << 10;
/// Searching more removed text than this for each line would cost more than it saves.
const MAX_SEARCHED: usize = 32 << 10;

pub(super) struct Respaced<'t, 'h> {
    tracer: &'t Tracer<'h>,
    /// By rank, all that the version removed, unless that has no line feed.
    removed: Vec<Vec<u8>>,
    /// The changes that were compared: by rank and first position, where each ends.
    compared: BTreeMap<(u32, u32), u32>,
    /// By rank and the start of a line, the line that it was in the parent.
    found: RapidHashMap<(u32, u32), Line>,
}

impl<'t, 'h> Respaced<'t, 'h> {
    pub(super) fn new(tracer: &'t Tracer<'h>) -> Self {
        let (flat, mut removed) = (tracer.flat, vec![Vec::new(); tracer.lineage.versions().len()]);
        for run in &flat.runs {
            for rank in flat.table.iter(run.removers).filter_map(|by| tracer.lineage.rank(by)) {
                removed[rank as usize].extend_from_slice(&flat.text[run.range()]);
            }
        }
        removed.iter_mut().filter(|text| !text.contains(&b'\n')).for_each(Vec::clear);
        Self { tracer, removed, compared: BTreeMap::new(), found: RapidHashMap::default() }
    }

    /// The parent of version `rank`, and its line of which `line` only has other white space.
    pub(super) fn before(&mut self, line: Line, rank: u32) -> Option<(u32, Line)> {
        let tracer = self.tracer;
        if tracer.is_merge(rank) || !self.may_have_moved(line, rank) {
            return None;
        }
        let parent = tracer.parents(rank).next()?;
        let last = self.compared.range((rank, 0)..=(rank, line.start)).next_back();
        if last.is_none_or(|(_, &end)| end < line.end) {
            self.compare(line, rank, parent);
        }
        Some((parent, *self.found.get(&(rank, line.start))?))
    }

    /// Whether the version removed the line's longest word. Mostly it did not, and this is far
    /// cheaper than a comparison.
    fn may_have_moved(&self, line: Line, rank: u32) -> bool {
        let removed = &self.removed[rank as usize];
        if removed.is_empty() || removed.len() > MAX_SEARCHED {
            return !removed.is_empty();
        }
        let text = self.tracer.excerpt(line, &self.tracer.lineage.ancestors(rank)).text;
        longest_word(&text).is_some_and(|word| removed.contains_str(word))
    }

    fn compare(&mut self, line: Line, rank: u32, parent: u32) {
        let tracer = self.tracer;
        let (in_parent, in_child) =
            (tracer.lineage.ancestors(parent), tracer.lineage.ancestors(rank));
        let window = self.change_around(line, &in_parent, &in_child);
        self.compared.insert((rank, window.start), window.end);
        let is_removed = |run: &Run| !tracer.shows(run, &in_child);
        let lost_a_word = |old: Line| {
            let mut parts = tracer.parts(old, &in_parent);
            parts.any(|(run, part)| is_removed(run) && has_word(tracer.text(&part)))
        };
        if !lost_a_word(tracer.span(window.clone())) {
            return;
        }
        let matter = |byte: &&u8| is_solid(byte) || **byte == b'\n';
        for (new, old) in tracer.equal_lines(parent, rank, &window, matter) {
            // A line that kept its words lives on as another. One that is equal has really moved.
            if lost_a_word(old)
                && tracer.excerpt(old, &in_parent).text != tracer.excerpt(new, &in_child).text
            {
                self.found.entry((rank, new.start)).or_insert(old);
            }
        }
    }

    /// The positions of all that differs between the two versions near `line`.
    fn change_around(
        &self,
        line: Line,
        in_parent: &Ancestors<'_>,
        in_child: &Ancestors<'_>,
    ) -> Range<u32> {
        let (tracer, mut window) = (self.tracer, line.start..line.end);
        // Other histories cut runs in other places, so nothing is counted in runs.
        let mut pass = |runs: &mut dyn Iterator<Item = &Run>, side: Range<u32>| {
            let (mut lines, mut hidden) = (0, 0);
            for run in runs.filter(|run| tracer.lineage.rank(run.inserter).is_some()) {
                let part = run.start.max(side.start)..run.end.min(side.end);
                match (tracer.shows(run, in_parent), tracer.shows(run, in_child)) {
                    _ if part.is_empty() => {}
                    (false, false) => hidden += part.len(),
                    (true, true) => {
                        let ends = memchr_iter(b'\n', tracer.text(&part));
                        lines += ends.take(MAX_LINES_BETWEEN + 1).count();
                    }
                    _ => {
                        window = window.start.min(part.start)..window.end.max(part.end);
                        (lines, hidden) = (0, 0);
                    }
                }
                if lines > MAX_LINES_BETWEEN || hidden > MAX_HIDDEN {
                    break;
                }
            }
        };
        let (runs, first) = (&tracer.flat.runs, line.first_run as usize);
        pass(&mut runs[..=first].iter().rev(), 0..line.start);
        pass(&mut runs[first..].iter(), line.end..u32::MAX);
        window
    }
}
