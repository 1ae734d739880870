//! What can go wrong.

use std::io;
use std::path::PathBuf;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a log could not be read or written. The caller knows which log, and adds its name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The storage or the stream failed.
    #[error(transparent)]
    Io(#[from] io::Error),

    /// The bytes do not start with the expected magic.
    #[error("not an ASL log: it does not start with \"{}\"", expected.escape_ascii())]
    #[non_exhaustive]
    Magic {
        /// The magic that the reader was told to expect.
        expected: [u8; 8],
    },

    /// The log's creation was interrupted, or is still under way. It holds no records, and a
    /// writer starts it afresh.
    #[error("the log has no complete header, and so no records")]
    TornHeader,

    /// The log is in a version of the format other than 1.
    #[error("the log has version {0}, and only version 1 is supported")]
    Version(u16),

    /// The header has flags that this crate does not know, and which may change the layout.
    #[error("the header has the unknown flags {0:#06x}")]
    Flags(u16),

    /// The header's size is below 32, or takes in records, or reaches past the end of the log.
    #[error("the header is damaged or cut short: it cannot be {0} bytes long, as it claims")]
    HeaderSize(u32),

    /// The log is bad in a way that an interrupted write does not explain.
    #[error("the log is damaged at offset {offset}: {fault}")]
    #[non_exhaustive]
    Damaged {
        /// Where the bad record or footer starts.
        offset: u64,
        /// What is wrong there.
        fault: Fault,
    },

    /// Another writer holds the lock.
    #[error("another writer has the log open")]
    Locked,

    /// An entry's id is not above the last one, or no such id is left.
    #[error("record ids must increase, and the last one is {last}")]
    #[non_exhaustive]
    IdNotIncreasing {
        /// The id of the record before the entry.
        last: u64,
    },

    /// A [`Body::Custom`](crate::Body::Custom) has one of the types 0 to 3.
    #[error("record type {0} is reserved; custom types start at 4096")]
    ReservedKind(u32),

    /// A payload does not fit the format's 32-bit size field.
    #[error("a payload of {0} bytes is too large: a record holds less than 4 GiB")]
    TooLarge(usize),

    /// The writer cannot vouch for the end of the log after an earlier failure.
    #[error("an earlier write or sync failed; open the log again to go on")]
    Poisoned,

    /// The bytes about to be cut could not be saved, so the log was left as it was.
    #[error("cannot keep the end of the log in {}", path.display())]
    #[non_exhaustive]
    SideFile {
        /// The file that was to hold them.
        path: PathBuf,
        /// Why it could not be written.
        source: io::Error,
    },
}

/// Why the bytes at some offset are not the next record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The log ends before the record does.
    #[error("the record reaches past the end of the log")]
    Incomplete,
    /// The record's type and size are both zero, as in space that was never written.
    #[error("there are zeros in place of a record")]
    Blank,
    /// The payload's size is wrong for the record's type, or leaves no room for the checksum.
    #[error("the payload size is wrong for the record's type")]
    Size,
    /// The record does not match its checksum.
    #[error("the record does not match its checksum")]
    Checksum,
    /// The record's id is not above the one before it.
    #[error("the record's id is not above the one before it")]
    Order,
    /// The footer's checksum is wrong. In a log without per-record checksums, the cause can be
    /// anywhere before it.
    #[error("the log does not match the checksum in its footer")]
    FooterChecksum,
    /// The footer's record count is wrong.
    #[error("the footer has the wrong record count")]
    FooterCount,
}
