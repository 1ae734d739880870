//! Finding where the good records of a stored log end, and cutting it back to there.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::cursor::Cursor;
use crate::{End, Error, Fault, Header, Result, Storage, StreamReader, Tail, storage};

/// What was removed from the end of a log.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cut {
    tail: Tail,
    kept_in: Option<PathBuf>,
}

impl Cut {
    /// Where the bytes were, and what was wrong with them.
    pub fn tail(&self) -> Tail {
        self.tail
    }

    /// The side file that holds them. There is one if the log was opened by path.
    pub fn kept_in(&self) -> Option<&Path> {
        self.kept_in.as_deref()
    }
}

/// How far the good records of a log reach.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) cursor: Cursor,
    /// The lowest and the highest snapshot of any record.
    pub(crate) snapshots: Option<[u64; 2]>,
}

impl Extent {
    #[inline]
    pub(crate) fn include(&mut self, snapshot: u64) {
        let [lowest, highest] = self.snapshots.unwrap_or([snapshot; 2]);
        self.snapshots = Some([lowest.min(snapshot), highest.max(snapshot)]);
    }

    /// Grows to cover every record that `reader` gives, also when it then fails.
    fn cover(&mut self, mut reader: StreamReader<impl Read>) -> Result<End> {
        loop {
            self.cursor = reader.cursor();
            match reader.next_record()? {
                Some(record) => self.include(record.snapshot()),
                None => return Ok(reader.end().unwrap_or(End::Open)),
            }
        }
    }
}

/// What reading a stored log from start to end found.
pub(crate) struct Survey {
    pub(crate) extent: Extent,
    /// The header to write, if the log lacks one.
    missing_header: Option<Header>,
    /// Damage counts as a torn tail here, with `damaged` set.
    end: End,
    damaged: bool,
}

impl Survey {
    /// Reads the log in `storage`. `fresh` is the header for a new log, and gives the magic.
    pub(crate) fn of(storage: &mut impl Storage, fresh: Header) -> Result<Self> {
        let mut extent = Extent { cursor: Cursor::after(&fresh), snapshots: None };
        let scanned = StreamReader::with_magic(storage::stream(storage, 0), fresh.magic());
        let scanned = scanned.and_then(|reader| extent.cover(reader));
        let (offset, fault, missing_header) = match scanned {
            Ok(end) => return Ok(Self { extent, missing_header: None, end, damaged: false }),
            Err(Error::Damaged { offset, fault }) => (offset, fault, None),
            Err(Error::TornHeader) => (0, Fault::Incomplete, Some(fresh)),
            Err(error) => return Err(error),
        };
        let size = io::copy(&mut storage::stream(storage, offset), &mut io::sink())?;
        let end = if size == 0 { End::Open } else { End::Torn(Tail { offset, size, fault }) };
        Ok(Self { extent, missing_header, end, damaged: missing_header.is_none() })
    }

    /// Fails if the log is damaged, rather than merely torn.
    pub(crate) fn undamaged(self) -> Result<Self> {
        match self.end {
            End::Torn(tail) if self.damaged => Err(self.extent.cursor.damaged(tail.fault)),
            _ => Ok(self),
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.end == End::Finished
    }

    /// Makes `storage` end right after the good records, and start with a header.
    ///
    /// `keep` first gets to save any bad bytes, from the offset that it is given on.
    pub(crate) fn trim<S: Storage>(
        &self,
        storage: &mut S,
        keep: impl FnOnce(&mut S, u64) -> Result<Option<PathBuf>>,
    ) -> Result<Option<Cut>> {
        let cut = match self.end {
            End::Torn(tail) => Some(Cut { tail, kept_in: keep(storage, tail.offset)? }),
            End::Open | End::Finished => None,
        };
        match self.missing_header {
            // A torn header is no longer than a whole one, so this covers it.
            Some(header) => storage.write_at(0, header.as_bytes())?,
            None if self.end == End::Open => return Ok(None),
            None => storage.truncate(self.extent.cursor.offset)?,
        }
        storage.sync()?;
        Ok(cut)
    }
}
