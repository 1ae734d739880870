//! Writing a shelf, under its lock.
//!
//! The order is always the same: the segment, then the records that publish it, and only then the
//! removal of what it replaces. For originals each step is on disk, and has been read back, before
//! the next begins.

use std::fmt::Display;
use std::io;
use std::path::Path;

use asl_log::Storage;

use crate::catalog::{Catalog, Record};
use crate::disk::{Lock, Unsynced, if_present};
use crate::shelf::Shelf;
use crate::update::Replaces;
use crate::{Access, Entry, Error, Kind, Result, Update, format};

/// A log is compacted when it is this much more than twice as long as it need be.
const LOG_SLACK: u64 = 4096;

/// Changes to one shelf, which take effect at [`commit`](Self::commit).
pub(crate) struct Transaction<'s> {
    shelf: &'s Shelf<'s>,
    catalog: Catalog,
    /// Each with its snapshot.
    records: Vec<(u64, Record)>,
    /// The ids of all the segment files.
    files: Vec<u64>,
    _lock: Lock,
}

impl Shelf<'_> {
    /// Creates the store and the shelf if need be, and waits for the shelf's lock.
    pub(crate) fn lock(&self) -> Result<Lock> {
        format::ensure(self.disk, self.root)?;
        self.disk.create_dirs(&self.dir).map_err(Error::write(&self.dir))?;
        let file = self.dir.join("lock");
        let lock = self.disk.lock(&file).map_err(Error::write(&file))?;
        // A newer release may have upgraded the store during the wait.
        format::check(self.disk, self.root)?;
        Ok(lock)
    }

    /// Takes the lock and reads the log. A damaged log of derived histories is started afresh.
    pub(crate) fn begin(&self) -> Result<Transaction<'_>> {
        let lock = self.lock()?;
        let files = self.segment_ids()?;
        let log = self.read(&self.log_file())?;
        let catalog = match self.replay(log.as_deref(), &files) {
            Ok(catalog) if log.is_some() => {
                self.refuse_lost_write(&catalog, &files)?;
                // The last writer may have died before it synced what this one builds on.
                self.sync_log()?;
                catalog
            }
            Err(error) if !error.is_rebuildable() => return Err(error),
            _ => {
                let snapshot = files.last().copied().unwrap_or(0);
                let catalog = Catalog { snapshot, ..Catalog::default() };
                if self.kind == Kind::Original {
                    format::sync(self.disk, self.root)?;
                }
                self.replace_log(&catalog)?;
                catalog
            }
        };
        Ok(Transaction { shelf: self, catalog, records: Vec::new(), files, _lock: lock })
    }

    /// A segment that the log does not know is the remains of an interrupted write, unless what it
    /// replaced is gone. Then the log has lost its end, and that segment may be the only copy.
    fn refuse_lost_write(&self, catalog: &Catalog, files: &[u64]) -> Result<()> {
        let is_missing = |id: &u64| files.binary_search(id).is_err();
        match files.last() {
            Some(&last) if self.kind == Kind::Original && last > catalog.snapshot => {
                let is_lost = catalog.segment_ids().iter().any(is_missing);
                if is_lost { Err(self.log_ends_before(last)) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    /// Puts a log of just `catalog` in the place of the present one, atomically.
    pub(crate) fn replace_log(&self, catalog: &Catalog) -> Result<()> {
        let (new, log) = (self.dir.join("log.new"), self.log_file());
        let bytes = catalog.encode().map_err(|error| self.log_error(error))?;
        self.write(&new, &bytes, Access::default())?;
        self.read_back_log(&new, catalog)?;
        self.disk.rename(&new, &log).map_err(Error::write(&log))?;
        self.sync_dir()
    }

    /// Checks that `file`, if it is a log of originals, gives the histories of `catalog`.
    fn read_back_log(&self, file: &Path, catalog: &Catalog) -> Result<()> {
        if self.kind == Kind::Derived {
            return Ok(());
        }
        match Catalog::replay(self.kind, &self.read(file)?.unwrap_or_default()) {
            Ok(found) if found.entries == catalog.entries => Ok(()),
            Ok(_) => Err(misread(file, "it lists other histories")),
            Err(cause) => Err(misread(file, cause)),
        }
    }

    /// Checks that the new segment of `entry`, if it is an original, gives its versions. Otherwise
    /// it is deleted, so that a fault of the disk or of a codec never costs the old one.
    fn read_back_segment(&self, entry: &Entry) -> Result<()> {
        if self.kind == Kind::Derived {
            return Ok(());
        }
        let file = self.segment_file(entry.newest().id.get());
        // A new delta replaces only the versions after those of the base, which stays.
        let since = entry.delta.map_or(0, |_| entry.base.versions.get() as usize);
        let read = self.unpack(entry).and_then(|history| {
            history.verify_since(since).map_err(|error| self.damaged(entry, entry.newest(), error))
        });
        read.inspect_err(|_| _ = self.disk.remove(&file)).map_err(|error| match error {
            Error::DamagedSegment { cause, .. } => misread(&file, cause),
            error => error,
        })
    }

    /// Writes a file that nothing refers to yet, or else leaves none.
    pub(crate) fn write(&self, file: &Path, bytes: &[u8], access: Access) -> Result<()> {
        let written = self.disk.create(file, access).and_then(|open| {
            let mut open = self.with_policy(open);
            open.write_at(0, bytes)?;
            open.sync()
        });
        written.inspect_err(|_| _ = self.disk.remove(file)).map_err(Error::write(file))
    }

    /// Deletes `file` if it is there.
    pub(crate) fn delete(&self, file: &Path) -> Result<()> {
        if_present(self.disk.remove(file)).map(drop).map_err(Error::write(file))
    }

    fn with_policy(&self, file: Box<dyn Storage>) -> Box<dyn Storage> {
        match self.kind {
            Kind::Original => file,
            Kind::Derived => Box::new(Unsynced(file)),
        }
    }

    fn sync_dir(&self) -> Result<()> {
        match self.kind {
            Kind::Original => self.disk.sync_dir(&self.dir).map_err(Error::write(&self.dir)),
            Kind::Derived => Ok(()),
        }
    }

    fn sync_log(&self) -> Result<()> {
        if self.kind == Kind::Original {
            let log = self.log_file();
            self.disk.open(&log).and_then(|mut open| open.sync()).map_err(Error::write(&log))?;
        }
        self.sync_dir()
    }

    /// Appends `records`, and returns the log's new size.
    fn append(&self, records: &[(u64, Record)]) -> asl_log::Result<u64> {
        let log = self.with_policy(self.disk.open(&self.log_file())?);
        let mut writer = asl_log::Options::new().over(log)?;
        writer.append_batch(records.iter().map(|(snapshot, record)| record.at(*snapshot)))?;
        writer.sync()?;
        Ok(writer.size())
    }

    fn log_error(&self, error: asl_log::Error) -> Error {
        let source = match error {
            asl_log::Error::Io(error) => error,
            other => io::Error::other(other),
        };
        Error::Write { file: self.log_file(), source }
    }
}

fn misread(file: &Path, cause: impl Display) -> Error {
    Error::write(file)(io::Error::other(format!(
        "it does not read back as it was written: {cause}"
    )))
}

impl Transaction<'_> {
    /// Writes the update's segment, unless the history has changed since the update was made.
    ///
    /// A transaction on originals takes at most one segment; see [`Shelf::replay`].
    pub(crate) fn put(&mut self, update: Update) -> Result<bool> {
        if !update.applies_to(&self.catalog.entries) {
            return Ok(false);
        }
        let Update { mut entry, file, replaces } = update;
        let snapshot = self.catalog.snapshot + 1;
        if let Some(file) = file {
            entry.delta.as_mut().unwrap_or(&mut entry.base).id = snapshot.into();
            let access = match &replaces {
                Replaces::Exactly(source) | Replaces::Moved { source, .. } => {
                    self.shelf.access_to(source)?
                }
                Replaces::Anything | Replaces::Nothing => self.shelf.access,
            };
            self.shelf.write(&self.shelf.segment_file(snapshot), &file, access)?;
            self.shelf.read_back_segment(&entry)?;
            self.shelf.sync_dir()?;
            self.files.push(snapshot);
            let (segment, binding) = (entry.newest(), Record::Binding(entry.encode()));
            self.push(snapshot, [Record::Add(segment), binding, Record::Seal(segment)]);
        } else {
            self.push(snapshot, [Record::Binding(entry.encode())]);
        }
        let kept: Vec<_> = entry.segments().map(|segment| segment.id).collect();
        if let Some(old) = self.catalog.insert(entry) {
            let gone = old.segments().filter(|segment| !kept.contains(&segment.id));
            self.push(snapshot, gone.map(|segment| Record::Tombstone(old.artifact(segment))));
        }
        Ok(true)
    }

    /// Removes the history of `path` if `chosen` accepts it, and returns whether it did.
    pub(crate) fn remove(&mut self, path: &[u8], chosen: impl FnOnce(&Entry) -> bool) -> bool {
        let Some(old) = self.catalog.entries.get(path).filter(|old| chosen(old)).cloned() else {
            return false;
        };
        self.catalog.entries.remove(path);
        let tombstones = old.segments().map(|segment| Record::Tombstone(old.artifact(segment)));
        self.push(self.catalog.snapshot + 1, tombstones);
        true
    }

    fn push(&mut self, snapshot: u64, records: impl IntoIterator<Item = Record>) {
        self.catalog.snapshot = snapshot;
        self.records.extend(records.into_iter().map(|record| (snapshot, record)));
    }

    /// Publishes the changes, and then clears away garbage.
    pub(crate) fn commit(mut self) -> Result<()> {
        self.append()
    }

    /// Like [`commit`](Self::commit), but garbage that stays is an error.
    pub(crate) fn purge(mut self) -> Result<()> {
        self.append()?;
        self.sweep()
    }

    /// Like [`commit`](Self::commit), but changes to several histories take effect together. An
    /// append can be cut short between any two records, so this writes a new log.
    pub(crate) fn commit_together(self) -> Result<()> {
        self.shelf.replace_log(&self.catalog)?;
        _ = self.sweep();
        Ok(())
    }

    fn append(&mut self) -> Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        self.push(self.catalog.snapshot, [Record::Mark]);
        let size = self.shelf.append(&self.records).map_err(|error| self.shelf.log_error(error))?;
        self.shelf.read_back_log(&self.shelf.log_file(), &self.catalog)?;
        // The changes stand. Garbage that cannot be cleared now is left to the next writer.
        _ = self.sweep();
        let is_bloated = |least: Vec<u8>| size > 2 * least.len() as u64 + LOG_SLACK;
        if size > LOG_SLACK && self.catalog.encode().is_ok_and(is_bloated) {
            _ = self.shelf.replace_log(&self.catalog);
        }
        Ok(())
    }

    /// Clears away all garbage, in a transaction that has changed nothing.
    pub(crate) fn compact(self) -> Result<()> {
        self.sweep()?;
        self.shelf.sweep_memos(self.catalog.entries.keys().map(Vec::as_slice))?;
        self.shelf.replace_log(&self.catalog)
    }

    /// Deletes every history of a derived shelf, and returns how many there were.
    pub(crate) fn clear(mut self) -> Result<usize> {
        let count = std::mem::take(&mut self.catalog.entries).len();
        self.shelf.replace_log(&self.catalog)?;
        self.compact().map(|()| count)
    }

    /// Deletes the segments that no history uses.
    fn sweep(&self) -> Result<()> {
        let live = self.catalog.segment_ids();
        let mut unused = self.files.iter().filter(|id| !live.contains(id));
        unused.try_for_each(|&id| self.shelf.delete(&self.shelf.segment_file(id)))
    }
}
