//! Seeing commits with other parents than they have.

use std::sync::Arc;

use gix::ObjectId;
use gix::bstr::ByteSlice;
use rapidhash::RapidHashMap;

use crate::Repository;
use crate::graph::grafts::parse_line;

/// A change to the graph that holds for one question. A history in it is never stored.
#[derive(Clone, Default)]
pub(crate) struct View {
    parents: RapidHashMap<ObjectId, Vec<ObjectId>>,
    first_parent_only: bool,
}

impl View {
    pub(crate) fn apply(&self, commit: &ObjectId, parents: &mut Vec<ObjectId>) {
        if let Some(others) = self.parents.get(commit) {
            parents.clone_from(others);
        }
        self.limit(parents);
    }

    /// Drops the parents that are not followed.
    pub(crate) fn limit<T>(&self, parents: &mut Vec<T>) {
        if self.first_parent_only {
            parents.truncate(1);
        }
    }

    /// Whether a commit-graph's filters, which compare a commit with its first parent, still hold.
    pub(crate) fn keeps_first_parents(&self) -> bool {
        self.parents.is_empty()
    }
}

impl Repository {
    /// This repository, where the history of a file follows only the first parent of each merge.
    /// Revisions keep their meaning, and no store is read or written.
    #[must_use]
    pub fn with_first_parents(&self) -> Self {
        self.with_view(|view| view.first_parent_only = true)
    }

    /// Like [`Repository::with_first_parents`], where commits have the parents that `grafts` gives
    /// them. Each of its lines holds the full ids of a commit and of its parents.
    #[must_use]
    pub fn with_grafts(&self, grafts: &[u8]) -> Self {
        self.with_parents(grafts.lines().filter_map(parse_line))
    }

    pub(crate) fn with_parents(
        &self,
        parents: impl IntoIterator<Item = (ObjectId, Vec<ObjectId>)>,
    ) -> Self {
        self.with_view(|view| view.parents.extend(parents))
    }

    fn with_view(&self, change: impl FnOnce(&mut View)) -> Self {
        let mut repository = self.clone();
        change(Arc::make_mut(repository.view.get_or_insert_default()));
        repository
    }
}
