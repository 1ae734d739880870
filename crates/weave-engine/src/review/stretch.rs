//! Lines that fared alike, and which of them a patch shows.

use std::ops::Range;

/// What happened to some lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// Nothing. Both sides have as many.
    Same,
    /// They have the same tokens in another layout, or are blank.
    Relaid,
    /// The old ones are gone, and the new ones are new.
    Changed,
    /// They are the old lines of the [move](super::Review::moves) at this position.
    Left(usize),
    /// They are its new lines.
    Arrived(usize),
}

/// Lines of an old text and those in their place in a new one, counted from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// What happened to them.
    pub fate: Fate,
    /// The old lines.
    pub old: Range<usize>,
    /// The new lines.
    pub new: Range<usize>,
}

impl Stretch {
    /// These lines, with this fate.
    pub fn new(fate: Fate, old: Range<usize>, new: Range<usize>) -> Self {
        Self { fate, old, new }
    }

    /// Whether it is shown only beside another.
    pub fn is_context(&self) -> bool {
        matches!(self.fate, Fate::Same | Fate::Relaid)
    }

    pub(super) fn side(&self, side: usize) -> Range<usize> {
        [&self.old, &self.new][side].clone()
    }

    /// Appends it, unless it is empty, or joins it to the last if that has the same fate.
    pub(super) fn push_to(self, all: &mut Vec<Self>) {
        match all.last_mut() {
            _ if self.old.is_empty() && self.new.is_empty() => {}
            Some(last) if last.fate == self.fate => {
                (last.old.end, last.new.end) = (self.old.end, self.new.end);
            }
            _ => all.push(self),
        }
    }

    /// No more than `len` lines from its start, or else from its end.
    fn clipped(&self, len: usize, from_end: bool) -> Self {
        let [old, new] = [&self.old, &self.new].map(|all| match (len.min(all.len()), from_end) {
            _ if len >= self.new.len() => all.clone(),
            (len, true) => all.end - len..all.end,
            (len, false) => all.start..all.start + len,
        });
        Self { old, new, ..*self }
    }
}

/// What is no context, in groups with `context` lines around each. Groups that would touch are one.
pub fn hunks(stretches: &[Stretch], context: usize) -> Vec<Vec<Stretch>> {
    let edge = |run: &mut dyn Iterator<Item = &Stretch>, from_end: bool| {
        let mut left = context;
        Vec::from_iter(run.map_while(|stretch| {
            let part = (left > 0).then(|| stretch.clipped(left, from_end))?;
            left -= part.new.len();
            Some(part)
        }))
    };
    let (mut hunks, mut open) = (Vec::new(), Vec::new());
    let mut runs = stretches.chunk_by(|a, b| a.is_context() == b.is_context()).peekable();
    while let Some(run) = runs.next() {
        let (len, goes_on) =
            (run.iter().map(|it| it.new.len()).sum::<usize>(), runs.peek().is_some());
        if !run[0].is_context() || goes_on && !open.is_empty() && len <= context.saturating_mul(2) {
            open.extend_from_slice(run);
            continue;
        }
        if !open.is_empty() {
            open.extend(edge(&mut run.iter(), false));
            hunks.push(std::mem::take(&mut open));
        }
        if goes_on {
            open.extend(edge(&mut run.iter().rev(), true).into_iter().rev());
        }
    }
    hunks.extend((!open.is_empty()).then_some(open));
    hunks
}
