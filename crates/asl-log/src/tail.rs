//! What follows the last good record: nothing, a footer, a torn tail or damage.

use std::fmt;

use zerocopy::FromBytes;

use crate::cursor::Cursor;
use crate::footer::Footer;
use crate::record::RecordHeader;
use crate::{Fault, Record, Result, body, checksum, search};

/// How a log without damage ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Right after a record, or after the header.
    Open,
    /// With a footer that matches it.
    #[doc(alias = "LogFooter")]
    Finished,
    /// With the remains of an interrupted write. Corruption of the last record of a log without a
    /// footer looks the same, and is reported here too.
    Torn(Tail),
}

/// The bytes from the end of the last good record to the end of the log.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tail {
    pub(crate) offset: u64,
    pub(crate) size: u64,
    pub(crate) fault: Fault,
}

impl Tail {
    /// Where the tail starts.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// How many bytes it has.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Why it does not start with a record.
    pub fn fault(&self) -> Fault {
        self.fault
    }
}

impl fmt::Display for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = if self.size == 1 { "byte" } else { "bytes" };
        write!(f, "{} {unit} at offset {} ({})", self.size, self.offset, self.fault)
    }
}

/// Decides what `rest`, all of the log after `cursor`, is, given the `fault` that it starts with.
///
/// `checksum` gives that of the log before `cursor`, and is only called for a possible footer.
pub(crate) fn judge(
    cursor: &Cursor,
    rest: &[u8],
    fault: Fault,
    checksum: impl FnOnce() -> u64,
) -> Result<End> {
    if rest.is_empty() {
        return Ok(End::Open);
    }
    if let Ok(footer) = Footer::read_from_bytes(rest)
        && footer.closes(cursor, checksum())?
    {
        return Ok(End::Finished);
    }
    let was_written_whole = if cursor.checksums {
        search::starts_intact(rest) || has_damaged_size(rest) || reads_as_plain(cursor, rest)
    } else {
        is_malformed(rest, fault)
    };
    if was_written_whole
        || (fault != Fault::Incomplete && ends_in_footer(cursor, rest))
        || search::intact_record_follows(cursor, rest)
    {
        return Err(cursor.damaged(fault));
    }
    Ok(End::Torn(Tail { offset: cursor.offset, size: rest.len() as u64, fault }))
}

/// Whether `rest` is one last record, and perhaps a footer, with only its size field wrong.
fn has_damaged_size(rest: &[u8]) -> bool {
    let before_footer = &rest[..rest.len().saturating_sub(Footer::LEN)];
    search::is_intact_but_for_size(rest) || search::is_intact_but_for_size(before_footer)
}

/// Whether the log has no checksums after all, and the header's flag is what is damaged. Every
/// record then fails its check, and the whole log would pass for a torn tail.
fn reads_as_plain(cursor: &Cursor, rest: &[u8]) -> bool {
    let plain = |bytes| Record::frame(bytes, 0, false);
    cursor.count == 0
        && plain(rest).is_ok_and(|first| {
            body::fixed_len(first.kind()).is_some()
                || plain(&rest[first.len()..]).is_ok_and(|second| second.id() > first.id())
        })
}

/// Whether a record without a checksum is bad in a way that neither a cut nor zeros explain.
fn is_malformed(rest: &[u8], fault: Fault) -> bool {
    const SIZE_AT: usize = std::mem::offset_of!(RecordHeader, payload_size);
    match fault {
        Fault::Incomplete => false,
        Fault::Order => true,
        _ => rest.iter().skip(SIZE_AT).any(|&byte| byte != 0),
    }
}

/// Whether `rest` ends in what must be a footer, which is only written after a sync: a checksum,
/// and a count of more records than were read, but of no more than could fit.
fn ends_in_footer(cursor: &Cursor, rest: &[u8]) -> bool {
    Footer::read_from_suffix(rest).is_ok_and(|(records, footer)| {
        let shortest = RecordHeader::LEN + if cursor.checksums { checksum::LEN } else { 0 };
        let counts = cursor.count + 1..=cursor.count + (records.len() / shortest) as u64;
        counts.contains(&footer.count.get()) && footer.has_likely_checksum(cursor)
    })
}
