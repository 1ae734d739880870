//! Parent edges, scopes and merge bases.

use crate::{Error, Scope};

const MAX_LEN: usize = i32::MAX as usize;

/// A directed acyclic graph that grows at its newest end.
///
/// Like indexing a slice, a method panics when given a version that [`Graph::push`] did not return.
#[derive(Debug, Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    edges: Vec<u32>,
    heads: u32,
}

#[derive(Debug, Clone)]
struct Node {
    first_edge: u32,
    end_edge: u32,
    generation: u32,
    has_child: bool,
    /// Every earlier version is an ancestor, so the scope is a prefix.
    closes_prefix: bool,
}

impl Graph {
    /// A graph with no versions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a version, and returns its number. The parents are kept as given, in order.
    ///
    /// # Errors
    ///
    /// If a parent is not in the graph, or the graph is full.
    pub fn push(&mut self, parents: &[u32]) -> Result<u32, Error> {
        if let Some(&unknown) = parents.iter().find(|&&parent| parent >= self.len()) {
            return Err(Error::UnknownParent(unknown));
        }
        if self.nodes.len() >= MAX_LEN || self.edges.len() + parents.len() > MAX_LEN {
            return Err(Error::Full);
        }
        let mut generation = 0;
        for &parent in parents {
            let parent = &mut self.nodes[parent as usize];
            generation = generation.max(parent.generation + 1);
            self.heads -= u32::from(!std::mem::replace(&mut parent.has_child, true));
        }
        self.heads += 1;
        let first_edge = self.edges.len() as u32;
        self.edges.extend_from_slice(parents);
        self.nodes.push(Node {
            first_edge,
            end_edge: self.edges.len() as u32,
            generation,
            has_child: false,
            closes_prefix: self.heads == 1,
        });
        Ok(self.len() - 1)
    }

    /// The number of versions.
    pub fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// Whether there are no versions.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The parents of `version`, first parent first.
    #[inline]
    pub fn parents(&self, version: u32) -> &[u32] {
        let node = &self.nodes[version as usize];
        &self.edges[node.first_edge as usize..node.end_edge as usize]
    }

    /// 0 for a root, and otherwise one more than the greatest generation among the parents.
    #[inline]
    pub fn generation(&self, version: u32) -> u32 {
        self.nodes[version as usize].generation
    }

    /// The `heads` and all their ancestors.
    pub fn scope(&self, heads: &[u32]) -> Scope {
        self.scope_above(heads, 0)
    }

    /// Whether `ancestor` is `version` or one of its ancestors.
    pub fn is_ancestor(&self, ancestor: u32, version: u32) -> bool {
        self.scope_above(&[version], ancestor).contains(ancestor)
    }

    /// A scope that is exact from `floor` up. One downward sweep is enough, because parents have
    /// lower numbers.
    fn scope_above(&self, heads: &[u32], floor: u32) -> Scope {
        let mut scope: Scope = heads.iter().copied().collect();
        for version in (floor..heads.iter().max().map_or(0, |top| top + 1)).rev() {
            if !scope.contains(version) {
                continue;
            }
            if self.nodes[version as usize].closes_prefix {
                scope.insert_prefix(version + 1);
                break;
            }
            scope.extend(self.parents(version).iter().copied());
        }
        scope
    }

    /// The common ancestors of `a` and `b` that no other one descends from, descending.
    pub fn merge_bases(&self, a: u32, b: u32) -> Vec<u32> {
        let (of_a, of_b) = (self.scope(&[a]), self.scope(&[b]));
        let (mut bases, mut covered) = (Vec::new(), Scope::default());
        for version in of_a.iter().rev().filter(|&version| of_b.contains(version)) {
            if !covered.contains(version) {
                bases.push(version);
            }
            covered.extend(self.parents(version).iter().copied());
        }
        bases
    }
}
