//! What can go wrong, and where.

use std::ops::Range;
use std::{fmt, io};

use crate::Codec;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, with its place in the container if it has one.
///
/// It displays as `block 2 at offset 8211: unknown branch 7; expected 0 to 3`.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    block: Option<u32>,
    offset: Option<u64>,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The block at fault, counted from 0.
    pub fn block(&self) -> Option<u32> {
        self.block
    }

    /// The offset in the container of the block's record, or else of the bytes at fault.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    pub(crate) fn read(cause: io::Error) -> Self {
        ErrorKind::Read(cause).into()
    }

    pub(crate) fn write(cause: io::Error) -> Self {
        ErrorKind::Write(cause).into()
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, block: None, offset: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.block, self.offset) {
            (Some(block), Some(offset)) => write!(f, "block {block} at offset {offset}: ")?,
            (None, Some(offset)) => write!(f, "at offset {offset}: ")?,
            (_, None) => {}
        }
        self.kind.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.kind.source()
    }
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The reader failed.
    #[error("cannot read the input")]
    Read(#[source] io::Error),
    /// The writer failed, or there is no memory for the output.
    #[error("cannot write the output")]
    Write(#[source] io::Error),

    /// The encoder has no codec to race.
    #[error("no codec is selected; choose at least one")]
    NoCodecs,
    /// No codec has this name.
    #[error("unknown codec {0:?}; expected zlib, mo, bz2 or lzma")]
    UnknownCodec(String),
    /// The codec has no such level.
    #[error(
        "{0} has no level {1}; expected {min} to {max}",
        min = .0.levels().start(),
        max = .0.levels().end()
    )]
    Level(Codec, u32),
    /// The encoder, or a header, asks for this unsupported block size.
    #[error("a block size of {0} bytes is not supported; expected 1 KiB to 64 MiB")]
    BlockSize(u64),
    /// The input has more blocks than a header can count.
    #[error("the input needs 2^32 blocks or more; choose a larger block size")]
    TooManyBlocks,
    /// This range is reversed, or ends after content of this length.
    #[error("the range {0:?} is not within the {1} bytes of content")]
    Range(Range<u64>, u64),

    /// The input does not start with [`MAGIC`](crate::MAGIC).
    #[error("wrong magic; an RWV1 container starts with \"RWV1\"")]
    Magic,
    /// The header has this version, which is not 1.
    #[error("unsupported version {0}; expected 1")]
    Version(u8),
    /// The header has these flags, of which some are reserved.
    #[error("reserved flags are set in {0:#04x}; only bit 0 is defined")]
    ReservedFlags(u8),
    /// The input ends before the container does.
    #[error("truncated: the {part} needs {needed} bytes, but only {found} remain")]
    #[non_exhaustive]
    Truncated {
        /// The name of the incomplete part.
        part: &'static str,
        /// Its length.
        needed: u64,
        /// How much of it is there.
        found: u64,
    },
    /// The input goes on after the last block.
    #[error("trailing bytes after the last block")]
    TrailingBytes,
    /// A block has this branch id, which names no [`Codec`].
    #[error("unknown branch {0}; expected 0 to 3")]
    UnknownBranch(u8),
    /// A block declares more content than the block size allows, or an absurdly long payload.
    #[error("the declared {field} length of {declared} bytes exceeds the limit of {limit}")]
    #[non_exhaustive]
    Oversized {
        /// Which length: `raw` or `payload`.
        field: &'static str,
        /// The length in the record.
        declared: u32,
        /// The most that it may be.
        limit: u32,
    },
    /// A payload holds more than its block declares.
    #[error("wrong length: the payload inflates past the declared {declared} bytes")]
    #[non_exhaustive]
    TooLong {
        /// The raw length in the record.
        declared: usize,
    },
    /// A payload holds less than its block declares.
    #[error("wrong length: the payload decodes to {decoded} bytes, not the declared {declared}")]
    #[non_exhaustive]
    TooShort {
        /// The raw length in the record.
        declared: usize,
        /// The length of what the payload holds.
        decoded: usize,
    },
    /// A payload breaks its codec's format, or fails its codec's checksum.
    #[error("corrupt {codec} payload: {reason}")]
    #[non_exhaustive]
    Corrupt {
        /// The codec that refused it.
        codec: Codec,
        /// Why, in words that may change.
        reason: String,
    },
    /// An MO token stream uses this token, which its dictionary lacks.
    #[error("unknown MO token {0}: the dictionary does not define it")]
    UnknownToken(u8),
    /// An MO dictionary defines this token twice.
    #[error("repeated MO token {0}: the dictionary defines it twice")]
    RepeatedToken(u8),
    /// An MO token stream ends between a literal marker and its byte.
    #[error("dangling literal marker at the end of the MO token stream")]
    DanglingLiteral,
    /// Every block decodes, but not to the content that the header promises.
    #[error(
        "SHA-256 mismatch: the header has {}, but the content has {}",
        hex::encode(.expected),
        hex::encode(.actual)
    )]
    #[non_exhaustive]
    Sha256Mismatch {
        /// The hash in the header.
        expected: [u8; 32],
        /// The hash of the decoded content.
        actual: [u8; 32],
    },
}

impl ErrorKind {
    pub(crate) fn truncated(part: &'static str, needed: usize, found: usize) -> Self {
        Self::Truncated { part, needed: needed as u64, found: found as u64 }
    }

    pub(crate) fn at(self, offset: u64) -> Error {
        Error { kind: self, block: None, offset: Some(offset) }
    }

    pub(crate) fn in_block(self, block: u32, offset: u64) -> Error {
        Error { kind: self, block: Some(block), offset: Some(offset) }
    }
}
