//! Text that is commented out, quoted or otherwise disabled, over several lines.
//!
//! The lexer reads each line by itself, and the outline reads a file from its start. An edit is
//! neither, and may hold only one end of a comment, so the language's marks are counted here.

use bstr::ByteSlice;
use weave_tokenize::{Syntax, Tag};

use super::reading::{lines, read};
use crate::text::{has_word, indent_len};

/// The opener of a block, its closer, and whether it is a comment or a string.
type Marks = (&'static str, &'static str, Tag);

/// Its closer is `#else` or `#endif`.
const SKIPPED: Marks = ("#if 0", "#e", Tag::COMMENT);
/// Markdown's, which the comments of any language may hold.
const FENCE: Marks = ("```", "```", Tag::COMMENT);

/// Markup holds scripts and styles, and a text of no known language may be anything.
fn blocks(syntax: Syntax) -> impl Iterator<Item = Marks> {
    let [c, markup, python] = [&b"c"[..], b"html", b"py"].map(Syntax::for_extension);
    let is_mixed = [Syntax::default(), markup].contains(&syntax);
    let languages = if is_mixed { vec![c, markup, python] } else { vec![syntax] };
    languages.into_iter().flat_map(Syntax::multiline_delimiters).chain([SKIPPED])
}

/// The lines with words that are not in a block whose opener starts a line.
pub(super) fn live_lines(text: &[u8], syntax: Syntax) -> impl Iterator<Item = &[u8]> {
    let (blocks, mut closer) = (Vec::from_iter(blocks(syntax)), None);
    lines(text).filter(move |&line| {
        let opened = blocks.iter().find_map(|&(opener, closer, _)| {
            Some((closer, line.trim_ascii().strip_prefix(opener.as_bytes())?))
        });
        let was_open = closer.is_some();
        let awaited = closer.map(|closer| (closer, line)).or(opened);
        closer = awaited.filter(|(closer, rest)| !rest.contains_str(closer)).map(|it| it.0);
        !was_open && closer.is_none() && has_word(line)
    })
}

/// For each kind of block, how many the text leaves open. It is negative if the text closes them.
pub(super) fn left_open(text: &[u8], syntax: Syntax) -> Vec<isize> {
    // A quote in a comment opens no string.
    let code = syntax.lex(read(text)).filter(|token| token.tag() != Tag::COMMENT);
    let code: Vec<_> = code.flat_map(|token| token.text()).copied().collect();
    let balance = |marks @ (opener, closer, tag): Marks| {
        let text = if tag == Tag::STRING { &code } else { text };
        let count = |mark: &str| text.find_iter(mark).count().cast_signed();
        match () {
            _ if opener == closer => count(opener) % 2,
            // `#else` and `#endif` close any other condition too.
            _ if marks == SKIPPED => count(opener),
            _ => count(opener) - count(closer),
        }
    };
    blocks(syntax).chain([FENCE]).map(balance).collect()
}

/// A line's indentation and any comment marker or bullet after it, and whether it ends in CRLF.
pub(super) fn form(line: &[u8], syntax: Syntax) -> (&[u8], bool) {
    let is_lead = |byte: &&u8| b" \t#/*-;%<!>".contains(byte);
    let indent = indent_len(line);
    let first = syntax.lex(&line[indent..]).next().filter(|token| token.tag() == Tag::COMMENT);
    let len = line
        .iter()
        .take_while(is_lead)
        .count()
        .max(first.map_or(0, |marker| indent + marker.text().len()));
    (&line[..len], line.ends_with(b"\r\n"))
}
