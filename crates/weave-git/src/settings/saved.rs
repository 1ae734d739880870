//! Lists that people write, in whatever form their editor or shell saved them.

use std::borrow::Cow;

use gix::bstr::ByteSlice;

/// The text without a byte-order mark, out of UTF-16 if it has that mark, and with LF for each line
/// end. Other bytes stay as they are, since a name may be in any encoding.
pub(crate) fn plain_text(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit));
        Cow::Owned(String::from_utf16_lossy(&units).into_bytes())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => Cow::Borrowed(rest),
    };
    match text.contains(&b'\r') {
        true => text.replace("\r\n", "\n").replace("\r", "\n").into(),
        false => text,
    }
}
