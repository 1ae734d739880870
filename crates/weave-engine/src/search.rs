//! Searching everything that was ever in a file.
//!
//! Weave order puts text side by side that never stood together, so the weave's text is never
//! searched as such. Each version's changed lines are, as that version and its parents show them.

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
}

pub(crate) fn search<'h>(
    head: Version<'h>,
    find: impl FnMut(&[u8], &mut Vec<Range<usize>>),
) -> Vec<Match<'h>> {
    let (lineage, sweep) = (head.lineage(), Sweep::new(head.history));
    let mut search = Search {
        head,
        lineage,
        sweep,
        find,
        matches: Vec::new(),
        known: RapidHashMap::default(),
        superseded: RapidHashSet::default(),
    };
    (0..search.lineage.versions().len() as u32).for_each(|rank| search.visit(rank));

    let all_runs: Vec<_> = (0..head.history.flat().runs.len() as u32).collect();
    for sighting in search.sightings(head.number, &all_runs) {
        if let Some(&index) = search.known.get(&sighting.identity) {
            let found = &mut search.matches[index];
            found.removed_by.clear();
            (found.line_number, found.sighting) = (Some(sighting.line_index + 1), sighting);
        }
    }
    let counts = |(index, found): &(usize, Match<'_>)| {
        found.line_number.is_some() || !search.superseded.contains(index)
    };
    let mut matches: Vec<_> =
        search.matches.into_iter().enumerate().filter(counts).map(|(_, found)| found).collect();
    matches.sort_by_key(|found| found.sighting.identity);
    matches
}

impl<'h, F: FnMut(&[u8], &mut Vec<Range<usize>>)> Search<'h, F> {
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
            if let Some(&index) = self.known.get(&sighting.identity) {
                gone.entry(likeness(&sighting)).or_default().push((index, sighting));
            }
        }
        let ancestors = self.lineage.ancestors(rank);
        let was_removed = |found: &Match<'_>| {
            found
                .removed_by
                .iter()
                .any(|by| self.lineage.rank(by.number).is_some_and(|by| ancestors.contains(by)))
        };
        for sighting in after.into_iter().filter(|one| !stood.contains(&one.identity)) {
            let known = self.known.get(&sighting.identity).copied();
            if let Some(index) =
                known.filter(|&index| is_merge || !was_removed(&self.matches[index]))
            {
                self.superseded.remove(&index);
                continue;
            }
            let moved =
                gone.get_mut(&likeness(&sighting)).and_then(Vec::pop).map(|(index, _)| index);
            let added_by = moved.map_or(version, |index| self.matches[index].added_by);
            self.superseded.extend(moved);
            self.known.insert(sighting.identity, self.matches.len());
            self.matches.push(Match {
                sighting,
                added_by,
                removed_by: Vec::new(),
                line_number: None,
            });
        }
        let mut gone: Vec<_> = gone.into_values().flatten().collect();
        gone.sort_by_key(|(_, sighting)| sighting.identity);
        for (index, sighting) in gone {
            let found = &mut self.matches[index];
            if !(is_merge && was_removed(found)) {
                found.removed_by.push(version);
                found.sighting = sighting;
            }
        }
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
