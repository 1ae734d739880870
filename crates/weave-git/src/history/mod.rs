//! Walking a file's history, and keeping it current in a store.
//!
//! A query starts in [`file_history`]. [`refresh`] loads what the store has, [`walk`] finds the
//! versions that it lacks, one [`step`] at a time, and [`fold`] adds them. [`index`] does the same
//! for many files, after one [`survey`] of all commits.

pub(crate) mod boundary;
mod converted;
pub(crate) mod earlier;
pub(crate) mod file_history;
pub(crate) mod fold;
pub(crate) mod index;
pub(crate) mod note;
pub(crate) mod promised;
pub(crate) mod refresh;
pub(crate) mod rename;
pub(crate) mod step;
pub(crate) mod survey;
mod walk;
