//! From the names of branches, tags and other revisions to commits.

mod decorations;
mod reftable;
pub(crate) mod revision;
