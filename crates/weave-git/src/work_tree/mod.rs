//! The working tree and the index: paths as users type them, and what is not committed yet.

mod clean;
pub(crate) mod file;
mod mode;
mod path;
mod submodule;
pub(crate) mod unmerged;
