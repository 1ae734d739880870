//! Text that was written twice: by a cherry-pick, a revert, or a merge that kept what one side removed.
//!
//! A weave has it as other tokens, so where a way ends, it is looked for in what else was written.

use std::ops::Range;

use memchr::memmem;

use super::known::{Known, key};
use super::{Fate, Mark, Traveller};
use crate::Step;
use crate::policy::DEFAULT_MOVE_SCORE;
use crate::text::{line_end, line_start, longest_word, weight};
use crate::trace::Tracer;
use crate::weave::excerpt::Excerpt;

/// Each try compares two whole texts. A word that more versions wrote is too common to lead anywhere.
const MAX_TRIES: usize = 4;

/// The lost text in the first version of `goal`'s lineage that wrote it anew, or else in its head.
/// `holder` has the version at which it was lost.
pub(super) fn revived<'h>(
    fate: &Fate<'h>,
    holder: &Tracer<'h>,
    goal: &Tracer<'h>,
    known: &mut Known,
) -> Option<Traveller<'h>> {
    let (loss, range) = (fate.loss?, &fate.range);
    let text = &known.text(holder, holder.rank_of(fate.version)?).text;
    let lines = text[line_start(text, range.start)..line_end(text, range.end - 1)].trim_ascii();
    let word = longest_word(lines).or_else(|| longest_word(&text[range.end..]))?;
    let (lost_at, past) =
        (goal.rank_of(loss.at), holder.lineage.ancestors(holder.rank_of(loss.at)?));
    // A version of lower rank than the loss is on another branch, whose own way would lead back to it.
    let is_later = |&rank: &u32| {
        Some(rank) > lost_at
            && holder.rank_of(goal.version(rank)).is_none_or(|it| !past.contains(it))
    };
    let all = if is_later(&goal.top()) { &goal.flat.text[..] } else { &[] };
    let runs = memmem::find_iter(all, word).map(|at| goal.flat.run_at(at as u32));
    let writers = runs.filter_map(|run| goal.lineage.rank(goal.flat.runs[run].inserter));
    let mut writers: Vec<_> = writers.filter(is_later).collect();
    writers.sort_unstable();
    writers.dedup();
    writers.truncate(MAX_TRIES);
    // Text that was restored on the way back is older in the target. With a twin, it could be either.
    let has_twin = memmem::find_iter(text, lines).nth(1).is_some();
    let head = Some(goal.top()).filter(|_| !loss.is_forward && !has_twin);

    let tries = writers.into_iter().map(|rank| (rank, true)).chain(head.map(|rank| (rank, false)));
    tries.into_iter().find_map(|(rank, is_writer)| {
        let question = (key(fate.version), key(goal.version(rank)), range.clone(), is_writer);
        if !known.revivals.contains_key(&question) {
            // Lines that a cherry-pick adjusted are known by their neighbours. Nothing adjusts a revert.
            let (other, may_differ) = (known.text(goal, rank), is_writer && !loss.is_forward);
            let is_worth_it =
                memmem::find(&other.text, if may_differ { word } else { lines }).is_some();
            let found =
                is_worth_it.then(|| compare((text, range), (goal, rank, &other), is_writer));
            known
                .revivals
                .insert(question.clone(), found.flatten().filter(|it| may_differ || !it.1));
        }
        let (mark, is_changed) = known.revivals[&question].clone()?;
        let changes = fate.changes.iter().copied().chain(is_changed.then(|| goal.version(rank)));
        Some(Traveller { owner: fate.owner, rank, mark, changes: changes.collect() })
    })
}

/// The bytes `range` of `text` in `other`, which is the version of `rank`, and whether they differ
/// there. If it `is_writer`, that version must have written them.
fn compare(
    (text, range): (&[u8], &Range<usize>),
    (goal, rank, other): (&Tracer<'_>, u32, &Excerpt),
    is_writer: bool,
) -> Option<(Mark, bool)> {
    let step = Step::between(text.to_vec(), other.text.clone(), goal.syntax(rank));
    let [found] = <[_; 1]>::try_from(step.forward().locate(range.clone())).ok()?;
    let wrote = |at| goal.flat.runs[goal.flat.run_at(at)].inserter == goal.version(rank).number;
    // Two people may write one line. It is the same line if it also has a neighbour, or its function.
    let (forward, first) = (step.forward(), step.forward().here().line_at(range.start));
    let equal = if found.is_empty() { 0 } else { forward.equal_around(range, &found) };
    let is_known = equal >= DEFAULT_MOVE_SCORE
        && (equal > weight(forward.here().line(first)) || forward.is_framed(range, &found))
        && (!is_writer || other.part_starts(step.back().here().widened(&found)).any(wrote));
    let is_changed = text[range.clone()].trim_ascii() != other.text[found.clone()].trim_ascii();
    is_known.then(|| (Mark::new(step.back(), other, &found), is_changed))
}
