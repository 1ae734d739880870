//! Merged rendering: the text that several versions add up to, and where they disagree.
//!
//! The union of two scopes is always some text, but not always one that anybody meant. Text that was
//! removed and written again is other tokens with the same bytes, and edits that do not share a token
//! can still contradict each other. So the weave supplies each side's text and that of their common
//! ancestry, and the decision is made on those:
//!
//! - `resolve` lines them up as git does (`align`), and takes what only one side changed (`inputs`).
//! - `past` tells whether one side once had the other's lines, and went on from them or back.
//! - `settle` is handed each `place` that several sides changed. It applies the policy (`versions`),
//!   asks `set` and `combine`, and then holds the answer against the rest of the files (`names`, `count`).
//! - `combine` works on each side's `change` to lines of certain `identity`. It drops a change that
//!   another side has too (`contain`), refuses near misses (`guards`, `alike`, `comments`), and
//!   joins what is left, within a line by token (`inline`).
//! - `layout` and `markers` write what is left as conflicts.

mod align;
mod alike;
mod ancestry;
mod change;
mod cluster;
mod combine;
mod comments;
mod contain;
mod count;
mod distance;
mod encoding;
mod guards;
mod identity;
mod inline;
mod inputs;
mod layout;
mod markers;
mod names;
mod past;
mod place;
mod reading;
mod region;
mod resolve;
mod set;
mod settle;
mod versions;

use std::fmt;

pub use align::MergeAlgorithm;
pub use markers::{ConflictStyle, Favor, MergeOptions};
pub use past::Branch;
pub use region::{Conflict, Region, Settled};

use crate::Syntax;
use inputs::Inputs;
use region::Part;

/// The result of merging any number of sides, as regions of whole lines.
///
/// [`History::merge`](crate::History::merge) makes one from versions, [`Merge::of_weave`] from
/// scopes, and [`Merge::of_texts`] from three texts.
///
/// ```
/// use weave_engine::{Merge, MergeOptions, Syntax};
///
/// let (base, ours) = (b"connect(host, 80);\n", b"connect(proxy, 80);\n");
/// let merge = Merge::of_texts(base, ours, b"connect(host, 443);\n", Syntax::default());
/// assert_eq!(merge.text().unwrap(), b"connect(proxy, 443);\n");
///
/// let merge = Merge::of_texts(base, ours, b"connect(peer, 80);\n", Syntax::default());
/// let mut text = Vec::new();
/// assert_eq!(merge.write(&mut text, &MergeOptions::new().labels(["ours", "theirs"])), 1);
/// assert!(text.starts_with(b"<<<<<<< ours\nconnect(proxy, 80);\n=======\n"));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Merge {
    parts: Vec<Part>,
}

impl Merge {
    /// Merges two texts that were both made from `base`. They are the sides 0 and 1.
    /// [`Merger`] has more choices.
    pub fn of_texts(base: &[u8], ours: &[u8], theirs: &[u8], syntax: Syntax) -> Self {
        Merger::new(syntax).merge(base, ours, theirs)
    }

    /// Its regions, in order.
    pub fn regions(&self) -> impl DoubleEndedIterator<Item = Region<'_>> + ExactSizeIterator {
        self.parts.iter().map(Part::as_region)
    }

    /// Whether there is no conflict.
    pub fn is_clean(&self) -> bool {
        self.regions().all(|region| region.text().is_some())
    }

    /// The merged text, if there is no conflict.
    pub fn text(&self) -> Option<Vec<u8>> {
        Some(self.regions().map(Region::text).collect::<Option<Vec<_>>>()?.concat())
    }

    /// Appends the merged text, and returns how many conflicts it marks.
    ///
    /// That can differ from the number of [`Region::Conflict`]s: as in git, [`ConflictStyle::Merge`]
    /// splits a conflict at lines that its sides share, and joins conflicts that are close.
    pub fn write(&self, into: &mut Vec<u8>, options: &MergeOptions) -> usize {
        markers::write(into, &self.parts, options, |_| {})
    }

    /// The places that a merge by lines would have left as conflicts, and that this one settled.
    /// They deserve a look. Their lines are numbered as [`Merge::write`] writes them with `options`.
    pub fn settled(&self, options: &MergeOptions) -> Vec<Settled> {
        let mut places = Vec::new();
        if self.parts.iter().any(Part::is_settled) {
            markers::write(&mut Vec::new(), &self.parts, options, |place| places.push(place));
        }
        places
    }
}

impl fmt::Debug for Merge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.regions()).finish()
    }
}

/// Choices that suit some projects and are wrong for others. None is made by default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct MergePolicy {
    higher_version: bool,
}

impl MergePolicy {
    /// No such choice.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to take the higher where the sides changed a line only in a version such as `1.2.3`.
    /// That is wrong for a backport.
    pub fn higher_version(self, higher_version: bool) -> Self {
        Self { higher_version }
    }
}

/// How three texts are merged.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Merger {
    syntax: Syntax,
    algorithm: MergeAlgorithm,
    lines_only: bool,
    policy: MergePolicy,
}

impl Merger {
    /// The way of [`Merge::of_texts`].
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            algorithm: MergeAlgorithm::default(),
            lines_only: false,
            policy: MergePolicy::new(),
        }
    }

    /// Sets the line diff.
    pub fn algorithm(self, algorithm: MergeAlgorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Whether to settle nothing, and have the conflicts that git has.
    pub fn lines_only(self, lines_only: bool) -> Self {
        Self { lines_only, ..self }
    }

    /// Sets the policy.
    pub fn policy(self, policy: MergePolicy) -> Self {
        Self { policy, ..self }
    }

    /// Merges two texts that were both made from `base`. They are the sides 0 and 1.
    pub fn merge(self, base: &[u8], ours: &[u8], theirs: &[u8]) -> Merge {
        self.merge_branches(base, &Branch::of_text(ours), &Branch::of_text(theirs))
    }

    /// Like [`Merger::merge`]. Where one side once had the other's lines and went on from them, it
    /// has its way.
    pub fn merge_branches(self, base: &[u8], ours: &Branch<'_>, theirs: &Branch<'_>) -> Merge {
        let inputs = Inputs::of_two(base, [ours.text(), theirs.text()]);
        Merge { parts: resolve::merge(&inputs, &[ours.past.as_ref(), theirs.past.as_ref()], self) }
    }
}
