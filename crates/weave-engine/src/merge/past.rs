//! What each side held in a place before it came to its text.
//!
//! A change that reached both sides by different commits, as a cherry-pick does, is a conflict once
//! one side has edited it further. Three texts cannot tell that from two rival changes. The
//! versions in between can.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use weave_tokenize::{Edit, raphash};

use super::MergeAlgorithm;
use super::align::line_edits;
use super::change::apply;
use crate::weave::sweep::Sweep;
use crate::{History, Scope, Version};

/// Each version of a side is compared with the base. This many bytes take a few seconds.
const MAX_PAST_LEN: usize = 512 << 20;

/// One side of a merge: its text, and the versions by which it came to that.
#[derive(Clone)]
pub struct Branch<'a> {
    pub(super) text: Cow<'a, [u8]>,
    pub(super) past: Option<Past<'a>>,
}

impl<'a> Branch<'a> {
    /// A side of which only the text is known.
    pub fn of_text(text: &'a [u8]) -> Self {
        Self { text: text.into(), past: None }
    }

    /// The side that leads to `tip`. The other side has the `shared` versions and their ancestors too.
    pub fn since(tip: Version<'a>, shared: impl IntoIterator<Item = Version<'a>>) -> Self {
        let shared = shared.into_iter().filter(|each| std::ptr::eq(each.history, tip.history));
        let shared = tip.history.graph.scope(&Vec::from_iter(shared.map(|each| each.number)));
        Self { text: tip.text().into(), past: Some(Past::new(tip.history, &tip.scope(), &shared)) }
    }

    /// The same side, where only its last change is taken, as in a cherry-pick. Its past can still
    /// show that this change is a revert, and no longer overtakes the other side.
    #[must_use]
    pub fn picked(self) -> Self {
        Self { past: self.past.map(|past| Past { is_merged: false, ..past }), ..self }
    }

    /// Its text.
    pub fn text(&self) -> &[u8] {
        &self.text
    }
}

impl fmt::Debug for Branch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let versions = self.past.as_ref().map(|past| past.own.iter().count());
        f.debug_struct("Branch").field("versions", &versions).finish_non_exhaustive()
    }
}

/// The versions that only one side has.
#[derive(Clone)]
pub(super) struct Past<'a> {
    history: &'a History,
    own: Scope,
    /// Whether the merge takes all of them in.
    is_merged: bool,
}

impl<'a> Past<'a> {
    pub(super) fn new(history: &'a History, side: &Scope, shared: &Scope) -> Self {
        let own = side.iter().filter(|&version| !shared.contains(version)).collect();
        Self { history, own, is_merged: true }
    }

    /// What its versions, and their parents, held in each of the `places` of `base`.
    pub(super) fn trails(
        &self,
        base: &[u8],
        places: &[Range<usize>],
        algorithm: MergeAlgorithm,
    ) -> Option<Vec<Trail<'_>>> {
        let parents = self.own.iter().flat_map(|own| self.history.graph.parents(own)).copied();
        let versions: Scope = self.own.iter().chain(parents).collect();
        if versions.iter().count().saturating_mul(base.len()) > MAX_PAST_LEN {
            return None;
        }
        let mut trails = vec![Trail { past: self, held: Vec::new() }; places.len()];
        let mut sweep = Sweep::new(self.history);
        for version in versions.iter() {
            sweep.move_to(version);
            let text = sweep.text();
            let edits = line_edits(base, &text, algorithm);
            for (trail, place) in trails.iter_mut().zip(places) {
                let held = text_in(place, base, &text, &edits);
                trail.held.extend(held.map(|text| (version, raphash(&text))));
            }
        }
        Some(trails)
    }
}

