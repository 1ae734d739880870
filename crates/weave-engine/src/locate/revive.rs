//! Text that was written twice: by a cherry-pick, a revert, or a merge that kept what one side removed.
//!
//! A weave has it as other tokens, so where a way ends, it is looked for in what else was written.

use memchr::memmem;

use super::{Fate, Mark, Traveller};
use crate::Step;
use crate::policy::DEFAULT_MOVE_SCORE;
use crate::text::{line_end, line_start, longest_word};
use crate::trace::Tracer;

/// Each try compares two whole texts. A word that more versions wrote is too common to lead anywhere.
const MAX_TRIES: usize = 4;

/// The lost text in the first version of `goal`'s lineage that wrote it anew, or else in its head.
pub(super) fn revived<'h>(fate: &Fate<'h>, goal: &Tracer<'h>) -> Option<Traveller<'h>> {
    let (loss, text, range) = (fate.loss?, fate.version.text(), &fate.range);
    let lines = &text[line_start(&text, range.start)..line_end(&text, range.end - 1)];
    let word = longest_word(lines).or_else(|| longest_word(&text[range.end..]))?;
    let lost_at = goal.rank_of(loss.at);
    let past: Vec<_> = loss.at.ancestry().filter_map(|version| goal.rank_of(version)).collect();
    let mut is_past = vec![false; goal.top() as usize + 1];
    past.into_iter().for_each(|rank| is_past[rank as usize] = true);

    let runs = memmem::find_iter(&goal.flat.text, word).map(|at| goal.flat.run_at(at as u32));
    let writers = runs.filter_map(|run| goal.lineage.rank(goal.flat.runs[run].inserter));
    // A version of lower rank than the loss is on another branch, whose own way would lead back to it.
    let writers = writers.filter(|&rank| !is_past[rank as usize] && Some(rank) > lost_at);
    let mut writers: Vec<_> = writers.collect();
    writers.sort_unstable();
    writers.dedup();
    writers.truncate(MAX_TRIES);
    // Text that was restored on the way back is older in the target. With a twin, it could be either.
    let has_twin = memmem::find_iter(&text, lines.trim_ascii()).nth(1).is_some();
    let head = Some(goal.top()).filter(|_| !loss.is_forward && !has_twin);

    let tries = writers.into_iter().map(|rank| (rank, true)).chain(head.map(|rank| (rank, false)));
    tries.into_iter().find_map(|(rank, is_writer)| {
        let excerpt = goal.whole(rank);
        memmem::find(&excerpt.text, word)?;
        let step = Step::between(text.clone(), excerpt.text.clone(), goal.syntax(rank));
        let [found] = <[_; 1]>::try_from(step.forward().locate(range.clone())).ok()?;
        let inserter = |at| goal.flat.runs[goal.flat.run_at(at)].inserter;
        let mut parts = excerpt.part_starts(step.back().here().widened(&found));
        let wrote_it = parts.any(|at| inserter(at) == goal.version(rank).number);
        let is_equal = text[range.clone()] == excerpt.text[found.clone()];
        // Lines that a cherry-pick adjusted are known by their neighbours. Nothing adjusts a revert.
        let is_known = step.forward().equal_around(range, &found) >= DEFAULT_MOVE_SCORE
            && (wrote_it || !is_writer)
            && (is_equal || is_writer && !loss.is_forward);
        let mut changes = fate.changes.clone();
        changes.extend((!is_equal).then(|| goal.version(rank)));
        let mark =
            (is_known && !found.is_empty()).then(|| Mark::new(step.back(), &excerpt, &found))?;
        Some(Traveller { owner: fate.owner, rank, mark, changes })
    })
}
