//! What kind of bytes these are, in any language.

/// How many bytes at the start of a text decide whether it is binary.
const BINARY_PROBE_LEN: usize = 8000;

/// Whether git would call `text` binary: it has a zero among its first 8,000 bytes.
pub fn is_binary(text: &[u8]) -> bool {
    text[..text.len().min(BINARY_PROBE_LEN)].contains(&0)
}

/// Whether `byte` can be part of a word: a letter, a digit, `_`, or anything outside ASCII.
#[inline]
pub fn is_word_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii()
}

/// How many letters and digits `text` has, in any script. A block that moved is weighed by them.
///
/// A byte that is not UTF-8 is taken for a letter of some older encoding.
pub fn weight(text: &[u8]) -> usize {
    let letters = |text: &str| match text.is_ascii() {
        true => text.bytes().filter(u8::is_ascii_alphanumeric).count(),
        false => text.chars().filter(|letter| letter.is_alphanumeric()).count(),
    };
    text.utf8_chunks().map(|chunk| letters(chunk.valid()) + chunk.invalid().len()).sum()
}

/// Whether `text` starts with the byte-order mark of UTF-16.
pub fn is_utf16(text: &[u8]) -> bool {
    matches!(text, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}
