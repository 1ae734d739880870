//! The full name of a commit.

use std::fmt;
use std::str::FromStr;

use gix::ObjectId;

use crate::error::{Error, Result};

/// A commit's SHA-1 or SHA-256 name. It displays as hexadecimal, and `{:.7}` shortens it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CommitHash(pub(crate) ObjectId);

impl CommitHash {
    /// Takes a binary name, which has 20 or 32 bytes.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        gix::oid::try_from_bytes(bytes).ok().map(|id| Self(id.to_owned()))
    }

    /// The binary name, as in [`weave_engine::Commit::hash`].
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

impl FromStr for CommitHash {
    type Err = Error;

    /// Parses a full name in hexadecimal.
    fn from_str(hex: &str) -> Result<Self> {
        let id = ObjectId::from_hex(hex.as_bytes());
        id.map(Self).map_err(|_| Error::bad_revision(hex.as_bytes(), "it is not a full hash"))
    }
}

impl fmt::Display for CommitHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string())
    }
}

impl fmt::Debug for CommitHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
