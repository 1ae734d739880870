//! What the readers offer beyond a verified scan.

use std::io::{self, Read};

use asl_log::{Entry, Error, Options, Reader, StreamReader};

use crate::model::{Verdict, boundaries, read, sample};

fn select<'a>(log: &'a [u8], ids: &[u64]) -> (Vec<Entry<'a>>, Verdict) {
    let mut reader = Reader::new(log).unwrap();
    let mut entries = Vec::new();
    let result = reader
        .select(|record| ids.contains(&record.id()))
        .try_for_each(|record| record.map(|record| entries.push(record.into())));
    (entries, Verdict::of(result.map(|()| reader.end())))
}

#[test]
fn records_borrow_from_the_log() {
    let log = Options::new().encode(sample()).unwrap();
    let last = Reader::new(&log).unwrap().last().unwrap().unwrap();
    assert_eq!(last.offset() as usize, boundaries(&log)[5]);
    assert_eq!(last.data().as_ptr_range().end, log.as_ptr_range().end);
}

#[test]
fn a_reader_reports_damage_once_and_stops() {
    let mut log = Options::new().encode(sample()).unwrap();
    log[40] ^= 1;
    let mut reader = Reader::new(&log).unwrap();
    assert!(reader.next().unwrap().is_err());
    assert!(reader.next().is_none());
    assert_eq!(reader.end(), None);
}

#[test]
fn selecting_agrees_with_filtering_at_every_cut() {
    let log = Options::new().encode(sample()).unwrap();
    let log = Options::new().over(log).unwrap().finish().unwrap();
    let wanted = [sample()[1], sample()[4]];
    for len in 32..=log.len() {
        let (mut entries, verdict) = read(&log[..len]);
        entries.retain(|entry| wanted.contains(entry));
        assert_eq!(select(&log[..len], &[2, 5]), (entries, verdict), "cut at {len}");
    }
}

#[test]
fn selecting_verifies_the_picked_records_and_no_others() {
    let mut log = Options::new().encode(sample()).unwrap();
    let fourth = boundaries(&log)[3];
    log[fourth + 100] ^= 1;
    assert_eq!(select(&log, &[5]), (vec![sample()[4]], Verdict::Open));
    assert_eq!(select(&log, &[1, 4, 5]), (vec![sample()[0]], read(&log).1));
}

#[test]
fn selecting_finds_the_real_fault_when_a_size_leads_it_astray() {
    let mut log = Options::new().encode(sample()).unwrap();
    let fourth = boundaries(&log)[3];
    log[fourth + 28] ^= 0x10;
    let (entries, verdict) = select(&log, &[6]);
    assert!(entries.is_empty() && matches!(verdict, Verdict::Damaged(at, _) if at == fourth));
}

#[test]
fn a_failing_stream_is_an_error_and_not_a_torn_tail() {
    struct Broken;

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }

    let log = Options::new().encode(sample()).unwrap();
    let mut reader = StreamReader::new(log[..200].chain(Broken)).unwrap();
    assert!(matches!(reader.replay(), Err(Error::Io(_))));
    assert_eq!(reader.end(), None);
}

#[test]
fn a_stream_is_not_read_far_beyond_damage() {
    let mut log = Options::new().encode(sample()).unwrap();
    log[40] ^= 1;
    let mut source = log.chain(io::repeat(0)).take(64 << 20);
    let result = StreamReader::new(&mut source).unwrap().replay();
    assert!(matches!(result, Err(Error::Damaged { offset: 32, .. })));
    assert!(source.limit() > 63 << 20);
}
