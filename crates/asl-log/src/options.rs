//! The ways to get a writer.

use std::fs::File;
use std::path::Path;

use crate::file::{self, Lock};
use crate::recovery::Survey;
use crate::{Cut, Entry, Header, MAGIC, Result, Storage, Writer};

/// Opens, encodes and repairs logs.
///
/// Opening verifies the whole log. It starts an empty one, removes a footer or a torn tail, and
/// refuses damage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Options {
    magic: [u8; 8],
    checksums: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The magic `ASLLOG01`, and a checksum in each record.
    pub const fn new() -> Self {
        Self { magic: MAGIC, checksums: true }
    }

    /// Sets the eight bytes that a new log gets, and that an existing one must start with.
    pub const fn magic(self, magic: [u8; 8]) -> Self {
        Self { magic, ..self }
    }

    /// Sets whether a new log has a checksum in each record. An existing log keeps its form.
    ///
    /// Without them, only a footer can show that a payload changed.
    pub const fn checksums(self, checksums: bool) -> Self {
        Self { checksums, ..self }
    }

    /// Opens or creates the log at `path`, waiting until no other writer has it.
    ///
    /// The writer holds the file's exclusive lock until it is dropped. If the file is replaced
    /// during the wait, as by a compaction, the writer gets the new one. A torn tail is saved in a
    /// side file before it is removed; see [`Writer::recovered`].
    ///
    /// On Windows the lock also keeps readers out. To read beside a writer there, lock another
    /// file and use [`over`](Self::over).
    ///
    /// # Errors
    ///
    /// If the file cannot be read or written, is damaged, or is not a log that this crate can read.
    pub fn open(self, path: impl AsRef<Path>) -> Result<Writer> {
        self.open_file(path.as_ref(), Lock::Wait)
    }

    /// Like [`open`](Self::open), but does not wait.
    ///
    /// # Errors
    ///
    /// Also [`Error::Locked`](crate::Error::Locked), if another writer has the log.
    pub fn try_open(self, path: impl AsRef<Path>) -> Result<Writer> {
        self.open_file(path.as_ref(), Lock::Try)
    }

    /// Opens the log in `storage`, or starts one if that is empty.
    ///
    /// Keeping other writers out is left to the caller, and a torn tail is removed without a copy.
    ///
    /// ```
    /// use asl_log::{AddSegment, End, Entry, Options, Reader};
    ///
    /// let mut writer = Options::new().over(Vec::new())?;
    /// writer.append(Entry::new(1, AddSegment::new(7, 120)))?;
    /// let log = writer.finish()?;
    ///
    /// let mut reader = Reader::new(&log)?;
    /// assert_eq!(reader.replay()?.segments().len(), 1);
    /// assert_eq!(reader.end(), Some(End::Finished));
    /// # Ok::<(), asl_log::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the storage fails, or holds damage or anything but a log that this crate can read.
    pub fn over<S: Storage>(self, mut storage: S) -> Result<Writer<S>> {
        let survey = self.survey(&mut storage)?.undamaged()?;
        let cut = survey.trim(&mut storage, |_, _| Ok(None))?;
        Ok(Writer::resume(storage, survey.extent, cut))
    }

    /// Returns the log that holds just `entries`, without a footer.
    ///
    /// To compact a log, encode the records worth keeping and rename the result into its place:
    ///
    /// ```
    /// use asl_log::{Entry, Options, Reader, Seal};
    ///
    /// let old = Options::new().encode((1..=9).map(|n| Entry::new(n, Seal::new(n, n, 0))))?;
    ///
    /// let records = Reader::new(&old)?.collect::<Result<Vec<_>, _>>()?;
    /// let kept = records.into_iter().filter(|record| record.snapshot() > 7);
    /// let new = Options::new().encode(kept.map(Entry::from))?;
    /// assert_eq!(Options::new().over(new)?.last_id(), Some(9));
    /// # Ok::<(), asl_log::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an entry has an id out of order, a reserved type or too large a payload.
    pub fn encode<'a>(self, entries: impl IntoIterator<Item = Entry<'a>>) -> Result<Vec<u8>> {
        let mut writer = self.over(Vec::new())?;
        writer.append_batch(entries)?;
        Ok(writer.into_storage())
    }

    /// Cuts the log at `path` before its first bad byte, torn or damaged, and says what it cut.
    ///
    /// All from there on, intact records included, is first saved in a new file beside the log,
    /// `<name>.cut-<offset>`. A sound log is left as it is.
    ///
    /// If only the footer's checksum shows the damage, only the footer is cut. The changed byte
    /// stays wherever it is, and the log then reads as sound.
    ///
    /// # Errors
    ///
    /// If a writer has the log, if its header is damaged, or if a file cannot be read or written.
    pub fn repair(self, path: impl AsRef<Path>) -> Result<Option<Cut>> {
        let path = path.as_ref();
        let mut file = file::open_locked(path, File::options(), Lock::Try)?;
        let survey = self.survey(&mut file)?;
        if survey.is_finished() {
            return Ok(None);
        }
        survey.trim(&mut file, |file, offset| file::keep_tail(file, path, offset).map(Some))
    }

    fn open_file(self, path: &Path, lock: Lock) -> Result<Writer> {
        let mut file = file::open_locked(path, File::options().create(true).clone(), lock)?;
        let survey = self.survey(&mut file)?.undamaged()?;
        let cut =
            survey.trim(&mut file, |file, offset| file::keep_tail(file, path, offset).map(Some))?;
        // Whoever created the file may not have lived to make its name durable.
        if survey.extent.cursor.count == 0 {
            file::sync_directory_of(path)?;
        }
        Ok(Writer::resume(file, survey.extent, cut))
    }

    fn survey(self, storage: &mut impl Storage) -> Result<Survey> {
        Survey::of(storage, Header::new(self.magic, self.checksums))
    }
}
