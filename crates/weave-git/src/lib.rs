#![doc = include_str!("../README.md")]

mod error;
mod graph;
mod hash;
mod history;
mod objects;
mod open;
mod past;
mod refs;
mod repository;
mod settings;
mod work_tree;

pub use error::{Error, Result, Warning};
pub use graph::reader::{CommitReader, OldFile, WholeCommit};
pub use hash::CommitHash;
pub use history::boundary::{Boundary, FileRange};
pub use history::file_history::FileHistory;
pub use history::index::{IndexReport, Progress};
pub use open::GitOptions;
// The means of `weave-project`'s questions about many files. They are no promise.
#[doc(hidden)]
pub use past::{Past, life::Life, life::PastFile};
pub use repository::Repository;
pub use settings::commit_list::parse_commit_list;
pub use settings::driver::{DiffDriver, Textconv};
pub use settings::mailmap::Mailmap;
pub use settings::pathspec::Pathspec;
pub use weave_engine::FileMode;
pub use work_tree::file::{WorkingFile, WorkingOptions};
pub use work_tree::unmerged::UnmergedFile;
