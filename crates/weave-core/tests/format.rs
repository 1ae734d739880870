//! The wire format, against bytes laid out by hand.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weave_core::{CommitId, HunkWriter, Hunks, Side, Slot, Tag, Weave, Writer, tlv, zint};

fn slots(count: u32) -> Vec<Slot> {
    (0..count).map(|n| Slot::new(n, CommitId::new(0xa0 + u64::from(n)))).collect()
}

fn record(letter: u8, columns: &[(u8, &[u8])]) -> Vec<u8> {
    let (mut payload, mut blob) = (Vec::new(), Vec::new());
    for (letter, bytes) in columns {
        tlv::write(&mut payload, *letter, bytes).unwrap();
    }
    tlv::write(&mut blob, letter, &payload).unwrap();
    blob
}

const S: u8 = (b'S' - b'A') << 3;
const SAMPLE: &[(u8, &[u8])] = &[
    (b'X', b"abbc"),
    (b'K', &[1, 0, 0, S, 3, 0, 0, S | 0b111, 4, 0, 0, S | 0b010]),
    (b'I', &[0, 1]),
    (b'M', &[0, 2, 2, 3, 1]),
    (b'C', &[0, 0xa0, 0xa1, 0xa2, 0xa3]),
    (b'G', &[0, 0, 1, 2, 3]),
];

fn sample_with(letter: u8, bytes: &[u8]) -> Vec<u8> {
    let columns = SAMPLE.iter().map(|&(l, b)| (l, if l == letter { bytes } else { b }));
    record(b'W', &columns.collect::<Vec<_>>())
}

#[test]
fn the_writer_lays_out_the_documented_columns() {
    let slots = slots(4);
    let mut writer = Writer::new(&slots).unwrap();
    writer.push(b"a", Tag::WORD, 0, &[]).unwrap();
    writer.push(b"bb", Tag::WORD, 1, &[2, 3]).unwrap();
    writer.push(b"c", Tag::WORD, 0, &[1]).unwrap();
    let mut blob = Vec::new();
    writer.finish(&mut blob).unwrap();
    assert_eq!(blob, record(b'W', SAMPLE));

    let weave = Weave::from_bytes(blob.into()).unwrap();
    let token = weave.token(1).unwrap();
    assert_eq!((token.text(), token.inserter(), token.removers()), (&b"bb"[..], 1, &[2, 3][..]));
    assert_eq!(weave.slots(), slots);
    assert_eq!(weave.token(3), None);
}

#[test]
fn a_record_switches_to_the_long_form_after_255_bytes() {
    for (len, header) in [(255, &b"x\xff"[..]), (256, b"X\0\x01\0\0")] {
        let mut bytes = Vec::new();
        tlv::write(&mut bytes, b'X', &vec![7; len]).unwrap();
        assert_eq!(&bytes[..bytes.len() - len], header);
    }
}

#[test]
fn zint_puts_the_first_width_in_the_lowest_bits() {
    let encoder: zint::Encoder = [1, 0x0203, 0x04_0506, 1 << 32, 9].into_iter().collect();
    let expected = [0b11_10_01_00, 1, 3, 2, 6, 5, 4, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 9];
    assert_eq!(encoder.as_bytes(), expected);
}

#[test]
fn unknown_columns_are_skipped_and_generations_are_optional() {
    let mut columns = SAMPLE[..5].to_vec();
    columns.insert(2, (b'Z', b"from a later release"));
    assert_eq!(Weave::parse(&record(b'W', &columns)).unwrap().slots(), slots(4));
}

#[test]
fn each_broken_rule_is_named_with_its_offset() {
    let cases: &[(u8, &[u8], &str)] = &[
        (b'X', b"abbcd", "offset 8: text follows the last token"),
        (b'X', b"abb", "offset 17: a token ends outside the text"),
        (b'K', &[4, 0, 0], "not a multiple of 4"),
        (b'K', &[0, 0, 0, S], "a token is empty"),
        (b'K', &[4, 0, 0, 31 << 3], "not a letter"),
        (b'K', &[4, 0, 0, S | 0b100], "a live token has the custom bit"),
        (b'I', &[], "expected an inserter"),
        (b'I', &[0, 1, 1], "more inserters"),
        (b'I', &[1, 1, 0], "wider than it need be"),
        (b'I', &[4, 1], "the integer that the block's header announces"),
        (b'M', &[0, 2, 3, 2, 1], "must ascend"),
        (b'M', &[0, 2, 2, 9, 1], "a slot that the commit table does not have"),
        (b'M', &[0, 1, 2, 1], "needs two removers"),
        (b'C', &[0, 1, 2, 3, 1], "same commit id"),
        (b'G', &[0, 0, 2, 1, 3], "not sorted"),
        (b'G', &[0, 0, 1], "expected a generation"),
    ];
    for &(letter, bytes, message) in cases {
        let error = Weave::parse(&sample_with(letter, bytes)).unwrap_err().to_string();
        assert!(error.contains(message), "{error:?} lacks {message:?}");
    }
}

