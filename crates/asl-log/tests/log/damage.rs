//! Telling torn tails from damage.

use asl_log::{Error, Fault, Options};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::{Verdict, boundaries, custom, read, sample, seeded, with_footer, words};

fn sample_log(checksums: bool, finished: bool) -> Vec<u8> {
    let open = Options::new().checksums(checksums).encode(sample()).unwrap();
    if finished { Options::new().over(open).unwrap().finish().unwrap() } else { open }
}

/// `log` with each byte changed in turn: each bit alone, and all eight.
fn flips(log: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    (0..log.len()).flat_map(move |at| {
        [1, 2, 4, 8, 16, 32, 64, 128, 255].map(|mask| {
            let mut flipped = log.to_vec();
            flipped[at] ^= mask;
            (at, flipped)
        })
    })
}

#[test]
fn a_cut_at_any_byte_gives_exactly_the_whole_records_before_it() {
    for checksums in [false, true] {
        let log = sample_log(checksums, true);
        let bounds = boundaries(&log);
        for len in 0..log.len() {
            let whole = bounds[1..].partition_point(|&end| end <= len);
            let verdict = match len {
                ..32 => Verdict::Refused(Error::TornHeader.to_string()),
                _ if len == bounds[whole] => Verdict::Open,
                _ => Verdict::Torn(bounds[whole]),
            };
            let mut expected = sample()[..whole].to_vec();
            assert_eq!(read(&log[..len]), (expected.clone(), verdict), "cut at {len}");

            let mut writer = Options::new().over(log[..len].to_vec()).unwrap();
            expected.push(custom(9, b"next").id(99));
            writer.append(expected[whole]).unwrap();
            assert_eq!(read(&writer.into_storage()), (expected, Verdict::Open), "cut at {len}");
        }
    }
}

#[test]
fn a_flip_in_a_record_is_reported_at_that_record() {
    for finished in [false, true] {
        let log = sample_log(true, finished);
        let bounds = boundaries(&log);
        for (at, flipped) in flips(&log).filter(|(at, _)| (32..bounds[6]).contains(at)) {
            let index = bounds.partition_point(|&start| start <= at) - 1;
            let (entries, verdict) = read(&flipped);
            assert_eq!(entries, sample()[..index], "flip at {at}");
            let in_size = (28..32).contains(&(at - bounds[index]));
            if index == 5 && !finished && !in_size {
                assert_eq!(verdict, Verdict::Torn(bounds[5]), "flip at {at}");
            } else {
                let found = matches!(verdict, Verdict::Damaged(start, _) if start == bounds[index]);
                assert!(found, "flip at {at}: {verdict:?}");
            }
        }
    }
}

#[test]
fn a_flip_in_the_header_never_loses_a_record_quietly() {
    let only_custom = Options::new().encode([custom(1, &[7; 24]), custom(1, &[7; 24])]).unwrap();
    let only_plain = Options::new().checksums(false).encode([custom(1, &[7; 24]); 2]).unwrap();
    for log in [sample_log(true, false), sample_log(false, false), only_custom, only_plain] {
        let (original, _) = read(&log);
        // Nothing can vouch for the header's size in a log without any checksum.
        let checked = if log[10] == 1 { 32 } else { 12 };
        for (at, flipped) in flips(&log).take_while(|&(at, _)| at < checked) {
            let (entries, verdict) = read(&flipped);
            let reported = matches!(verdict, Verdict::Damaged(..) | Verdict::Refused(_));
            assert!(reported || entries.len() == original.len(), "flip at {at}: {verdict:?}");
        }
    }
}

#[test]
fn no_flip_leaves_a_log_looking_finished() {
    for checksums in [false, true] {
        for (at, flipped) in flips(&sample_log(checksums, true)) {
            match read(&flipped).1 {
                Verdict::Damaged(..) | Verdict::Refused(_) => {}
                // A size that grows can swallow the footer, which was the only witness.
                Verdict::Torn(_) | Verdict::Open if !checksums => {}
                verdict => panic!("flip at {at}: {verdict:?}"),
            }
        }
    }
}

#[test]
fn the_footer_guards_a_log_without_checksums() {
    let mut log = sample_log(false, true);
    let footer = log.len() - 16;
    log[footer - 1] ^= 1;
    assert_eq!(read(&log).1, Verdict::Damaged(footer, Fault::FooterChecksum));
}

#[test]
fn a_footer_may_leave_out_its_checksum_if_its_count_is_right() {
    for checksums in [false, true] {
        let log = sample_log(checksums, false);
        let ended = |count| [&log[..], &words(&[0, count])].concat();
        assert_eq!(read(&ended(6)), (sample(), Verdict::Finished));
        assert_eq!(read(&ended(5)).1, Verdict::Torn(log.len()));
    }
}

