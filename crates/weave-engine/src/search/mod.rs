//! Searching everything that was ever in a file.
//!
//! Weave order puts text side by side that never stood together, so the weave's text is never
//! searched as such. Each version's changed lines are, as that version and its parents show them.

mod literal;

use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_dag::Lineage;
use weave_tokenize::raphash;

use crate::Version;
use crate::weave::sweep::Sweep;

/// Text that matched, from the version that first had it to those that took it out.
#[derive(Debug, Clone)]
pub struct Match<'h> {
    sighting: Sighting,
    added_by: Version<'h>,
    removed_by: Vec<Version<'h>>,
    line_number: Option<usize>,
}

impl<'h> Match<'h> {
    /// The line that holds it, without its line end: as it is now, or else as it was last seen.
    pub fn line(&self) -> &[u8] {
        &self.sighting.line
    }

    /// Where it lies in that line.
    pub fn range(&self) -> Range<usize> {
        self.sighting.range.clone()
    }

    /// The version in which it first stood together.
    pub fn added_by(&self) -> Version<'h> {
        self.added_by
    }

    /// The versions that removed or broke it, one for each branch that did. Empty if it still stands.
    pub fn removed_by(&self) -> &[Version<'h>] {
        &self.removed_by
    }

    /// Its line in the version that was searched, counted from 1, if it still stands.
    pub fn line_number(&self) -> Option<usize> {
        self.line_number
    }
}

/// A match is the same match for as long as it has the same first byte, last byte and text.
type Identity = (u32, u32, u64);

#[derive(Debug, Clone)]
struct Sighting {
    identity: Identity,
    line: Arc<[u8]>,
    range: Range<usize>,
    /// The hash of the line without its indentation, and how many lines were visited before it.
    line_hash: u64,
    line_index: usize,
}

struct Search<'h, F> {
    head: Version<'h>,
    lineage: Lineage<'h>,
    sweep: Sweep<'h>,
    find: F,
    matches: Vec<Match<'h>>,
    known: RapidHashMap<Identity, usize>,
    /// The matches that were moved, and go on as others. Branches can move one to several places.
    superseded: RapidHashSet<usize>,
    /// Once a version has been skipped, the matches that come from skipped ones. They are followed
    /// only so that a move does not pass for an addition.
    inherited: Option<RapidHashSet<usize>>,
}

pub(crate) fn search<'h>(
    head: Version<'h>,
    find: impl FnMut(&[u8], &mut Vec<Range<usize>>),
) -> Vec<Match<'h>> {
    Search::new(head, find).run(|_| false)
}

impl<'h> Version<'h> {
    /// Like [`Version::search`], for a branch beside one that is searched too. The versions for
    /// which `is_shared` holds are not visited, and what they added is left out.
    pub fn search_unshared(
        self,
        is_shared: impl Fn(Version<'h>) -> bool,
        find: impl FnMut(&[u8], &mut Vec<Range<usize>>),
    ) -> Vec<Match<'h>> {
        Search::new(self, find).run(is_shared)
    }

    /// Like [`Version::search`], for the last version of a file that was deleted, or of a branch
    /// that a merge turned down.
    ///
    /// What stands in this version counts as removed by `end`, which may be of another history.
    /// The versions for which `is_shared` holds are not visited, and what they added is left out:
    /// it is for the search of a branch that went on.
    pub fn search_ended(
        self,
        end: Version<'h>,
        is_shared: impl Fn(Version<'h>) -> bool,
        find: impl FnMut(&[u8], &mut Vec<Range<usize>>),
    ) -> Vec<Match<'h>> {
        let mut matches = self.search_unshared(is_shared, find);
        for found in matches.iter_mut().filter(|found| found.removed_by.is_empty()) {
            (found.line_number, found.removed_by) = (None, vec![end]);
        }
        matches
    }
}

impl<'h, F: FnMut(&[u8], &mut Vec<Range<usize>>)> Search<'h, F> {
    fn new(head: Version<'h>, find: F) -> Self {
        Self {
            head,
            lineage: head.lineage(),
            sweep: Sweep::new(head.history),
            find,
            matches: Vec::new(),
            known: RapidHashMap::default(),
            superseded: RapidHashSet::default(),
            inherited: None,
        }
    }

