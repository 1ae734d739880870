//! The rule that defines a file's graph: where one commit got its copy of the file from.

use gix::ObjectId;
use gix::objs::Kind;

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Probe};
use crate::history::rename;
use crate::history::survey::{Changes, Survey};
use crate::objects::tree::Entry;

/// One of the paths that a file has had. They are numbered as they are met.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PathId(u32);

impl PathId {
    /// The path that was asked about.
    pub(crate) const QUERY: Self = Self(0);
}

/// A path in a commit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) commit: ObjectId,
    pub(crate) path: PathId,
}

/// The file as one commit has it.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) place: Place,
    pub(crate) entry: Entry,
    /// The entry is a descendant's, and was not read here.
    is_assumed: bool,
}

pub(crate) enum Step {
    /// The commit has the same version as this ancestor.
    Same(Node),
    /// The commit makes a version, out of the file as these parents have it.
    New { parents: Vec<Node>, is_root: bool },
}

/// Traces one file from commits to their parents.
pub(crate) struct Tracer<'a> {
    pub(crate) commits: &'a mut Commits,
    survey: Option<&'a Survey>,
    paths: Vec<(Probe, Option<Changes<'a>>)>,
}

impl<'a> Tracer<'a> {
    /// A survey, if there is one, must cover every commit that is traced.
    pub(crate) fn new(commits: &'a mut Commits, survey: Option<&'a Survey>, path: &[u8]) -> Self {
        let mut tracer = Self { commits, survey, paths: Vec::new() };
        tracer.path_id(path);
        tracer
    }

    pub(crate) fn path_id(&mut self, path: &[u8]) -> PathId {
        let known = self.paths.iter().position(|(probe, _)| probe.path() == path);
        PathId(known.unwrap_or_else(|| {
            self.paths.push((Probe::new(path), self.survey.map(|survey| survey.changes(path))));
            self.paths.len() - 1
        }) as u32)
    }

    pub(crate) fn path(&self, id: PathId) -> &[u8] {
        self.paths[id.0 as usize].0.path()
    }

    /// The file at a place, if there is one.
    pub(crate) fn node(&mut self, place: Place) -> Result<Option<Node>> {
        let entry = match &mut self.paths[place.path.0 as usize] {
            (_, Some(changes)) => changes.last(&place.commit).map(|(_, entry)| entry),
            (probe, None) => self.commits.entry(&place.commit, probe)?.filter(Entry::is_blob),
        };
        Ok(entry.map(|entry| Node { place, entry, is_assumed: false }))
    }

    /// Checks what the commit-graph's filters claimed, so that their damage never reaches a store.
    pub(crate) fn confirm(&mut self, node: Node) -> Result<()> {
        if node.is_assumed && self.node(node.place)?.is_none_or(|read| read.entry != node.entry) {
            return Err(Error::DamagedCommitGraph);
        }
        Ok(())
    }

    pub(crate) fn step(&mut self, node: Node) -> Result<Step> {
        if let Some(commit) = self.shortcut(node.place)? {
            let place = Place { commit, ..node.place };
            return Ok(Step::Same(Node { place, is_assumed: self.survey.is_none(), ..node }));
        }
        // Every parent is tried at the same path before any is searched for a rename. Nearly
        // every step ends at the first, and so allocates nothing.
        let (mut commits, mut parents) = (Vec::new(), Vec::new());
        while let Some(commit) = self.parent(&node.place.commit, commits.len())? {
            match self.node(Place { commit, ..node.place })? {
                Some(parent) if parent.entry == node.entry => return Ok(Step::Same(parent)),
                other => parents.push(other),
            }
            commits.push(commit);
        }
        for (parent, &commit) in parents.iter_mut().zip(&commits) {
            if parent.is_none() {
                match self.renamed_from(node, commit)? {
                    Some(parent) if parent.entry == node.entry => return Ok(Step::Same(parent)),
                    other => *parent = other,
                }
            }
        }
        // A file that takes the place of a symbolic link, or the reverse, owes it nothing.
        let parents =
            parents.into_iter().flatten().filter(|each| each.entry.kind == node.entry.kind);
        Ok(Step::New { parents: parents.collect(), is_root: commits.is_empty() })
    }

    pub(super) fn parent(&mut self, commit: &ObjectId, index: usize) -> Result<Option<ObjectId>> {
        let parents = match self.survey {
            Some(survey) => survey.parents(commit),
            None => &self.commits.header(commit)?.parents,
        };
        Ok(parents.get(index).copied())
    }

    /// A first-parent ancestor up to which the path is known, without reading trees, not to change.
    pub(super) fn shortcut(&mut self, place: Place) -> Result<Option<ObjectId>> {
        Ok(match &self.paths[place.path.0 as usize] {
            (_, Some(changes)) => {
                changes.last(&place.commit).map(|(commit, _)| commit).filter(|c| *c != place.commit)
            }
            (probe, None) if self.commits.is_unchanged(&place.commit, probe) => {
                self.commits.header(&place.commit)?.parents.first().copied()
            }
            _ => None,
        })
    }

    /// The file in `parent` that the node's commit renamed to the node's path.
    fn renamed_from(&mut self, node: Node, parent: ObjectId) -> Result<Option<Node>> {
        let old = self.commits.header(&parent)?.tree;
        let new = self.commits.header(&node.place.commit)?.tree;
        let path = self.path(node.place.path).to_vec();
        let Commits { source, reader, .. } = &mut *self.commits;
        let deleted = source.deletions.between(reader, old, new)?;
        let found = rename::find(reader, &deleted, &path, node.entry, |reader| {
            reader.read(&node.entry.id, Kind::Blob)
        })?;
        Ok(found.map(|(path, entry)| Node {
            place: Place { commit: parent, path: self.path_id(&path) },
            entry,
            is_assumed: false,
        }))
    }
}
