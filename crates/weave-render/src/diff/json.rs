//! One JSON object for each hunk.

use std::io::{self, Write};

use weave_engine::{Diff, Side};

use super::header::Files;
use super::{DiffPrinter, first_line, joined, spans};
use crate::json;

pub(super) fn write(
    printer: &DiffPrinter,
    out: &mut impl Write,
    diff: &Diff,
    files: Files<'_>,
) -> io::Result<()> {
    let [old, new] = [("old", files.old), ("new", files.new)].map(|(side, file)| match file {
        Some(file) => {
            let (path, mode) = (json::bytes(file.path), file.mode.octal());
            format!(r#""{side}_path":{path},"{side}_mode":"{mode}""#)
        }
        None => format!(r#""{side}_path":null,"{side}_mode":null"#),
    });
    let is_binary = printer.hides(diff);
    let file = format!(r#"{old},{new},"binary":{is_binary}"#);
    if is_binary || diff.old_text() == diff.new_text() {
        return writeln!(out, "{{{file}}}");
    }
    for hunk in printer.hunks(diff) {
        write!(out, "{{{file}")?;
        for (side, lines) in [("old", hunk.old_lines()), ("new", hunk.new_lines())] {
            let (start, count) = (first_line(&lines), lines.len());
            write!(out, r#","{side}_start":{start},"{side}_lines":{count}"#)?;
        }
        let tokens = hunk.tokens();
        let spans = spans(&tokens).map(|span| {
            let side = match span[0].side() {
                Side::Equal => "equal",
                Side::Inserted => "inserted",
                Side::Removed => "removed",
            };
            format!(r#"{{"side":"{side}","text":{}}}"#, json::bytes(&joined(span)))
        });
        writeln!(out, r#","spans":{}}}"#, json::array(spans))?;
    }
    Ok(())
}
