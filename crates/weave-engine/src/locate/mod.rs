//! Where some text of one version is in any other: the walk back to what the two share, and then
//! forward.
//!
//! As in every walk, the weave says which versions touched the text, and only their steps are read.

mod forward;
mod removed;
mod revive;

use std::collections::BTreeMap;
use std::ops::Range;

use rapidhash::RapidHashMap;

pub use self::removed::RemovedLine;
use crate::text::indent_len;
use crate::trace::{Reach, Tracer, Woven};
use crate::weave::excerpt::Excerpt;
use crate::{Policy, Reading, Step, Version};

/// Text that has come to this many equally good places is not looked for in more.
const MAX_RIVALS: usize = 8;

/// Some text, as positions in a weave.
#[derive(Clone)]
struct Mark {
    span: Range<u32>,
    /// Where a change can matter to it: its lines, and the head of its function.
    watched: [Range<u32>; 2],
}

impl Mark {
    /// The bytes `range` of the text that `reading` starts from, which is `excerpt`.
    fn new(reading: Reading<'_>, excerpt: &Excerpt, range: &Range<usize>) -> Self {
        let text = reading.here();
        let watch = |lines: Range<usize>| {
            let Range { start, mut end } = text.ranges(lines.clone());
            // A block may grow after its last line, and any line before its first byte.
            end += if lines.len() > 1 { indent_len(&text.bytes[end..]) + 1 } else { 0 };
            let start = start.checked_sub(1).map_or(0, |feed| excerpt.position(feed).0 + 1);
            let is_open = end > text.bytes.len()
                || !text.bytes[..end].ends_with(b"\n") && end == text.bytes.len();
            start..if is_open { u32::MAX } else { excerpt.position(end - 1).0 + 1 }
        };
        let lines = text.lines_of(range);
        let head = reading.frame(range).map_or(lines.start, |own| own.name_line());
        Self {
            span: excerpt.positions(range.clone()),
            watched: [watch(lines), watch(head..head + 1)],
        }
    }
}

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

/// A step, by its history and the numbers of the versions that it leads from and to, and a span.
type Question = (usize, u32, u32, Range<u32>);

/// What one step makes of a mark, each with whether its bytes changed.
type Answer = Vec<(Mark, bool)>;

/// Finds some ranges of one version in others. What it learns on the way to one serves the next.
pub struct Locator<'h> {
    tracer: Tracer<'h>,
    starts: Vec<Traveller<'h>>,
    known: Known,
}

#[derive(Default)]
struct Known(RapidHashMap<Question, Answer>);

impl std::fmt::Debug for Locator<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Locator").field("from", &self.tracer.head).finish_non_exhaustive()
    }
}

impl<'h> Locator<'h> {
    /// Starts from these bytes of `from`. A range that is empty, or not in the text, has no fate.
    pub fn new(from: Version<'h>, ranges: impl IntoIterator<Item = Range<usize>>) -> Self {
        let tracer = Tracer::new(from, &Policy::new());
        let (rank, whole) = (tracer.top(), Whole::of(&tracer, tracer.top()));
        let ranges = ranges.into_iter().enumerate();
        let ranges = ranges.filter(|(_, it)| !it.is_empty() && it.end <= whole.excerpt.text.len());
        let start = |(owner, range)| Traveller {
            owner,
            rank,
            mark: whole.mark(&range),
            changes: Vec::new(),
        };
        Self { starts: ranges.map(start).collect(), tracer, known: Known::default() }
    }

