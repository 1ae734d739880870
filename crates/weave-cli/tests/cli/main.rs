//! The `weave` binary, run as a user runs it, with real git as the oracle.

mod alignment;
mod asl;
mod blame;
mod blame_places;
mod blame_scope;
mod blob;
mod bzr;
mod diff;
mod earlier_lives;
mod endings;
mod exchange;
#[cfg(unix)]
mod files;
mod fixture;
mod folding;
mod follow;
mod functions;
mod gaps;
mod grep_all;
mod grep_places;
#[cfg(unix)]
mod guide;
mod ignore_lists;
mod imported;
mod index;
mod log;
mod log_options;
mod lsp;
mod merge;
mod originals;
mod owners;
mod places;
mod random;
mod reading;
mod resolve;
#[cfg(unix)]
mod resolve_signals;
mod rwv1;
mod settings;
mod stand_in;
mod store;
mod trees;
mod usage;
