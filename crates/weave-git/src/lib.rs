#![doc = include_str!("../README.md")]

mod abbreviation;
mod bloom;
mod commit;
mod commit_graph;
mod commit_list;
mod commits;
mod error;
mod file_history;
mod fold;
mod grafts;
mod hash;
mod index;
mod mailmap;
mod mapped;
mod merge_base;
mod note;
mod objects;
mod refresh;
mod reftable;
mod rename;
mod repository;
mod revision;
mod step;
mod survey;
mod tree;
mod walk;
mod work_tree;

pub use commit_list::parse_commit_list;
pub use error::{Error, Warning};
pub use file_history::FileHistory;
pub use hash::CommitHash;
pub use index::{IndexReport, Progress};
pub use mailmap::Mailmap;
pub use repository::Repository;
