//! Round trips, the race, options and threads.

mod support;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;
use rwv1::{Codec, Encoder, ErrorKind, Index, decode, decode_stream};
use support::*;

/// Runs of short patterns, which range from noise to long repeats.
fn content() -> impl Strategy<Value = Vec<u8>> {
    let run = (prop::collection::vec(any::<u8>(), 1..40), 1..60usize);
    let runs = prop::collection::vec(run.prop_map(|(pattern, times)| pattern.repeat(times)), 0..12);
    runs.prop_map(|runs| runs.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_way_of_decoding_undoes_every_way_of_encoding(
        raw in content(),
        codecs in prop::sample::subsequence(Codec::ALL, 1..=2),
        level in 1..=9u32,
        block_size in 1024..5000usize,
        sha256: bool,
        ends: [prop::sample::Index; 2],
    ) {
        let encoder = Encoder::new().level(codecs[0], level).codecs(codecs);
        let encoder = encoder.block_size(block_size).sha256(sha256);
        let container = encoder.encode(&raw)?;
        let mut streamed = Cursor::new(Vec::new());
        let written = encoder.encode_stream(raw.as_slice(), &mut streamed)?;
        prop_assert_eq!(streamed.get_ref(), &container);

        let mut decoded = Vec::new();
        prop_assert_eq!(decode_stream(container.as_slice(), &mut decoded)?, written);
        prop_assert_eq!(&decoded, &raw);
        prop_assert_eq!(&decode(&container)?, &raw);

        let index = Index::parse(&container)?;
        prop_assert_eq!(index.summary(), &written);
        let [a, b] = ends.map(|end| end.index(raw.len() + 1));
        let range = a.min(b) as u64..a.max(b) as u64;
        prop_assert_eq!(index.decode_range(&container, range)?, &raw[a.min(b)..a.max(b)]);
    }
}

fn winners(encoder: &Encoder, raw: &[u8]) -> Vec<(u64, Codec)> {
    let index = Index::parse(&encoder.encode(raw).unwrap()).unwrap();
    let len = |range: std::ops::Range<u64>| range.end - range.start;
    index.blocks().iter().map(|block| (len(block.payload_range()), block.codec())).collect()
}

#[test]
fn the_smallest_payload_wins_each_block() {
    let (raw, encoder) = (mixture(16 << 10), Encoder::new().block_size(16 << 10));
    let alone: Vec<_> =
        Codec::ALL.iter().map(|&codec| winners(&encoder.clone().codecs([codec]), &raw)).collect();
    let best: Vec<_> =
        (0..4).map(|block| alone.iter().map(|run| run[block]).min().unwrap()).collect();
    assert_eq!(winners(&encoder, &raw), best);
    assert!(best.iter().any(|&(_, codec)| codec != best[0].1));
}

#[test]
fn a_tie_goes_to_the_lowest_branch() {
    // Stored zlib grows by one byte for each byte of a run and bzip2 hardly at all, so they cross.
    let encoder = Encoder::new().level(Codec::Zlib, 0);
    let race = |codecs: &[Codec], len| {
        winners(&encoder.clone().codecs(codecs.iter().copied()), &vec![b'a'; len])[0]
    };
    let ties = |&len: &usize| race(&[Codec::Zlib], len).0 == race(&[Codec::Bz2], len).0;
    let len = (1..100).find(ties).unwrap();
    assert_eq!(race(&[Codec::Bz2, Codec::Zlib], len).1, Codec::Zlib);
}

#[test]
fn mo_beats_plain_zlib_on_prose() {
    let size = |codec| Encoder::new().codecs([codec]).encode(&prose(100_000)).unwrap().len();
    assert!(size(Codec::Mo) < size(Codec::Zlib));
}

#[test]
fn the_probe_costs_under_half_a_percent_and_can_be_turned_off() {
    let raw = [mixture(128 << 10), noise(512 << 10)].concat();
    let encoder = Encoder::new().block_size(512 << 10);
    let size = |probe| encoder.clone().probe(probe).encode(&raw).unwrap().len();
    let (probed, exhaustive) = (size(true), size(false));
    assert!(exhaustive < probed && probed < exhaustive + exhaustive / 200);
}

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let (raw, encoder) = (mixture(10_000), Encoder::new().block_size(1024));
    let expected = encoder.encode(&raw).unwrap();
    for threads in [1, 2, 7] {
        assert!(pool(threads).install(|| encoder.encode(&raw).unwrap()) == expected);
    }
}

