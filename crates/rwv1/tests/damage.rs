//! Damaged containers: each is refused, with its cause and its place.

mod support;

use rwv1::{Codec, Encoder, ErrorKind, Index, decode};
use support::*;

#[track_caller]
fn assert_refused(container: &[u8], start: &str) {
    let message = refusal(container).to_string();
    assert!(message.starts_with(start), "{message}");
}

fn with_byte(container: &[u8], at: usize, byte: u8) -> Vec<u8> {
    let mut changed = container.to_vec();
    changed[at] = byte;
    changed
}

#[test]
fn a_bad_header_is_refused_at_its_field() {
    let good = Encoder::new().encode(b"content").unwrap();
    assert_refused(b"PK", "at offset 0: wrong magic");
    assert_refused(&with_byte(&good, 3, b'2'), "at offset 0: wrong magic");
    assert_refused(&with_byte(&good, 4, 2), "at offset 4: unsupported version 2");
    assert_refused(&with_byte(&good, 5, 0x81), "at offset 5: reserved flags are set in 0x81");
    assert_refused(&header(0, u32::MAX, 0), "at offset 6: a block size of 4294967295 bytes");
    assert_refused(&with_byte(&good, 20, !good[20]), "at offset 14: SHA-256 mismatch");
}

#[test]
fn a_bad_record_is_refused_with_its_block_and_offset() {
    let second =
        |record: Vec<u8>| [header(0, 1024, 2), support::record(0, 0, &zlib(b"")), record].concat();
    let error = refusal(&second(record(4, 0, b"")));
    assert!(matches!(error.kind(), ErrorKind::UnknownBranch(4)));
    assert_eq!((error.block(), error.offset()), (Some(1), Some(31)));
    assert_refused(&second(record(0, 1025, b"")), "block 1 at offset 31: the declared raw length");
    let huge_payload = with_byte(&record(0, 1, b""), 5, 0xff);
    assert_refused(&second(huge_payload), "block 1 at offset 31: the declared payload length");
}

#[test]
fn trailing_bytes_are_refused() {
    let container = [single(0, 0, &zlib(b"")), vec![0]].concat();
    assert_refused(&container, "at offset 31: trailing bytes");
}

#[test]
fn every_cut_of_a_container_is_a_truncation() {
    let container = Encoder::new().block_size(1024).encode(&prose(2500)).unwrap();
    for len in 0..container.len() {
        assert!(matches!(refusal(&container[..len]).kind(), ErrorKind::Truncated { .. }), "{len}");
    }
}

/// The branch and payload of `raw` in each form that can be read.
fn payloads(raw: &[u8]) -> Vec<(u8, Vec<u8>)> {
    let ours = Codec::ALL.iter().map(|&codec| (codec.branch(), payload(codec, raw)));
    ours.chain([(3, legacy_lzma(raw, 1 << 20))]).collect()
}

#[test]
fn a_payload_of_the_wrong_length_is_refused() {
    for (branch, payload) in payloads(&prose(500)) {
        let start = "block 0 at offset 14: wrong length: the payload";
        assert_refused(&single(branch, 499, &payload), &format!("{start} inflates past"));
        assert_refused(&single(branch, 0, &payload), &format!("{start} inflates past"));
        assert_refused(&single(branch, 501, &payload), &format!("{start} decodes to 500 bytes"));
    }
}

#[test]
fn a_cut_or_extended_payload_is_refused() {
    for (branch, payload) in payloads(&prose(200)) {
        for len in 0..payload.len() {
            assert_eq!(refusal(&single(branch, 200, &payload[..len])).block(), Some(0));
        }
        let extended = single(branch, 200, &[&payload[..], b"junk"].concat());
        assert!(matches!(refusal(&extended).kind(), ErrorKind::Corrupt { .. }), "branch {branch}");
    }
}

#[test]
fn bad_mo_tokens_are_named() {
    let refused = |payload: Vec<u8>, cause: &str| {
        assert_refused(&single(1, 2, &payload), &format!("block 0 at offset 14: {cause}"));
    };
    refused(mo(&[(1, b"a")], &[1, 2]), "unknown MO token 2");
    refused(mo(&[(1, b"a"), (1, b"b")], &[1, 1]), "repeated MO token 1");
    refused(mo(&[(1, b"a")], &[1, 0]), "dangling literal marker");
    refused(mo(&[(0, b"a")], &[0, 0]), "corrupt mo payload: the dictionary defines token 0");
}

#[test]
fn no_flipped_bit_changes_the_content_unnoticed() {
    let raw = prose(150);
    for &codec in Codec::ALL {
        let good = Encoder::new().codecs([codec]).level(codec, 1).encode(&raw).unwrap();
        for (at, bit) in (0..good.len()).flat_map(|at| [(at, 0x01), (at, 0x10), (at, 0x80)]) {
            let decoded = decode(&with_byte(&good, at, good[at] ^ bit));
            assert!(decoded.ok().is_none_or(|decoded| decoded == raw), "{codec} at {at}");
        }
    }
}

#[test]
fn the_first_damaged_block_is_reported_when_threads_decode() {
    let encoder = Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, 1).block_size(64 << 10);
    let mut container = encoder.encode(&vec![0; 4 << 20]).unwrap();
    let index = Index::parse(&container).unwrap();
    for block in &index.blocks()[20..] {
        container[block.payload_range().end as usize - 1] ^= 1;
    }
    assert_eq!(refusal(&container).block(), Some(20));
}
