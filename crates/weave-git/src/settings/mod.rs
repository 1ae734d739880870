//! What users set: git's configuration and environment, the mailmap, and lists of commits.

pub(crate) mod algorithm;
mod attributes;
pub(crate) mod commit_list;
pub(crate) mod config;
pub(crate) mod driver;
pub(crate) mod environment;
pub(crate) mod installation;
pub(crate) mod mailmap;
pub(crate) mod pathspec;
pub(crate) mod saved;
pub(crate) mod worktree;
