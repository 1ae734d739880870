//! Branch 3: `.xz` streams, and on reading the legacy `.lzma` form too.

use std::io::{self, Read, Write};

use lzma_rust2::{CheckType, DICT_SIZE_MIN, XzOptions, XzReader, XzWriter};

use super::Refusal;
use super::bounded::Bounded;

/// The first byte of the `.xz` magic. As the properties byte of an `.lzma` header it is invalid.
const XZ_FIRST_BYTE: u8 = 0xfd;

pub(super) fn encode(raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
    let mut options = XzOptions::with_preset(level);
    options.check_type = CheckType::Crc32;
    options.lzma_options.dict_size = fit_dictionary(options.lzma_options.dict_size, raw.len());
    let mut writer = XzWriter::new(Vec::new(), options)?;
    writer.write_all(raw)?;
    writer.finish()
}

pub(super) fn decode(payload: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
    Bounded::collect(limit, |output| match payload.first() {
        // `XzReader` grows its window with the output, whatever size the stream asks for.
        // `lzma-rs` would hold a whole xz block before writing any, which no limit can stop.
        Some(&XZ_FIRST_BYTE) => io::copy(&mut XzReader::new(payload, true), output).map(drop),
        _ => decode_legacy(payload, limit, output),
    })
}

/// `lzma-rs` writes each time its window fills, so a window cut to `limit` also bounds its memory.
fn decode_legacy(payload: &[u8], limit: usize, output: &mut Bounded) -> io::Result<()> {
    let (&[properties, declared @ ..], rest) =
        payload.split_first_chunk::<5>().ok_or(io::ErrorKind::UnexpectedEof)?;
    // The limit of xz's own decoder. Past it, a payload of 18 bytes can ask for 6 MiB of tables.
    let (context_bits, position_bits) = (properties % 9, properties / 9 % 5);
    if context_bits + position_bits > 4 {
        return Err(io::Error::other("the header asks for more than 4 bits of literal context"));
    }
    let mut start = [properties; 5];
    start[1..].copy_from_slice(&fit_dictionary(u32::from_le_bytes(declared), limit).to_le_bytes());
    lzma_rs::lzma_decompress(&mut start.as_slice().chain(rest), output).map_err(io::Error::other)
}

/// No match reaches back further than the block is long, so a larger dictionary is only memory.
fn fit_dictionary(size: u32, block_len: usize) -> u32 {
    size.min(block_len.try_into().unwrap_or(u32::MAX)).max(DICT_SIZE_MIN)
}
