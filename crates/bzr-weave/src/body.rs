//! The interleaved lines and instructions, and the one walk that interprets them.

use std::ops::Range;

use crate::scope::{Counts, Lanes, Scopes};

/// The kinds of instruction, by the byte that starts their line.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Mark {
    Start = b'w',
    BeginInsert = b'{',
    EndInsert = b'}',
    BeginDelete = b'[',
    EndDelete = b']',
}

/// An instruction, and the lines from there to the next one.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) mark: Mark,
    /// The version whose block begins or ends.
    pub(crate) version: u32,
    /// Ids in the line table. Often there are none.
    pub(crate) lines: Range<u32>,
    /// The version of the innermost insertion around the lines, or 0 outside every insertion.
    pub(crate) inserter: u32,
}

/// Steps in file order.
///
/// The first step, and no other, is the start marker. Every block is closed, every index names a
/// version, and every line lies in an insertion. The parser checks this, and adding preserves it.
#[derive(Clone)]
pub(crate) struct Body(pub(crate) Vec<Step>);

/// The lines of one step, as some scopes see them.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) step: usize,
    pub(crate) lines: Range<u32>,
    pub(crate) inserter: u32,
    /// The scopes that hold the inserter.
    pub(crate) inserted: Lanes,
    /// The scopes that hold a deleter.
    pub(crate) deleted: Lanes,
}

impl Run {
    /// The scopes whose text has these lines.
    pub(crate) fn visible(&self) -> Lanes {
        self.inserted & !self.deleted
    }
}

/// The place in a step directly before the line with this id, or after its last line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) step: usize,
    pub(crate) line: u32,
}

/// Deletes what lies between two gaps, and inserts lines at the second.
pub(crate) struct Edit {
    pub(crate) from: Gap,
    pub(crate) to: Gap,
    pub(crate) lines: Range<u32>,
}

impl Body {
    pub(crate) fn new() -> Self {
        Self(vec![Step { mark: Mark::Start, version: 0, lines: 0..0, inserter: 0 }])
    }

    /// Returns the runs that `wanted` accepts, in order. None is empty.
    ///
    /// Deletions overlap each other and cross insertions freely, so all that matters is how many
    /// are open in each scope. Marks follow no pattern that a processor could predict, so they
    /// enter the counts as masks and not as branches.
    pub(crate) fn runs<C: Counts>(
        &self,
        scopes: &Scopes,
        wanted: impl Fn(&Run) -> bool,
    ) -> Vec<Run> {
        let all_if = |condition: bool| Lanes::from(condition).wrapping_neg();
        let mut open_deletions = C::default();
        let mut runs = Vec::new();
        for (position, step) in self.0.iter().enumerate().skip(1) {
            let lanes = scopes.holding(step.version);
            let deleted = open_deletions.adjust(
                lanes & all_if(step.mark == Mark::BeginDelete),
                lanes & all_if(step.mark == Mark::EndDelete),
            );
            let run = Run {
                step: position,
                lines: step.lines.clone(),
                inserter: step.inserter,
                inserted: scopes.holding(step.inserter),
                deleted,
            };
            if wanted(&run) & !run.lines.is_empty() {
                runs.push(run);
            }
        }
        runs
    }

    /// Returns the runs that are in the text of at least one of `scopes`.
    pub(crate) fn visible_runs<C: Counts>(&self, scopes: &Scopes) -> Vec<Run> {
        self.runs::<C>(scopes, |run| run.visible() != 0)
    }

    pub(crate) fn end(&self) -> Gap {
        let step = self.0.len() - 1;
        Gap { step, line: self.0[step].lines.end }
    }

    /// Adds the blocks of a new version. The gaps of `edits` must ascend.
    pub(crate) fn splice(&mut self, version: u32, edits: Vec<Edit>) {
        let mut spliced = Vec::with_capacity(self.0.len() + 4 * edits.len());
        let mut copied = 0;
        // Copies all that precedes `gap`. The rest of its step stays behind, under a new mark.
        let mut cut = |spliced: &mut Vec<Step>, gap: Gap, mark| {
            spliced.extend_from_slice(&self.0[copied..gap.step]);
            copied = gap.step;
            let step = &mut self.0[gap.step];
            spliced.push(Step { lines: step.lines.start..gap.line, ..*step });
            *step = Step { mark, version, lines: gap.line..step.lines.end, ..*step };
        };
        for Edit { from, to, lines } in edits {
            if from != to {
                cut(&mut spliced, from, Mark::BeginDelete);
                cut(&mut spliced, to, Mark::EndDelete);
            }
            if !lines.is_empty() {
                cut(&mut spliced, to, Mark::EndInsert);
                spliced.push(Step { mark: Mark::BeginInsert, version, lines, inserter: version });
            }
        }
        spliced.extend_from_slice(&self.0[copied..]);
        self.0 = spliced;
    }
}
