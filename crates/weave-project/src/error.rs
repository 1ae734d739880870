//! What can go wrong, and what is only worth a warning.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use bstr::ByteSlice;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a question has no answer. A message and those of its sources make one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The directory has no place for histories.
    #[error("{} is in no git repository and has no .weave store", .0.display())]
    NoStore(PathBuf),
    /// The repository's owner could not clear away what another user wrote in its store, nor is
    /// that store to be believed.
    #[error("the repository belongs to another user; list it in git's safe.directory")]
    Untrusted,
    /// Only git's commits can answer this.
    #[error("{0} needs a git repository")]
    NeedsGit(&'static str),
    /// The path leads out of the project.
    #[error("{} is outside {}", path.display(), top.display())]
    #[non_exhaustive]
    Outside {
        /// The path as it was given.
        path: PathBuf,
        /// The top of the project.
        top: PathBuf,
    },
    /// Nothing was committed or imported under this path.
    #[error("the store has no history of {0:?}")]
    NoHistory(String),
    /// The revision has no file at this path.
    #[error("no such path {0:?}")]
    NoSuchPath(String),
    /// A revision names nothing in a committed or imported history.
    #[error("in the history of {path:?}")]
    #[non_exhaustive]
    Revision {
        /// The file's path from the top of the project.
        path: String,
        /// What is wrong with the revision.
        source: weave_store::Error,
    },
    /// What was named as a fix has no change to look for.
    #[error("cannot take '{fix}' for a fix: {reason}")]
    #[non_exhaustive]
    BadFix {
        /// The commit or the range, as it was given.
        fix: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A place is not in its revision, or its file cannot be followed.
    #[error("{reason}")]
    #[non_exhaustive]
    BadPlace {
        /// What is wrong.
        reason: String,
    },
    /// A search pattern is not a regular expression.
    #[error("bad pattern '{pattern}': {reason}")]
    #[non_exhaustive]
    Pattern {
        /// The pattern as it was given.
        pattern: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A file cannot be read, or does not hold what it should.
    #[error("cannot read {}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// Why not.
        source: Box<dyn std::error::Error + Send + Sync>,
    },
    /// The request makes no sense here, or would lose something.
    #[error(transparent)]
    Request(#[from] crate::RequestError),
    /// The same, for a reason that only its message tells.
    #[error("{0}")]
    Refused(String),
    /// A range of lines is malformed, or selects nothing.
    #[error(transparent)]
    Render(#[from] weave_render::Error),
    /// The repository cannot answer.
    #[error(transparent)]
    Git(#[from] weave_git::Error),
    /// The store cannot answer.
    #[error(transparent)]
    Store(#[from] weave_store::Error),
    /// A version does not fit in the history.
    #[error(transparent)]
    Engine(#[from] weave_engine::Error),
}

impl Error {
    /// The message and those of its sources, as one line.
    pub fn with_causes(&self) -> String {
        let causes =
            std::iter::successors(Some(self as &dyn std::error::Error), |each| each.source());
        Vec::from_iter(causes.map(ToString::to_string)).join(": ")
    }

    /// Returns a function that turns the reason why `path` cannot be read into an error.
    pub(crate) fn reading<E>(path: &Path) -> impl FnOnce(E) -> Self
    where
        E: std::error::Error + Send + Sync + 'static,
    {
        move |source| Self::Read { path: path.to_owned(), source: source.into() }
    }
}

/// Whether reading failed only because there is no file there.
pub(crate) fn is_absent(error: &io::Error) -> bool {
    use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
    matches!(error.kind(), NotFound | IsADirectory | NotADirectory)
}

/// Something that the user should hear of, although there is an answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum Warning {
    /// The store cannot be opened, so the history was built from git and not kept.
    NoStore(Error),
    /// The stored history could not be read or written.
    Git(weave_git::Warning),
    /// What was stored is hidden by the history that git has of the same path.
    Tracked(Vec<u8>),
    /// The history was last stored as that of this file, in another directory.
    OtherHome(PathBuf),
    /// What was imported under this path shares no version with the history that it joined.
    Unrelated(Vec<u8>),
    /// The history from git of this path is deleted, and its original one is not.
    OriginalKept(Vec<u8>),
    /// The history of this path has moved, and its working file could not.
    NotMoved(Vec<u8>, io::Error),
    /// The files that had this path before may be missing from the answer.
    NoEarlierLives(Error),
    /// The history of a side cannot be read, so its conflicts were judged by their texts alone.
    NoPast(Error),
    /// The working file at this path has changed, and lines were counted in `HEAD`.
    LinesOfCommit(Vec<u8>),
    /// The file at this path is gone, and lines were counted in its last version.
    LinesOfDeleted(Vec<u8>, weave_git::CommitHash),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoStore(error) => {
                write!(f, "{}; answering without the store", error.with_causes())
            }
            Self::Git(warning) => warning.fmt(f),
            Self::NoEarlierLives(error) => {
                write!(f, "{}; what had this path before is left out", error.with_causes())
            }
            Self::NoPast(error) => write!(f, "{}; merging without history", error.with_causes()),
            Self::LinesOfCommit(path) => {
                write!(
                    f,
                    "{} has uncommitted changes, and its lines count as in HEAD",
                    path.as_bstr()
                )
            }
            Self::LinesOfDeleted(path, commit) => write!(
                f,
                "{commit:.12} took {} away, so its lines count as they were before",
                path.as_bstr()
            ),
            Self::Tracked(path) => write!(
                f,
                "git tracks {}, so other commands reach this history only by id",
                path.as_bstr()
            ),
            Self::OtherHome(file) => {
                write!(f, "until now, this was the history of {}", file.display())
            }
            Self::Unrelated(path) => write!(
                f,
                "the import shares no version with the history that {} had; it now has both",
                path.as_bstr()
            ),
            Self::OriginalKept(path) => {
                write!(f, "{} keeps its committed or imported history", path.as_bstr())
            }
            Self::NotMoved(path, cause) => {
                write!(f, "the history of {} has moved, but not the file: {cause}", path.as_bstr())
            }
        }
    }
}

impl std::error::Error for Warning {}

/// A path from the project's top, as text for a message.
pub(crate) fn lossy(path: &[u8]) -> String {
    path.to_str_lossy().into_owned()
}