#[test]
fn every_thread_of_a_pool_may_encode_and_decode_at_once() {
    let raw = prose(10_000).repeat(300);
    let encoder = Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, 1).block_size(32 << 10);
    let round_trip = |_| decode(&encoder.encode(&raw).unwrap()).unwrap() == raw;
    for threads in [1, 3] {
        assert!(pool(threads).install(|| (0..6).into_par_iter().all(round_trip)));
    }
}

#[test]
fn levels_reach_their_codecs() {
    let raw = prose(30_000).repeat(4);
    for &codec in Codec::ALL {
        let at = |level| Encoder::new().codecs([codec]).level(codec, level).encode(&raw).unwrap();
        assert!(at(9).len() < at(1).len(), "{codec}");
    }
}

#[test]
fn options_out_of_range_are_refused() {
    let message = |encoder: Encoder| encoder.encode(b"x").unwrap_err().to_string();
    assert!(message(Encoder::new().codecs([])).starts_with("no codec"));
    for size in [0, 1023, (64 << 20) + 1] {
        assert!(message(Encoder::new().block_size(size)).contains("expected 1 KiB to 64 MiB"));
    }
    assert_eq!(message(Encoder::new().level(Codec::Bz2, 0)), "bz2 has no level 0; expected 1 to 9");
    assert_eq!(message(Encoder::new().level(Codec::Mo, 10)), "mo has no level 10; expected 0 to 9");
}

#[test]
fn codecs_parse_from_their_names() {
    for &codec in Codec::ALL {
        assert_eq!(codec.to_string().parse::<Codec>().unwrap(), codec);
    }
    assert!(matches!("zstd".parse::<Codec>().unwrap_err().kind(), ErrorKind::UnknownCodec(_)));
}

#[test]
fn a_stream_is_written_at_the_current_position_from_reads_of_any_size() {
    let (raw, encoder) = (prose(3000), Encoder::new().codecs([Codec::Zlib]).block_size(1024));
    let mut output = Cursor::new(b"before".to_vec());
    output.seek(SeekFrom::End(0)).unwrap();
    encoder.encode_stream(raw[..7].chain(&raw[7..1030]).chain(&raw[1030..]), &mut output).unwrap();
    assert_eq!(output.position(), output.get_ref().len() as u64);
    assert_eq!(output.into_inner(), [b"before", &encoder.encode(&raw).unwrap()[..]].concat());
}

#[test]
fn a_file_in_append_mode_is_an_error_and_not_a_container_without_a_header() {
    let dir = tempfile::tempdir().unwrap();
    let file = File::options().create(true).append(true).open(dir.path().join("out")).unwrap();
    let error = Encoder::new().encode_stream(&b"content"[..], file).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::Write(cause) if cause.to_string().contains("append"))
    );
}

#[test]
fn a_failing_reader_or_writer_is_reported_and_leaves_no_container() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let (raw, encoder) = (noise(50_000), Encoder::new().codecs([Codec::Zlib]).block_size(1024));
    let mut output = Cursor::new(Vec::new());
    let error = encoder.encode_stream(raw.chain(Broken), &mut output).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::Read(cause) if cause.kind() == io::ErrorKind::TimedOut)
    );
    assert!(matches!(refusal(output.get_ref()).kind(), ErrorKind::Magic));

    let error = encoder.encode_stream(raw.as_slice(), Cursor::new([0; 5000])).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Write(_)));
    let error = decode_stream(&encoder.encode(&raw).unwrap()[..], &mut [0; 5000][..]).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Write(_)));
}
