//! Where some text of one version is in any other: the walk back to what the two share, and then
//! forward.
//!
//! As in every walk, the weave says which versions touched the text, and only their steps are read.

mod forward;
mod known;
mod mark;
mod removed;
mod revive;

use std::collections::BTreeMap;
use std::ops::Range;

use self::known::Known;
use self::mark::{Answer, Mark};
pub use self::removed::RemovedLine;
use crate::trace::Tracer;
use crate::{Policy, Version};

/// Text that has come to this many equally good places is not looked for in more.
const MAX_RIVALS: usize = 8;

/// One of the ranges, on its way. Its `rank` is in the lineage that it is passing through.
#[derive(Clone)]
struct Traveller<'h> {
    owner: usize,
    rank: u32,
    mark: Mark,
    changes: Vec<Version<'h>>,
}

/// Where the way of one range ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fate<'h> {
    /// The position of the range among those that were asked about.
    pub owner: usize,
    /// The target, or else the last version on the way that has the text.
    pub version: Version<'h>,
    /// The bytes of that version.
    pub range: Range<usize>,
    /// The versions that changed them, in the order of the way.
    pub changes: Vec<Version<'h>>,
    /// Why the text did not reach the target.
    pub loss: Option<Loss<'h>>,
}

/// The step at which some text left its file.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Loss<'h> {
    /// The child of that step, in whose commit the text may have changed files.
    pub at: Version<'h>,
    /// The version that added or removed the text. It is another if a merge brought that in.
    pub by: Version<'h>,
    /// Whether the text was removed. Otherwise the way led back to before it was written.
    pub is_forward: bool,
}

/// Finds some ranges of one version in others. What it learns on the way to one serves the next.
pub struct Locator<'h> {
    tracer: Tracer<'h>,
    starts: Vec<Traveller<'h>>,
    known: Known,
}

impl std::fmt::Debug for Locator<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Locator").field("from", &self.tracer.head).finish_non_exhaustive()
    }
}

impl<'h> Locator<'h> {
    /// Starts from these bytes of `from`. A range that is empty, or not in the text, has no fate.
    pub fn new(from: Version<'h>, ranges: impl IntoIterator<Item = Range<usize>>) -> Self {
        let tracer = Tracer::new(from, &Policy::new());
        let (rank, mut known) = (tracer.top(), Known::default());
        let (len, mark) = (known.text(&tracer, rank).text.len(), known.marker(&tracer, rank));
        let ranges =
            ranges.into_iter().enumerate().filter(|(_, it)| !it.is_empty() && it.end <= len);
        let start =
            |(owner, range)| Traveller { owner, rank, mark: mark(&range), changes: Vec::new() };
        Self { starts: ranges.map(start).collect(), tracer, known }
    }

    /// The fates of the `wanted` ranges on the way to `target`, which may be of another history. With
    /// none, the way leads back until it ends.
    pub fn locate(
        &mut self,
        target: Option<Version<'h>>,
        wanted: impl Fn(usize) -> bool,
    ) -> Vec<Fate<'h>> {
        let own =
            |target| self.tracer.rank_of(target).map_or(target, |rank| self.tracer.version(rank));
        let goal = target.map(|target| Tracer::new(own(target), &Policy::new()));
        let starts = self.starts.iter().filter(|traveller| wanted(traveller.owner));
        let (shared, mut lost) = self.back(starts.cloned().collect(), goal.as_ref());
        let (Self { tracer, known, .. }, mut fates) = (self, Vec::new());
        if let Some(goal) = &goal {
            let mut waiting = handed_over(shared, tracer, goal, known);
            lost.retain(|fate| {
                revive::revived(fate, tracer, goal, known).map(|it| waiting.push(it)).is_none()
            });
            fates = forward::forward(goal, waiting, known);
        }
        fates.extend(lost);
        fates.sort_by_key(|fate| fate.owner);
        fates
    }

    /// Takes each range back to a version that `goal` has too, or to where it was written.
    fn back(
        &mut self,
        mut next: Vec<Traveller<'h>>,
        goal: Option<&Tracer<'h>>,
    ) -> (Vec<Traveller<'h>>, Vec<Fate<'h>>) {
        let (tracer, mut pending) = (&self.tracer, BTreeMap::<u32, Vec<Traveller<'h>>>::new());
        let is_shared =
            |rank| goal.is_some_and(|goal| goal.rank_of(tracer.version(rank)).is_some());
        let (mut shared, mut lost) = (Vec::new(), Vec::new());
        loop {
            for mut traveller in next.drain(..) {
                if !is_shared(traveller.rank) {
                    let touchers = tracer.touchers(&traveller.mark.watched, traveller.rank);
                    traveller.rank = tracer.join(&touchers, traveller.rank);
                }
                pending.entry(traveller.rank).or_default().push(traveller);
            }
            let Some((rank, group)) = pending.pop_last() else { return (shared, lost) };
            if is_shared(rank) {
                shared.extend(group);
                continue;
            }
            // Of a merge's parents, one that leads to the target goes first.
            let mut parents: Vec<_> = tracer.parents(rank).collect();
            let end = goal.and_then(|goal| tracer.rank_of(goal.head));
            parents.sort_by_key(|&it| {
                end.is_some_and(|end| !tracer.lineage.ancestors(it).contains(end))
            });
            let answers =
                parents.iter().map(|&it| self.known.step(tracer, (it, rank), false, &group));
            let (answers, mut stuck) = (Vec::from_iter(answers), Vec::new());
            for (index, traveller) in group.into_iter().enumerate() {
                let found = parents.iter().zip(&answers).map(|(&it, all)| (it, &all[index]));
                match found.filter(|it| !it.1.is_empty()).min_by_key(|it| it.1[0].1) {
                    Some((parent, answer)) => {
                        traveller.go_on(tracer, (parent, rank), parent, answer, &mut next);
                    }
                    None => stuck.push(traveller),
                }
            }
            let at = tracer.version(rank);
            lost.extend(fates(tracer, rank, stuck, &mut self.known, |_| {
                Some(Loss { at, by: at, is_forward: false })
            }));
        }
    }
}

