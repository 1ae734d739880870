//! A record that is yet to be written.

use zerocopy::IntoBytes;

use crate::record::RecordHeader;
use crate::{Body, Error, Record, Result, body, checksum};

/// A record that is yet to be written.
///
/// The crate never reads a clock, so equal entries give equal bytes. A [`Record`] converts into
/// the entry that writes it again, id included. Only type 0, which no writer takes, cannot be copied.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Entry<'a> {
    id: Option<u64>,
    timestamp_ns: u64,
    pub(crate) snapshot: u64,
    body: Body<'a>,
}

impl<'a> Entry<'a> {
    /// An entry that applies from `snapshot` on, with timestamp 0 and the next free id.
    pub fn new(snapshot: u64, body: impl Into<Body<'a>>) -> Self {
        Self { id: None, timestamp_ns: 0, snapshot, body: body.into() }
    }

    /// Sets the time of the record's creation, in nanoseconds on a clock of the caller's choice.
    pub fn timestamp_ns(self, timestamp_ns: u64) -> Self {
        Self { timestamp_ns, ..self }
    }

    /// Sets the record's id, which must be above the last. Otherwise ids count up from 1.
    pub fn id(self, id: u64) -> Self {
        Self { id: Some(id), ..self }
    }

    /// Adds the record to `out`, to follow the one with `last_id`, and returns its id.
    #[inline]
    pub(crate) fn encode(
        &self,
        last_id: Option<u64>,
        checksums: bool,
        out: &mut Vec<u8>,
    ) -> Result<u64> {
        let id = self.id.unwrap_or(last_id.unwrap_or(0).saturating_add(1));
        if let Some(last) = last_id.filter(|&last| id <= last) {
            return Err(Error::IdNotIncreasing { last });
        }
        let (kind, data) = self.body.encode();
        let is_custom = matches!(self.body, Body::Custom { .. });
        if is_custom && (kind == 0 || body::fixed_len(kind).is_some()) {
            return Err(Error::ReservedKind(kind));
        }
        let size = data.len() + if checksums { checksum::LEN } else { 0 };
        let header = RecordHeader {
            id: id.into(),
            timestamp_ns: self.timestamp_ns.into(),
            snapshot: self.snapshot.into(),
            kind: kind.into(),
            payload_size: u32::try_from(size).map_err(|_| Error::TooLarge(data.len()))?.into(),
        };
        out.extend_from_slice(header.as_bytes());
        if checksums {
            out.extend_from_slice(&header.checksum(data).to_le_bytes());
        }
        out.extend_from_slice(data);
        Ok(id)
    }
}

impl<'a> From<Record<'a>> for Entry<'a> {
    fn from(record: Record<'a>) -> Self {
        Self::new(record.snapshot(), record.body())
            .timestamp_ns(record.timestamp_ns())
            .id(record.id())
    }
}
