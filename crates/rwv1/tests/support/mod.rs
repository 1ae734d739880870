//! Seeded inputs, and containers laid out field by field without the encoder.

#![allow(dead_code, reason = "each test binary uses its own share")]

use std::io::{self, Write};

use rwv1::{Error, ErrorKind};
use sha2::{Digest, Sha256};

/// Incompressible bytes.
pub(crate) fn noise(len: usize) -> Vec<u8> {
    (0u32..).flat_map(|n| Sha256::digest(n.to_le_bytes())).take(len).collect()
}

/// Words of a small vocabulary in random order.
pub(crate) fn prose(len: usize) -> Vec<u8> {
    let vocabulary = "the of a block codec wins each race and smallest payload is kept for it\n";
    let words: Vec<_> = vocabulary.split_inclusive(' ').collect();
    let picks = noise(len / 2 + 1).into_iter();
    picks.flat_map(|pick| words[usize::from(pick) % words.len()].bytes()).take(len).collect()
}

/// Prose, noise, counters and zeros, `len` bytes of each.
pub(crate) fn mixture(len: usize) -> Vec<u8> {
    let counters = (0u32..).flat_map(u32::to_le_bytes).take(len).collect();
    [prose(len), noise(len), counters, vec![0; len]].concat()
}

pub(crate) fn header(flags: u8, block_size: u32, block_count: u32) -> Vec<u8> {
    [&b"RWV1"[..], &[1, flags], &block_size.to_be_bytes(), &block_count.to_be_bytes()].concat()
}

pub(crate) fn record(branch: u8, raw_len: u32, payload: &[u8]) -> Vec<u8> {
    [&[branch][..], &raw_len.to_be_bytes(), &(payload.len() as u32).to_be_bytes(), payload].concat()
}

/// A container of one block, whose record is at offset 14.
pub(crate) fn single(branch: u8, raw_len: u32, payload: &[u8]) -> Vec<u8> {
    [header(0, 64 << 20, 1), record(branch, raw_len, payload)].concat()
}

pub(crate) fn zlib(raw: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(raw).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn mo(entries: &[(u8, &[u8])], tokens: &[u8]) -> Vec<u8> {
    let mut payload = (entries.len() as u16).to_be_bytes().to_vec();
    for &(token, phrase) in entries {
        payload.extend([&[token][..], &(phrase.len() as u16).to_be_bytes(), phrase].concat());
    }
    let stream = zlib(tokens);
    [&payload[..], &(stream.len() as u32).to_be_bytes(), &stream].concat()
}

/// A legacy `.lzma` stream with an end marker, whose header asks for `dictionary` bytes.
pub(crate) fn legacy_lzma(raw: &[u8], dictionary: u32) -> Vec<u8> {
    let options = lzma_rust2::LzmaOptions::with_preset(0);
    let mut writer = lzma_rust2::LzmaWriter::new_use_header(Vec::new(), &options, None).unwrap();
    writer.write_all(raw).unwrap();
    let mut stream = writer.finish().unwrap();
    stream[1..5].copy_from_slice(&dictionary.to_le_bytes());
    stream
}

/// The payload that the encoder makes of `raw` as one block.
pub(crate) fn payload(codec: rwv1::Codec, raw: &[u8]) -> Vec<u8> {
    let encoder = rwv1::Encoder::new().codecs([codec]).level(codec, 2).block_size(64 << 20);
    encoder.sha256(false).encode(raw).unwrap().split_off(14 + 9)
}

/// The error that both decoders give for `container`.
#[track_caller]
pub(crate) fn refusal(container: &[u8]) -> Error {
    let from_slice = rwv1::decode(container).map(|raw| raw.len()).unwrap_err();
    let from_stream = rwv1::decode_stream(container, io::sink()).unwrap_err();
    assert_eq!(from_slice.to_string(), from_stream.to_string());
    assert!(!matches!(from_slice.kind(), ErrorKind::Read(_) | ErrorKind::Write(_)));
    from_slice
}
