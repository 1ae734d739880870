//! The writer over a storage that works.

use asl_log::{Body, Entry, Error, Options, Reader};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::{Verdict, custom, read, sample, seeded};

#[test]
fn ids_count_on_from_the_last_record_after_reopening() {
    let log = Options::new().encode([custom(8, b""), custom(3, b"").id(40)]).unwrap();
    let size = log.len() as u64;
    let mut writer = Options::new().over(log).unwrap();
    assert_eq!((writer.record_count(), writer.size(), writer.last_snapshot()), (2, size, Some(8)));
    assert_eq!(writer.append(custom(9, b"")).unwrap(), 41);
}

#[test]
fn a_bad_entry_keeps_its_whole_batch_out() {
    let mut writer = Options::new().over(Options::new().encode(sample()).unwrap()).unwrap();
    let good = custom(9, b"");
    let repeated = writer.append_batch([good, good.id(7)]);
    assert!(matches!(repeated, Err(Error::IdNotIncreasing { last: 7, .. })));
    let exhausted = writer.append_batch([good.id(u64::MAX), good]);
    assert!(matches!(exhausted, Err(Error::IdNotIncreasing { last: u64::MAX, .. })));
    for kind in 0..=3 {
        let result = writer.append_batch([good, Entry::new(9, Body::Custom { kind, data: b"" })]);
        assert!(matches!(result, Err(Error::ReservedKind(refused)) if refused == kind));
    }
    assert_eq!((writer.last_id(), writer.last_snapshot()), (Some(6), Some(3)));
    assert_eq!(read(&writer.into_storage()), (sample(), Verdict::Open));
}

#[test]
fn a_finished_header_spans_all_snapshots() {
    let log = Options::new().encode([5, 9, 2, 7].map(|snapshot| custom(snapshot, b""))).unwrap();
    let log = Options::new().over(log).unwrap().finish().unwrap();
    let header = Reader::new(&log).unwrap().header();
    assert_eq!((header.first_snapshot(), header.last_snapshot()), (2, 9));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn bytes_do_not_depend_on_batches_or_on_reopening(
        checksums: bool,
        batches in vec((vec((any::<u64>(), vec(any::<u8>(), 0..40)), 0..4), any::<bool>()), 0..6),
    ) {
        let options = Options::new().checksums(checksums);
        let mut writer = options.over(Vec::new()).unwrap();
        let mut all = Vec::new();
        for (batch, reopen) in &batches {
            let entries = batch.iter().map(|(snapshot, data)| custom(*snapshot, data));
            all.extend(entries.clone());
            writer.append_batch(entries).unwrap();
            if *reopen {
                // The log keeps its own form, whatever the options say.
                writer = options.checksums(!checksums).over(writer.finish().unwrap()).unwrap();
            }
        }
        let at_once = options.over(options.encode(all).unwrap()).unwrap().finish().unwrap();
        prop_assert_eq!(writer.finish().unwrap(), at_once);
    }
}
