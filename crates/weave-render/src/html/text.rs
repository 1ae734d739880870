//! Any bytes as a JSON string that is safe within a `<script>` element.
//!
//! A byte that is not UTF-8 becomes the lone surrogate U+DC00 plus its value, so nothing is lost.

use std::fmt::{self, Write};

/// A string of JSON, with its quotes.
pub(super) fn quoted(bytes: &[u8]) -> impl fmt::Display {
    fmt::from_fn(move |f| write!(f, "\"{}\"", escaped(bytes)))
}

/// The inside of a string. It has no `<`, so it can neither end the element nor open a comment.
pub(super) fn escaped(bytes: &[u8]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", character.escape_default())?,
                    _ if character == '<' || character.is_control() => {
                        write!(f, "\\u{:04x}", u32::from(character))?;
                    }
                    _ => f.write_char(character)?,
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\udc{byte:02x}"))?;
        }
        Ok(())
    })
}

/// The length of the string in JavaScript, which counts UTF-16 code units.
pub(super) fn script_len(bytes: &[u8]) -> usize {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| chunk.valid().encode_utf16().count() + chunk.invalid().len()).sum()
}
