//! Replay, against a model that asks every record about every segment and artifact.

use asl_log::{AddSegment, Body, Entry, Options, Reader, Seal, StreamReader, Tombstone};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::{sample, seeded};

/// Hashes that differ in their first byte, their last, or both.
fn artifact(n: u64) -> [u8; 28] {
    let mut hash = [0; 28];
    (hash[0], hash[27]) = (n as u8 / 2, n as u8 % 2);
    hash
}

fn body() -> impl Strategy<Value = Body<'static>> {
    (0..4, 0..5u64, 0..6u64).prop_map(|(kind, subject, number)| match kind {
        0 => AddSegment::new(subject, number).into(),
        1 => Seal::new(subject, number, 0).into(),
        2 => Tombstone::new(artifact(subject)).into(),
        _ => Body::Custom { kind: 0x1000, data: b"ignored" },
    })
}

#[test]
fn a_segment_shows_once_sealed_and_a_tombstone_from_its_own_snapshot() {
    let log = Options::new().encode(sample()).unwrap();
    let at = |snapshot| {
        let state = Reader::new(&log).unwrap().replay_to(snapshot).unwrap();
        (state.segment(7).is_some(), state.is_visible(7), state.is_hidden(&[0xab; 28]))
    };
    let expected =
        [(false, false, false), (true, false, false), (true, true, false), (true, true, true)];
    assert_eq!([0, 1, 2, 3].map(at), expected);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn replay_agrees_with_the_model(records in vec((0..6u64, body()), 0..30), at in 0..7u64) {
        let entries = records.iter().map(|&(snapshot, body)| Entry::new(snapshot, body));
        let log = Options::new().encode(entries).unwrap();
        let state = Reader::new(&log).unwrap().replay_to(at).unwrap();
        prop_assert_eq!(&StreamReader::new(&log[..]).unwrap().replay_to(at).unwrap(), &state);

        let (mut segments, mut tombstones) = (Vec::new(), Vec::new());
        for n in 0..5 {
            let (mut entry_count, mut seals, mut hidings) = (None, Vec::new(), Vec::new());
            for &(from, body) in records.iter().filter(|&&(from, _)| from <= at) {
                match body {
                    Body::AddSegment(add) if add.segment() == n => {
                        entry_count = Some(add.entry_count());
                    }
                    Body::Seal(seal) if seal.segment() == n => seals.push(seal.snapshot().max(from)),
                    Body::Tombstone(hide) if hide.artifact() == artifact(n) => hidings.push(from),
                    _ => {}
                }
            }
            let visible_from = seals.into_iter().filter(|&from| from <= at).min();
            prop_assert_eq!(state.is_visible(n), visible_from.is_some());
            prop_assert_eq!(state.is_hidden(&artifact(n)), !hidings.is_empty());
            segments.extend(entry_count.or(visible_from).map(|_| (n, entry_count, visible_from)));
            tombstones.extend(hidings.into_iter().min().map(|from| (artifact(n), from)));
        }
        let replayed = state.segments().map(|s| (s.id(), s.entry_count(), s.visible_from()));
        prop_assert_eq!(replayed.collect::<Vec<_>>(), segments);
        prop_assert_eq!(state.tombstones().collect::<Vec<_>>(), tombstones);
    }
}