    fn run(mut self, skips: impl Fn(Version<'h>) -> bool) -> Vec<Match<'h>> {
        for rank in 0..self.lineage.versions().len() {
            if skips(self.head.history.at(self.lineage.versions()[rank])) {
                self.inherited.get_or_insert_default();
            } else {
                self.visit(rank as u32);
            }
        }
        if self.matches.is_empty() {
            return Vec::new();
        }
        let all_runs: Vec<_> = (0..self.head.history.flat().runs.len() as u32).collect();
        for sighting in self.sightings(self.head.number, &all_runs) {
            if let Some(&index) = self.known.get(&sighting.identity) {
                let found = &mut self.matches[index];
                found.removed_by.clear();
                (found.line_number, found.sighting) = (Some(sighting.line_index + 1), sighting);
            }
        }
        let inherited = self.inherited.unwrap_or_default();
        let counts = |(index, found): &(usize, Match<'_>)| {
            (found.line_number.is_some() || !self.superseded.contains(index))
                && !inherited.contains(index)
        };
        let mut matches: Vec<_> =
            self.matches.into_iter().enumerate().filter(counts).map(|(_, found)| found).collect();
        matches.sort_by_key(|found| found.sighting.identity);
        matches
    }

    /// Starts to follow a match, and returns its index.
    fn add(&mut self, sighting: Sighting, added_by: Version<'h>, is_inherited: bool) -> usize {
        let index = self.matches.len();
        self.known.insert(sighting.identity, index);
        self.matches.push(Match { sighting, added_by, removed_by: Vec::new(), line_number: None });
        if is_inherited {
            self.inherited.get_or_insert_default().insert(index);
        }
        index
    }

    fn visit(&mut self, rank: u32) {
        let version = self.head.history.at(self.lineage.versions()[rank as usize]);
        let runs = self.changed_runs(version);
        let is_merge = version.parents().len() > 1;
        let before: Vec<_> =
            version.parents().flat_map(|parent| self.sightings(parent.number, &runs)).collect();
        let after = self.sightings(version.number, &runs);
        let identities =
            |all: &[Sighting]| all.iter().map(|one| one.identity).collect::<RapidHashSet<_>>();
        let (stood, mut settled) = (identities(&before), identities(&after));

        // A match that goes and comes back within one version was moved, or copied by a merge.
        let likeness = |one: &Sighting| (one.identity.2, if is_merge { 0 } else { one.line_hash });
        let mut gone: RapidHashMap<_, Vec<_>> = RapidHashMap::default();
        for sighting in before.into_iter().rev().filter(|one| settled.insert(one.identity)) {
            let index = match self.known.get(&sighting.identity) {
                Some(&index) => index,
                None if self.inherited.is_some() => self.add(sighting.clone(), version, true),
                None => continue,
            };
            gone.entry(likeness(&sighting)).or_default().push((index, sighting));
        }
        for sighting in after.into_iter().filter(|one| !stood.contains(&one.identity)) {
            let known = self.known.get(&sighting.identity).copied();
            if let Some(index) = known.filter(|&index| is_merge || !self.was_removed(index, rank)) {
                self.superseded.remove(&index);
                continue;
            }
            let moved =
                gone.get_mut(&likeness(&sighting)).and_then(Vec::pop).map(|(index, _)| index);
            let added_by = moved.map_or(version, |index| self.matches[index].added_by);
            self.superseded.extend(moved);
            let inherits = |index| self.inherited.as_ref().is_some_and(|all| all.contains(&index));
            self.add(sighting, added_by, moved.is_some_and(inherits));
        }
        let mut gone: Vec<_> = gone.into_values().flatten().collect();
        gone.sort_by_key(|(_, sighting)| sighting.identity);
        for (index, sighting) in gone {
            if !(is_merge && self.was_removed(index, rank)) {
                let found = &mut self.matches[index];
                found.removed_by.push(version);
                found.sighting = sighting;
            }
        }
    }

    /// Whether the version at `rank`, or an ancestor, removed the match at `index`.
    fn was_removed(&self, index: usize, rank: u32) -> bool {
        let mut removers =
            self.matches[index].removed_by.iter().filter_map(|by| self.lineage.rank(by.number));
        removers.any(|by| self.lineage.ancestors(rank).contains(by))
    }

    /// The runs in which `version` differs from its parent with the longest ancestry. Outside
    /// them, every line is that parent's.
    fn changed_runs(&self, version: Version<'h>) -> Vec<u32> {
        let ancestor_count = |parent: &Version<'_>| {
            let ancestors =
                self.lineage.rank(parent.number).map(|rank| self.lineage.ancestors(rank));
            ancestors.map(|all| all.intervals().iter().map(ExactSizeIterator::len).sum::<usize>())
        };
        let mut parents = version.parents();
        let nearest =
            if parents.len() > 1 { parents.max_by_key(ancestor_count) } else { parents.next() };
        let nearest = nearest.map(|parent| parent.number);
        let difference = version.history.graph.difference(nearest.as_slice(), &[version.number]);
        let runs = difference.entering().iter().flat_map(|&version| self.sweep.touched_by(version));
        let mut runs: Vec<_> = runs.copied().collect();
        runs.sort_unstable();
        runs.dedup();
        runs
    }

    fn sightings(&mut self, version: u32, runs: &[u32]) -> Vec<Sighting> {
        let (mut sightings, mut ranges, mut line_index) = (Vec::new(), Vec::new(), 0);
        self.sweep.move_to(version);
        self.sweep.lines_around(runs, |swept| {
            let text = swept.text.lines().next().unwrap_or_default();
            (self.find)(text, &mut ranges);
            ranges.retain(|range| !range.is_empty() && range.end <= text.len());
            if !ranges.is_empty() {
                let (line, line_hash) = (Arc::<[u8]>::from(text), raphash(text.trim_ascii()));
                sightings.extend(ranges.drain(..).map(|range| {
                    let (first, last) =
                        (swept.position(range.start).0, swept.position(range.end - 1).0);
                    let identity = (first, last, raphash(&text[range.clone()]));
                    Sighting { identity, line: Arc::clone(&line), range, line_hash, line_index }
                }));
            }
            line_index += 1;
        });
        sightings
    }
}
