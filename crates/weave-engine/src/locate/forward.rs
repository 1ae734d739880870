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
            match next_step(goal, &traveller) {
                Some(step) => pending.entry(step).or_default().push(traveller),
                None => arrived.push(traveller),
            }
        }
        let Some(((child, parent), group)) = pending.pop_first() else { break };
        let (step, mut stuck) = ((parent, child), Vec::new());
        for (answer, traveller) in known.step(goal, step, true, &group).iter().zip(group) {
            traveller.go_on(goal, step, child, answer, &mut next);
            stuck.extend(answer.is_empty().then_some(traveller));
        }
        let at = goal.version(child);
        for fate in fates(goal, parent, stuck, |mark| {
            let by = authors(goal, step, std::slice::from_ref(&mark.span)).pop()?;
            Some(Loss { at, by, is_forward: true })
        }) {
            match revive::revived(&fate, goal) {
                Some(traveller) => next.push(traveller),
                None => lost.push(fate),
            }
        }
    }
    let mut all = fates(goal, goal.top(), arrived, |_| None);
    all.extend(lost);
    all
}

/// The first version that has both the traveller's text and a change to it, and its parent that has
/// the text alone. The version made that change, or merged the branch that did.
fn next_step(
    goal: &Tracer<'_>,
    Traveller { rank, mark, .. }: &Traveller<'_>,
) -> Option<(u32, u32)> {
    let (mut touchers, known) =
        (goal.touchers(&mark.watched, goal.top()), goal.lineage.ancestors(*rank));
    touchers.retain(|&toucher| !known.contains(toucher));
    let child = (*touchers.first()?.max(rank)..=goal.top()).find(|each| {
        let ancestors = goal.lineage.ancestors(*each);
        (goal.is_merge(*each) || touchers.binary_search(each).is_ok())
            && ancestors.contains(*rank)
            && touchers.iter().any(|&toucher| ancestors.contains(toucher))
    })?;
    let parent = goal.parents(child).find(|&it| goal.lineage.ancestors(it).contains(*rank))?;
    Some((child, parent))
}
