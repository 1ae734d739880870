//! One JSON object for each hunk.

use std::io::{self, Write};
use std::ops::Range;

use weave_engine::{Diff, HunkToken, Side};

use super::header::Files;
use super::{DiffPrinter, first_line, joined, spans};
use crate::json;

pub(super) fn write(
    printer: &DiffPrinter,
    out: &mut impl Write,
    diff: &Diff,
    files: Files<'_>,
) -> io::Result<()> {
    let is_binary = printer.hides(diff);
    let file = members(files, is_binary);
    if is_binary || diff.old_text() == diff.new_text() {
        return writeln!(out, "{{{file}}}");
    }
    let mut hunks = printer.hunks(diff).into_iter();
    hunks.try_for_each(|hunk| {
        write_hunk(out, &file, &hunk.tokens(), [hunk.old_lines(), hunk.new_lines()])
    })
}

/// The members that describe the file.
pub(super) fn members(files: Files<'_>, is_binary: bool) -> String {
    let [old, new] = [("old", files.old), ("new", files.new)].map(|(side, file)| match file {
        Some(file) => {
            let (path, mode) = (json::bytes(file.path), file.mode.octal());
            format!(r#""{side}_path":{path},"{side}_mode":"{mode}""#)
        }
        None => format!(r#""{side}_path":null,"{side}_mode":null"#),
    });
    format!(r#"{old},{new},"binary":{is_binary}"#)
}

pub(super) fn write_hunk(
    out: &mut impl Write,
    file: &str,
    tokens: &[HunkToken<'_>],
    lines: [Range<usize>; 2],
) -> io::Result<()> {
    write!(out, "{{{file}")?;
    for (side, lines) in ["old", "new"].into_iter().zip(lines) {
        let (start, count) = (first_line(&lines), lines.len());
        write!(out, r#","{side}_start":{start},"{side}_lines":{count}"#)?;
    }
    let spans = spans(tokens).map(|span| {
        let side = match span[0].side() {
            Side::Equal => "equal",
            Side::Inserted => "inserted",
            Side::Removed => "removed",
        };
        format!(r#"{{"side":"{side}","text":{}}}"#, json::bytes(&joined(span)))
    });
    writeln!(out, r#","spans":{}}}"#, json::array(spans))
}
