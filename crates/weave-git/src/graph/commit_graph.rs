//! Git's commit-graph, which gives a commit's tree and parents without inflating it.
//!
//! The chain of files is opened here because `gix` skips their filters, which save a third of a walk.

use std::fs;
use std::path::{Path, PathBuf};

use gix::commitgraph::{File, Graph, Position};
use gix::{ObjectId, oid};

use crate::graph::bloom::{Filters, Key};
use crate::objects::commit::Header;
use crate::objects::mapped::map;

pub(crate) struct CommitGraph {
    graph: Graph,
    /// For each file of the graph, base first: how many commits it has, and their filters.
    layers: Vec<(u32, Option<Filters>)>,
}

/// A commit of the graph.
pub(crate) struct Cursor {
    at: Option<(ObjectId, Position)>,
    header: Header,
    first_parent: Option<Position>,
}

impl Default for Cursor {
    fn default() -> Self {
        let header = Header { tree: gix::hash::Kind::Sha1.null(), parents: Vec::new() };
        Self { at: None, header, first_parent: None }
    }
}

impl Cursor {
    /// The commit of the last [`CommitGraph::seek`], which must have found it.
    pub(crate) fn header(&self) -> &Header {
        &self.header
    }
}

impl CommitGraph {
    /// Opens the graph of an object directory. A damaged one is as good as none.
    pub(crate) fn open(objects: &Path, hash: gix::hash::Kind) -> Option<Self> {
        let (mut files, mut layers) = (Vec::new(), Vec::new());
        for path in paths(&objects.join("info"))? {
            let opened = fs::File::open(&path).ok()?;
            let file =
                File::new(map(&opened)?, path).ok().filter(|file| file.object_hash() == hash)?;
            layers.push((file.num_commits(), map(&opened).and_then(Filters::new)));
            files.push(file);
        }
        Some(Self { graph: Graph::new(files).ok()?, layers })
    }

    pub(crate) fn header(&self, id: &oid) -> Option<Header> {
        let mut cursor = Cursor::default();
        self.seek(&mut cursor, id).then_some(cursor.header)
    }

    /// Moves the cursor to a commit, and tells whether the graph has it.
    pub(crate) fn seek(&self, cursor: &mut Cursor, id: &oid) -> bool {
        if cursor.at.is_some_and(|(at, _)| *at == *id) {
            return true;
        }
        // A walk nearly always goes on to the first parent, which needs no search.
        let next = cursor.first_parent.take().filter(|&parent| self.graph.id_at(parent) == id);
        cursor.at = None;
        let Some(position) = next.or_else(|| self.graph.lookup(id)) else { return false };
        let commit = self.graph.commit_at(position);
        cursor.header.tree = commit.root_tree_id().to_owned();
        cursor.header.parents.clear();
        for parent in commit.iter_parents() {
            let parent = parent.ok().filter(|parent| parent.0 < self.graph.num_commits());
            let Some(parent) = parent else { return false };
            cursor.first_parent.get_or_insert(parent);
            cursor.header.parents.push(self.graph.id_at(parent).to_owned());
        }
        cursor.at = Some((id.to_owned(), position));
        true
    }

    pub(crate) fn has_filters(&self) -> bool {
        self.layers.iter().any(|(_, filters)| filters.is_some())
    }

    /// Whether the commit certainly has the same at the key's path as its first parent.
    pub(crate) fn is_unchanged(&self, cursor: &mut Cursor, id: &oid, key: &Key) -> bool {
        self.seek(cursor, id);
        let Some((_, Position(mut position))) = cursor.at else { return false };
        for (len, filters) in &self.layers {
            if position < *len {
                return filters.as_ref().is_some_and(|filters| filters.excludes(position, key));
            }
            position -= len;
        }
        false
    }
}

fn paths(info: &Path) -> Option<Vec<PathBuf>> {
    let single = info.join("commit-graph");
    if single.is_file() {
        return Some(vec![single]);
    }
    let dir = info.join("commit-graphs");
    let chain = fs::read_to_string(dir.join("commit-graph-chain")).ok()?;
    let paths: Vec<_> = chain.lines().map(|hash| dir.join(format!("graph-{hash}.graph"))).collect();
    (!paths.is_empty()).then_some(paths)
}
