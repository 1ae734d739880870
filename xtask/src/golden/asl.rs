//! The golden ASL logs. They are laid out here field by field, never by the writer that they pin.

use std::fs;

use anyhow::{Result, ensure};
use asl_log::{AddSegment, Body, End, Entry, Options, Reader, Seal, Tombstone};
use crc::{CRC_64_XZ, Crc};

use super::Golden;

const CRC: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);
const ARTIFACT: [u8; 28] = *b"the 28 bytes of an artifact.";
const NOTE: &[u8] = b"a custom payload";

pub(super) fn check(golden: &Golden) -> Result<()> {
    for (form, checksums) in [("plain", false), ("checksums", true)] {
        let options = Options::new().checksums(checksums);
        let open = options.encode(entries())?;
        let finished = options.over(open.clone())?.finish()?;
        for (name, written, end) in
            [("open", open, End::Open), ("finished", finished, End::Finished)]
        {
            let name = format!("asl/{form}-{name}.asl");
            let by_hand = lay_out(checksums, end);
            let stored = fs::read(golden.frozen(&name, |path| Ok(fs::write(path, &by_hand)?))?)?;
            ensure!(stored == by_hand, "testdata/{name} differs from the format's layout");
            ensure!(stored == written, "testdata/{name} differs from what the writer writes");

            let mut reader = Reader::new(&stored)?;
            let read = reader.by_ref().map(|record| record.map(Entry::from));
            let read = read.collect::<Result<Vec<_>, _>>()?;
            ensure!(read == entries() && reader.end() == Some(end), "testdata/{name} is misread");
        }
    }
    Ok(())
}

fn entries() -> [Entry<'static>; 4] {
    [
        Entry::new(5, AddSegment::new(7, 120)).id(1).timestamp_ns(1000),
        Entry::new(6, Seal::new(7, 6, 1999)).id(2).timestamp_ns(2000),
        Entry::new(8, Tombstone::new(ARTIFACT)).id(3).timestamp_ns(3000),
        Entry::new(8, Body::Custom { kind: 0x1000, data: NOTE }).id(10).timestamp_ns(4000),
    ]
}

fn lay_out(checksums: bool, end: End) -> Vec<u8> {
    let words = |values: &[u64]| values.iter().flat_map(|v| v.to_le_bytes()).collect::<Vec<_>>();
    let finished = end == End::Finished;

    let mut log = b"ASLLOG01".to_vec();
    log.extend(1u16.to_le_bytes()); // version
    log.extend(u16::from(checksums).to_le_bytes()); // flags
    log.extend(32u32.to_le_bytes()); // header size
    log.extend(words(&[5, if finished { 8 } else { 5 }])); // first and last snapshot

    // The id, timestamp and snapshot; the type; the payload.
    let records = [
        ([1, 1000, 5], 1u32, words(&[7, 120, 0, 0])),
        ([2, 2000, 6], 2, words(&[7, 6, 1999])),
        ([3, 3000, 8], 3, [&ARTIFACT[..], &[0; 4]].concat()),
        ([10, 4000, 8], 0x1000, NOTE.to_vec()),
    ];
    for (fields, kind, data) in &records {
        let size = data.len() as u32 + if checksums { 8 } else { 0 };
        let header = [&words(fields)[..], &kind.to_le_bytes(), &size.to_le_bytes()].concat();
        log.extend(&header);
        if checksums {
            log.extend(CRC.checksum(&[&header[..], data].concat()).to_le_bytes());
        }
        log.extend(data);
    }
    if finished {
        log.extend(words(&[CRC.checksum(&log), records.len() as u64]));
    }
    log
}
