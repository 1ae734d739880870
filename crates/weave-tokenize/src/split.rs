//! Where one token of text ends. These rules are the same in every language, and inside comments
//! and strings, so that commenting out a line keeps its tokens.

use weave_core::Tag;

/// Operators whose bytes differ, longest first. A repeated byte is one token anyway.
const OPERATORS: [&[u8]; 24] = [
    b"<!--", b"-->", b"<<=", b">>=", b"!==", b"<=>", b"..=", b"->", b"=>", b"!=", b"<=", b">=",
    b"+=", b"-=", b"*=", b"/=", b"%=", b"&=", b"|=", b"^=", b":=", b"?=", b"/*", b"*/",
];

/// The length and class of the first token in `text`, which is not empty and has no line end.
#[inline]
pub(crate) fn first_token(text: &[u8]) -> (usize, Tag) {
    match text[0] {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => (word_len(text), Tag::WORD),
        b'0'..=b'9' => (number_len(text), Tag::NUMBER),
        byte if is_space(byte) => (count(text, is_space), Tag::SPACE),
        0x80.. => first_wide_token(text),
        _ => (punctuation_len(text), Tag::PUNCTUATION),
    }
}

/// Whether `byte` is white space, line ends included.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline]
fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !test(byte)).unwrap_or(text.len())
}

/// How many ASCII letters, digits and underscores `text` starts with. Testing eight bytes at once
/// saves the mispredicted branch at the end of a word.
#[inline]
fn ascii_word_len(text: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // For bytes of seven bits, neither sum carries, and the top bit of each byte has the answer.
    let within = |bytes: u64, first: u8, last: u8| {
        (bytes + ONES * u64::from(128 - first)) & !(bytes + ONES * u64::from(127 - last))
    };
    let (words, tail) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let low = word & (ONES * 0x7f);
        let letters = within(low | (ONES * 0x20), b'a', b'z');
        let members = (letters | within(low, b'0', b'9') | within(low, b'_', b'_')) & !word;
        let others = !members & (ONES * 0x80);
        if others != 0 {
            return 8 * index + others.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + count(tail, |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn word_len(text: &[u8]) -> usize {
    let mut len = 0;
    loop {
        len += ascii_word_len(&text[len..]);
        if text.get(len).is_none_or(u8::is_ascii) {
            return len;
        }
        match classify(&text[len..]) {
            (Class::Letter | Class::Mark, width) => len += width,
            _ => return len,
        }
    }
}

/// A number takes its suffix and its fraction: `0xffu8`, `3.14`, `1.2.3`.
fn number_len(text: &[u8]) -> usize {
    let mut len = word_len(text);
    while let [b'.', b'0'..=b'9', ..] = text[len..] {
        len += 1 + word_len(&text[len + 1..]);
    }
    len
}

fn punctuation_len(text: &[u8]) -> usize {
    let first = text[0];
    if !text.get(1).is_some_and(u8::is_ascii_punctuation) || b"()[]{}\"'`,;\\".contains(&first) {
        return 1;
    }
    match OPERATORS.iter().find(|operator| operator[0] == first && text.starts_with(operator)) {
        Some(operator) => operator.len(),
        None => count(text, |byte| byte == first),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A letter of a script that puts spaces between words, or a byte of a legacy code page.
    Letter,
    /// Combines with the character before it.
    Mark,
    Hiragana,
    Katakana,
    /// A letter of a script without spaces. Finding its words takes a dictionary, so it stands alone.
    Syllable,
    Space,
    Symbol,
}

fn classify(text: &[u8]) -> (Class, usize) {
    let (character, width) = bstr::decode_utf8(text);
    let Some(character) = character else { return (Class::Letter, width) };
    let class = match u32::from(character) {
        0x300..=0x36f | 0x1ab0..=0x1aff | 0x20d0..=0x20ff | 0x200c | 0x200d => Class::Mark,
        0x94d | 0x9cd | 0xa4d | 0xacd | 0xb4d | 0xbcd | 0xc4d | 0xccd | 0xd4d => Class::Mark,
        0xe31 | 0xe34..=0xe3a | 0xe47..=0xe4e | 0xeb1 | 0xeb4..=0xebc | 0xec8..=0xecd => {
            Class::Mark
        }
        0x102b..=0x103e | 0x17b6..=0x17d3 | 0x3099 | 0x309a => Class::Mark,
        0xfe00..=0xfe0f | 0x1_f3fb..=0x1_f3ff => Class::Mark,
        0x3041..=0x309f => Class::Hiragana,
        0x30a1..=0x30fa | 0x30fc..=0x30ff | 0xff66..=0xff9f => Class::Katakana,
        0xe00..=0xeff | 0x1000..=0x109f | 0x1780..=0x17ff => Class::Syllable,
        0x3400..=0x9fff | 0xf900..=0xfaff | 0x2_0000..=0x3_ffff => Class::Syllable,
        _ if character.is_alphanumeric() => Class::Letter,
        _ if character.is_whitespace() => Class::Space,
        _ => Class::Symbol,
    };
    (class, width)
}

fn first_wide_token(text: &[u8]) -> (usize, Tag) {
    const JOINER: &[u8] = "\u{200d}".as_bytes();
    let (class, mut len) = classify(text);
    if class == Class::Letter {
        return (word_len(text), Tag::WORD);
    }
    while text.get(len).is_some_and(|byte| !byte.is_ascii()) {
        let (next, width) = classify(&text[len..]);
        let continues = next == class && matches!(class, Class::Hiragana | Class::Katakana);
        if !(continues || next == Class::Mark || text[..len].ends_with(JOINER)) {
            break;
        }
        len += width;
    }
    match class {
        Class::Space => (len, Tag::SPACE),
        Class::Symbol | Class::Mark => (len, Tag::PUNCTUATION),
        _ => (len, Tag::WORD),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_ends_at_the_same_bytes_in_every_position() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..19).map(move |at| (byte, at))) {
            let mut text = *b"az_AZ09az_AZ09az_AZ";
            text[at] = byte;
            let len = if byte.is_ascii_alphanumeric() || byte == b'_' { text.len() } else { at };
            assert_eq!(super::ascii_word_len(&text), len, "{byte} at {at}");
        }
    }
}
