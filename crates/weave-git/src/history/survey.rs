//! One pass over all commits, after which any path can be traced without reading a tree.
//!
//! First-parent links form a forest. It is cut into chains, and commits are numbered so that each
//! chain is a range that ascends from parent to child. The last change to a path at or before a
//! commit is then a binary search in the path's changes, for each chain on the way to the root.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use gix::ObjectId;
use rapidhash::{RapidHashMap, RapidHashSet};

use crate::CommitHash;
use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Source};
use crate::history::fold::{join, spawn};
use crate::objects::Reader;
use crate::objects::commit::Header;
use crate::objects::tree::{self, Entry};

/// How many commits a thread takes at a time. Neighbours share trees, so they stay together.
const SHARE: usize = 1024;

struct Surveyed {
    id: ObjectId,
    header: Header,
    /// The number of the oldest commit of this one's chain.
    chain_start: u32,
    /// The number of that commit's first parent.
    chain_base: Option<u32>,
    /// How many chains lie below this one, on the way to the root.
    depth: u32,
    /// The base of this chain or of one far below it, or for a root's chain its start.
    leap: u32,
}

/// A commit's number, and the blob that it has at a path where its first parent has another.
type Change = (u32, Option<Entry>);
type ChangesByPath = RapidHashMap<Vec<u8>, Vec<Change>>;

#[derive(Default)]
pub(crate) struct Survey {
    commits: Vec<Surveyed>,
    numbers: RapidHashMap<ObjectId, u32>,
    changes: ChangesByPath,
    /// How many commits the first tip reaches. They have the lowest numbers.
    first_len: Option<u32>,
}

impl Survey {
    /// Surveys `tips` and their ancestors. `progress` is told how many are done, and out of how many.
    pub(crate) fn take(
        source: &Arc<Source>,
        tips: &[CommitHash],
        threads: usize,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Self> {
        let mut survey = Self::default();
        let mut commits = Commits::new(source);
        for tip in tips {
            survey.number(&mut commits, tip.0)?;
            survey.first_len.get_or_insert(survey.commits.len() as u32);
        }
        drop(commits);
        let next = AtomicUsize::new(0);
        let parts = thread::scope(|scope| {
            let work = || survey.compare(Reader::new(&source.objects), &next, progress);
            let workers = (0..threads).map(|_| spawn(scope, work)).collect::<Result<Vec<_>>>()?;
            workers.into_iter().map(join).collect::<Result<Vec<_>>>()
        })?;
        for (path, changes) in parts.into_iter().flatten() {
            survey.changes.entry(path).or_default().extend(changes);
        }
        for changes in survey.changes.values_mut() {
            changes.sort_by_key(|&(number, _)| number);
        }
        Ok(survey)
    }

    /// Numbers the commits. Taking the oldest merge first keeps the way to the root short.
    fn number(&mut self, commits: &mut Commits, tip: ObjectId) -> Result<()> {
        let mut heads = vec![tip];
        while let Some(head) = heads.pop() {
            let (mut chain, mut on_chain) = (Vec::new(), RapidHashSet::default());
            let mut next = Some(head);
            while let Some(id) = next.filter(|id| !self.numbers.contains_key(id)) {
                if !on_chain.insert(id) {
                    return Err(Error::Cycle(CommitHash(id)));
                }
                let header = commits.read_header(&id)?;
                next = header.parents.first().copied();
                heads.extend(header.parents.iter().skip(1));
                chain.push((id, header));
            }
            let chain_start = self.commits.len() as u32;
            let chain_base = next.map(|id| self.numbers[&id]);
            let (depth, leap) = chain_base.map_or((0, chain_start), |base| self.leap_above(base));
            for (id, header) in chain.into_iter().rev() {
                self.numbers.insert(id, self.commits.len() as u32);
                self.commits.push(Surveyed { id, header, chain_start, chain_base, depth, leap });
            }
        }
        Ok(())
    }

    /// The depth and the leap of a chain that starts at `base`. A branch that is merged again and
    /// again is thousands of chains. Two leaps of one length make one of twice that, so any of
    /// them is reached in a logarithmic number of steps.
    fn leap_above(&self, base: u32) -> (u32, u32) {
        let near = &self.commits[base as usize];
        let far = &self.commits[near.leap as usize];
        let are_equal = near.depth - far.depth == far.depth - self.commits[far.leap as usize].depth;
        (near.depth + 1, if are_equal { far.leap } else { base })
    }

    /// Compares commits with their first parents, for as long as `next` hands out any.
    fn compare(
        &self,
        mut reader: Reader,
        next: &AtomicUsize,
        progress: &dyn Fn(usize, usize),
    ) -> Result<ChangesByPath> {
        let mut changes = ChangesByPath::default();
        let total = self.commits.len();
        loop {
            let start = next.fetch_add(SHARE, Ordering::Relaxed);
            if start >= total {
                return Ok(changes);
            }
            progress(start, total);
            for number in start..total.min(start + SHARE) {
                let Header { tree, parents } = &self.commits[number].header;
                let old = parents.first().map(|parent| self.commit(parent).header.tree);
                tree::diff(&mut reader, old, Some(*tree), |path, _, new| {
                    match changes.get_mut(path) {
                        Some(changes) => changes.push((number as u32, new)),
                        None => drop(changes.insert(path.to_vec(), vec![(number as u32, new)])),
                    }
                })?;
            }
        }
    }

    fn commit(&self, id: &ObjectId) -> &Surveyed {
        &self.commits[self.numbers[id] as usize]
    }

    /// How many commits there are.
    pub(crate) fn len(&self) -> usize {
        self.commits.len()
    }

    /// Whether the commit with this number is the first tip, or an ancestor of it.
    pub(crate) fn is_below_first(&self, number: u32) -> bool {
        self.first_len.is_some_and(|len| number < len)
    }

    pub(crate) fn id(&self, number: u32) -> ObjectId {
        self.commits[number as usize].id
    }

    pub(crate) fn number_of(&self, commit: &ObjectId) -> u32 {
        self.numbers[commit]
    }

    /// Every path at which some commit has a file, in no order.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &[u8]> {
        self.changes.keys().map(Vec::as_slice)
    }

