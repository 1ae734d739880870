//! A record as it lies in a log.

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{Body, Fault, body, checksum};

#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C, packed)]
pub(crate) struct RecordHeader {
    pub(crate) id: U64,
    pub(crate) timestamp_ns: U64,
    pub(crate) snapshot: U64,
    pub(crate) kind: U32,
    /// Counts the checksum too, where there is one.
    pub(crate) payload_size: U32,
}

impl RecordHeader {
    pub(crate) const LEN: usize = size_of::<Self>();

    /// The checksum of a record with this header, whose payload goes on with `data`.
    #[inline]
    pub(crate) fn checksum(&self, data: &[u8]) -> u64 {
        checksum::extend(checksum::of(self.as_bytes()), data)
    }
}

/// A record that borrows from the log it was read from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(alias = "LogRecord")]
pub struct Record<'a> {
    offset: u64,
    header: &'a RecordHeader,
    checksum: Option<&'a U64>,
    data: &'a [u8],
}

impl<'a> Record<'a> {
    /// Finds the extent of the record that starts `bytes`, without verifying its checksum.
    #[inline]
    pub(crate) fn frame(bytes: &'a [u8], offset: u64, checksums: bool) -> Result<Self, Fault> {
        let (header, rest) = RecordHeader::ref_from_prefix(bytes).map_err(|_| Fault::Incomplete)?;
        let (kind, size) = (header.kind.get(), header.payload_size.get() as usize);
        if kind == 0 && size == 0 {
            return Err(Fault::Blank);
        }
        let checksum_len = if checksums { checksum::LEN } else { 0 };
        let data_len = size.checked_sub(checksum_len).ok_or(Fault::Size)?;
        if body::fixed_len(kind).is_some_and(|len| len != data_len) {
            return Err(Fault::Size);
        }
        let (checksum, data) = rest.get(..size).ok_or(Fault::Incomplete)?.split_at(checksum_len);
        Ok(Self { offset, header, checksum: U64::ref_from_bytes(checksum).ok(), data })
    }

    /// Passes the record on if it matches its checksum, or has none.
    #[inline]
    pub(crate) fn verified(self) -> Result<Self, Fault> {
        match self.checksum {
            Some(stored) if stored.get() != self.header.checksum(self.data) => Err(Fault::Checksum),
            _ => Ok(self),
        }
    }

    /// The record's size in the log.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        RecordHeader::LEN + self.header.payload_size.get() as usize
    }

    /// Where the record starts, in bytes from the start of the log.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The record's id, which is above that of every record before it.
    #[inline]
    pub fn id(&self) -> u64 {
        self.header.id.get()
    }

    /// When the record was made, in nanoseconds on the writer's clock.
    #[inline]
    pub fn timestamp_ns(&self) -> u64 {
        self.header.timestamp_ns.get()
    }

    /// The snapshot from which the record applies.
    #[inline]
    pub fn snapshot(&self) -> u64 {
        self.header.snapshot.get()
    }

    /// The record's type, as a number.
    #[inline]
    pub fn kind(&self) -> u32 {
        self.header.kind.get()
    }

    /// The payload as bytes, without the record's checksum.
    #[inline]
    pub fn data(&self) -> &'a [u8] {
        self.data
    }

    /// What the record says.
    #[inline]
    pub fn body(&self) -> Body<'a> {
        Body::decode(self.kind(), self.data)
    }
}
