//! The graph of commits: each one's parents and tree, as grafts and replace refs leave them.

mod bloom;
mod commit_graph;
pub(crate) mod commits;
pub(crate) mod grafts;
mod later;
mod lookahead;
mod merge_base;
pub(crate) mod range;
pub(crate) mod reader;
pub(crate) mod view;
