//! Slow, obvious ways to lay out and read logs, which share no code with the crate's writer.

use std::io::{self, Read};

use asl_log::{AddSegment, Body, End, Entry, Error, Fault, Reader, Seal, StreamReader, Tombstone};
use proptest::test_runner::{Config, RngSeed};

/// CRC-64/XZ, a bit at a time.
pub(crate) fn crc64(bytes: &[u8]) -> u64 {
    !bytes.iter().fold(!0, |crc, &byte| {
        (0..8).fold(crc ^ u64::from(byte), |crc, _| {
            if crc & 1 == 1 { (crc >> 1) ^ 0xc96c_5795_d787_0f42 } else { crc >> 1 }
        })
    })
}

pub(crate) fn words(values: &[u64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(crate) fn header(version: u16, flags: u16, size: u32, snapshots: [u64; 2]) -> Vec<u8> {
    let (version, flags) = (version.to_le_bytes(), flags.to_le_bytes());
    [&b"ASLLOG01"[..], &version, &flags, &size.to_le_bytes(), &words(&snapshots)].concat()
}

/// A record, from its id, timestamp and snapshot, its type and its data.
pub(crate) fn record(checksums: bool, fields: [u64; 3], kind: u32, data: &[u8]) -> Vec<u8> {
    let size = data.len() as u32 + if checksums { 8 } else { 0 };
    let head = [&words(&fields)[..], &kind.to_le_bytes(), &size.to_le_bytes()].concat();
    let checksum = if checksums { words(&[crc64(&[&head, data].concat())]) } else { Vec::new() };
    [&head, &checksum, data].concat()
}

pub(crate) fn with_footer(log: &[u8], count: u64) -> Vec<u8> {
    [log, &words(&[crc64(log), count])].concat()
}

pub(crate) fn custom(snapshot: u64, data: &[u8]) -> Entry<'_> {
    Entry::new(snapshot, Body::Custom { kind: 0x1000, data })
}

/// One record of each sort. Each timestamp is the number of records before it, so that a cut after
/// 16 bytes looks as much like a footer as it can.
pub(crate) fn sample() -> Vec<Entry<'static>> {
    let entries = [
        Entry::new(1, AddSegment::new(7, 120)),
        custom(1, b""),
        Entry::new(2, Seal::new(7, 2, 3)),
        Entry::new(2, Body::Custom { kind: 9, data: &[1; 300] }),
        Entry::new(3, Tombstone::new([0xab; 28])),
        custom(3, b"the last record"),
    ];
    entries.into_iter().zip(0..).map(|(entry, n)| entry.id(n + 1).timestamp_ns(n)).collect()
}

/// The offset of each record in a sound log, and that of the end of the last.
pub(crate) fn boundaries(log: &[u8]) -> Vec<usize> {
    let mut offsets = vec![32];
    let mut at = 32;
    while let Some(size) = log.get(at + 28..at + 32) {
        at += 32 + u32::from_le_bytes(size.try_into().unwrap()) as usize;
        offsets.push(at);
    }
    offsets
}

/// How reading a log came out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Verdict {
    Open,
    Finished,
    Torn(usize),
    Damaged(usize, Fault),
    Refused(String),
}

impl Verdict {
    pub(crate) fn of(end: Result<Option<End>, Error>) -> Self {
        match end {
            Ok(Some(End::Open)) => Self::Open,
            Ok(Some(End::Finished)) => Self::Finished,
            Ok(Some(End::Torn(tail))) => Self::Torn(tail.offset() as usize),
            Ok(other) => panic!("the reader stopped with {other:?}"),
            Err(Error::Damaged { offset, fault, .. }) => Self::Damaged(offset as usize, fault),
            Err(error) => Self::Refused(error.to_string()),
        }
    }
}

/// Reads `log` with both readers, and requires them to agree.
pub(crate) fn read(log: &[u8]) -> (Vec<Entry<'_>>, Verdict) {
    let mut records = Vec::new();
    let verdict = Verdict::of(Reader::new(log).and_then(|mut reader| {
        reader.try_for_each(|record| record.map(|record| records.push(record)))?;
        Ok(reader.end())
    }));
    let mut expected = records.iter().copied();
    let streamed = StreamReader::new(Trickle(log, false)).and_then(|mut reader| {
        while let Some(record) = reader.next_record()? {
            assert_eq!(Some(record), expected.next());
        }
        Ok(reader.end())
    });
    assert_eq!((Verdict::of(streamed), expected.len()), (verdict.clone(), 0));
    (records.into_iter().map(Entry::from).collect(), verdict)
}

/// A stream that gives a few bytes at a time, and is interrupted before each read.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = buffer.len().min(1 + self.0.len() % 97);
        self.0.read(&mut buffer[..len])
    }
}

pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
