//! Reading a log from a stream.

use std::fmt;
use std::io::{self, Read};

use crate::cursor::Cursor;
use crate::state::Replay;
use crate::{End, Fault, Header, MAGIC, Record, Result, State, checksum, search, tail};

/// Reads the verified records of a log from a file, a pipe or any other stream.
///
/// It gives the same records and the same verdict as a [`Reader`](crate::Reader), and does its own
/// buffering. The buffer grows to hold the largest record, or the bad bytes up to the next intact
/// record, but only as those bytes arrive: no size field is trusted for an allocation.
///
/// ```
/// use asl_log::{End, Entry, Options, StreamReader, Tombstone};
///
/// let log = Options::new().encode([Entry::new(4, Tombstone::new([0xab; 28]))])?;
///
/// let mut reader = StreamReader::new(log.as_slice())?;
/// while let Some(record) = reader.next_record()? {
///     assert_eq!((record.id(), record.snapshot()), (1, 4));
/// }
/// assert_eq!(reader.end(), Some(End::Open));
/// # Ok::<(), asl_log::Error>(())
/// ```
pub struct StreamReader<R> {
    window: Window<R>,
    header: Header,
    cursor: Cursor,
    end: Option<End>,
}

impl<R: Read> StreamReader<R> {
    /// Reads and checks the header of the log in `source`.
    ///
    /// # Errors
    ///
    /// If reading fails, or the header is incomplete, damaged, of another version, or not that of
    /// an ASL log.
    pub fn new(source: R) -> Result<Self> {
        Self::with_magic(source, MAGIC)
    }

    /// Like [`new`](Self::new), for a log that starts with another `magic`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn with_magic(source: R, magic: [u8; 8]) -> Result<Self> {
        let mut window = Window::new(source);
        window.fill(Header::LEN + 1)?;
        let header = Header::parse(window.unread(), magic)?;
        if header.size() as usize > Header::LEN {
            window.fill(header.lookahead())?;
        }
        window.start = header.records_start(window.unread())?;
        Ok(Self { window, header, cursor: Cursor::after(&header), end: None })
    }

    /// The log's header.
    pub fn header(&self) -> Header {
        self.header
    }

    /// How the log ends. `None` until the reader gets there, and after an error.
    pub fn end(&self) -> Option<End> {
        self.end
    }

    /// Returns the next record, or `None` after the last good one.
    ///
    /// # Errors
    ///
    /// If reading fails, or the log is damaged. The reader stays where it was.
    #[inline]
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        while let Err(fault) = self.cursor.check(self.window.unread()) {
            if !self.read_on(fault)? {
                return Ok(None);
            }
        }
        // Framed anew, because a borrow from inside the loop could not be returned.
        let rest = &self.window.buffer[self.window.start..self.window.end];
        let record = self.cursor.frame(rest).map_err(|fault| self.cursor.damaged(fault))?;
        self.cursor.advance(&record);
        self.window.start += record.len();
        Ok(Some(record))
    }

    /// Replays the remaining records, and returns the current state.
    ///
    /// # Errors
    ///
    /// If reading fails, or the log is damaged.
    pub fn replay(&mut self) -> Result<State> {
        self.replay_to(u64::MAX)
    }

    /// Replays the remaining records, and returns the state at `snapshot`.
    ///
    /// # Errors
    ///
    /// If reading fails, or the log is damaged, even among later snapshots.
    pub fn replay_to(&mut self, snapshot: u64) -> Result<State> {
        let mut replay = Replay::to(snapshot);
        loop {
            match self.cursor.check(self.window.unread()) {
                Ok(record) => {
                    replay.apply(&record);
                    self.cursor.advance(&record);
                    self.window.start += record.len();
                }
                Err(fault) => {
                    if !self.read_on(fault)? {
                        return Ok(replay.finish());
                    }
                }
            }
        }
    }

    pub(crate) fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// Reads what it takes to get past `fault` or to judge it. Returns `false` at the log's end.
    #[cold]
    fn read_on(&mut self, fault: Fault) -> Result<bool> {
        let rest = self.window.unread();
        if self.window.exhausted {
            self.end = Some(tail::judge(&self.cursor, rest, fault, || self.window.checksum())?);
            return Ok(false);
        }
        let wanted = match fault {
            Fault::Incomplete => rest.len() + 1,
            _ if search::intact_record_follows(&self.cursor, rest) => {
                return Err(self.cursor.damaged(fault));
            }
            // Doubling keeps the repeated search linear.
            _ => rest.len().saturating_mul(2),
        };
        self.window.fill(wanted)?;
        Ok(true)
    }
}

impl<R> fmt::Debug for StreamReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamReader").field("cursor", &self.cursor).finish_non_exhaustive()
    }
}

/// A buffer that slides over a stream. `buffer[start..end]` is yet to be consumed.
struct Window<R> {
    source: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// The checksum of all that has left the buffer.
    discarded: u64,
}

impl<R: Read> Window<R> {
    const FIRST_SIZE: usize = 64 * 1024;

    fn new(source: R) -> Self {
        let buffer = vec![0; Self::FIRST_SIZE];
        Self { source, buffer, start: 0, end: 0, exhausted: false, discarded: 0 }
    }

    #[inline]
    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The checksum of all that has been consumed.
    fn checksum(&self) -> u64 {
        checksum::extend(self.discarded, &self.buffer[..self.start])
    }

    /// Reads until `wanted` bytes are unread, or the stream ends.
    fn fill(&mut self, wanted: usize) -> io::Result<()> {
        if self.start > 0 {
            self.discarded = self.checksum();
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        while self.end < wanted && !self.exhausted {
            if self.end == self.buffer.len() {
                self.buffer.try_reserve(Self::FIRST_SIZE)?;
                self.buffer.resize(self.end + Self::FIRST_SIZE, 0);
            }
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
