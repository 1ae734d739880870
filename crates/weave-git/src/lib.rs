#![doc = include_str!("../README.md")]

mod changes;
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
pub use hash::CommitHash;
pub use history::file_history::FileHistory;
pub use history::index::{IndexReport, Progress};
pub use open::GitOptions;
pub use repository::Repository;
pub use settings::commit_list::parse_commit_list;
pub use settings::mailmap::Mailmap;
pub use settings::pathspec::Pathspec;
pub use weave_engine::FileMode;
pub use work_tree::file::{WorkingFile, WorkingOptions};

// The means by which `weave-project` answers. They are no promise: ask that crate.
#[doc(hidden)]
pub use self::{
    changes::{BinaryRules, Contents, Snapshot, TagDetails, TreeChange, TreeFile},
    graph::reader::{CommitReader, OldFile, WholeCommit},
    history::boundary::{Boundary, FileRange},
    history::earlier::Vacancy,
    past::{Past, life::Life, life::PastFile},
    settings::algorithm::{split_stored_name, stored_name},
    settings::config::global_config,
    settings::driver::{DiffDriver, Textconv},
    work_tree::{stage::Staging, stopped::SidePast, unmerged::UnmergedFile},
};