impl<'h> Traveller<'h> {
    /// Adds to `next` what the step from `parent` to `child` makes of it, which waits at `rank`.
    fn go_on(
        &self,
        tracer: &Tracer<'h>,
        step: (u32, u32),
        rank: u32,
        answer: &Answer,
        next: &mut Vec<Self>,
    ) {
        for (index, (mark, is_changed)) in answer.iter().enumerate() {
            if index > 0 && next.iter().filter(|it| it.owner == self.owner).count() >= MAX_RIVALS {
                break;
            }
            let mut changes = self.changes.clone();
            if *is_changed {
                changes.extend(authors(tracer, step, &[self.mark.span.clone(), mark.span.clone()]));
            }
            next.push(Self { owner: self.owner, rank, mark: mark.clone(), changes });
        }
    }
}

/// Who made the step from `parent` to `child` in `spans`: the child, or those that it merged.
fn authors<'h>(
    tracer: &Tracer<'h>,
    (parent, child): (u32, u32),
    spans: &[Range<u32>],
) -> Vec<Version<'h>> {
    let (mut ranks, before) = (tracer.touchers(spans, child), tracer.lineage.ancestors(parent));
    ranks.retain(|&rank| !before.contains(rank) && !tracer.is_merge(rank));
    ranks.extend(ranks.is_empty().then_some(child));
    ranks.into_iter().map(|rank| tracer.version(rank)).collect()
}

/// Ends the way of a `group` that stands at `rank`.
fn fates<'h>(
    tracer: &Tracer<'h>,
    rank: u32,
    group: Vec<Traveller<'h>>,
    known: &mut Known,
    loss: impl Fn(&Mark) -> Option<Loss<'h>>,
) -> Vec<Fate<'h>> {
    let fates = group.into_iter().map(|Traveller { owner, mark, changes, .. }| {
        let excerpt = known.text(tracer, rank);
        let range = excerpt.offset(mark.span.start)..excerpt.offset(mark.span.end);
        Fate { owner, version: tracer.version(rank), range, changes, loss: loss(&mark) }
    });
    fates.collect()
}

/// Puts travellers into the lineage of `goal`. In another history the same bytes have other positions.
fn handed_over<'h>(
    mut shared: Vec<Traveller<'h>>,
    tracer: &Tracer<'h>,
    goal: &Tracer<'h>,
    known: &mut Known,
) -> Vec<Traveller<'h>> {
    for group in shared.chunk_by_mut(|a, b| a.rank == b.rank) {
        let Some(rank) = goal.rank_of(tracer.version(group[0].rank)) else { continue };
        let is_foreign = !std::ptr::eq(tracer.head.history, goal.head.history);
        let texts =
            is_foreign.then(|| (known.text(tracer, group[0].rank), known.marker(goal, rank)));
        for Traveller { rank: own, mark, .. } in group {
            if let Some((here, there)) = &texts {
                *mark = there(&(here.offset(mark.span.start)..here.offset(mark.span.end)));
            }
            *own = rank;
        }
    }
    shared
}
