//! Blocked ZINT: integers in groups of four, each in its narrowest width.
//!
//! A header byte holds four 2-bit width codes, lowest bits first, for 1, 2, 4 or 8 bytes. The
//! little-endian integers follow. Only the last block may be short.

use crate::Error;
use crate::tlv::Record;

/// Builds a stream of integers.
#[derive(Debug, Clone, Default)]
pub struct Encoder {
    bytes: Vec<u8>,
    header_at: usize,
    /// Where the next width code goes in the header; 0 starts a new block.
    shift: u8,
}

impl Encoder {
    /// Appends one integer.
    #[inline]
    pub fn push(&mut self, value: u64) {
        if self.shift == 0 {
            self.header_at = self.bytes.len();
            self.bytes.push(0);
        }
        let code = width_code(value);
        self.bytes[self.header_at] |= code << self.shift;
        self.shift = (self.shift + 2) % 8;
        let end = self.bytes.len() + (1 << code);
        self.bytes.extend_from_slice(&value.to_le_bytes());
        self.bytes.truncate(end);
    }

    /// The stream so far, which is complete after every push.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl FromIterator<u64> for Encoder {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        let mut encoder = Self::default();
        values.into_iter().for_each(|value| encoder.push(value));
        encoder
    }
}

fn width_code(value: u64) -> u8 {
    u8::from(value > 0xff) + u8::from(value > 0xffff) + u8::from(value > 0xffff_ffff)
}

/// Iterates over a stream of integers, and ends after the first error.
#[derive(Debug, Clone)]
pub struct Decoder<'a> {
    rest: &'a [u8],
    end_offset: usize,
    /// The block's unread width codes under one marker bit, so 1 means that none are left.
    codes: u16,
}

impl<'a> Decoder<'a> {
    /// Starts at the first byte of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, end_offset: bytes.len(), codes: 1 }
    }

    /// Reads a record's payload, and reports offsets in the record's outermost input.
    pub(crate) fn of(record: Record<'a>) -> Self {
        Self { end_offset: record.range().end, ..Self::new(record.payload()) }
    }

    pub(crate) fn offset(&self) -> usize {
        self.end_offset - self.rest.len()
    }

    /// Reads an integer that must be there.
    pub(crate) fn expect(&mut self, expected: &'static str) -> Result<u64, Error> {
        self.next().unwrap_or(Err(Error::Truncated { offset: self.end_offset, expected }))
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Option<Result<u64, Error>> {
        (self.rest, self.codes) = (&[], 1);
        Some(Err(error))
    }
}

impl Iterator for Decoder<'_> {
    type Item = Result<u64, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.codes == 1 {
            let (&header, rest) = self.rest.split_first()?;
            (self.rest, self.codes) = (rest, 0x100 | u16::from(header));
        } else if self.rest.is_empty() && self.codes.is_power_of_two() {
            return None; // A short block, whose unused codes are zero.
        }
        let code = (self.codes & 3) as u8;
        let width = 1 << code;
        let value = if let Some(word) = self.rest.first_chunk() {
            u64::from_le_bytes(*word) & (u64::MAX >> (64 - 8 * width))
        } else if let Some(bytes) = self.rest.get(..width) {
            bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
        } else {
            let expected = "the integer that the block's header announces";
            return self.fail(Error::Truncated { offset: self.offset(), expected });
        };
        if width_code(value) != code {
            return self.fail(Error::corrupt(self.offset(), "an integer is wider than it need be"));
        }
        (self.rest, self.codes) = (&self.rest[width..], self.codes >> 2);
        Some(Ok(value))
    }
}
