//! Packing token lengths and tags, one byte for almost every token.

use bytes::Bytes;
use weave_core::Tag;

use super::column::{ColumnReader, ColumnWriter};
use crate::fabric::Fabric;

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

    pub(super) fn put(marks: &[u8], column: &mut ColumnWriter) {
        let mut start = 0;
        for (first, block) in (0..).step_by(64).zip(marks.chunks(64)) {
            // Where a token ends is unpredictable, so the ends are found without a branch.
            let mut ends = block.iter().rfold(0u64, |ends, &mark| ends << 1 | u64::from(mark != 0));
            while ends != 0 {
                let last = first + ends.trailing_zeros() as usize;
                let (tag, len) = (TAG_BITS[usize::from(marks[last])], last + 1 - start);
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

    /// The marks of an unpacked weave, and whether the tokens fitted its runs exactly.
    ///
    /// Whatever the input, each run ends a token, which is all that the rest of the engine needs.
    pub(crate) fn expand(fabric: &Fabric) -> (Vec<u8>, bool) {
        let parts = &fabric.packed_tokens;
        let mut columns: Vec<_> = parts.iter().map(|part| ColumnReader(&part.bytes)).collect();
        let (mut marks, mut fits) = (vec![0; fabric.text.len()], true);
        for run in &fabric.runs {
            let column =
                &mut columns[parts.partition_point(|part| part.first_version <= run.inserter) - 1];
            let (marks, mut at) = (&mut marks[run.range()], 0);
            while at < marks.len() {
                let byte = column.0.split_off_first().copied().unwrap_or(0);
                let mut len = match byte & LEN_MASK {
                    0 => column.get().map_or(0, |len| len as usize),
                    len => usize::from(len),
                };
                if !(1..=marks.len() - at).contains(&len) {
                    (len, fits) = (marks.len() - at, false);
                }
                at += len;
                marks[at - 1] = TAGS[usize::from(byte >> 5)].letter();
            }
        }
        (marks, fits && columns.iter().all(ColumnReader::is_empty))
    }
}
