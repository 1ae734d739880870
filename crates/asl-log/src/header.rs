//! The header that starts a log.

use std::mem::offset_of;

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{Error, Result, search};

/// The first eight bytes of a log, unless its writer chose others.
pub const MAGIC: [u8; 8] = *b"ASLLOG01";

const VERSION: u16 = 1;

/// The flag that says that every payload starts with a checksum.
const CHECKSUMS: u16 = 1;

/// The header that starts a log.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(alias = "LogHeader")]
pub struct Header(Wire);

#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct Wire {
    magic: [u8; 8],
    version: U16,
    flags: U16,
    size: U32,
    snapshots: [U64; 2],
}

impl Header {
    /// The size of the fields that version 1 defines.
    pub(crate) const LEN: usize = size_of::<Wire>();
    /// Where the first and last snapshot lie: the only bytes that a writer ever overwrites.
    pub(crate) const SNAPSHOTS_AT: u64 = offset_of!(Wire, snapshots) as u64;

    pub(crate) fn new(magic: [u8; 8], checksums: bool) -> Self {
        Self(Wire {
            magic,
            version: VERSION.into(),
            flags: if checksums { CHECKSUMS.into() } else { U16::ZERO },
            size: (Self::LEN as u32).into(),
            snapshots: [U64::ZERO; 2],
        })
    }

    /// Reads the fixed fields. `log` is the whole log, or more than `LEN` bytes of it.
    pub(crate) fn parse(log: &[u8], magic: [u8; 8]) -> Result<Self> {
        if !log.iter().zip(&magic).all(|(found, expected)| found == expected) {
            // A writer syncs the header before any record, so a longer run of zeros is no crash.
            let unwritten = log.len() <= Self::LEN && log.iter().all(|&byte| byte == 0);
            return Err(if unwritten {
                Error::TornHeader
            } else {
                Error::Magic { expected: magic }
            });
        }
        let (wire, _) = Wire::read_from_prefix(log).map_err(|_| Error::TornHeader)?;
        let header = Self(wire);
        match (header.version(), wire.flags.get() & !CHECKSUMS) {
            (VERSION, 0) => Ok(header),
            (VERSION, unknown) => Err(Error::Flags(unknown)),
            (other, _) => Err(Error::Version(other)),
        }
    }

    /// How many bytes of the log [`Self::records_start`] looks at.
    pub(crate) fn lookahead(&self) -> usize {
        (self.size() as usize).saturating_add(4096)
    }

    /// Where the records of `log` start.
    pub(crate) fn records_start(&self, log: &[u8]) -> Result<usize> {
        let size = self.size() as usize;
        let seen = &log[..log.len().min(self.lookahead())];
        // No checksum covers the size until there is a footer. Were it to grow by accident, the
        // first records would pass for an extension of the header and vanish.
        let hides_a_record = || size > Self::LEN && search::starts_intact(&seen[Self::LEN..]);
        if !(Self::LEN..=log.len()).contains(&size) || hides_a_record() {
            return Err(Error::HeaderSize(self.size()));
        }
        Ok(size)
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    pub(crate) fn magic(&self) -> [u8; 8] {
        self.0.magic
    }

    /// The version of the format, which is 1 in every log that this crate opens.
    pub fn version(&self) -> u16 {
        self.0.version.get()
    }

    /// Whether each record carries its own checksum.
    pub fn has_checksums(&self) -> bool {
        self.0.flags.get() & CHECKSUMS != 0
    }

    /// The header's size in bytes: 32, or more if it has fields that this crate skips.
    pub fn size(&self) -> u32 {
        self.0.size.get()
    }

    /// The lowest snapshot of any record. It is exact only if the log has a footer.
    pub fn first_snapshot(&self) -> u64 {
        self.0.snapshots[0].get()
    }

    /// The highest snapshot of any record. It is exact only if the log has a footer.
    pub fn last_snapshot(&self) -> u64 {
        self.0.snapshots[1].get()
    }
}
