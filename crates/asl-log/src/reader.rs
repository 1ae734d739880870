//! Reading a log that is in memory.

use std::{fmt, iter};

use zerocopy::FromBytes;

use crate::cursor::Cursor;
use crate::footer::Footer;
use crate::state::Replay;
use crate::{End, Fault, Header, MAGIC, Record, Result, State, checksum, tail};

/// An iterator over the verified records of a log in a slice, or in a memory map.
///
/// It copies and allocates nothing for a record. It stops after the last good one: quietly before
/// a torn tail, which [`end`](Self::end) then reports, and with one error at damage.
#[derive(Clone)]
pub struct Reader<'a> {
    log: &'a [u8],
    header: Header,
    cursor: Cursor,
    stopped: bool,
    end: Option<End>,
}

impl<'a> Reader<'a> {
    /// Checks the header of `log`, and stands before its first record.
    ///
    /// # Errors
    ///
    /// If the header is incomplete, damaged, of another version, or not that of an ASL log.
    pub fn new(log: &'a [u8]) -> Result<Self> {
        Self::with_magic(log, MAGIC)
    }

    /// Like [`new`](Self::new), for a log that starts with another `magic`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_magic(log: &'a [u8], magic: [u8; 8]) -> Result<Self> {
        let header = Header::parse(log, magic)?;
        header.records_start(log)?;
        Ok(Self { log, header, cursor: Cursor::after(&header), stopped: false, end: None })
    }

    /// The log's header.
    pub fn header(&self) -> Header {
        self.header
    }

    /// How the log ends. `None` until the reader gets there, and after an error.
    pub fn end(&self) -> Option<End> {
        self.end
    }

    /// Iterates over the records that `pick` accepts, and verifies only those.
    ///
    /// `pick` sees each record *before* its checksum is verified, so damage can make it pass over
    /// a record that it wanted, and damage elsewhere can go unseen. The footer's checksum is not
    /// verified either. What comes out is as trustworthy as from the plain iterator.
    ///
    /// ```
    /// use asl_log::{Body, Entry, Options, Reader};
    ///
    /// let note = |data| Entry::new(1, Body::Custom { kind: 0x1000, data });
    /// let log = Options::new().encode([note(b"a=1"), note(b"b=2"), note(b"a=3")])?;
    ///
    /// let mut reader = Reader::new(&log)?;
    /// let newest = reader.select(|record| record.data().starts_with(b"a=")).last().transpose()?;
    /// assert_eq!(newest.map(|record| record.data()), Some(&b"a=3"[..]));
    /// # Ok::<(), asl_log::Error>(())
    /// ```
    pub fn select(
        &mut self,
        mut pick: impl FnMut(&Record<'a>) -> bool,
    ) -> impl Iterator<Item = Result<Record<'a>>> {
        iter::from_fn(move || self.next_picked(&mut pick))
    }

    /// Replays the remaining records, and returns the current state.
    ///
    /// # Errors
    ///
    /// If the log is damaged.
    pub fn replay(&mut self) -> Result<State> {
        self.replay_to(u64::MAX)
    }

    /// Replays the remaining records, and returns the state at `snapshot`.
    ///
    /// # Errors
    ///
    /// If the log is damaged, even among later snapshots: they need not be in order.
    pub fn replay_to(&mut self, snapshot: u64) -> Result<State> {
        let mut replay = Replay::to(snapshot);
        for record in self {
            replay.apply(&record?);
        }
        Ok(replay.finish())
    }

    #[inline]
    fn rest(&self, cursor: &Cursor) -> &'a [u8] {
        &self.log[cursor.offset as usize..]
    }

    #[inline]
    fn next_picked(
        &mut self,
        pick: &mut impl FnMut(&Record<'a>) -> bool,
    ) -> Option<Result<Record<'a>>> {
        if self.stopped {
            return None;
        }
        let mut ahead = self.cursor;
        while let Ok(record) = ahead.frame(self.rest(&ahead)) {
            let picked = pick(&record);
            if !ahead.admits(record.id()) || (picked && record.verified().is_err()) {
                break;
            }
            ahead.advance(&record);
            if picked {
                self.cursor = ahead;
                return Some(Ok(record));
            }
        }
        let rest = self.rest(&ahead);
        let is_footer = Footer::read_from_bytes(rest).is_ok_and(|footer| {
            footer.closes_unchecked(&ahead)
                || footer.count.get() == ahead.count && footer.has_likely_checksum(&ahead)
        });
        if rest.is_empty() || is_footer {
            self.stopped = true;
            self.end = Some(if is_footer { End::Finished } else { End::Open });
            return None;
        }
        // An unverified record may have led the walk astray. Go over that stretch again with
        // checksums, which stops at the real fault, at or before this one.
        self.find(Result::is_err)
    }

    #[cold]
    fn stop(&mut self, fault: Fault) -> Result<()> {
        self.stopped = true;
        let (read, rest) = self.log.split_at(self.cursor.offset as usize);
        self.end = Some(tail::judge(&self.cursor, rest, fault, || checksum::of(read))?);
        Ok(())
    }
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Record<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.stopped {
            return None;
        }
        match self.cursor.check(self.rest(&self.cursor)) {
            Ok(record) => {
                self.cursor.advance(&record);
                Some(Ok(record))
            }
            Err(fault) => self.stop(fault).err().map(Err),
        }
    }
}

impl iter::FusedIterator for Reader<'_> {}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("cursor", &self.cursor).finish_non_exhaustive()
    }
}
