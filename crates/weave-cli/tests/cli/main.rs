//! The `weave` binary, run as a user runs it, with real git as the oracle.

mod asl;
mod blame;
mod blob;
mod bzr;
mod diff;
mod endings;
mod exchange;
#[cfg(unix)]
mod files;
mod fixture;
mod ignore_lists;
mod follow;
mod imported;
mod index;
mod log;
mod merge;
mod originals;
mod reading;
mod rwv1;
mod store;
mod usage;