/// What `text` has for a `place` of `base`, unless one of its `edits` reaches out of that.
fn text_in(place: &Range<usize>, base: &[u8], text: &[u8], edits: &[Edit]) -> Option<Vec<u8>> {
    let edits = &edits[edits.partition_point(|edit| edit.removed().end < place.start)..];
    let edits = &edits[..edits.partition_point(|edit| edit.removed().start <= place.end)];
    let within = edits.iter().map(|edit| {
        let Range { start, end } = edit.removed();
        let start = start.checked_sub(place.start).filter(|_| end <= place.end)?;
        Some((start..end - place.start, &text[edit.inserted()]))
    });
    apply(&base[place.clone()], within.collect::<Option<Vec<_>>>()?)
}

/// One side's past in one place.
#[derive(Clone)]
pub(super) struct Trail<'a> {
    past: &'a Past<'a>,
    /// Ascending versions, each with the hash of what it held.
    held: Vec<(u32, u64)>,
}

impl Trail<'_> {
    /// Whether the side wrote `text`, and then built on it. It did not if it later undid the whole
    /// change to `base`, or went back to any text that it had before.
    pub(super) fn went_on_from(&self, text: &[u8], base: &[u8]) -> bool {
        let (writers, base) = (Vec::from_iter(self.writers(raphash(text))), raphash(base));
        let undoes = |&(version, held): &(u32, u64)| {
            writers.iter().any(|&writer| writer != version && self.descends(version, writer))
                && (held == base || self.is_return(version, held))
        };
        self.past.is_merged && !writers.is_empty() && !self.held.iter().any(undoes)
    }

    /// Whether one of the side's own versions wrote `text`.
    pub(super) fn wrote(&self, text: &[u8]) -> bool {
        self.writers(raphash(text)).next().is_some()
    }

    /// Whether the side had `text`, changed it, and changed it back.
    pub(super) fn went_back_to(&self, text: &[u8]) -> bool {
        let text = raphash(text);
        self.writers(text).any(|version| self.is_return(version, text))
    }

    fn holders(&self, text: u64) -> impl Iterator<Item = u32> {
        self.held.iter().filter(move |&&(_, held)| held == text).map(|&(version, _)| version)
    }

    fn writers(&self, text: u64) -> impl Iterator<Item = u32> {
        self.holders(text).filter(move |&version| self.is_writer(version, text))
    }

    /// Whether a version that holds `text` is the side's own, and has it from no parent.
    fn is_writer(&self, version: u32, text: u64) -> bool {
        let mut parents = self.past.history.graph.parents(version).iter();
        self.past.own.contains(version)
            && parents.all(|&parent| self.held.binary_search(&(parent, text)).is_err())
    }

    fn is_return(&self, version: u32, text: u64) -> bool {
        let mut earlier = self.holders(text).take_while(|&other| other < version);
        self.is_writer(version, text) && earlier.any(|other| self.descends(version, other))
    }

    fn descends(&self, version: u32, ancestor: u32) -> bool {
        self.past.history.graph.is_ancestor(ancestor, version)
    }
}

/// A side's text in a place that is in dispute, and its past there.
pub(super) struct Rival<'a> {
    pub(super) text: &'a [u8],
    pub(super) trail: Option<&'a Trail<'a>>,
}

impl Rival<'_> {
    /// Whether it has turned away from `text`, so that no rule may put that in place of its own.
    pub(super) fn rejects(&self, text: &[u8]) -> bool {
        let rejects = |trail: &Trail<'_>| trail.wrote(text) || trail.went_back_to(self.text);
        self.text != text && self.trail.is_some_and(rejects)
    }

    fn overtakes(&self, other: &Self, base: &[u8]) -> bool {
        self.trail.is_some_and(|trail| trail.went_on_from(other.text, base))
            && !other.rejects(self.text)
    }
}

/// The text of the rival that went on from those of all others.
pub(super) fn furthest<'a>(rivals: &[Rival<'a>], base: &[u8]) -> Option<&'a [u8]> {
    let leads = |rival: &&Rival<'_>| {
        rivals.iter().all(|other| other.text == rival.text || rival.overtakes(other, base))
    };
    rivals.iter().find(leads).map(|rival| rival.text)
}
