//! A line with each token's own commit.

use std::io::{self, Write};

use weave_engine::{BlameLine, Version};

use super::{BlamePrinter, finish_line};
use crate::details::{mapped, short_name};

/// Colours of the 256-colour palette that differ well, and show on light and dark backgrounds.
const PALETTE: [u8; 12] = [33, 166, 35, 163, 37, 136, 99, 160, 70, 31, 132, 172];

pub(super) fn color(version: Version<'_>) -> String {
    format!("38;5;{}", PALETTE[version.generation() as usize % PALETTE.len()])
}

/// With colour, each span has its commit's, and a key follows the line. Without, a span from
/// another commit than the line's stands as `[id:text]`.
pub(super) fn write(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    line: BlameLine<'_, '_>,
) -> io::Result<()> {
    let (style, text) = (printer.style, line.text());
    let body = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
    let name =
        |version: Version<'_>| short_name(&version.commit(), printer.abbrev.saturating_add(1));
    let mut others = Vec::new();
    for span in line.spans() {
        let (version, range) = (span.version(), span.range());
        let tokens = &body[range.start.min(body.len())..range.end.min(body.len())];
        let is_other = version != line.version() && !tokens.trim_ascii().is_empty();
        if is_other && !style.has_color() {
            out.write_all(&style.text(&[b"[", &name(version)[..], b":", tokens, b"]"].concat()))?;
            continue;
        }
        style.paint(out, &color(version), tokens)?;
        if is_other && !others.contains(&version) {
            others.push(version);
        }
    }
    for (index, &version) in others.iter().enumerate() {
        style.paint(out, "2", if index == 0 { "  \u{25c2} ".as_bytes() } else { b", " })?;
        let author = mapped(printer.lookup, version.commit().author).name;
        style.paint(out, &color(version), [&name(version), author].join(&b' ').trim_ascii_end())?;
    }
    out.write_all(&text[body.len()..])?;
    finish_line(out, text)
}
