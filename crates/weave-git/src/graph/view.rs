//! Seeing commits with other parents than they have, or files as their `textconv` shows them.

use std::sync::Arc;

use gix::ObjectId;
use gix::bstr::ByteSlice;
use rapidhash::RapidHashMap;

use crate::Repository;
use crate::error::{Error, Result};
use crate::graph::grafts::parse_line;
use crate::settings::saved::plain_text;

/// A change that holds for one question. A history in it is never stored.
#[derive(Clone, Default)]
pub(crate) struct View {
    parents: RapidHashMap<ObjectId, Vec<ObjectId>>,
    pub(super) first_parent_only: bool,
    converts_text: bool,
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
    ///
    /// # Errors
    ///
    /// If a line holds anything else, and is no comment.
    pub fn with_grafts(&self, grafts: &[u8]) -> Result<Self> {
        let grafts = plain_text(grafts);
        let lines = grafts.lines().zip(1..);
        let lines = lines.filter(|(line, _)| !matches!(line.trim_ascii(), [] | [b'#', ..]));
        let parse = |(line, number): (&[u8], usize)| {
            parse_line(line).ok_or_else(|| Error::Repository {
                action: "read the grafts".into(),
                reason: format!("line {number} must hold full commit ids, with one space between"),
            })
        };
        Ok(self.with_parents(lines.map(parse).collect::<Result<Vec<_>>>()?))
    }

    /// Like [`Repository::with_first_parents`], where each version of a file is what the `textconv`
    /// command of its diff driver makes of it. That runs the command once for each.
    #[must_use]
    pub fn with_textconv(&self) -> Self {
        self.with_view(|view| view.converts_text = true)
    }

    pub(crate) fn converts_text(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.converts_text)
    }

    pub(crate) fn with_parents(
        &self,
        parents: impl IntoIterator<Item = (ObjectId, Vec<ObjectId>)>,
    ) -> Self {
        self.with_view(|view| view.parents.extend(parents))
    }

    pub(super) fn with_view(&self, change: impl FnOnce(&mut View)) -> Self {
        let mut repository = self.clone();
        change(Arc::make_mut(repository.view.get_or_insert_default()));
        repository
    }
}
