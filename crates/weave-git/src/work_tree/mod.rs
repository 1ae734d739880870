//! The working tree and the index: paths as users type them, and what is not committed yet.

mod clean;
pub(crate) mod file;
mod index_file;
mod mode;
mod path;
pub(crate) mod stage;
pub(crate) mod stopped;
mod submodule;
pub(crate) mod unmerged;
