//! Appending to a log.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};

use zerocopy::IntoBytes;
use zerocopy::little_endian::U64;

use crate::cursor::Cursor;
use crate::footer::Footer;
use crate::recovery::Extent;
use crate::{Cut, Entry, Error, Header, Result, Storage, checksum, storage};

/// The most memory that a writer keeps between batches.
const KEPT_BUFFER: usize = 1 << 20;

/// Appends records to a log. [`Options`](crate::Options) opens one.
///
/// Each append is one write to the storage, and is durable after the next [`sync`](Self::sync).
/// Dropping the writer neither syncs nor writes a footer.
///
/// # Failures
///
/// No record is ever written after a partial one. A failed append is undone, and the writer goes
/// on, for instance once the disk has room again. A failed sync leaves all that it covered in
/// doubt, so the writer takes back those records. After that, or if undoing fails, every call
/// returns [`Error::Poisoned`], and opening the log again recovers it.
pub struct Writer<S = File> {
    storage: S,
    extent: Extent,
    /// The length of the log at the last sync, or when it was opened.
    synced: u64,
    poisoned: bool,
    recovered: Option<Cut>,
    buffer: Vec<u8>,
}

impl<S: Storage> Writer<S> {
    /// Takes over a `storage` that ends right after the records in `extent`.
    pub(crate) fn resume(storage: S, extent: Extent, recovered: Option<Cut>) -> Self {
        let synced = extent.cursor.offset;
        Self { storage, extent, synced, poisoned: false, recovered, buffer: Vec::new() }
    }

    /// Appends one record, and returns its id.
    ///
    /// # Errors
    ///
    /// As for [`append_batch`](Self::append_batch).
    pub fn append(&mut self, entry: Entry<'_>) -> Result<u64> {
        self.append_batch([entry])?;
        Ok(self.last_id().unwrap_or_default())
    }

    /// Appends several records with one write. A crash before the next sync may keep only some.
    ///
    /// # Errors
    ///
    /// If the storage fails, or an entry has an id out of order, a reserved type or too large a
    /// payload. None of the batch is then in the log; see [Failures](Self#failures).
    pub fn append_batch<'a>(&mut self, entries: impl IntoIterator<Item = Entry<'a>>) -> Result<()> {
        self.check_usable()?;
        let mut extent = self.extent;
        let mut first_snapshot = None;
        self.buffer.clear();
        for entry in entries {
            let Cursor { last_id, checksums, .. } = extent.cursor;
            extent.cursor.last_id = Some(entry.encode(last_id, checksums, &mut self.buffer)?);
            extent.cursor.count += 1;
            extent.include(entry.snapshot);
            first_snapshot.get_or_insert(entry.snapshot);
        }
        let Some(first_snapshot) = first_snapshot else { return Ok(()) };
        extent.cursor.offset += self.buffer.len() as u64;
        if self.extent.cursor.count == 0 {
            self.write_snapshots([first_snapshot; 2])?;
        }
        self.write_buffer()?;
        self.extent = extent;
        Ok(())
    }

    /// Makes every record appended so far survive a crash.
    ///
    /// # Errors
    ///
    /// If the storage fails, which poisons the writer; see [Failures](Self#failures).
    pub fn sync(&mut self) -> Result<()> {
        self.check_usable()?;
        if let Err(error) = self.storage.sync() {
            // The system may have dropped these bytes yet still serve them from its cache, and the
            // next writer would append after a hole. If this fails too, the first error says more.
            self.poisoned = true;
            let _ = self.storage.truncate(self.synced).and_then(|()| self.storage.sync());
            return Err(error.into());
        }
        self.synced = self.extent.cursor.offset;
        Ok(())
    }

    /// Completes the header, adds the footer, syncs, and gives back the storage.
    ///
    /// This reads the log once more, for the footer's checksum. A file stays locked until dropped.
    ///
    /// # Errors
    ///
    /// If the storage fails. Every record that was synced before is still in the log.
    pub fn finish(mut self) -> Result<S> {
        self.check_usable()?;
        self.write_snapshots(self.extent.snapshots.unwrap_or_default())?;
        // Readers take a footer as proof that all before it reached the disk.
        self.sync()?;
        let Cursor { offset, count, .. } = self.extent.cursor;
        let checksum = checksum::of_stream(storage::stream(&mut self.storage, 0).take(offset))?;
        self.buffer = Footer { checksum: checksum.into(), count: count.into() }.as_bytes().into();
        self.write_buffer()?;
        self.sync()?;
        Ok(self.storage)
    }

    /// Gives back the storage as it is, without a sync or a footer.
    pub fn into_storage(self) -> S {
        self.storage
    }

    /// The id of the last record, if there is one.
    pub fn last_id(&self) -> Option<u64> {
        self.extent.cursor.last_id
    }

    /// The highest snapshot of any record, if there is one.
    pub fn last_snapshot(&self) -> Option<u64> {
        self.extent.snapshots.map(|[_, highest]| highest)
    }

    /// How many records the log has.
    pub fn record_count(&self) -> u64 {
        self.extent.cursor.count
    }

    /// The size of the log in bytes, which is the offset of the next record.
    pub fn size(&self) -> u64 {
        self.extent.cursor.offset
    }

    /// The torn tail that opening the log removed, if it had one.
    pub fn recovered(&self) -> Option<&Cut> {
        self.recovered.as_ref()
    }

    fn check_usable(&self) -> Result<()> {
        if self.poisoned { Err(Error::Poisoned) } else { Ok(()) }
    }

    fn write_snapshots(&mut self, snapshots: [u64; 2]) -> io::Result<()> {
        self.storage.write_at(Header::SNAPSHOTS_AT, snapshots.map(U64::new).as_bytes())
    }

    /// Writes the buffer after the last record, or else leaves nothing of it there.
    fn write_buffer(&mut self) -> Result<()> {
        let end = self.size();
        let written = self.storage.write_at(end, &self.buffer);
        self.buffer.clear();
        self.buffer.shrink_to(KEPT_BUFFER);
        // The truncation is synced, lest a crash bring the remains back behind later records.
        if written.is_err() && (self.storage.truncate(end).is_err() || self.sync().is_err()) {
            self.poisoned = true;
        }
        Ok(written?)
    }
}

impl<S> fmt::Debug for Writer<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("extent", &self.extent).finish_non_exhaustive()
    }
}
