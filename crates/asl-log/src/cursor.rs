//! The step from one record to the next, which both readers share.

use crate::{Error, Fault, Header, Record};

/// A place between two records, and what is known of those before it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cursor {
    pub(crate) checksums: bool,
    pub(crate) offset: u64,
    pub(crate) count: u64,
    pub(crate) last_id: Option<u64>,
}

impl Cursor {
    /// The place before the first record.
    pub(crate) fn after(header: &Header) -> Self {
        let offset = header.size().into();
        Self { checksums: header.has_checksums(), offset, count: 0, last_id: None }
    }

    /// Frames the next record. `rest` is the log from this place on.
    #[inline]
    pub(crate) fn frame<'a>(&self, rest: &'a [u8]) -> Result<Record<'a>, Fault> {
        Record::frame(rest, self.offset, self.checksums)
    }

    /// Frames the next record, and checks everything about it.
    #[inline]
    pub(crate) fn check<'a>(&self, rest: &'a [u8]) -> Result<Record<'a>, Fault> {
        let record = self.frame(rest)?.verified()?;
        if self.admits(record.id()) { Ok(record) } else { Err(Fault::Order) }
    }

    /// Whether a later record may have this id.
    #[inline]
    pub(crate) fn admits(&self, id: u64) -> bool {
        self.last_id.is_none_or(|last| id > last)
    }

    #[inline]
    pub(crate) fn advance(&mut self, record: &Record<'_>) {
        self.offset += record.len() as u64;
        self.count += 1;
        self.last_id = Some(record.id());
    }

    pub(crate) fn damaged(&self, fault: Fault) -> Error {
        Error::Damaged { offset: self.offset, fault }
    }
}