#[test]
fn a_footer_with_another_count_is_damage() {
    let log = sample_log(true, false);
    for count in [5, 7, 6 + 256] {
        let verdict = read(&with_footer(&log, count)).1;
        assert_eq!(verdict, Verdict::Damaged(log.len(), Fault::FooterCount));
    }
}

#[test]
fn a_wrong_size_without_checksums_is_damage_if_a_typed_record_follows() {
    let mut log = sample_log(false, false);
    let second = boundaries(&log)[1];
    log[second + 31] = 0x40;
    assert_eq!(read(&log).1, Verdict::Damaged(second, Fault::Incomplete));
}

#[test]
fn zeros_from_any_byte_to_the_full_length_are_a_torn_tail() {
    let log = sample_log(true, false);
    let bounds = boundaries(&log);
    for from in 32..log.len() {
        let mut zeroed = log.clone();
        zeroed[from..].fill(0);
        let whole = bounds[1..].partition_point(|&end| log[..end] == zeroed[..end]);
        let expected = (sample()[..whole].to_vec(), Verdict::Torn(bounds[whole]));
        assert_eq!(read(&zeroed), expected, "zeros from {from}");
    }
}

#[test]
fn a_footer_that_ends_in_zeros_is_a_torn_tail() {
    // The count takes two bytes, so the zeros can also start within it.
    let open = Options::new().encode([custom(1, b""); 300]).unwrap();
    let log = Options::new().over(open.clone()).unwrap().finish().unwrap();
    for from in open.len()..open.len() + 10 {
        let mut zeroed = log.clone();
        zeroed[from..].fill(0);
        assert_eq!(read(&zeroed).1, Verdict::Torn(open.len()), "zeros from {from}");
        assert_eq!(Options::new().over(zeroed).unwrap().finish().unwrap(), log);
    }
}

#[test]
fn zeros_are_never_a_record_or_a_footer() {
    for (checksums, entries) in [(false, vec![]), (false, sample()), (true, vec![])] {
        let log = Options::new().checksums(checksums).encode(entries.clone()).unwrap();
        for zeros in 1..100 {
            let padded = [&log[..], &vec![0; zeros]].concat();
            assert_eq!(read(&padded), (entries.clone(), Verdict::Torn(log.len())));
        }
    }
}

#[test]
fn a_long_record_is_found_beyond_a_long_hole() {
    for len in [256, 257, 100_000] {
        let (hole, data) = (vec![1; 200_000], vec![2; len]);
        let mut log = Options::new().encode([custom(1, &hole), custom(1, &data)]).unwrap();
        log[32..150_000].fill(0);
        assert_eq!(read(&log).1, Verdict::Damaged(32, Fault::Blank));
        *log.last_mut().unwrap() ^= 1;
        assert_eq!(read(&log).1, Verdict::Torn(32));
    }
}

/// To checksum every candidate here would take some 30 GB of work.
#[test]
fn a_torn_payload_full_of_plausible_headers_is_still_a_torn_tail() {
    let decoys = words(&[(500_000 << 32) | 0x1000; 125_000]);
    let log = Options::new().encode([custom(1, b"kept"), custom(1, &decoys)]).unwrap();
    let (entries, verdict) = read(&log[..log.len() - 1]);
    assert_eq!((entries.len(), verdict), (1, Verdict::Torn(boundaries(&log)[1])));
}

#[test]
fn a_writer_refuses_damage_and_leaves_it_alone() {
    let mut log = sample_log(true, false);
    log[40] ^= 1;
    let before = log.clone();
    let error = Options::new().over(&mut log).unwrap_err();
    assert!(matches!(error, Error::Damaged { offset: 32, fault: Fault::Checksum, .. }));
    assert_eq!(log, before);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn garbage_is_torn_at_the_end_and_damage_before_a_record(
        index in 0..6usize,
        garbage in vec(any::<u8>(), 1..400),
    ) {
        let log = sample_log(true, false);
        let (front, back) = log.split_at(boundaries(&log)[index]);
        let torn = [front, &garbage].concat();
        prop_assert_eq!(read(&torn), (sample()[..index].to_vec(), Verdict::Torn(front.len())));
        let verdict = read(&[&torn, back].concat()).1;
        prop_assert!(matches!(verdict, Verdict::Damaged(at, _) if at == front.len()));
    }

    #[test]
    fn scribbling_never_changes_a_record_that_is_returned(
        finished: bool,
        scribbles in vec((32..700usize, prop_oneof![Just(0), any::<u8>()], 1..60usize), 1..4),
    ) {
        let mut log = sample_log(true, finished);
        for (at, byte, len) in scribbles {
            log.iter_mut().skip(at).take(len).for_each(|old| *old = byte);
        }
        prop_assert!(sample().starts_with(&read(&log).0));
    }
}
