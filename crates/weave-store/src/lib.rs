#![doc = include_str!("../README.md")]

mod access;
mod catalog;
mod disk;
mod entry;
mod error;
mod format;
mod gc;
mod memo;
mod original;
mod repair;
mod replayed;
mod revision;
mod segment;
mod shelf;
mod store;
#[cfg(test)]
mod tests;
mod transaction;
mod update;
mod verify;

pub use access::Access;
pub use entry::{Entry, Kind};
pub use error::{Error, Result};
pub use gc::Effort;
pub use original::{Draft, VersionHash};
pub use repair::{Loss, Repair};
pub use revision::resolve;
pub use store::Store;
pub use update::Update;
pub use verify::Report;
