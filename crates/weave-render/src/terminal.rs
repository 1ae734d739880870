//! Keeping untrusted bytes from controlling a terminal.

use std::borrow::Cow;

/// Makes bytes safe to show: each byte of a control character, and each byte that is not UTF-8,
/// becomes `\xNN`. Tabs and line ends, CRLF included, stay.
///
/// ```
/// assert_eq!(*weave_render::terminal::sanitize(b"\x1b[2J\r\n"), *b"\\x1b[2J\r\n");
/// ```
pub fn sanitize(bytes: &[u8]) -> Cow<'_, [u8]> {
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\n')) {
        return Cow::Borrowed(bytes);
    }
    let mut safe = Vec::with_capacity(bytes.len());
    let escape = |safe: &mut Vec<u8>, bytes: &[u8]| {
        bytes.iter().for_each(|byte| safe.extend(format!("\\x{byte:02x}").bytes()));
    };
    for chunk in bytes.utf8_chunks() {
        for (at, character) in chunk.valid().char_indices() {
            let rest = &chunk.valid().as_bytes()[at..];
            let encoded = &rest[..character.len_utf8()];
            if !character.is_control() || matches!(rest, [b'\t' | b'\n', ..] | [b'\r', b'\n', ..]) {
                safe.extend_from_slice(encoded);
            } else {
                escape(&mut safe, encoded);
            }
        }
        escape(&mut safe, chunk.invalid());
    }
    Cow::Owned(safe)
}
