//! Content-defined chunks, for lines that are binary or too long to be read by a person.

/// A longer line is chunked, which keeps its token count and the cost of its diff low.
const MAX_LEXED_LINE: usize = 16 * 1024;
/// The bytes before a position that decide whether a chunk ends there, and the least chunk.
const WINDOW: usize = 16;
const MAX_CHUNK: usize = 256;
/// One position in 32 ends a chunk.
const CUT_MASK: u64 = 31;

/// RAPHash, which is rapidhash V3 with its default seed.
///
/// Equal hashes are only a hint: this crate always compares the bytes as well.
#[inline]
pub fn raphash(bytes: &[u8]) -> u64 {
    rapidhash::v3::rapidhash_v3(bytes)
}

pub(crate) fn needs_chunks(line: &[u8]) -> bool {
    // Text may hold bell to carriage return, and escape. A fold vectorizes, where `any` would not.
    let is_binary = |byte: u8| byte < 0x07 || (0x0e..0x20).contains(&byte) && byte != 0x1b;
    line.len() > MAX_LEXED_LINE || line.iter().fold(false, |found, &byte| found | is_binary(byte))
}

/// The length of the first chunk of `line`. An edit moves only the cuts that are near it.
pub(crate) fn first_chunk_len(line: &[u8]) -> usize {
    let starts_character = |at: usize| line.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let limit = line.len().min(MAX_CHUNK);
    (WINDOW..limit)
        .find(|&at| starts_character(at) && raphash(&line[at - WINDOW..at]) & CUT_MASK == 0)
        .or_else(|| (limit..limit + 4).find(|&at| starts_character(at)))
        .unwrap_or(limit)
}
