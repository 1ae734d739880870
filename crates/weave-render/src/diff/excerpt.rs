//! A change to some lines of a file, shown whole as `git log -L` does, or with less context.

use std::io::{self, Write};
use std::ops::Range;

use weave_engine::Diff;

use super::header::Files;
use super::{DiffFile, DiffFormat, DiffPrinter, first_line, json, lines};
use crate::palette::Slot;

impl DiffPrinter {
    /// The texts of `diff` start at the lines `starts`. Text has a header only `with_header`.
    pub(crate) fn write_excerpt(
        &self,
        out: &mut impl Write,
        diff: &Diff,
        (old, new): (Option<DiffFile<'_>>, DiffFile<'_>),
        starts: (usize, usize),
        with_header: bool,
    ) -> io::Result<()> {
        let (files, hunk) = (Files { old, new: Some(new) }, diff.full());
        let ranges = [(starts.0, hunk.old_lines()), (starts.1, hunk.new_lines())]
            .map(|(start, lines)| start..start + lines.len());
        if self.format == DiffFormat::Json {
            return json::write_hunk(out, &json::members(files, false), &hunk.tokens(), ranges);
        }
        if with_header {
            files.write_title(out, self.style, false)?;
            files.write_labels(out, self.style)?;
        }
        // Unlike a patch, an empty range has the number of the line after it, if the file was there.
        let first =
            |lines: &Range<usize>| if old.is_some() { lines.start + 1 } else { first_line(lines) };
        if !self.full {
            return lines::write_excerpt(out, self.style, &hunk, starts, self.context);
        }
        let [old, new] = ranges.map(|lines| format!("{},{}", first(&lines), lines.len()));
        self.style.paint(
            out,
            self.style.sgr(Slot::Frag),
            format!("@@ -{old} +{new} @@").as_bytes(),
        )?;
        out.write_all(b"\n")?;
        lines::write_all(out, self.style, &hunk)
    }
}
