//! Every change that any commit made to any path, linked to the changes that it continues.
//!
//! These are the graphs of all files at once, by the same rule as a single file's.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use gix::ObjectId;

use crate::error::Result;
use crate::graph::commits::{Commits, Source};
use crate::history::fold::{join, spawn};
use crate::history::step::{Node, PathId, Place, Step, Tracer};
use crate::history::survey::Survey;

/// The position of a change among all of them.
pub(super) type ChangeId = usize;

/// Where a commit got what it has at a path, and its first parent has not.
pub(super) enum Origin {
    Deleted,
    /// A merge took the file whole from another parent.
    Taken(ChangeId),
    /// The same bytes had another name.
    Renamed(ChangeId),
    /// It is a new version, made from these.
    Edited(Box<[ChangeId]>),
    /// An object is missing, so there is no telling.
    Unknown,
}

pub(super) struct Change {
    /// An index into [`ChangeGraph::paths`].
    pub(super) path: usize,
    /// The commit's number in the survey.
    pub(super) commit: u32,
    pub(super) origin: Origin,
}

pub(super) struct ChangeGraph<'s> {
    pub(super) survey: &'s Survey,
    /// Every path that a commit ever had, in order.
    pub(super) paths: Vec<&'s [u8]>,
    /// Where each path's changes start.
    starts: Vec<ChangeId>,
    pub(super) changes: Vec<Change>,
}

impl<'s> ChangeGraph<'s> {
    /// `progress` is told how many paths are done, and out of how many.
    pub(super) fn new(
        source: &Arc<Source>,
        survey: &'s Survey,
        threads: usize,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Self> {
        let mut paths: Vec<_> = survey.paths().collect();
        paths.sort_unstable();
        let starts = paths.iter().scan(0, |next, path| {
            Some(std::mem::replace(next, *next + survey.changes(path).len()))
        });
        let mut graph = Self { survey, starts: starts.collect(), paths, changes: Vec::new() };
        let next = AtomicUsize::new(0);
        let work = || {
            let (mut commits, total) = (Commits::new(source), graph.paths.len());
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let traced = taken.take_while(|&path| path < total).map(|path| {
                progress(path, total);
                (path, graph.trace(&mut commits, path))
            });
            traced.collect::<Vec<_>>()
        };
        let mut traced = thread::scope(|scope| {
            let workers = (0..threads).map(|_| spawn(scope, work)).collect::<Result<Vec<_>>>();
            workers.map(|workers| Vec::from_iter(workers.into_iter().flat_map(join)))
        })?;
        traced.sort_unstable_by_key(|&(path, _)| path);
        graph.changes = traced.into_iter().flat_map(|(_, changes)| changes).collect();
        Ok(graph)
    }

    fn trace(&self, commits: &mut Commits, path: usize) -> Vec<Change> {
        let mut tracer = Tracer::new(commits, Some(self.survey), self.paths[path]);
        let listed = self.survey.changes(self.paths[path]);
        let changes = listed.commits().map(|commit| {
            // The same failure stops the file's history from being built, and is reported then.
            let origin = self.origin(&mut tracer, path, self.survey.id(commit));
            Change { path, commit, origin: origin.unwrap_or(Origin::Unknown) }
        });
        changes.collect()
    }

    fn origin(&self, tracer: &mut Tracer<'_>, path: usize, commit: ObjectId) -> Result<Origin> {
        let Some(node) = tracer.node(Place { commit, path: PathId::QUERY })? else {
            return Ok(Origin::Deleted);
        };
        let step = tracer.step(node)?;
        let locate = |&Node { place, .. }: &Node| {
            let path = match place.path {
                PathId::QUERY => path,
                other => self.paths.binary_search(&tracer.path(other)).ok()?,
            };
            self.last_change(path, self.survey.number_of(&place.commit))
        };
        Ok(match step {
            Step::Same(parent) if parent.place.path == PathId::QUERY => {
                locate(&parent).map_or(Origin::Unknown, Origin::Taken)
            }
            Step::Same(parent) => locate(&parent).map_or(Origin::Unknown, Origin::Renamed),
            Step::New { parents, .. } => {
                Origin::Edited(parents.iter().filter_map(locate).collect())
            }
        })
    }

    fn last_change(&self, path: usize, commit: u32) -> Option<ChangeId> {
        Some(self.starts[path] + self.survey.changes(self.paths[path]).position(commit)?)
    }

    /// The edit or rename that made the file which `commit` has at `path`, if it has one.
    pub(super) fn state(&self, path: usize, commit: u32) -> Option<ChangeId> {
        let change = self.last_change(path, commit)?;
        (!matches!(self.changes[change].origin, Origin::Deleted)).then(|| self.source_of(change))
    }

    /// Looks through the merges that only passed a file on.
    fn source_of(&self, mut change: ChangeId) -> ChangeId {
        while let Origin::Taken(from) = self.changes[change].origin {
            change = from;
        }
        change
    }

    /// The states that a change continues.
    pub(super) fn parents(&self, change: ChangeId) -> impl Iterator<Item = ChangeId> {
        let parents = match &self.changes[change].origin {
            Origin::Taken(from) | Origin::Renamed(from) => std::slice::from_ref(from),
            Origin::Edited(parents) => parents,
            Origin::Deleted | Origin::Unknown => &[],
        };
        parents.iter().map(|&parent| self.source_of(parent))
    }

    /// The change that made the version which stands after `change`.
    pub(super) fn version(&self, mut change: ChangeId) -> ChangeId {
        while let Origin::Taken(from) | Origin::Renamed(from) = self.changes[change].origin {
            change = from;
        }
        change
    }

    /// The changes that could not be traced.
    pub(super) fn unknown(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| matches!(change.origin, Origin::Unknown))
    }
}
