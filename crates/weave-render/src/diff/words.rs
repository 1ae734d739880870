//! Word diffs: a hunk's tokens in order, with the changes marked where they stand.

use std::io::{self, Write};

use weave_engine::{HunkToken, Side};

use super::{DiffFormat, cut_at_lines, ends_line, joined, paint, spans};
use crate::Style;
use crate::palette::Slot;

pub(super) fn write(
    out: &mut impl Write,
    style: Style,
    format: DiffFormat,
    tokens: &[HunkToken<'_>],
) -> io::Result<()> {
    let tokens: Vec<_> = cut_at_lines(tokens).collect();
    for line in tokens.split_inclusive(ends_line) {
        for span in spans(line) {
            match format {
                DiffFormat::PorcelainWords => write_porcelain(out, style, span)?,
                _ => write_inline(out, style, format, span)?,
            }
        }
        if format == DiffFormat::PorcelainWords {
            out.write_all(b"~\n")?;
        } else if !line.last().is_some_and(ends_line) {
            out.write_all(b"\n")?;
        }
    }
    Ok(())
}

fn write_inline(
    out: &mut impl Write,
    style: Style,
    format: DiffFormat,
    span: &[HunkToken<'_>],
) -> io::Result<()> {
    let side = span[0].side();
    let [open, close]: [&[u8]; 2] = match (side, format) {
        (Side::Equal, _) => {
            return paint::tokens(out, style, span, |token| paint::syntax(token.tag()));
        }
        (_, DiffFormat::ColorWords) => [b"", b""],
        (Side::Removed, _) => [b"[-", b"-]"],
        (Side::Inserted, _) => [b"{+", b"+}"],
    };
    let text = joined(span);
    let (body, line_end) = paint::split_line_end(&text);
    if !body.is_empty() {
        let chosen = style.chosen(if side == Side::Removed { Slot::Old } else { Slot::New });
        style.paint(
            out,
            chosen.unwrap_or(paint::highlight(side)),
            &[open, body, close].concat(),
        )?;
    }
    out.write_all(line_end)
}

fn write_porcelain(out: &mut impl Write, style: Style, span: &[HunkToken<'_>]) -> io::Result<()> {
    let (side, text) = (span[0].side(), joined(span));
    let body = text.strip_suffix(b"\n").unwrap_or(&text);
    if body.is_empty() {
        return Ok(());
    }
    style.paint(out, paint::sign_color(side), &[paint::sign(side), body].concat())?;
    out.write_all(b"\n")
}
