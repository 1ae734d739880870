//! A *skeleton* is a history without its weave: the graph, the details, the hashes and the links.
//!
//! A history numbers its versions in the order in which they were added, and a blob by their keys.
//! Taking a history apart this way lets both be renumbered, with nothing folded again.

use rapidhash::RapidHashMap;
use weave_core::Slot;

use crate::weave::flat::{FlatWeave, with_spine};
use crate::weave::link::{ByteId, Edge, Origin};
use crate::weave::removers::{RemoverTable, Removers};
use crate::{Commit, CommitId, Error, History, Version, Weave};

/// Orders `versions` by their ids alone: depth first with parents before children, which is the
/// quickest to walk, and from `last` only after all others.
pub(super) fn arrange<'h>(versions: &[Version<'h>], last: Option<CommitId>) -> Vec<Version<'h>> {
    let mut waiting: RapidHashMap<_, _> =
        versions.iter().map(|&version| (version.id(), version)).collect();
    let mut starts = versions.to_vec();
    starts.sort_unstable_by_key(|start| {
        (Some(start.id()) == last, std::cmp::Reverse(start.generation()), start.id())
    });
    let (mut arranged, mut path) = (Vec::with_capacity(versions.len()), Vec::new());
    let mut enter = |id| waiting.remove(&id).map(|version| (version, version.parents()));
    for start in starts {
        path.extend(enter(start.id()));
        while let Some((version, parents)) = path.last_mut() {
            match parents.next() {
                Some(parent) => path.extend(enter(parent.id())),
                None => {
                    arranged.push(*version);
                    path.pop();
                }
            }
        }
    }
    arranged
}

/// The skeleton of `versions` in this order. They may come from several histories.
pub(super) fn of(versions: &[Version<'_>]) -> Result<History, Error> {
    with_messages(versions, |version| version.commit().message)
}

/// Like [`of`], with the `message` of each version in place of its own.
pub(super) fn with_messages<'h>(
    versions: &[Version<'h>],
    message: impl Fn(Version<'h>) -> &'h [u8],
) -> Result<History, Error> {
    let mut skeleton = History::new();
    for &version in versions {
        let parents = version.parents().map(|parent| Ok(skeleton.version(parent.id())?.number));
        let parents = parents.collect::<Result<Vec<_>, Error>>()?;
        let commit = Commit { message: message(version), ..version.commit() };
        if !skeleton.catalog.has_room_for(&commit) {
            return Err(Error::TooLarge);
        }
        copy_links(version, &mut skeleton)?;
        let number = skeleton.graph.push(&parents).map_err(|_| Error::TooLarge)?;
        skeleton.keys.push(Slot::new(skeleton.graph.generation(number), version.id()));
        skeleton.numbers.insert(version.id(), number);
        skeleton.digests.push(version.history.digests[version.index()]);
        skeleton.catalog.push(&commit);
    }
    Ok(skeleton)
}

/// Gives `skeleton` the links of `version`, which is to be its next one.
fn copy_links(version: Version<'_>, skeleton: &mut History) -> Result<(), Error> {
    let (links, number) = (&version.history.links, skeleton.graph.len());
    let renumbered = |skeleton: &History, byte: ByteId| -> Result<ByteId, Error> {
        let inserter = skeleton.version(version.history.at(byte.inserter).id())?.number;
        Ok(ByteId { inserter, ..byte })
    };
    for origin in made_by(&links.origins, version.number, |origin| origin.copy.inserter) {
        let copy = ByteId { inserter: number, ..origin.copy };
        let source = renumbered(skeleton, origin.source)?;
        // The fold cuts a copy where runs happened to end, which depends on the order of folding.
        let goes_on = |last: &&mut Origin| {
            [last.copy, last.source].map(|start| start.advanced(last.len)) == [copy, source]
        };
        match skeleton.links.origins.last_mut().filter(goes_on) {
            Some(last) => last.len = last.len.saturating_add(origin.len),
            None => skeleton.links.origins.push(Origin { copy, source, ..*origin }),
        }
    }
    for edge in made_by(&links.edges, version.number, |edge| edge.version) {
        let at = renumbered(skeleton, edge.at)?;
        skeleton.links.edges.push(Edge { version: number, at });
    }
    Ok(())
}

/// The part of `links`, which ascend by their maker, that `version` made.
fn made_by<T>(links: &[T], version: u32, maker: impl Fn(&T) -> u32) -> &[T] {
    let rest = &links[links.partition_point(|link| maker(link) < version)..];
    &rest[..rest.partition_point(|link| maker(link) == version)]
}

/// Makes a history of a skeleton and the weave of the same versions, and checks that they fit.
pub(super) fn fill(mut skeleton: History, weave: &Weave<'_>) -> Result<History, Error> {
    let mut keys = skeleton.keys.clone();
    keys.sort_unstable();
    if with_spine(keys) != weave.slots() {
        return Err(Error::Corrupt("the graph and the weave have different commits"));
    }
    let numbers: Vec<_> =
        weave.slots().iter().map(|slot| skeleton.numbers.get(&slot.id()).copied()).collect();
    let number_of =
        |slot: u32| numbers[slot as usize].ok_or(Error::Corrupt("the spine has text of its own"));

    let mut flat = FlatWeave::from_weave(weave);
    let (mut table, mut removers) = (RemoverTable::default(), Vec::new());
    for run in &mut flat.runs {
        removers.clear();
        for slot in flat.table.iter(run.removers) {
            removers.push(number_of(slot)?);
        }
        removers.sort_unstable();
        run.inserter = number_of(run.inserter)?;
        if removers.first().is_some_and(|&first| first <= run.inserter) {
            return Err(Error::Corrupt("text is removed before it is inserted"));
        }
        run.removers = removers.iter().fold(Removers::NONE, |set, &by| table.with(set, by));
    }
    skeleton.flat = FlatWeave { table, ..flat }.into();
    skeleton.verify()?;
    Ok(skeleton)
}
