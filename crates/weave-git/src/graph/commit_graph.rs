//! Git's commit-graph, which gives a commit's tree and parents without inflating it.

use std::fs;
use std::path::{Path, PathBuf};

use gix::commitgraph::{File, Graph};
use gix::oid;

use crate::graph::bloom::{Filters, Key};
use crate::objects::commit::Header;
use crate::objects::mapped::map;

pub(crate) struct CommitGraph {
    graph: Graph,
    /// For each file of the graph, base first: how many commits it has, and their filters.
    layers: Vec<(u32, Option<Filters>)>,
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
        let commit = self.graph.commit_by_id(id)?;
        let parents = commit.iter_parents().map(|parent| {
            let parent = parent.ok().filter(|parent| parent.0 < self.graph.num_commits())?;
            Some(self.graph.id_at(parent).to_owned())
        });
        let parents = parents.collect::<Option<_>>()?;
        Some(Header { tree: commit.root_tree_id().to_owned(), parents })
    }

    /// Whether the commit certainly has the same at the key's path as its first parent.
    pub(crate) fn is_unchanged(&self, id: &oid, key: &Key) -> bool {
        let Some(mut position) = self.graph.lookup(id).map(|position| position.0) else {
            return false;
        };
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
