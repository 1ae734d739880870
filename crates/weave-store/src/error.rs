//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use crate::{Kind, format};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a store could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file of the store could not be read.
    #[error("cannot read {}", file.display())]
    #[non_exhaustive]
    Read {
        /// The file or directory.
        file: PathBuf,
        /// What the system said.
        source: io::Error,
    },

    /// The store could not be written, for instance because it is read-only or the disk is full.
    /// It can still be read.
    #[error("cannot write {}", file.display())]
    #[non_exhaustive]
    Write {
        /// The file or directory.
        file: PathBuf,
        /// What the system said.
        source: io::Error,
    },

    /// The store was written by a newer release. This one neither reads nor writes it.
    #[error(
        "the store {} has format {found}, and this weave knows only format {}; upgrade weave",
        dir.display(),
        format::VERSION
    )]
    #[non_exhaustive]
    NewerFormat {
        /// The store's directory.
        dir: PathBuf,
        /// The version of its format.
        found: u64,
    },

    /// The directory has a `format` file that no release wrote.
    #[error(
        "{} does not name a store format; if the directory is a weave store, delete that file",
        file.display()
    )]
    #[non_exhaustive]
    UnknownFormat {
        /// The `format` file.
        file: PathBuf,
    },

    /// A segment of one history is missing or damaged. Other histories are not affected.
    #[error("the history of {path} is damaged: segment {}: {cause}", file.display())]
    #[non_exhaustive]
    DamagedSegment {
        /// Whether the history can be rebuilt.
        kind: Kind,
        /// The path whose history it is, with any invalid UTF-8 replaced.
        path: String,
        /// The segment's file.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },

    /// A log is damaged. Publishing replaces a log of derived histories, and
    /// [`Store::repair`](crate::Store::repair) rebuilds that of the originals.
    #[error("{} is damaged: {cause}", file.display())]
    #[non_exhaustive]
    DamagedLog {
        /// The kind of the histories that the log lists.
        kind: Kind,
        /// The log's file.
        file: PathBuf,
        /// What is wrong with it.
        cause: String,
    },

    /// A memo is damaged. It counts as absent, and `gc` or a repair deletes it.
    #[error("the memo {} is damaged", file.display())]
    #[non_exhaustive]
    DamagedMemo {
        /// The memo's file.
        file: PathBuf,
    },

    /// An import would overwrite the original history of this path.
    #[error("the store already has a history of {0}")]
    Exists(String),

    /// There is no original history of this path to rename.
    #[error("the store has no committed or imported history of {0}")]
    NoOriginal(String),

    /// An [`Update`](crate::Update) was asked to change the original history of this path.
    #[error("the history of {0} is an original, which only a commit or an import changes")]
    NotDerived(String),

    /// No version of the history has this name.
    #[error("unknown revision '{0}'")]
    UnknownRevision(String),

    /// The ids of several versions start with this prefix.
    #[error("the revision '{0}' is ambiguous; give more digits")]
    AmbiguousRevision(String),

    /// A history could not be compressed.
    #[error("cannot compress the history: {0}")]
    Compress(String),

    /// The engine refused a new version, or a history that a newer release packed.
    #[error(transparent)]
    Engine(#[from] weave_engine::Error),
}

impl Error {
    /// Whether this is damage to derived data, which building the history again and publishing it
    /// with [`Update::new`](crate::Update::new) cures.
    pub fn is_rebuildable(&self) -> bool {
        self.damaged_kind() == Some(Kind::Derived)
    }

    pub(crate) fn damaged_kind(&self) -> Option<Kind> {
        match self {
            Self::DamagedSegment { kind, .. } | Self::DamagedLog { kind, .. } => Some(*kind),
            Self::DamagedMemo { .. } => Some(Kind::Derived),
            _ => None,
        }
    }

    pub(crate) fn read(file: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Read { file: file.into(), source }
    }

    pub(crate) fn write(file: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Write { file: file.into(), source }
    }
}

/// A path or a name, for a message.
pub(crate) fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
