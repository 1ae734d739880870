//! The bytes of a log, laid out field by field from the format's description.

use asl_log::{Body, Entry, Error, Fault, Options, Reader, StreamReader};

use crate::model::{Verdict, custom, header, read, record, sample, with_footer, words};

fn sample_by_hand(checksums: bool, snapshots: [u64; 2]) -> Vec<u8> {
    [
        header(1, checksums.into(), 32, snapshots),
        record(checksums, [1, 0, 1], 1, &words(&[7, 120, 0, 0])),
        record(checksums, [2, 1, 1], 0x1000, b""),
        record(checksums, [3, 2, 2], 2, &words(&[7, 2, 3])),
        record(checksums, [4, 3, 2], 9, &[1; 300]),
        record(checksums, [5, 4, 3], 3, &[&[0xab; 28][..], &[0; 4]].concat()),
        record(checksums, [6, 5, 3], 0x1000, b"the last record"),
    ]
    .concat()
}

#[test]
fn every_form_is_written_and_read_as_laid_out_by_hand() {
    for checksums in [false, true] {
        let options = Options::new().checksums(checksums);
        let open = sample_by_hand(checksums, [1, 1]);
        assert_eq!(options.encode(sample()).unwrap(), open);
        assert_eq!(read(&open), (sample(), Verdict::Open));

        let finished = with_footer(&sample_by_hand(checksums, [1, 3]), 6);
        assert_eq!(options.over(open).unwrap().finish().unwrap(), finished);
        assert_eq!(read(&finished), (sample(), Verdict::Finished));
    }
}

#[test]
fn an_empty_log_can_be_finished() {
    let log = Options::new().over(Vec::new()).unwrap().finish().unwrap();
    assert_eq!(log, with_footer(&header(1, 1, 32, [0, 0]), 0));
    assert_eq!(read(&log), (vec![], Verdict::Finished));
}

#[test]
fn reserved_fields_and_unknown_types_survive_a_copy() {
    let log = [
        header(1, 0, 32, [5, 5]),
        record(false, [0, 1, 5], 1, &words(&[7, 120, 0xdead, 0xbeef])),
        record(false, [10, 2, 5], 3, &[0xcd; 32]),
        record(false, [20, 3, 5], 4, b"from a later revision"),
    ]
    .concat();
    let (entries, _) = read(&log);
    let unknown = Body::Custom { kind: 4, data: b"from a later revision" };
    assert_eq!(entries[2], Entry::new(5, unknown).id(20).timestamp_ns(3));
    assert_eq!(Options::new().checksums(false).encode(entries).unwrap(), log);
}

#[test]
fn a_longer_header_is_skipped_and_kept() {
    let front = [header(1, 1, 40, [4, 4]), b"EXTENDED".to_vec()].concat();
    let mut writer = Options::new().over(front.clone()).unwrap();
    writer.append(custom(4, b"x")).unwrap();
    let log = writer.finish().unwrap();
    assert_eq!(log, with_footer(&[front, record(true, [1, 0, 4], 0x1000, b"x")].concat(), 1));
    assert_eq!(read(&log), (vec![custom(4, b"x").id(1)], Verdict::Finished));
}

#[test]
fn bad_headers_are_refused_by_readers_and_writers() {
    let cases = [
        (header(0, 0, 32, [0, 0]), "version 0"),
        (header(2, 0, 32, [0, 0]), "version 2"),
        (header(1, 3, 32, [0, 0]), "unknown flags 0x0002"),
        (header(1, 0, 31, [0, 0]), "cannot be 31 bytes"),
        (header(1, 0, u32::MAX, [0, 0]), "cannot be 4294967295 bytes"),
        (b"short".to_vec(), "not an ASL log"),
        (vec![0; 33], "not an ASL log"),
    ];
    for (log, message) in cases {
        let verdict = read(&log).1;
        assert!(matches!(&verdict, Verdict::Refused(why) if why.contains(message)), "{verdict:?}");
        let mut stored = log.clone();
        assert!(Options::new().over(&mut stored).unwrap_err().to_string().contains(message));
        assert_eq!(stored, log);
    }
}

#[test]
fn another_magic_is_read_only_on_request() {
    let magic = *b"MYFORMAT";
    let log = Options::new().magic(magic).encode(sample()).unwrap();
    assert!(log.starts_with(&magic));
    assert!(matches!(Reader::new(&log), Err(Error::Magic { .. })));
    assert_eq!(Reader::with_magic(&log, magic).unwrap().flatten().count(), 6);
    assert!(StreamReader::with_magic(&log[..], magic).unwrap().replay().unwrap().is_visible(7));
}

#[test]
fn a_whole_record_that_breaks_the_rules_is_damage_even_at_the_end() {
    for checksums in [false, true] {
        let front = Options::new().checksums(checksums).encode([custom(0, b"").id(5)]).unwrap();
        let repeated_id = (record(checksums, [5, 0, 0], 0x1000, b""), Fault::Order);
        let short_seal = (record(checksums, [6, 0, 0], 2, &[1; 16]), Fault::Size);
        for (bad, fault) in [repeated_id, short_seal] {
            assert_eq!(read(&[&front[..], &bad].concat()).1, Verdict::Damaged(front.len(), fault));
        }
    }
}
