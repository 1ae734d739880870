//! A blame with the deleted lines where they stood.

use std::io::{self, Write};
use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::{Blame, BlameLine, RemovedLine, Version};

use crate::details::{DEFAULT_ABBREV, PerVersion, display_width, event, json_members};
use crate::{Lookup, Style, json};

/// Writes the lines of a [`Blame`] with [`RemovedLine`]s between them.
#[derive(Debug, Clone)]
#[must_use]
pub struct RemovedPrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    abbrev: usize,
    ranges: Option<Vec<Range<usize>>>,
}

enum Row<'b, 'h> {
    Present(BlameLine<'b, 'h>),
    Removed(&'b RemovedLine<'h>),
}

impl<'a> RemovedPrinter<'a> {
    /// A printer of all lines.
    pub fn new(style: Style) -> Self {
        Self { style, lookup: &(), abbrev: DEFAULT_ABBREV, ranges: None }
    }

    /// Sets who is asked about people.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets how many digits of an id are shown.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Shows only these of the present lines, counted from 0.
    pub fn lines(self, ranges: Vec<Range<usize>>) -> Self {
        Self { ranges: Some(ranges), ..self }
    }

    fn rows<'b, 'h>(
        &self,
        blame: &'b Blame<'h>,
        removed: &'b [RemovedLine<'h>],
    ) -> Vec<Row<'b, 'h>> {
        let (mut rows, mut removed) = (Vec::new(), removed.iter().peekable());
        for (index, line) in blame.lines().enumerate() {
            let before = std::iter::from_fn(|| removed.next_if(|it| it.lines_before() <= index));
            rows.extend(before.map(Row::Removed));
            let is_shown =
                self.ranges.as_ref().is_none_or(|all| all.iter().any(|it| it.contains(&index)));
            rows.extend(is_shown.then_some(Row::Present(line)));
        }
        rows.extend(removed.map(Row::Removed));
        rows
    }

    /// Writes a row for each line: who wrote it, and then who removed it or which line it is now.
    pub fn write<'h>(
        &self,
        out: &mut impl Write,
        blame: &Blame<'h>,
        removed: &[RemovedLine<'h>],
    ) -> io::Result<()> {
        let mut events = PerVersion::new(blame.version());
        let mut cell = |sign: &[u8], version: Version<'h>| {
            let make = || {
                self.style.text(&event(&version.commit(), self.abbrev, self.lookup)).into_owned()
            };
            [sign, events.get(version, make)].concat()
        };
        let rows = self.rows(blame, removed).into_iter().map(|row| match row {
            Row::Present(line) => (
                [cell(b"+", line.version()), format!("line {}", line.number()).into()],
                line.text(),
                false,
            ),
            Row::Removed(line) => {
                ([cell(b"+", line.written_by()), cell(b"-", line.removed_by())], line.text(), true)
            }
        });
        let rows = Vec::from_iter(rows);
        let widths =
            [0, 1].map(|at| rows.iter().map(|row| display_width(&row.0[at])).max().unwrap_or(0));
        for (cells, text, is_removed) in rows {
            let (fate_color, text_color) = if is_removed { ("31", "31") } else { ("2", "") };
            for ((cell, width), color) in cells.iter().zip(widths).zip(["32", fate_color]) {
                self.style.paint(out, color, cell)?;
                out.write_all(&b" ".repeat(2 + width - display_width(cell)))?;
            }
            self.style.paint(out, text_color, text.lines().next().unwrap_or_default())?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    /// Writes a JSON object for each line.
    pub fn write_json<'h>(
        &self,
        out: &mut impl Write,
        blame: &Blame<'h>,
        removed: &[RemovedLine<'h>],
    ) -> io::Result<()> {
        for row in self.rows(blame, removed) {
            let (author, text, rest) = match row {
                Row::Present(line) => (
                    line.version(),
                    line.text(),
                    format!(r#""line":{},"removed":null"#, line.number()),
                ),
                Row::Removed(line) => {
                    let (after, remover) =
                        (line.lines_before(), json_members(line.removed_by(), self.lookup));
                    (
                        line.written_by(),
                        line.text(),
                        format!(r#""line":null,"after_line":{after},"removed":{{{remover}}}"#),
                    )
                }
            };
            writeln!(
                out,
                r#"{{{},{rest},"text":{}}}"#,
                json_members(author, self.lookup),
                json::bytes(text)
            )?;
        }
        Ok(())
    }
}
