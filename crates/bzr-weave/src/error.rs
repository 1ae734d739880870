//! What can go wrong, and how it is worded.

use std::fmt;

use bstr::ByteSlice;

use crate::Sha1;

/// Why a weave could not be read, queried, extended or converted.
///
/// Messages escape what they quote from a file, so they are safe to show on a terminal.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The first line is not that of a v5 weave.
    #[error("line 1: {reason}")]
    #[non_exhaustive]
    WrongFormat {
        /// What the file seems to be instead. The wording may change.
        reason: String,
    },
    /// The file starts as a v5 weave, then breaks a rule of the format.
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// The line of the file that breaks the rule, counted from 1.
        line: usize,
        /// What was expected, and what was found. The wording may change.
        reason: String,
    },
    /// A version's text does not have the SHA-1 that the file records for it.
    #[error(
        "line {line}: version {} is damaged: its text has SHA-1 {actual}, \
         but the file records {recorded}",
        Quoted(name)
    )]
    #[non_exhaustive]
    ChecksumMismatch {
        /// The name of the version.
        name: Vec<u8>,
        /// The line of the file that holds the SHA-1, counted from 1.
        line: usize,
        /// The SHA-1 in the file.
        recorded: Sha1,
        /// The SHA-1 of the text that the body yields.
        actual: Sha1,
    },
    /// No version has this name.
    #[error("the weave has no version named {}", Quoted(name))]
    #[non_exhaustive]
    UnknownVersion {
        /// The name that was asked for.
        name: Vec<u8>,
    },
    /// The name of a new version is taken.
    #[error("version {} exists with other parents or another text; use a new name", Quoted(name))]
    #[non_exhaustive]
    VersionExists {
        /// The name.
        name: Vec<u8>,
    },
    /// With this name for a new version, Breezy could not read the file.
    #[error("{} cannot name a version: {reason}", Quoted(name))]
    #[non_exhaustive]
    InvalidName {
        /// The name.
        name: Vec<u8>,
        /// What is wrong with it. The wording may change.
        reason: &'static str,
    },
    /// The weave is, or would become, a file of 4 GiB or more.
    #[error("a weave must be smaller than 4 GiB")]
    TooLarge,
    /// A token-level history refused a version, or lacks one.
    #[cfg(feature = "columnar")]
    #[error(transparent)]
    History(#[from] weave_engine::Error),
}

impl Error {
    /// Returns the line of the file that the error is about, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        match self {
            Self::WrongFormat { .. } => Some(1),
            Self::Malformed { line, .. } | Self::ChecksumMismatch { line, .. } => Some(*line),
            _ => None,
        }
    }
}

/// Bytes from outside, fit for a message: quoted, escaped and of bounded length.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Long enough for a Bazaar revision id, which holds an email address.
        const SHOWN: usize = 120;
        let (shown, rest) = self.0.split_at(self.0.len().min(SHOWN));
        write!(f, "{:?}{}", shown.as_bstr(), if rest.is_empty() { "" } else { "…" })
    }
}
