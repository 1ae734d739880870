//! What belongs to a file and not to one of its lines: line ends, a byte order mark, and the last
//! line feed. Each is merged as one yes or no.

use std::borrow::Cow;

use bstr::ByteSlice;

const BOM: &[u8] = b"\xef\xbb\xbf";

/// A side that changed the answer has its way.
fn merged(base: bool, mut sides: impl Iterator<Item = bool>) -> bool {
    base != sides.any(|side| side != base)
}

/// Whether all lines end in CRLF, or none does. `None` if they are mixed, or none has ended.
fn is_crlf(text: &[u8]) -> Option<bool> {
    let (all, crlf) = (text.find_iter("\n").count(), text.find_iter("\r\n").count());
    (all > 0 && (crlf == 0 || crlf == all)).then_some(crlf > 0)
}

/// The line end to which some side converted the whole file, if one did.
pub(super) fn converted_line_end<'a>(
    base: &[u8],
    sides: impl Iterator<Item = &'a [u8]>,
) -> Option<&'static [u8]> {
    let before = is_crlf(base)?;
    let sides = sides.map(is_crlf).collect::<Option<Vec<_>>>()?;
    sides.contains(&!before).then_some(if before { b"\n" } else { b"\r\n" })
}

pub(super) fn with_line_end(text: &[u8], line_end: &[u8]) -> Vec<u8> {
    text.replace("\r\n", "\n").replace("\n", line_end)
}

/// How the merged text of a place starts and ends.
pub(super) struct Edges {
    has_bom: bool,
    /// Whether its last line has no line end.
    is_open: bool,
    line_end: &'static [u8],
}

impl Edges {
    pub(super) fn merged<'a>(
        base: &'a [u8],
        sides: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> Self {
        let has_bom = |text: &[u8]| text.starts_with(BOM);
        let is_open = |text: &[u8]| text != BOM && text.last().is_some_and(|&last| last != b'\n');
        let is_crlf = sides.clone().chain([base]).any(|text| text.contains_str("\r\n"));
        Self {
            has_bom: merged(has_bom(base), sides.clone().map(has_bom)),
            is_open: merged(is_open(base), sides.map(is_open)),
            line_end: if is_crlf { b"\r\n" } else { b"\n" },
        }
    }

    /// The text as whole lines, with no mark.
    pub(super) fn strip<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        match text.strip_prefix(BOM).unwrap_or(text) {
            text @ ([] | [.., b'\n']) => text.into(),
            text => [text, self.line_end].concat().into(),
        }
    }

    pub(super) fn restore(&self, text: Vec<u8>) -> Vec<u8> {
        let open = text.strip_suffix(self.line_end).or(text.strip_suffix(b"\n"));
        let body = open.filter(|_| self.is_open).unwrap_or(&text);
        [if self.has_bom { BOM } else { b"" }, body].concat()
    }
}
