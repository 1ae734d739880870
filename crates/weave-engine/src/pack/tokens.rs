//! Packing token lengths and tags, one byte for almost every token.

use bytes::Bytes;
use weave_core::Tag;

use super::column::{ColumnReader, ColumnWriter};
use crate::weave::flat::FlatWeave;

/// The lexer's tags. A token's byte has its tag's index in the top three bits.
const TAGS: [Tag; 8] = [
    Tag::WORD,
    Tag::SPACE,
    Tag::PUNCTUATION,
    Tag::NUMBER,
    Tag::STRING,
    Tag::COMMENT,
    Tag::KEYWORD,
    Tag::PREPROCESSOR,
];
/// By a tag's letter, those bits. Any other tag is a word.
const TAG_BITS: [u8; 256] = {
    let (mut bits, mut index) = ([0; 256], 0);
    while index < TAGS.len() {
        bits[TAGS[index].letter() as usize] = (index as u8) << 5;
        index += 1;
    }
    bits
};
/// The low five bits are the length, or 0 if the length follows as a number.
const LEN_MASK: u8 = 31;

/// The tokens that one part inserted, in weave order.
#[derive(Debug, Clone)]
pub(crate) struct PackedTokens {
    first_version: u32,
    bytes: Bytes,
}

impl PackedTokens {
    pub(super) fn new(first_version: u32, bytes: Bytes) -> Self {
        Self { first_version, bytes }
    }

    pub(super) fn put(token_ends: &[u8], column: &mut ColumnWriter) {
        let mut start = 0;
        for (first, block) in (0..).step_by(64).zip(token_ends.chunks(64)) {
            // Where a token ends is unpredictable, so the ends are found without a branch.
            let mut ends = block.iter().rfold(0u64, |ends, &tag| ends << 1 | u64::from(tag != 0));
            while ends != 0 {
                let last = first + ends.trailing_zeros() as usize;
                let (tag, len) = (TAG_BITS[usize::from(token_ends[last])], last + 1 - start);
                if len <= usize::from(LEN_MASK) {
                    column.0.push(tag | len as u8);
                } else {
                    column.0.push(tag);
                    column.put(len as u64);
                }
                (start, ends) = (last + 1, ends & (ends - 1));
            }
        }
    }

    /// The token ends of an unpacked weave, and whether the tokens fitted its runs exactly.
    ///
    /// Whatever the input, each run ends a token, which is all that the rest of the engine needs.
    pub(crate) fn expand(flat: &FlatWeave) -> (Vec<u8>, bool) {
        let parts = &flat.packed_tokens;
        let mut columns: Vec<_> = parts.iter().map(|part| ColumnReader(&part.bytes)).collect();
        let (mut token_ends, mut fits) = (vec![0; flat.text.len()], true);
        for run in &flat.runs {
            let column =
                &mut columns[parts.partition_point(|part| part.first_version <= run.inserter) - 1];
            let (token_ends, mut at) = (&mut token_ends[run.range()], 0);
            while at < token_ends.len() {
                let byte = column.0.split_off_first().copied().unwrap_or(0);
                let mut len = match byte & LEN_MASK {
                    0 => column.get().map_or(0, |len| len as usize),
                    len => usize::from(len),
                };
                if !(1..=token_ends.len() - at).contains(&len) {
                    (len, fits) = (token_ends.len() - at, false);
                }
                at += len;
                token_ends[at - 1] = TAGS[usize::from(byte >> 5)].letter();
            }
        }
        (token_ends, fits && columns.iter().all(ColumnReader::is_empty))
    }
}
