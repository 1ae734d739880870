//! The walk forward, from a version to a descendant.

use std::collections::BTreeMap;

use super::{Fate, Known, Loss, Traveller, authors, fates, revive};
use crate::trace::Tracer;

/// Takes each of `next` from its version to the head of `goal`.
pub(super) fn forward<'h>(
    goal: &Tracer<'h>,
    mut next: Vec<Traveller<'h>>,
    known: &mut Known,
) -> Vec<Fate<'h>> {
    // By the child and the parent of the step that they wait for.
    let mut pending = BTreeMap::<(u32, u32), Vec<Traveller<'h>>>::new();
    let (mut arrived, mut lost) = (Vec::<Traveller<'h>>::new(), Vec::new());
    loop {
        for traveller in next.drain(..) {
            match next_step(goal, &traveller, None) {
                Some(step) => pending.entry(step).or_default().push(traveller),
                None => arrived.push(traveller),
            }
        }
        let Some(((child, parent), group)) = pending.pop_first() else { break };
        let (step, mut stuck) = ((parent, child), Vec::new());
        for (answer, traveller) in known.step(goal, step, true, &group).iter().zip(group) {
            traveller.go_on(goal, step, child, answer, &mut next);
            // Another branch may have edited the text that this one removed, and then a merge decides.
            match answer.is_empty().then(|| next_step(goal, &traveller, Some(child))) {
                Some(Some(other)) => pending.entry(other).or_default().push(traveller),
                Some(None) => stuck.push(traveller),
                None => {}
            }
        }
        let at = goal.version(child);
        for fate in fates(goal, parent, stuck, known, |mark| {
            let by = authors(goal, step, std::slice::from_ref(&mark.span)).pop()?;
            Some(Loss { at, by, is_forward: true })
        }) {
            match revive::revived(&fate, goal, goal, known) {
                Some(traveller) => next.push(traveller),
                None => lost.push(fate),
            }
        }
    }
    let mut all = fates(goal, goal.top(), arrived, known, |_| None);
    all.extend(lost);
    all
}

/// The first version that has both the traveller's text and a change to it, and its parent that has
/// the text alone. The version made that change, or merged the branch that did.
///
/// With a `dead_end`, it is one of later rank that edited the text itself, and has no earlier change.
fn next_step(
    goal: &Tracer<'_>,
    traveller: &Traveller<'_>,
    dead_end: Option<u32>,
) -> Option<(u32, u32)> {
    let (Traveller { rank, mark, .. }, ancestors) =
        (traveller, |rank| goal.lineage.ancestors(rank));
    let (mut touchers, known) = (goal.touchers(&mark.watched, goal.top()), ancestors(*rank));
    touchers.retain(|&toucher| !known.contains(toucher));
    let is_touched = |each: u32| touchers.iter().any(|&toucher| ancestors(each).contains(toucher));
    let clean_parent = |child: u32| {
        let parent =
            goal.parents(child).find(|&it| ancestors(it).contains(*rank) && !is_touched(it));
        Some((child, parent?))
    };
    let Some(dead_end) = dead_end else {
        let later = *touchers.first()?.max(rank)..=goal.top();
        let changed =
            later.filter(|&it| (goal.is_merge(it) || touchers.contains(&it)) && is_touched(it));
        return changed.filter_map(clean_parent).next();
    };
    let editors = goal.touchers(std::slice::from_ref(&mark.span), goal.top()).into_iter();
    editors.filter(|&it| it > dead_end && !goal.is_merge(it)).find_map(clean_parent)
}
