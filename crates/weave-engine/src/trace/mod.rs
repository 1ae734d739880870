//! Tracing text back through a weave.
//!
//! This file finds the version that made a line what it is, with `branches.rs` for merges and
//! `links.rs` for copies. `steps.rs` reads what a version did, and `walk.rs` goes on from there.
//!
//! Versions go by their rank in the head's [`Lineage`] here, so nothing depends on the order in
//! which they were added, or on versions outside the head's ancestry.

mod branches;
mod compare;
mod links;
mod moves;
mod steps;
mod walk;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use memchr::{memchr, memrchr};
use weave_dag::{Ancestors, Lineage, Scope};

use self::branches::Branches;
use self::links::LocatedLinks;
pub(crate) use self::steps::{Reach, Woven};
pub(crate) use self::walk::{Edge, Extent, Piece, Visit, Walk};
use crate::weave::excerpt::Excerpt;
use crate::weave::flat::{FlatWeave, Run};
use crate::weave::sweep::{Sweep, SweepState};
use crate::{Policy, Syntax, Version};

/// How many bytes of other versions' text to pass in search of what preceded a line. Without a
/// bound, a file that grows at its top would take quadratic time.
const MAX_LOOK_BACK: u32 = 2048;

/// The positions from a line's first byte to its line feed, or else to the end of the weave.
/// Hidden runs may lie between.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Line {
    pub(crate) first_run: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

pub(crate) struct Tracer<'h> {
    pub(crate) head: Version<'h>,
    pub(crate) flat: &'h FlatWeave,
    pub(crate) lineage: Lineage<'h>,
    /// With those of the blocks that moved, if the policy follows them.
    pub(crate) links: LocatedLinks,
    pub(crate) policy: Policy,
    /// The ranks of the commits that the policy ignores.
    pub(crate) ignored: Scope,
    /// It is made when a step is first read.
    sweep: Mutex<Option<SweepState>>,
}

impl<'h> Tracer<'h> {
    pub(crate) fn new(head: Version<'h>, policy: &Policy) -> Self {
        let lineage = head.lineage();
        let links = LocatedLinks::new(head.history, &lineage);
        let ignored = policy.ignored_commits().iter().filter_map(|&id| head.history.get(id));
        let ignored = ignored.filter_map(|version| lineage.rank(version.number)).collect();
        let (flat, policy, sweep) = (head.history.flat(), policy.clone(), Mutex::default());
        let mut tracer = Self { head, flat, lineage, links, policy, ignored, sweep };
        if let Some(least) = tracer.policy.least_moved() {
            let moved = tracer.with_sweep(|sweep| moves::find(&tracer, sweep, least));
            tracer.links.add_copies(moved);
        }
        tracer
    }

    /// Lends a sweep, which is wherever it was last left.
    pub(crate) fn with_sweep<T>(&self, work: impl FnOnce(&mut Sweep<'h>) -> T) -> T {
        let kept = || self.sweep.lock().unwrap_or_else(PoisonError::into_inner);
        let mut sweep = Sweep::resume(self.head.history, kept().take());
        let result = work(&mut sweep);
        *kept() = Some(sweep.suspend());
        result
    }

    pub(crate) fn syntax(&self, rank: u32) -> Syntax {
        self.head.history.syntax_of(&self.version(rank).commit())
    }

    /// The head's rank.
    pub(crate) fn top(&self) -> u32 {
        self.lineage.versions().len() as u32 - 1
    }

    #[inline]
    pub(crate) fn version(&self, rank: u32) -> Version<'h> {
        self.head.history.at(self.lineage.versions()[rank as usize])
    }

    pub(crate) fn is_merge(&self, rank: u32) -> bool {
        self.version(rank).parents().len() > 1
    }

    pub(crate) fn parents(&self, rank: u32) -> impl Iterator<Item = u32> {
        self.version(rank).parents().filter_map(|parent| self.lineage.rank(parent.number))
    }

    /// The parents, or for a root one that is none.
    pub(crate) fn parents_or_none(&self, rank: u32) -> impl Iterator<Item = Option<u32>> {
        let is_root = self.version(rank).parents().len() == 0;
        self.parents(rank).map(Some).chain(is_root.then_some(None))
    }

    /// The oldest of `at` and its line of first parents that has `rank` in its ancestry.
    pub(crate) fn first_with(&self, rank: u32, at: u32) -> u32 {
        let line = std::iter::successors(Some(at), |&each| self.parents(each).next());
        line.take_while(|&each| self.lineage.ancestors(each).contains(rank)).last().unwrap_or(at)
    }