    pub(crate) fn parents(&self, commit: &ObjectId) -> &[ObjectId] {
        &self.commit(commit).header.parents
    }

    pub(crate) fn changes(&self, path: &[u8]) -> Changes<'_> {
        Changes { survey: self, list: self.changes.get(path).map_or(&[], Vec::as_slice) }
    }
}

/// The changes to one path.
pub(crate) struct Changes<'a> {
    survey: &'a Survey,
    list: &'a [Change],
}

impl Changes<'_> {
    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    /// The blob that `commit` has at the path, if any, after the nearest commit among it and its
    /// first-parent ancestors that put the blob there.
    pub(crate) fn last(&self, commit: &ObjectId) -> Option<(ObjectId, Entry)> {
        let (changed, entry) = self.list[self.position(self.survey.number_of(commit))?];
        Some((self.survey.id(changed), entry?))
    }

    /// Every blob that the path ever had.
    pub(crate) fn blobs(&self) -> impl Iterator<Item = ObjectId> {
        self.list.iter().filter_map(|(_, entry)| Some(entry.filter(Entry::is_blob)?.id))
    }

    /// The numbers of the commits that made the changes.
    pub(crate) fn commits(&self) -> impl Iterator<Item = u32> {
        self.list.iter().map(|&(number, _)| number)
    }

    /// Which of the changes is the last, for the commit with this number.
    pub(crate) fn position(&self, mut number: u32) -> Option<usize> {
        loop {
            let commit = &self.survey.commits[number as usize];
            let last = self.list.partition_point(|change| change.0 <= number).checked_sub(1)?;
            if self.list[last].0 >= commit.chain_start {
                return Some(last);
            }
            let base = commit.chain_base?;
            number = if self.list[last].0 <= commit.leap { commit.leap } else { base };
        }
    }
}
