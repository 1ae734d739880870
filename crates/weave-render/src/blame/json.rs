//! One JSON object for each line.

use std::io::{self, Write};

use weave_engine::Blame;

use super::BlamePrinter;
use crate::details::{PerVersion, json_members};
use crate::json;

pub(super) fn write(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    blame: &Blame<'_>,
) -> io::Result<()> {
    let (originals, mut members) =
        (blame.original_line_numbers(), PerVersion::new(blame.version()));
    for line in printer.selected(blame) {
        let (number, version, text) = (line.number(), line.version(), line.text());
        let (original, commit) =
            (originals[number - 1], members.get(version, || json_members(version, printer.lookup)));
        write!(
            out,
            r#"{{"line":{number},"original_line":{original},{commit},"text":{}"#,
            json::bytes(text)
        )?;
        if printer.show_tokens {
            let spans = line.spans();
            let objects = spans.iter().map(|span| {
                let (range, name) = (span.range(), span.version().commit().name());
                let (start, end, commit, text) =
                    (range.start, range.end, json::bytes(&name), json::bytes(&text[range]));
                format!(r#"{{"start":{start},"end":{end},"commit":{commit},"text":{text}}}"#)
            });
            write!(out, r#","spans":{}"#, json::array(objects))?;
        }
        out.write_all(b"}\n")?;
    }
    Ok(())
}
