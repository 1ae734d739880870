//! The second half of a merge: from a plan to text and conflicts.

use crate::LineState;

/// The outcome of a merge, as [`MergePlan::resolve`](crate::MergePlan::resolve) returns it.
///
/// ```
/// use bzr_weave::{Region, Weave};
///
/// let mut weave = Weave::new();
/// weave.add(b"base", &[], b"bake for\n30 minutes\n")?;
/// weave.add(b"a", &[b"base"], b"bake for\n25 minutes\n")?;
/// weave.add(b"b", &[b"base"], b"bake for\n40 minutes\n")?;
///
/// // Settle every conflict in favour of A.
/// let merge = weave.plan_merge(b"a", b"b")?.resolve();
/// let lines = merge.regions().flat_map(|region| match region {
///     Region::Clean(lines) | Region::Conflict { a: lines, .. } => lines.concat(),
/// });
/// assert_eq!(Vec::from_iter(lines), b"bake for\n25 minutes\n");
/// # Ok::<(), bzr_weave::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Merge<'w> {
    stretches: Vec<Stretch<'w>>,
}

/// A part of a [`Merge`]. Its lines include their newlines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Region<'a> {
    /// Lines that merged without a conflict.
    Clean(&'a [&'a [u8]]),
    /// A place that the two sides changed in different ways.
    #[non_exhaustive]
    Conflict {
        /// What A has there.
        a: &'a [&'a [u8]],
        /// What B has there.
        b: &'a [&'a [u8]],
    },
}

/// What a [`Region`] borrows from.
#[derive(Debug, Clone)]
enum Stretch<'w> {
    Clean(Vec<&'w [u8]>),
    Conflict(Vec<&'w [u8]>, Vec<&'w [u8]>),
}

impl<'w> Merge<'w> {
    /// Lines that both sides kept divide the plan, and each part between them is settled alone.
    pub(crate) fn resolve(plan: &[(LineState, &'w [u8])]) -> Self {
        use LineState::{KilledA, KilledB, KilledBoth, NewA, NewB, Unchanged};

        let mut merge = Self { stretches: Vec::new() };
        for part in plan.chunk_by(|x, y| (x.0 == Unchanged) == (y.0 == Unchanged)) {
            let lines = |states: [LineState; 3]| -> Vec<_> {
                part.iter().filter(|(state, _)| states.contains(state)).map(|line| line.1).collect()
            };
            let any = |states: [LineState; 3]| part.iter().any(|(state, _)| states.contains(state));
            let (a, b) = (lines([Unchanged, NewA, KilledB]), lines([Unchanged, NewB, KilledA]));
            if !any([NewA, KilledA, KilledBoth]) {
                merge.push_clean(b);
            } else if !any([NewB, KilledB, KilledBoth]) || a == b {
                merge.push_clean(a);
            } else {
                merge.stretches.push(Stretch::Conflict(a, b));
            }
        }
        merge
    }

    fn push_clean(&mut self, lines: Vec<&'w [u8]>) {
        match self.stretches.last_mut() {
            Some(Stretch::Clean(earlier)) => earlier.extend(lines),
            _ if lines.is_empty() => {}
            _ => self.stretches.push(Stretch::Clean(lines)),
        }
    }

    /// Returns the regions in order. No clean region is empty or follows another.
    pub fn regions(&self) -> impl ExactSizeIterator<Item = Region<'_>> {
        self.stretches.iter().map(|stretch| match stretch {
            Stretch::Clean(lines) => Region::Clean(lines),
            Stretch::Conflict(a, b) => Region::Conflict { a, b },
        })
    }

    /// Counts the conflicts.
    pub fn conflicts(&self) -> usize {
        self.regions().filter(|region| matches!(region, Region::Conflict { .. })).count()
    }

    /// Returns the merged text, with conflicts marked exactly as Breezy marks them.
    ///
    /// The markers are `<<<<<<< `, `=======` and `>>>>>>> `, each with a newline. No newline is
    /// added to a line that lacks one. For any other layout, use [`regions`](Self::regions).
    pub fn to_text(&self) -> Vec<u8> {
        let mut lines: Vec<&[u8]> = Vec::new();
        for region in self.regions() {
            match region {
                Region::Clean(clean) => lines.extend(clean),
                Region::Conflict { a, b } => {
                    lines.push(b"<<<<<<< \n");
                    lines.extend(a);
                    lines.push(b"=======\n");
                    lines.extend(b);
                    lines.push(b">>>>>>> \n");
                }
            }
        }
        lines.concat()
    }
}
