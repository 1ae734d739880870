//! The lines that introduce a file and a hunk.

use std::io::{self, Write};
use std::ops::Range;

use bstr::{ByteSlice, LinesWithTerminator};

use super::{DiffFile, first_line};
use crate::Style;
use crate::palette::Slot;

/// The most bytes of a heading that are shown.
const HEADING_LEN: usize = 80;

/// A file on each side where it exists.
#[derive(Clone, Copy)]
pub(super) struct Files<'a> {
    pub(super) old: Option<DiffFile<'a>>,
    pub(super) new: Option<DiffFile<'a>>,
}

impl Files<'_> {
    /// Writes `diff --git`.
    pub(super) fn write_title(
        &self,
        out: &mut impl Write,
        style: Style,
        is_same: bool,
    ) -> io::Result<()> {
        let old = label(style, b"a/", self.old.or(self.new));
        let new = label(style, b"b/", self.new.or(self.old));
        // With no `---` line to follow, only quotes tell `patch` where a name with spaces ends.
        let [old, new] = [old, new].map(|label| match label[0] {
            b'a' | b'b' if is_same && label.contains(&b' ') => [b"\"", &label[..], b"\""].concat(),
            _ => label,
        });
        write_line(out, style, &[b"diff --git ", &old, b" ", &new])
    }

    /// Writes the title, and whether the file is new, deleted, renamed or of another mode.
    pub(super) fn write_status(
        &self,
        out: &mut impl Write,
        style: Style,
        is_same: bool,
    ) -> io::Result<()> {
        self.write_title(out, style, is_same)?;
        let mut line = |parts: &[&[u8]]| write_line(out, style, parts);
        let mode = |file: DiffFile<'_>| file.mode.octal().as_bytes();
        match (self.old, self.new) {
            (None, None) => {}
            (None, Some(new)) => line(&[b"new file mode ", mode(new)])?,
            (Some(old), None) => {
                line(&[b"deleted file mode ", mode(old)])?;
                // `patch` deletes an empty file only if it sees the id of git's empty blob.
                if is_same {
                    line(&[b"index e69de29..0000000"])?;
                }
            }
            (Some(old), Some(new)) => {
                if old.mode != new.mode {
                    line(&[b"old mode ", mode(old)])?;
                    line(&[b"new mode ", mode(new)])?;
                }
                if old.path != new.path {
                    if is_same {
                        line(&[b"similarity index 100%"])?;
                    }
                    line(&[b"rename from ", &style.path(old.path)])?;
                    line(&[b"rename to ", &style.path(new.path)])?;
                }
            }
        }
        Ok(())
    }

    /// Writes the `---` and `+++` lines.
    pub(super) fn write_labels(&self, out: &mut impl Write, style: Style) -> io::Result<()> {
        for (marker, label) in [b"--- ", b"+++ "].into_iter().zip(self.labels(style)) {
            // The tab tells `patch` where a name with spaces ends.
            let end: &[u8] = if label.contains(&b' ') { b"\t" } else { b"" };
            write_line(out, style, &[marker, &label, end])?;
        }
        Ok(())
    }

    pub(super) fn write_binary(&self, out: &mut impl Write, style: Style) -> io::Result<()> {
        let [old, new] = self.labels(style);
        out.write_all(&[b"Binary files ", &old[..], b" and ", &new, b" differ\n"].concat())
    }

    fn labels(&self, style: Style) -> [Vec<u8>; 2] {
        [label(style, b"a/", self.old), label(style, b"b/", self.new)]
    }
}

fn label(style: Style, prefix: &[u8], file: Option<DiffFile<'_>>) -> Vec<u8> {
    file.map_or(b"/dev/null".into(), |file| style.path(&[prefix, file.path].concat()).into_owned())
}

pub(super) fn write_line(out: &mut impl Write, style: Style, parts: &[&[u8]]) -> io::Result<()> {
    style.paint(out, style.sgr(Slot::Meta), &parts.concat())?;
    out.write_all(b"\n")
}

/// Writes the `@@` lines of a file's hunks, in order.
///
/// Each ends with the nearest line above the hunk that starts with a letter, `_` or `$`. That is
/// git's default guess at the enclosing function.
pub(super) struct Headings<'d> {
    style: Style,
    unread: LinesWithTerminator<'d>,
    lines_read: usize,
    heading: &'d [u8],
}

impl<'d> Headings<'d> {
    pub(super) fn new(old_text: &'d [u8], style: Style) -> Self {
        Self { style, unread: old_text.lines_with_terminator(), lines_read: 0, heading: b"" }
    }

    pub(super) fn write(
        &mut self,
        out: &mut impl Write,
        old: Range<usize>,
        new: Range<usize>,
    ) -> io::Result<()> {
        let passed = self.unread.by_ref().take(old.start - self.lines_read);
        self.heading = passed.filter(is_heading).last().map_or(self.heading, shorten);
        self.lines_read = old.start;

        let [old, new] = [old, new].map(numbers);
        self.style.paint(
            out,
            self.style.sgr(Slot::Frag),
            format!("@@ -{old} +{new} @@").as_bytes(),
        )?;
        if !self.heading.is_empty() {
            out.write_all(b" ")?;
            self.style.paint(out, self.style.sgr(Slot::Func), self.heading)?;
        }
        out.write_all(b"\n")
    }
}

/// Some lines as the heading of a hunk gives them.
pub(super) fn numbers(lines: Range<usize>) -> String {
    match lines.len() {
        1 => first_line(&lines).to_string(),
        count => format!("{},{count}", first_line(&lines)),
    }
}

pub(super) fn is_heading(line: &&[u8]) -> bool {
    line[0].is_ascii_alphabetic() || b"_$".contains(&line[0])
}

/// Cuts a line to a heading's length, between characters, and drops the white space at its end.
pub(super) fn shorten(line: &[u8]) -> &[u8] {
    let ends = line.char_indices().map(|(_, end, _)| end);
    line[..ends.take_while(|&end| end <= HEADING_LEN).last().unwrap_or(0)].trim_ascii_end()
}
