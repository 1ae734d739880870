//! The bytes that are written and the bytes that are read, against the format's description.

mod support;

use std::io::{Read, Write};

use rwv1::{Codec, Encoder, Index, decode};
use sha2::{Digest, Sha256};
use support::*;

#[test]
fn a_container_is_a_header_a_hash_and_a_record_for_each_block() {
    let raw = prose(1500);
    let expected = [
        header(1, 1024, 2),
        Sha256::digest(&raw).to_vec(),
        record(0, 1024, &zlib(&raw[..1024])),
        record(0, 476, &zlib(&raw[1024..])),
    ];
    let encoder = Encoder::new().codecs([Codec::Zlib]).block_size(1024);
    assert_eq!(encoder.encode(&raw).unwrap(), expected.concat());
}

#[test]
fn empty_input_is_one_empty_zlib_block_whatever_the_codecs() {
    let expected = [header(0, 1 << 20, 1), record(0, 0, b"\x78\xda\x03\0\0\0\0\x01")].concat();
    assert_eq!(Encoder::new().codecs([Codec::Lzma]).sha256(false).encode(b"").unwrap(), expected);
    assert_eq!(decode(&expected).unwrap(), b"");
}

#[test]
fn a_container_without_blocks_is_empty() {
    assert_eq!(decode(&header(0, 1024, 0)).unwrap(), b"");
    assert_eq!(decode(&[header(1, 1024, 0), Sha256::digest("").to_vec()].concat()).unwrap(), b"");
}

#[test]
fn short_and_empty_blocks_may_stand_anywhere() {
    let blocks = ["ab", "", "cdef", ""].map(|raw| record(0, raw.len() as u32, &zlib(raw.as_ref())));
    let container = [header(0, 4, 4), blocks.concat()].concat();
    assert_eq!(decode(&container).unwrap(), b"abcdef");
    assert_eq!(Index::parse(&container).unwrap().decode_range(&container, 1..5).unwrap(), b"bcde");
}

#[test]
fn mo_tokens_expand_to_phrases_and_markers_to_the_next_byte() {
    let long = [b'-'; 300];
    let payload =
        mo(&[(255, b"to "), (1, b"be"), (7, &long), (9, b"")], &[255, 1, 0, 0, 9, 0, 1, 7]);
    let expected = [b"to be\0\x01", &long[..]].concat();
    assert_eq!(decode(&single(1, 307, &payload)).unwrap(), expected);
}

#[test]
fn the_legacy_lzma_form_is_read() {
    let raw = mixture(5000);
    assert_eq!(decode(&single(3, 20_000, &legacy_lzma(&raw, 8 << 20))).unwrap(), raw);
}

#[test]
fn concatenated_bzip2_and_xz_streams_are_one_payload() {
    for codec in [Codec::Bz2, Codec::Lzma] {
        let streams = [payload(codec, b"one"), payload(codec, b"two")].concat();
        assert_eq!(decode(&single(codec.branch(), 6, &streams)).unwrap(), b"onetwo");
    }
}

#[test]
fn xz_streams_are_read_with_any_check_and_with_stream_padding() {
    use lzma_rust2::{CheckType, XzOptions, XzWriter};

    for check_type in [CheckType::None, CheckType::Crc32, CheckType::Crc64, CheckType::Sha256] {
        let options = XzOptions { check_type, ..XzOptions::with_preset(0) };
        let mut writer = XzWriter::new(Vec::new(), options).unwrap();
        writer.write_all(b"text").unwrap();
        let stream = writer.finish().unwrap();
        let padded = |zeros| single(3, 4, &[stream.clone(), vec![0; zeros]].concat());
        assert_eq!(decode(&padded(0)).unwrap(), b"text");
        assert_eq!(decode(&padded(4)).unwrap(), b"text");
        assert_eq!(refusal(&padded(3)).block(), Some(0));
    }
}

#[test]
fn an_independent_decoder_reads_our_xz() {
    let raw = mixture(30_000);
    let stream = payload(Codec::Lzma, &raw);
    let mut decoded = Vec::new();
    lzma_rs::xz_decompress(&mut stream.as_slice(), &mut decoded).unwrap();
    assert_eq!(decoded, raw);
    assert!(stream.len() < raw.len() / 2);
}

#[test]
fn a_literal_reading_of_the_format_decodes_our_mo() {
    let raw = mixture(30_000);
    let payload = payload(Codec::Mo, &raw);
    let number = |at: usize| usize::from(payload[at]) << 8 | usize::from(payload[at + 1]);
    let mut phrases = std::collections::HashMap::new();
    let mut at = 2;
    for _ in 0..number(0) {
        phrases.insert(payload[at], &payload[at + 3..][..number(at + 1)]);
        at += 3 + number(at + 1);
    }
    assert_eq!(number(at) << 16 | number(at + 2), payload.len() - at - 4);
    let mut tokens = Vec::new();
    flate2::read::ZlibDecoder::new(&payload[at + 4..]).read_to_end(&mut tokens).unwrap();
    let (mut tokens, mut decoded) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        match token {
            0 => decoded.push(tokens.next().unwrap()),
            _ => decoded.extend(phrases[&token]),
        }
    }
    assert_eq!(decoded, raw);
}
