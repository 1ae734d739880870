//! Requests that make no sense, or that would lose something.

use std::path::PathBuf;

/// Why a request is turned down. Nothing has changed. Paths in strings count from the project's top.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RequestError {
    /// A history would be moved to the path that it has.
    #[error("cannot move {0:?} onto itself")]
    OntoItself(String),
    /// A file would be moved into the store, which deletes what it does not know.
    #[error("{0:?} is inside the store")]
    InsideStore(String),
    /// A history would be moved to a path that another file has.
    #[error("{0:?} is another file")]
    OtherFile(String),
    /// There is nothing to forget under this path.
    #[error("the store has no history of {0}")]
    NothingStored(String),
    /// Forgetting this history would lose it.
    #[error("the store holds the only copy of {versions} version{} of {path}", if *versions == 1 { "" } else { "s" })]
    #[non_exhaustive]
    OnlyCopy {
        /// The file.
        path: String,
        /// How many versions it has.
        versions: u64,
    },
    /// A store names only the files beside it.
    #[error("{path:?} is outside the directory that holds {}", store.display())]
    #[non_exhaustive]
    OutsideStore {
        /// The file.
        path: String,
        /// The store's directory.
        store: PathBuf,
    },
    /// A store from before the repository has a history of the file, which would be overlooked.
    #[error("{path:?} has a history of its own")]
    #[non_exhaustive]
    OlderStore {
        /// The file.
        path: String,
        /// That store's directory.
        store: PathBuf,
    },
    /// The store knows a file in another directory by this name.
    #[error("the history of {name:?} in {} is that of {}", store.display(), file.display())]
    #[non_exhaustive]
    OtherHome {
        /// The history's name.
        name: String,
        /// The store's directory.
        store: PathBuf,
        /// The file that it belongs to.
        file: PathBuf,
    },
    /// A file's path is needed, and the project's top was named.
    #[error("the top of the project is no file's path")]
    TopIsNoFile,
    /// The store is to be filled, and the project was opened without one.
    #[error("index fills the store")]
    StoreIsOff,
    /// A diff was given more revisions than it has sides.
    #[error("a diff has at most two revisions")]
    TooManyRevisions,
    /// These two revisions share no commit.
    #[error("{0} and {1} have no merge base")]
    NoMergeBase(String, String),
    /// The range `A...B` was given for a committed or imported history.
    #[error("A...B needs a history from git")]
    SymmetricRange,
    /// This name lacks the colon between a revision and a path.
    #[error("expected REV:PATH, not '{0}'")]
    NoRevision(String),
    /// The list of patterns is empty.
    #[error("a search needs a pattern")]
    NoPattern,
    /// A pattern has a line end, and so could match nothing.
    #[error("a match lies within one line; search for one line of this text")]
    PatternOfSeveralLines,
    /// A log of lines was given no range.
    #[error("name some lines")]
    NoLines,
    /// A log of lines was given several revisions to start from.
    #[error("line numbers count in one revision; name only one to start from")]
    LinesOfSeveralRevisions,
    /// A blame was given several revisions to start from.
    #[error("a blame starts from one revision; name only one that is not excluded")]
    BlameOfSeveralRevisions,
    /// A blame in reverse was given no start, or several.
    #[error("a blame in reverse needs one start, as in START..END")]
    ReverseWithoutStart,
    /// A blame in reverse was given a date or contents.
    #[error("a blame in reverse takes no date and no contents")]
    ReverseWithLimits,
    /// A file is to be resolved, and git did not stop at it. The path is as it was given.
    #[error("git has no conflict in {}", .0.display())]
    NoConflict(PathBuf),
    /// Conflicts are to be resolved in a bare repository.
    #[error("a bare repository has no conflicts")]
    NoWorkTree,
}
