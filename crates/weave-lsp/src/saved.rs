//! A buffer in the bytes of its file.
//!
//! An editor hides a byte-order mark, decodes a code page, and gives all lines one ending. Lines
//! that differ from the file's only by that are not edits.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs;
use std::path::Path;

use bstr::ByteSlice;
use weave_tokenize::pair_lines;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) fn as_saved(text: &str, path: &Path) -> Vec<u8> {
    let is_text = |found: fs::Metadata| found.is_file() && found.len() <= max_len(text);
    let disk = fs::metadata(path).is_ok_and(is_text).then(|| fs::read(path).ok()).flatten();
    restored(text.as_bytes(), &disk.unwrap_or_default())
}

/// A file that is larger than this is hardly the one in the buffer, and is not read.
fn max_len(text: &str) -> u64 {
    (4 * text.len() as u64).max(16 << 20)
}

fn restored(text: &[u8], disk: &[u8]) -> Vec<u8> {
    let hides_mark = disk.starts_with(BYTE_ORDER_MARK) && !text.starts_with(BYTE_ORDER_MARK);
    let (mark, disk) = disk.split_at(if hides_mark { BYTE_ORDER_MARK.len() } else { 0 });
    [mark, &with_line_ends(&with_code_page(text, disk), disk)].concat()
}

/// The code page is unknown, so lines go by what they have in ASCII, and then in order.
fn with_code_page<'t>(text: &'t [u8], disk: &[u8]) -> Cow<'t, [u8]> {
    if disk.is_utf8() {
        return text.into();
    }
    let ascii = |line: &[u8]| Vec::from_iter(line.iter().copied().filter(u8::is_ascii));
    let mut saved = HashMap::<_, Vec<_>>::new();
    for line in disk.lines().rev().filter(|line| !line.is_ascii()) {
        saved.entry(ascii(line)).or_default().push(line);
    }
    let lines = text.lines_with_terminator().map(cut_end).flat_map(|(line, end)| {
        let known = (!line.is_ascii()).then(|| saved.get_mut(&ascii(line))?.pop()).flatten();
        [known.unwrap_or(line), end]
    });
    Vec::from_iter(lines).concat().into()
}

/// Each line gets the ending of the line that it is in the file, and a new one that of the line above.
fn with_line_ends<'t>(text: &'t [u8], disk: &[u8]) -> Cow<'t, [u8]> {
    if disk.is_empty() || text == disk || !(text.contains_str("\r\n") || disk.contains_str("\r\n"))
    {
        return text.into();
    }
    let [old, new] = [disk, text].map(|text| text.replace("\r\n", "\n"));
    let pairing = pair_lines(&old, &new);
    let ends = Vec::from_iter(disk.lines_with_terminator().map(|line| cut_end(line).1));
    let mut last = ends[0];
    let lines =
        text.lines_with_terminator().map(cut_end).enumerate().flat_map(|(index, (line, own))| {
            let saved = pairing.of_new(index).map(|pair| ends[pair.old_line()]);
            let end = match (own, saved.filter(|end| !end.is_empty()).unwrap_or(last)) {
                ([], _) | (_, []) => own,
                (_, end) => end,
            };
            last = end;
            [line, end]
        });
    Vec::from_iter(lines).concat().into()
}

/// A line without its ending, and that ending.
fn cut_end(line: &[u8]) -> (&[u8], &[u8]) {
    let body = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    line.split_at(body.len())
}

#[cfg(test)]
mod tests {
    use bstr::ByteSlice;

    #[test]
    fn a_buffer_gets_back_what_its_editor_took_away() {
        for (text, disk, right) in [
            ("a\nb\n", &b"a\r\nb\r\n"[..], &b"a\r\nb\r\n"[..]),
            ("a\r\nb\r\nc", b"a\nb\r\nc", b"a\nb\r\nc"),
            ("new\na\nnew\nb\nend\n", b"a\r\nb\n", b"new\r\na\r\nnew\r\nb\nend\n"),
            ("a\r\nb\r\n", b"a", b"a\r\nb\r\n"),
            ("café\nb\n", b"caf\xe9\r\nb\r\n", b"caf\xe9\r\nb\r\n"),
            ("a\n", b"\xef\xbb\xbfa\r\n", b"\xef\xbb\xbfa\r\n"),
        ] {
            assert_eq!(super::restored(text.as_bytes(), disk).as_bstr(), right.as_bstr());
        }
    }
}
