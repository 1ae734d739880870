//! The colours of a diff, as SGR parameters.
//!
//! The terminal's background is unknown. So syntax takes mid-tones, and a highlight sets both its
//! foreground and its background. Red and green mean change and nothing else.

use std::io::{self, Write};

use weave_engine::{HunkToken, Side, Tag};

use super::joined;
use crate::Style;

pub(super) fn syntax(tag: Tag) -> &'static str {
    match tag {
        Tag::KEYWORD => "38;5;134",
        Tag::STRING => "38;5;130",
        Tag::NUMBER => "38;5;31",
        Tag::PREPROCESSOR => "38;5;32",
        Tag::COMMENT => "38;5;244",
        _ => "",
    }
}

/// For changed tokens among unchanged ones.
pub(super) fn highlight(side: Side) -> &'static str {
    if side == Side::Removed { "38;5;231;48;5;124" } else { "38;5;231;48;5;28" }
}

/// For a line that is all new or all gone, where a highlight would single out nothing.
pub(super) fn whole_line(side: Side, tag: Tag) -> &'static str {
    match (side, tag) {
        (_, Tag::KEYWORD | Tag::PREPROCESSOR) => sign_color(side),
        (Side::Removed, _) => "31",
        _ => "32",
    }
}

pub(super) fn sign(side: Side) -> &'static [u8] {
    match side {
        Side::Equal => b" ",
        Side::Removed => b"-",
        Side::Inserted => b"+",
    }
}

pub(super) fn sign_color(side: Side) -> &'static str {
    match side {
        Side::Equal => "",
        Side::Removed => "1;31",
        Side::Inserted => "1;32",
    }
}

/// Writes tokens of one line. Its line end stays outside any colour, as pagers need.
pub(super) fn tokens<'c>(
    out: &mut impl Write,
    style: Style,
    tokens: &[HunkToken<'_>],
    color: impl Fn(&HunkToken<'_>) -> &'c str,
) -> io::Result<()> {
    let line = joined(tokens);
    if !style.has_color() {
        return out.write_all(&style.text(&line));
    }
    let (mut body, line_end) = split_line_end(&line);
    for group in tokens.chunk_by(|a, b| color(a) == color(b)) {
        let len: usize = group.iter().map(|token| token.text().len()).sum();
        let (text, rest) = body.split_at(len.min(body.len()));
        style.paint(out, color(&group[0]), text)?;
        body = rest;
    }
    out.write_all(line_end)
}

/// Splits off a final LF or CRLF.
pub(super) fn split_line_end(line: &[u8]) -> (&[u8], &[u8]) {
    let body = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    line.split_at(body.len())
}
