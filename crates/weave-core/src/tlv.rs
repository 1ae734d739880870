//! Records of a letter, a length and a payload.
//!
//! A payload of up to 255 bytes has a lower-case letter and one length byte. A longer one has an
//! upper-case letter and a little-endian `u32`.

use std::ops::Range;

use crate::Error;

/// Appends one record. `letter` may be in either case.
///
/// # Errors
///
/// If `letter` is no letter, or the payload has 4 GiB or more.
pub fn write(into: &mut Vec<u8>, letter: u8, payload: &[u8]) -> Result<(), Error> {
    write_header(into, letter, payload.len())?;
    into.extend_from_slice(payload);
    Ok(())
}

/// Appends a record that holds the non-empty `columns` as sub-records, or nothing on error.
pub(crate) fn write_nested(
    into: &mut Vec<u8>,
    letter: u8,
    columns: &[(u8, &[u8])],
) -> Result<(), Error> {
    let mut present = columns.iter().filter(|(_, payload)| !payload.is_empty());
    let record_len = |len: usize| len + if len <= 255 { 2 } else { 5 };
    let total = present.clone().map(|(_, payload)| record_len(payload.len())).sum();
    write_header(into, letter, total)?;
    into.reserve(total);
    present.try_for_each(|&(letter, payload)| write(into, letter, payload))
}

fn write_header(into: &mut Vec<u8>, letter: u8, len: usize) -> Result<(), Error> {
    if !letter.is_ascii_alphabetic() {
        return Err(Error::unwritable("a record's type must be a letter"));
    }
    if let Ok(len) = u8::try_from(len) {
        into.extend([letter.to_ascii_lowercase(), len]);
    } else {
        let len = u32::try_from(len).map_err(|_| Error::unwritable("a record exceeds 4 GiB"))?;
        into.push(letter.to_ascii_uppercase());
        into.extend(len.to_le_bytes());
    }
    Ok(())
}

/// One record, borrowed from the input.
#[derive(Debug, Clone, Copy, Default)]
pub struct Record<'a> {
    letter: u8,
    payload: &'a [u8],
    payload_offset: usize,
}

impl<'a> Record<'a> {
    /// The record's letter, in upper case.
    pub fn letter(&self) -> u8 {
        self.letter
    }

    /// The bytes after the length.
    pub fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// Where the payload lies in the outermost input.
    pub fn range(&self) -> Range<usize> {
        self.payload_offset..self.payload_offset + self.payload.len()
    }

    /// Reads the payload as sub-records, and returns those named by the upper-case `letters`.
    ///
    /// One that is absent comes back empty, one that is not asked for is skipped, and one that
    /// appears twice is an error.
    ///
    /// # Errors
    ///
    /// If the payload is not a series of records, or repeats one of `letters`.
    pub fn columns<const N: usize>(&self, letters: [u8; N]) -> Result<[Record<'a>; N], Error> {
        let mut found = [None; N];
        for record in (Records { rest: self.payload, offset: self.payload_offset }) {
            let record = record?;
            if let Some(index) = letters.iter().position(|&letter| letter == record.letter)
                && found[index].replace(record).is_some()
            {
                return Err(Error::corrupt(record.payload_offset, "a sub-record appears twice"));
            }
        }
        let absent = Record { payload_offset: self.range().end, ..Record::default() };
        Ok(found.map(|record| record.unwrap_or(absent)))
    }
}

/// Iterates over consecutive records, and ends after the first error.
#[derive(Debug, Clone)]
pub struct Records<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl<'a> Records<'a> {
    /// Starts at the first byte of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, offset: 0 }
    }

    fn read(&mut self, bytes: &'a [u8]) -> Result<Record<'a>, Error> {
        let offset = self.offset;
        let truncated = |expected| Error::Truncated { offset, expected };
        let (header, len) = match *bytes {
            [b'a'..=b'z', len, ..] => (2, usize::from(len)),
            [b'A'..=b'Z', a, b, c, d, ..] => (5, u32::from_le_bytes([a, b, c, d]) as usize),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => return Err(truncated("a record's length")),
            _ => return Err(Error::corrupt(offset, "a record must start with a letter")),
        };
        let (payload, rest) = bytes[header..]
            .split_at_checked(len)
            .ok_or_else(|| truncated("as many bytes as the record's length says"))?;
        (self.rest, self.offset) = (rest, offset + header + len);
        Ok(Record {
            letter: bytes[0].to_ascii_uppercase(),
            payload,
            payload_offset: offset + header,
        })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let bytes = std::mem::take(&mut self.rest);
        (!bytes.is_empty()).then(|| self.read(bytes))
    }
}
