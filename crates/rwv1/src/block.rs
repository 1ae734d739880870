//! Block records: a branch id, two lengths and a payload.

use std::io::{self, Read, Write};
use std::ops::Range;

use crate::Codec;
use crate::codec::zlib::Inflater;
use crate::error::{Error, ErrorKind, Result};
use crate::header::Header;
use crate::input::{read_array, read_up_to};

/// The bytes of a record before its payload.
const PREFIX_LEN: usize = 9;

/// Where one block lies, and which codec won it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Block {
    number: u32,
    codec: Codec,
    offset: u64,
    payload_len: u32,
    raw_offset: u64,
    raw_len: u32,
}

impl Block {
    /// The codec of the payload.
    pub fn codec(&self) -> Codec {
        self.codec
    }

    /// The offset of the block's record in the container.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Where the compressed payload lies in the container.
    pub fn payload_range(&self) -> Range<u64> {
        let start = self.offset + PREFIX_LEN as u64;
        start..start + u64::from(self.payload_len)
    }

    /// Which bytes of the content the block holds.
    pub fn raw_range(&self) -> Range<u64> {
        self.raw_offset..self.raw_offset + u64::from(self.raw_len)
    }

    /// Reads the payload from an input that stands at its start.
    pub(crate) fn read_payload(&self, input: impl Read) -> Result<Vec<u8>> {
        let payload = read_up_to(input, self.payload_len as usize);
        let payload = payload.map_err(|kind| self.error(kind))?;
        self.require_payload(payload.len() as u64)?;
        Ok(payload)
    }

    /// Borrows the payload from the whole container.
    pub(crate) fn payload<'a>(&self, container: &'a [u8]) -> Result<&'a [u8]> {
        let Range { start, end } = self.payload_range();
        self.require_payload((container.len() as u64).saturating_sub(start))?;
        Ok(container.get(start as usize..end as usize).unwrap_or_default())
    }

    /// Fails unless the payload fits in the `found` bytes that follow the record's prefix.
    pub(crate) fn require_payload(&self, found: u64) -> Result<()> {
        let needed = self.payload_len.into();
        if found < needed {
            return Err(self.error(ErrorKind::Truncated { part: "payload", needed, found }));
        }
        Ok(())
    }

    pub(crate) fn decode(&self, payload: &[u8], first: Inflater) -> Result<Vec<u8>> {
        self.codec.decode(payload, self.raw_len as usize, first).map_err(|kind| self.error(kind))
    }

    pub(crate) fn error(&self, kind: ErrorKind) -> Error {
        kind.in_block(self.number, self.offset)
    }
}

/// A position among the records of a container. The caller reads or skips each payload.
pub(crate) struct Records {
    block_size: u32,
    number: u32,
    offset: u64,
    raw_offset: u64,
}

impl Records {
    pub(crate) fn after(header: &Header) -> Self {
        Self { block_size: header.block_size, number: 0, offset: header.len(), raw_offset: 0 }
    }

    /// The offset of the next record, or after the last one the length of the container.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// Reads the next record up to its payload.
    pub(crate) fn read(&mut self, input: impl Read) -> Result<Block> {
        let block = read_array(input, "block record")
            .and_then(|prefix| self.parse(prefix))
            .map_err(|kind| kind.in_block(self.number, self.offset))?;
        self.number += 1;
        self.offset = block.payload_range().end;
        self.raw_offset = block.raw_range().end;
        Ok(block)
    }

    fn parse(&self, prefix: [u8; PREFIX_LEN]) -> Result<Block, ErrorKind> {
        let [branch, r0, r1, r2, r3, p0, p1, p2, p3] = prefix;
        let codec = Codec::from_branch(branch).ok_or(ErrorKind::UnknownBranch(branch))?;
        let raw_len = at_most(self.block_size, "raw", [r0, r1, r2, r3])?;
        let payload_len = at_most(max_payload_len(raw_len), "payload", [p0, p1, p2, p3])?;
        let Self { number, offset, raw_offset, .. } = *self;
        Ok(Block { number, codec, offset, payload_len, raw_offset, raw_len })
    }
}

fn at_most(limit: u32, field: &'static str, bytes: [u8; 4]) -> Result<u32, ErrorKind> {
    match u32::from_be_bytes(bytes) {
        declared if declared > limit => Err(ErrorKind::Oversized { field, declared, limit }),
        declared => Ok(declared),
    }
}

/// More than any codec needs. The worst case is MO, with a dictionary of 255 phrases of 64 KiB
/// and two incompressible bytes for each literal.
fn max_payload_len(raw_len: u32) -> u32 {
    (17 << 20) + 3 * raw_len
}

/// A block that is ready to be written.
pub(crate) struct Encoded {
    pub(crate) codec: Codec,
    pub(crate) raw_len: usize,
    pub(crate) payload: Vec<u8>,
}

impl Encoded {
    /// Writes the record and returns its length.
    pub(crate) fn write(&self, mut output: impl Write) -> io::Result<u64> {
        // The limit on the block size keeps both lengths far below 4 GiB.
        let mut prefix = [self.codec.branch(); PREFIX_LEN];
        prefix[1..5].copy_from_slice(&(self.raw_len as u32).to_be_bytes());
        prefix[5..].copy_from_slice(&(self.payload.len() as u32).to_be_bytes());
        output.write_all(&prefix)?;
        output.write_all(&self.payload)?;
        Ok((PREFIX_LEN + self.payload.len()) as u64)
    }
}