#[test]
fn no_cut_parses_and_no_flip_panics() {
    let weave = record(b'W', SAMPLE);
    let mut hunk = Vec::new();
    Weave::parse(&weave).unwrap().project_to_hunks(b"cat:a", &mut hunk).unwrap();
    type Read = fn(&[u8]) -> Result<usize, weave_core::Error>;
    let read_weave: Read = |blob| Ok(Weave::parse(blob)?.tokens().count());
    let read_hunks: Read = |blob| Hunks::new(blob).map(|hunk| Ok(hunk?.tokens().count())).sum();
    for (blob, read) in [(weave, read_weave), (hunk, read_hunks)] {
        for len in 1..blob.len() {
            assert!(read(&blob[..len]).unwrap_err().offset().unwrap() <= len);
        }
        for bit in 0..blob.len() * 8 {
            let mut flipped = blob.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            if let Err(error) = read(&flipped) {
                assert!(error.offset().unwrap() <= blob.len());
            }
        }
    }
}

#[test]
fn a_weave_projects_to_a_hunk_with_the_same_text() {
    let mut bytes = Vec::new();
    Weave::parse(&record(b'W', SAMPLE)).unwrap().project_to_hunks(b"", &mut bytes).unwrap();
    let toks = [1, 0, 0, S, 3, 0, 0, S | 0b010, 4, 0, 0, S | 0b010];
    assert_eq!(bytes, record(b'H', &[(b'X', b"abbc"), (b'K', &toks)]));
}

#[test]
fn offsets_wrap_in_a_weave_and_hunks_split_instead() {
    let texts: Vec<_> = (0..7).map(|n| vec![n; 5_000_000]).collect();
    let (slots, mut blob, mut hunks) = (slots(1), Vec::new(), Vec::new());
    let mut writer = Writer::new(&slots).unwrap();
    let mut hunk_writer = HunkWriter::new(&mut hunks, b"cat:big");
    for text in &texts {
        writer.push(text, Tag::WORD, 0, &[]).unwrap();
        hunk_writer.push(text, Tag::WORD, Side::Inserted).unwrap();
    }
    writer.finish(&mut blob).unwrap();
    hunk_writer.finish().unwrap();

    let weave = Weave::parse(&blob).unwrap();
    assert!(weave.tokens().rev().map(|token| token.text()).eq(texts.iter().rev()));
    let hunks: Vec<_> = Hunks::new(&hunks).map(Result::unwrap).collect();
    assert_eq!(hunks.iter().map(|hunk| hunk.uri().len()).collect::<Vec<_>>(), [7, 0, 0]);
    assert!(hunks.iter().flat_map(|hunk| hunk.tokens()).map(|token| token.text()).eq(&texts));
}

#[test]
fn the_writer_refuses_what_the_reader_would() {
    let slots = slots(2);
    let mut writer = Writer::new(&slots).unwrap();
    assert!(writer.push(b"", Tag::WORD, 0, &[]).is_err());
    assert!(writer.push(b"a", Tag::WORD, 2, &[]).is_err());
    assert!(writer.push(b"a", Tag::WORD, 1, &[1]).is_err());
    assert!(Writer::new(&[slots[1], slots[0]]).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn zint_round_trips(raw in prop::collection::vec((any::<u64>(), 0..64u32), 0..20)) {
        let values: Vec<u64> = raw.iter().map(|(value, shift)| value >> shift).collect();
        let encoder: zint::Encoder = values.iter().copied().collect();
        let decoded: Result<Vec<_>, _> = zint::Decoder::new(encoder.as_bytes()).collect();
        prop_assert_eq!(decoded.unwrap(), values);
    }

    #[test]
    fn zint_accepts_only_what_it_writes(bytes in prop::collection::vec(0..6u8, 0..12)) {
        if let Ok(encoder) = zint::Decoder::new(&bytes).collect::<Result<zint::Encoder, _>>() {
            prop_assert_eq!(encoder.as_bytes(), bytes);
        }
    }
}

#[test]
fn several_roots_need_the_spine() {
    let [spine, a, b] = [0, 1, 2].map(|id| Slot::new(0, CommitId::new(id)));
    assert!(Writer::new(&[spine, a, b]).is_ok());
    assert!(Writer::new(&[a, b]).unwrap_err().to_string().contains("spine"));
}