    /// The fates of the ranges on the way to `target`. With none, the way leads back until it ends.
    pub fn locate(&mut self, target: Option<Version<'h>>) -> Vec<Fate<'h>> {
        let goal = target.map(|target| Tracer::new(target, &Policy::new()));
        let (shared, mut lost) = self.back(goal.as_ref());
        let mut fates = Vec::new();
        if let Some(goal) = &goal {
            let mut waiting = handed_over(shared, &self.tracer, goal);
            lost.retain(|fate| revive::revived(fate, goal).map(|it| waiting.push(it)).is_none());
            fates = forward::forward(goal, waiting, &mut self.known);
        }
        fates.extend(lost);
        fates.sort_by_key(|fate| fate.owner);
        fates
    }

    /// Takes each range back to a version that `goal` has too, or to where it was written.
    fn back(&mut self, goal: Option<&Tracer<'h>>) -> (Vec<Traveller<'h>>, Vec<Fate<'h>>) {
        let (tracer, mut pending) = (&self.tracer, BTreeMap::<u32, Vec<Traveller<'h>>>::new());
        let is_shared =
            |rank| goal.is_some_and(|goal| goal.rank_of(tracer.version(rank)).is_some());
        let (mut shared, mut lost, mut next) = (Vec::new(), Vec::new(), self.starts.clone());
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
            lost.extend(fates(tracer, rank, stuck, |_| {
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

impl Known {
    /// What the step from `parent` to `child`, read in one direction, makes of each of `group`.
    fn step(
        &mut self,
        tracer: &Tracer<'_>,
        (parent, child): (u32, u32),
        is_forward: bool,
        group: &[Traveller<'_>],
    ) -> Vec<Answer> {
        let [old, new] = [parent, child].map(|rank| tracer.version(rank).number);
        let (from, to) = if is_forward { (old, new) } else { (new, old) };
        let (history, mut woven) = (std::ptr::from_ref(tracer.head.history).addr(), None::<Woven>);
        let mut answer = |span: &Range<u32>| -> Answer {
            let read =
                || tracer.with_sweep(|it| tracer.step(it, Some(parent), child, Reach::Whole));
            let Woven { step, old, new } = &*woven.get_or_insert_with(read);
            let (reading, here, there) =
                if is_forward { (step.forward(), old, new) } else { (step.back(), new, old) };
            let range = here.offset(span.start)..here.offset(span.end);
            let found = if range.is_empty() { Vec::new() } else { reading.locate(range.clone()) };
            let marked = found.into_iter().filter(|found| !found.is_empty()).map(|found| {
                let is_changed = here.text[range.clone()] != there.text[found.clone()];
                (Mark::new(reading.reversed(), there, &found), is_changed)
            });
            marked.collect()
        };
        let spans = group.iter().map(|traveller| &traveller.mark.span);
        let known = spans.map(|span| {
            self.0.entry((history, from, to, span.clone())).or_insert_with(|| answer(span)).clone()
        });
        known.collect()
    }
}

/// All the text of one version.
struct Whole {
    excerpt: Excerpt,
    step: Step,
}

impl Whole {
    fn of(tracer: &Tracer<'_>, rank: u32) -> Self {
        let excerpt = tracer.whole(rank);
        Self { step: Step::between(Vec::new(), excerpt.text.clone(), tracer.syntax(rank)), excerpt }
    }

    fn mark(&self, range: &Range<usize>) -> Mark {
        Mark::new(self.step.back(), &self.excerpt, range)
    }
}

/// Ends the way of a `group` that stands at `rank`.
fn fates<'h>(
    tracer: &Tracer<'h>,
    rank: u32,
    group: Vec<Traveller<'h>>,
    loss: impl Fn(&Mark) -> Option<Loss<'h>>,
) -> Vec<Fate<'h>> {
    let mut excerpt = None;
    let fates = group.into_iter().map(|Traveller { owner, mark, changes, .. }| {
        let excerpt = excerpt.get_or_insert_with(|| tracer.whole(rank));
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
) -> Vec<Traveller<'h>> {
    for group in shared.chunk_by_mut(|a, b| a.rank == b.rank) {
        let Some(rank) = goal.rank_of(tracer.version(group[0].rank)) else { continue };
        let is_foreign = !std::ptr::eq(tracer.head.history, goal.head.history);
        let texts = is_foreign.then(|| (tracer.whole(group[0].rank), Whole::of(goal, rank)));
        for Traveller { rank: own, mark, .. } in group {
            if let Some((here, there)) = &texts {
                *mark = there.mark(&(here.offset(mark.span.start)..here.offset(mark.span.end)));
            }
            *own = rank;
        }
    }
    shared
}
