//! Byte strings as JSON values.

use std::fmt::{self, Write};

/// Shows any bytes as a JSON value, without loss.
///
/// UTF-8 becomes a string, in which every control character is escaped. Anything else becomes
/// `{"base64":"…"}`, in the standard alphabet with padding.
///
/// ```
/// use weave_render::json;
///
/// assert_eq!(json::bytes(b"a\x1b\n").to_string(), r#""a\u001b\n""#);
/// assert_eq!(json::bytes(b"caf\xe9").to_string(), r#"{"base64":"Y2Fm6Q=="}"#);
/// ```
pub fn bytes(bytes: &[u8]) -> impl fmt::Display + '_ {
    fmt::from_fn(move |f| match str::from_utf8(bytes) {
        Ok(text) => write_string(f, text),
        Err(_) => write!(f, r#"{{"base64":"{}"}}"#, base64(bytes)),
    })
}

/// Shows values as a JSON array.
pub(crate) fn array<T: fmt::Display>(items: impl Iterator<Item = T> + Clone) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_char('[')?;
        for (index, item) in items.clone().enumerate() {
            write!(f, "{}{item}", if index > 0 { "," } else { "" })?;
        }
        f.write_char(']')
    })
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    let mut done = 0;
    for (at, special) in
        text.char_indices().filter(|&(_, c)| c.is_control() || c == '"' || c == '\\')
    {
        f.write_str(&text[done..at])?;
        match special {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", special.escape_default())?,
            _ => write!(f, "\\u{:04x}", u32::from(special))?,
        }
        done = at + special.len_utf8();
    }
    write!(f, "{}\"", &text[done..])
}

fn base64(bytes: &[u8]) -> String {
    const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits =
        bytes.chunks(3).flat_map(|group| {
            let bits = group.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte))
                << (8 * (3 - group.len()));
            (0..4).map(move |at| {
                if at > group.len() { '=' } else { ALPHABET[bits >> (18 - 6 * at) & 63].into() }
            })
        });
    digits.collect()
}
