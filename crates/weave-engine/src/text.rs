//! Small questions about text that folding, comparing and merging ask.

use std::ops::Range;

use memchr::{memchr, memrchr};
pub(crate) use weave_tokenize::{is_word_byte, weight};

pub(crate) fn starts_line(text: &[u8], at: usize) -> bool {
    at == 0 || text[at - 1] == b'\n'
}

pub(crate) fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

/// Whether a byte is more than white space, in the form that `filter` takes.
pub(crate) fn is_solid(byte: &&u8) -> bool {
    !byte.is_ascii_whitespace()
}

pub(crate) fn has_word(text: &[u8]) -> bool {
    text.iter().any(is_word_byte)
}

pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !is_word_byte(byte)).filter(|word| !word.is_empty())
}

pub(crate) fn longest_word(text: &[u8]) -> Option<&[u8]> {
    words(text).max_by_key(|word| word.len())
}

/// How many bytes of white space it starts with.
pub(crate) fn indent_len(text: &[u8]) -> usize {
    text.len() - text.trim_ascii_start().len()
}

pub(crate) fn without_line_end(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\n").map_or(text, |text| text.strip_suffix(b"\r").unwrap_or(text))
}

pub(crate) fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1)
}

pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end + 1)
}

/// Whether two ranges share a byte, or one is a point strictly inside the other.
pub(crate) fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
