//! The writer over a storage that fails.

use std::io;
use std::ops::Range;

use asl_log::{Entry, Error, Options, Storage};

use crate::model::{Verdict, custom, read, sample};

/// A disk behind a cache, on which some operations fail.
#[derive(Default)]
struct Flaky {
    cache: Vec<u8>,
    disk: Vec<u8>,
    /// The numbers of the operations that fail.
    failing: Range<usize>,
    operations: usize,
    /// Bytes that a failed sync marked as clean, so that they never reach the disk.
    dropped: Range<usize>,
}

impl Flaky {
    fn operate(&mut self) -> io::Result<()> {
        self.operations += 1;
        let fails = self.failing.contains(&(self.operations - 1));
        if fails { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}

impl Storage for Flaky {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.operate()?;
        self.cache.read_at(offset, buffer)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let result = self.operate();
        let written = if result.is_ok() { bytes.len() } else { bytes.len() * 3 / 4 };
        self.cache.write_at(offset, &bytes[..written])?;
        result
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.operate()?;
        self.cache.truncate(len as usize);
        self.dropped = self.dropped.start.min(len as usize)..self.dropped.end.min(len as usize);
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        if let Err(error) = self.operate() {
            self.dropped = self.disk.len().min(self.cache.len())..self.cache.len();
            return Err(error);
        }
        self.disk.clone_from(&self.cache);
        self.disk[self.dropped.clone()].fill(0);
        Ok(())
    }
}

/// Opens the log, commits three batches whatever fails, and finishes. Returns what was synced.
fn commit_batches(storage: &mut Flaky) -> Vec<Entry<'static>> {
    let (mut synced, mut pending) = (Vec::new(), Vec::new());
    let Ok(mut writer) = Options::new().over(storage) else { return synced };
    // Each batch is shorter than the last, so that the remains of a failed one would show.
    for len in [5, 2, 1] {
        let first = writer.last_id().unwrap_or(0) + 1;
        let batch = (first..first + len).map(|id| custom(len, b"payload").id(id));
        if writer.append_batch(batch.clone()).is_ok() {
            pending.extend(batch);
        }
        if writer.sync().is_ok() {
            synced.append(&mut pending);
        }
    }
    drop(writer.finish());
    synced
}

/// Requires `log` to open, and to hold every one of the `synced` entries.
fn assert_recovers(log: &[u8], synced: &[Entry<'_>], case: &str) {
    let writer = Options::new().over(log.to_vec());
    let log = writer.unwrap_or_else(|error| panic!("{case}: {error}")).into_storage();
    let (entries, verdict) = read(&log);
    assert_eq!(verdict, Verdict::Open, "{case}");
    assert!(synced.iter().all(|entry| entries.contains(entry)), "{case}");
}

#[test]
fn whichever_operations_fail_the_log_opens_with_all_that_was_synced() {
    let open = Options::new().encode(sample()).unwrap();
    let finished = Options::new().over(open.clone()).unwrap().finish().unwrap();
    let torn = open[..open.len() - 1].to_vec();
    for (start, kept) in [(Vec::new(), 0), (finished, 6), (torn, 5)] {
        let fresh = |failing| Flaky {
            cache: start.clone(),
            disk: start.clone(),
            failing,
            ..Flaky::default()
        };
        let mut healthy = fresh(0..0);
        assert_eq!(commit_batches(&mut healthy).len(), 8);
        for first in 0..healthy.operations {
            for count in [1, 2, 3, 1000] {
                let mut storage = fresh(first..first + count);
                let synced = [&sample()[..kept], &commit_batches(&mut storage)].concat();
                let case = format!("operations {:?} of {kept} records", storage.failing);
                assert_recovers(&storage.disk, &synced, &case);
                assert_recovers(&storage.cache, &synced, &case);
            }
        }
    }
}

/// A storage that holds the sample, and whose operations fail as counted from after opening it.
fn failing_after_open(failing: Range<usize>) -> Flaky {
    let log = Options::new().encode(sample()).unwrap();
    let mut storage = Flaky { cache: log.clone(), disk: log, ..Flaky::default() };
    Options::new().over(&mut storage).unwrap();
    let opened = 2 * storage.operations;
    Flaky { failing: opened + failing.start..opened + failing.end, ..storage }
}

#[test]
fn the_writer_goes_on_after_a_failed_append() {
    let mut writer = Options::new().over(failing_after_open(0..1)).unwrap();
    let result = writer.append_batch([custom(4, b"lost"); 9]);
    assert!(matches!(result, Err(Error::Io(error)) if error.kind() == io::ErrorKind::StorageFull));
    assert_eq!(writer.append(custom(4, b"kept")).unwrap(), 7);
    let expected = [sample(), vec![custom(4, b"kept").id(7)]].concat();
    assert_eq!(read(&writer.into_storage().cache), (expected, Verdict::Open));
}

#[test]
fn an_append_that_cannot_be_undone_poisons_the_writer() {
    let mut writer = Options::new().over(failing_after_open(0..2)).unwrap();
    assert!(matches!(writer.append(custom(4, b"")), Err(Error::Io(_))));
    assert!(matches!(writer.append(custom(4, b"")), Err(Error::Poisoned)));
    assert!(matches!(writer.finish(), Err(Error::Poisoned)));
}

#[test]
fn a_failed_sync_leaves_no_hole_for_the_next_writer_to_append_after() {
    let mut writer = Options::new().over(failing_after_open(1..2)).unwrap();
    writer.append(custom(4, b"in doubt")).unwrap();
    assert!(matches!(writer.sync(), Err(Error::Io(_))));
    assert!(matches!(writer.sync(), Err(Error::Poisoned)));

    let mut writer = Options::new().over(writer.into_storage()).unwrap();
    writer.append(custom(4, b"durable")).unwrap();
    writer.sync().unwrap();
    let expected = [sample(), vec![custom(4, b"durable").id(7)]].concat();
    assert_eq!(read(&writer.into_storage().disk), (expected, Verdict::Open));
}