    /// The rank of a version of any history, if this lineage has the same commit at the same path.
    pub(crate) fn rank_of(&self, other: Version<'_>) -> Option<u32> {
        let own = self.head.history.get(other.id())?;
        let (a, b) = (own.commit(), other.commit());
        self.lineage.rank(own.number).filter(|_| (a.hash, a.path) == (b.hash, b.path))
    }

    /// The rank of `version`, if it is among `ancestors`.
    #[inline]
    pub(crate) fn rank_in(&self, version: u32, ancestors: &Ancestors<'_>) -> Option<u32> {
        self.lineage.rank(version).filter(|&rank| ancestors.contains(rank))
    }

    #[inline]
    pub(crate) fn shows(&self, run: &Run, ancestors: &Ancestors<'_>) -> bool {
        self.flat.shows(run, |version| self.rank_in(version, ancestors).is_some())
    }

    pub(crate) fn runs_of(&self, line: Line) -> impl Iterator<Item = &'h Run> + Clone + use<'h> {
        self.flat.runs[line.first_run as usize..].iter().take_while(move |run| run.start < line.end)
    }

    /// The unbroken parts of `line` that a version shows.
    pub(crate) fn parts<'a>(
        &'a self,
        line: Line,
        ancestors: &'a Ancestors<'_>,
    ) -> impl Iterator<Item = (&'h Run, Range<u32>)> + 'a {
        let shown = self.runs_of(line).filter(|run| self.shows(run, ancestors));
        shown.map(move |run| (run, run.start.max(line.start)..run.end.min(line.end)))
    }

    pub(crate) fn text(&self, range: &Range<u32>) -> &'h [u8] {
        &self.flat.text[range.start as usize..range.end as usize]
    }

    /// Any positions, in the form of a line.
    pub(crate) fn span(&self, Range { start, end }: Range<u32>) -> Line {
        Line { first_run: self.flat.run_at(start) as u32, start, end }
    }

    pub(crate) fn excerpt(&self, line: Line, ancestors: &Ancestors<'_>) -> Excerpt {
        let mut excerpt = Excerpt::default();
        self.parts(line, ancestors)
            .for_each(|(_, part)| excerpt.push(part.start, self.text(&part)));
        excerpt
    }

    /// All the text of the version of rank `at`.
    pub(crate) fn whole(&self, at: u32) -> Excerpt {
        self.excerpt(self.span(0..self.flat.text.len() as u32), &self.lineage.ancestors(at))
    }

    /// Adds those of `ancestors` that inserted or removed text within `span`.
    fn add_touchers(&self, span: Line, ancestors: &Ancestors<'_>, touches: &mut Vec<u32>) {
        for run in self.runs_of(span) {
            let versions = self.flat.table.iter(run.removers).chain([run.inserter]);
            touches.extend(versions.filter_map(|version| self.rank_in(version, ancestors)));
        }
    }

    /// The ancestors of `at` that changed anything within `spans`, ascending.
    pub(crate) fn touchers(&self, spans: &[Range<u32>], at: u32) -> Vec<u32> {
        let (ancestors, mut ranks) = (self.lineage.ancestors(at), Vec::new());
        spans
            .iter()
            .filter(|span| !span.is_empty())
            .for_each(|span| self.add_touchers(self.span(span.clone()), &ancestors, &mut ranks));
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }

    /// The first ancestor of `at` that has every change that was made within `span`.
    pub(crate) fn last_to_touch(&self, span: Line, at: u32, touches: &mut Vec<u32>) -> u32 {
        let ancestors = self.lineage.ancestors(at);
        touches.clear();
        self.add_touchers(span, &ancestors, touches);
        let edges = self.links.edges_in(span).map(|edge| edge.1);
        touches.extend(edges.filter(|&rank| ancestors.contains(rank)));
        self.join(touches, at)
    }

    /// The version that made `line` of version `at`, and the line as that version has it.
    pub(crate) fn trace(&self, mut line: Line, mut at: u32, touches: &mut Vec<u32>) -> (u32, Line) {
        loop {
            let mut author = self.last_to_touch(line, at, touches);
            if self.is_cut_off(line, author) {
                author = self.first_to_start(line, author, at);
            }
            // An ordinary version that touched the line changed it. But a merge may have only
            // restored a parent's line, and a copy may be of a whole line.
            let may_inherit = self.is_merge(author)
                || self.links.copies_in(line.start..line.end).any(|copy| copy.rank == author);
            match may_inherit.then(|| self.find_in_parents(line, author)).flatten() {
                Some(found) => (at, line) = found,
                None => return (author, line),
            }
        }
    }

    /// The first ancestor of `at` that has all of `ranks` in its ancestry. Ranks run first parent
    /// first, so this is the merge that git would reach too.
    pub(crate) fn join(&self, ranks: &[u32], at: u32) -> u32 {
        let within = self.lineage.ancestors(at);
        let newest = ranks.iter().copied().max().unwrap_or(at);
        let has_all = |&candidate: &u32| {
            let ancestors = self.lineage.ancestors(candidate);
            ranks.iter().all(|&rank| ancestors.contains(rank))
        };
        self.candidates(newest, at, &within).find(has_all).unwrap_or(at)
    }

    /// Whether `line` is only the end of a longer line in version `author`. That happens when another
    /// branch removed what stood before it, or put a line feed there. Then only a merge has the line.
    #[inline]
    pub(crate) fn is_cut_off(&self, line: Line, author: u32) -> bool {
        let (before, rest) = self.flat.runs.split_at(line.first_run as usize);
        if line.start != rest[0].start {
            return false;
        }
        let (then, mut passed) = (self.lineage.ancestors(author), 0);
        for run in before.iter().rev().filter(|run| self.lineage.rank(run.inserter).is_some()) {
            if self.shows(run, &then) {
                return self.flat.text[run.end as usize - 1] != b'\n';
            }
            passed += run.end - run.start;
            if passed > MAX_LOOK_BACK {
                break;
            }
        }
        false
    }

    /// The first descendant of `author` in which `line` is a whole line.
    fn first_to_start(&self, line: Line, author: u32, at: u32) -> u32 {
        let within = self.lineage.ancestors(at);
        let starts_line = |&rank: &u32| {
            let ancestors = self.lineage.ancestors(rank);
            ancestors.contains(author)
                && self.line_of(line, rank).is_some_and(|whole| whole.start >= line.start)
        };
        self.candidates(author, at, &within).find(starts_line).unwrap_or(at)
    }

    /// `first`, and then the merges between it and `at`.
    fn candidates(&self, first: u32, at: u32, within: &Ancestors<'_>) -> impl Iterator<Item = u32> {
        (first..at)
            .filter(move |&rank| rank == first || within.contains(rank) && self.is_merge(rank))
    }

    /// The first parent of `child` that has the same line, in place or as the source of a copy.
    fn find_in_parents(&self, line: Line, child: u32) -> Option<(u32, Line)> {
        let in_child = self.lineage.ancestors(child);
        let text = self.excerpt(line, &in_child).text;
        let mut anchors: Vec<_> = self.parts(line, &in_child).map(|(_, part)| part.start).collect();
        let copies = self.links.copies_in(line.start..line.end).filter(|copy| copy.rank == child);
        anchors.extend(copies.map(|copy| copy.source + line.start.saturating_sub(copy.start)));
        anchors.sort_unstable();

        for parent in self.parents(child) {
            let (in_parent, mut tried_to) = (self.lineage.ancestors(parent), 0);
            for &anchor in &anchors {
                let Some(found) =
                    (anchor >= tried_to).then(|| self.line_at(anchor, &in_parent)).flatten()
                else {
                    continue;
                };
                let bytes = self.parts(found, &in_parent).flat_map(|(_, part)| self.text(&part));
                if bytes.eq(&text) {
                    return Some((parent, found));
                }
                tried_to = found.end;
            }
        }
        None
    }

    /// The line of version `rank` in which `span` starts.
    pub(crate) fn line_of(&self, span: Line, rank: u32) -> Option<Line> {
        let version = self.lineage.ancestors(rank);
        let first = self.parts(span, &version).next()?.1.start;
        self.line_at(first, &version)
    }

    /// The line that holds `position` in a version, if that version shows it.
    pub(crate) fn line_at(&self, position: u32, ancestors: &Ancestors<'_>) -> Option<Line> {
        let (runs, middle) = (&self.flat.runs, self.flat.run_at(position));
        let is_shown =
            |&index: &usize| runs.get(index).is_some_and(|run| self.shows(run, ancestors));
        let mut line = is_shown(&middle).then_some(Line {
            first_run: middle as u32,
            start: position,
            end: position,
        })?;
        for index in (0..=middle).rev().filter(is_shown) {
            let before = runs[index].start..runs[index].end.min(position);
            let newline = memrchr(b'\n', self.text(&before));
            let start = newline.map_or(before.start, |at| before.start + at as u32 + 1);
            if start < before.end {
                (line.first_run, line.start) = (index as u32, start);
            }
            if newline.is_some() {
                break;
            }
        }
        let end = (middle..runs.len()).filter(is_shown).find_map(|index| {
            let after = runs[index].start.max(position)..runs[index].end;
            Some(after.start + memchr(b'\n', self.text(&after))? as u32 + 1)
        });
        Some(Line { end: end.unwrap_or(self.flat.text.len() as u32), ..line })
    }
}
