//! The search for intact records among bad bytes, in linear time.
//!
//! After damage a record may start at any offset, and ordinary data, such as an array of small
//! integers, is full of plausible headers with long payloads. To checksum each would take quadratic
//! time. So a long payload's checksum is derived from those of the two prefixes that bound it.

use std::cell::OnceCell;
use std::iter;

use zerocopy::FromBytes;
use zerocopy::little_endian::U64;

use crate::cursor::Cursor;
use crate::record::RecordHeader;
use crate::{body, checksum};

/// The distance between the prefixes whose checksums are kept.
const STRIDE: usize = 128;

/// Whether an intact record that could come after `cursor` starts anywhere in `rest[1..]`.
///
/// Without checksums only a typed record counts, whose type and size vouch for each other.
pub(crate) fn intact_record_follows(cursor: &Cursor, rest: &[u8]) -> bool {
    let prefixes = Prefixes { bytes: rest, checksums: OnceCell::new() };
    (1..rest.len()).any(|at| match cursor.frame(&rest[at..]) {
        Ok(record) if !cursor.admits(record.id()) => false,
        Ok(record) if !cursor.checksums => body::fixed_len(record.kind()).is_some(),
        Ok(record) if record.data().len() <= 2 * STRIDE => record.verified().is_ok(),
        Ok(record) => prefixes.verifies(at, record.data().len()),
        Err(_) => false,
    })
}

/// Whether `bytes` start with a record that matches its checksum, whatever its id and type.
pub(crate) fn starts_intact(bytes: &[u8]) -> bool {
    let size = RecordHeader::ref_from_prefix(bytes).map(|(header, _)| header.payload_size.get());
    let record =
        size.ok().and_then(|size| bytes.get(..RecordHeader::LEN.checked_add(size as usize)?));
    record.is_some_and(is_intact_but_for_size)
}

/// Whether `bytes` would be exactly one intact record, if its size field said so.
pub(crate) fn is_intact_but_for_size(bytes: &[u8]) -> bool {
    let Ok((mut header, payload)) = RecordHeader::read_from_prefix(bytes) else { return false };
    let Ok((stored, data)) = U64::read_from_prefix(payload) else { return false };
    let Ok(size) = u32::try_from(payload.len()) else { return false };
    header.payload_size = size.into();
    header.checksum(data) == stored.get()
}

struct Prefixes<'a> {
    bytes: &'a [u8],
    /// The checksum of `bytes[..i * STRIDE]` for each `i`, once one is needed.
    checksums: OnceCell<Vec<u64>>,
}

impl Prefixes<'_> {
    /// Whether the record framed `at` this offset matches its checksum, in constant time.
    fn verifies(&self, at: usize, data_len: usize) -> bool {
        let payload = at + RecordHeader::LEN;
        let data = payload + checksum::LEN;
        // The record and the prefix that ends with it both end in the same data. So their checksums
        // differ by just what they differed before the data, shifted over it.
        let difference = checksum::of(&self.bytes[at..payload]) ^ self.up_to(data);
        let actual = self.up_to(data + data_len) ^ checksum::shift(difference, data_len as u32);
        self.bytes[payload..data] == actual.to_le_bytes()
    }

    fn up_to(&self, end: usize) -> u64 {
        let checksums = self.checksums.get_or_init(|| {
            let later = self.bytes.chunks(STRIDE).scan(0, |crc, chunk| {
                *crc = checksum::extend(*crc, chunk);
                Some(*crc)
            });
            iter::once(0).chain(later).collect()
        });
        checksum::extend(checksums[end / STRIDE], &self.bytes[end - end % STRIDE..end])
    }
}
