//! What can go wrong, and what is only worth a warning.

use std::fmt;
use std::io;
use std::path::PathBuf;

use crate::CommitHash;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a question about a repository has no answer. Every message is one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Neither the directory nor any above it is a git repository.
    #[error("not a git repository (nor is any parent directory): {}", .0.display())]
    NotARepository(PathBuf),
    /// The revision names nothing, or something that is not a commit.
    #[error("bad revision {revision:?}: {reason}")]
    #[non_exhaustive]
    BadRevision {
        /// The revision as it was given.
        revision: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The path leads out of the working tree.
    #[error("{0:?} is outside the repository")]
    OutsideRepository(PathBuf),
    /// The commit has nothing at the path.
    #[error("no such path {path:?} in commit {commit:.12}")]
    #[non_exhaustive]
    NoSuchPath {
        /// The path from the top of the repository.
        path: String,
        /// The commit that lacks it.
        commit: CommitHash,
    },
    /// The path names a directory.
    #[error("{0:?} is a directory, not a file")]
    Directory(String),
    /// The path names a submodule, whose files have their history in another repository.
    #[error("{0:?} is a submodule, not a file; run the command inside it")]
    Submodule(String),
    /// The history needs an object that the repository does not hold, and that may not be fetched.
    #[error("{kind} {id} is missing; `git fetch --refetch --no-filter` completes a partial clone")]
    #[non_exhaustive]
    MissingObject {
        /// `commit`, `tree` or `blob`.
        kind: &'static str,
        /// The object's name in hexadecimal.
        id: String,
    },
    /// An object is damaged, too large, or not of the kind that refers to it.
    #[error("cannot read object {id}: {reason}")]
    #[non_exhaustive]
    BadObject {
        /// The object's name in hexadecimal.
        id: String,
        /// What is wrong with it.
        reason: String,
    },
    /// Grafts or replace refs make a commit its own ancestor.
    #[error("commit {0} is its own ancestor; check the replace refs and grafts")]
    Cycle(CommitHash),
    /// The commit-graph's filters deny a change that a commit made.
    #[error("the commit-graph is damaged; delete it, or set core.commitGraph to false")]
    DamagedCommitGraph,
    /// Two versions of one file would have the same id in the weave.
    #[error("commits {0} and {1} start with the same 64 bits, so one weave cannot hold both")]
    Collision(CommitHash, CommitHash),
    /// Some other part of the repository, such as its configuration or index, cannot be read.
    #[error("cannot {action}: {reason}")]
    #[non_exhaustive]
    Repository {
        /// What was being done.
        action: String,
        /// Why it failed.
        reason: String,
    },
    /// The operating system refused a thread.
    #[error("cannot start a thread")]
    Thread(#[source] io::Error),
    /// A version cannot be folded into the weave.
    #[error(transparent)]
    Engine(#[from] weave_engine::Error),
    /// The store failed where the work cannot go on without it.
    #[error(transparent)]
    Store(#[from] weave_store::Error),
}

impl Error {
    /// Returns a function that turns the cause of a failed `action` into an error.
    pub(crate) fn during<E: std::error::Error>(
        action: impl fmt::Display,
    ) -> impl FnOnce(E) -> Self {
        move |cause| Self::Repository { action: action.to_string(), reason: describe(&cause) }
    }

    pub(crate) fn bad_revision(revision: &[u8], reason: impl Into<String>) -> Self {
        Self::BadRevision { revision: lossy(revision), reason: reason.into() }
    }

    pub(crate) fn bad_object(id: &gix::oid, reason: impl fmt::Display) -> Self {
        Self::BadObject { id: id.to_string(), reason: reason.to_string() }
    }
}

/// Trouble with the store. The answer is right all the same, but may have come more slowly.
#[derive(Debug)]
#[non_exhaustive]
pub enum Warning {
    /// The stored history was damaged, and has been built again from the repository.
    Rebuilt(weave_store::Error),
    /// The store cannot be read, for instance because it has a newer format. It was left alone.
    NotRead(weave_store::Error),
    /// The store cannot be written.
    NotWritten(weave_store::Error),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cause, outcome) = match self {
            Self::Rebuilt(cause) => (cause, "rebuilt the history from git"),
            Self::NotRead(cause) => (cause, "answering without the store"),
            Self::NotWritten(cause) => (cause, "the history is not stored"),
        };
        write!(f, "{}; {outcome}", describe(cause))
    }
}

impl std::error::Error for Warning {}

/// An error and its causes on one line.
pub(crate) fn describe(error: &dyn std::error::Error) -> String {
    let mut line = error.to_string();
    for cause in std::iter::successors(error.source(), |cause| cause.source()) {
        let cause = cause.to_string();
        if !line.contains(&cause) {
            line = format!("{line}: {cause}");
        }
    }
    line.replace('\n', " ")
}

/// A repository path as text for a message.
pub(crate) fn lossy(path: &[u8]) -> String {
    String::from_utf8_lossy(path).into_owned()
}
