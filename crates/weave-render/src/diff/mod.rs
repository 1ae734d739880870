//! A [`Diff`] as a unified diff, a word diff or JSON; and the same for whole trees.

mod excerpt;
mod file;
mod header;
mod json;
mod lines;
mod paint;
mod plain;
mod review;
mod words;

use std::io::{self, Write};
use std::ops::Range;

pub use weave_engine::FileMode;
use weave_engine::{Diff, DiffHunk, HunkToken, Syntax, is_binary};

pub use self::file::DiffFile;
use self::header::{Files, Headings};
pub use self::review::{Listing, ReviewPrinter, StatWidths};
use crate::Style;

/// The layout of a diff.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiffFormat {
    /// Lines before and lines after. With no colour, `patch` and `git apply` accept it.
    #[default]
    Unified,
    /// Git's `--word-diff=plain`: `[-removed-]` and `{+inserted+}` within the lines.
    Words,
    /// Git's `--word-diff=color`: colour alone marks the changes. It turns colour on.
    ColorWords,
    /// Git's `--word-diff=porcelain`: each span on a line that starts with a space, `-` or `+`,
    /// and `~` for each line end.
    PorcelainWords,
    /// One JSON object a line for each hunk.
    ///
    /// Each has `old_path`, `old_mode`, `new_path` and `new_mode` (`null` where the file is absent),
    /// and `binary`. Then come `old_start`, `old_lines`, `new_start` and `new_lines` as in a unified
    /// diff, and `spans`. A span has a `side` (`equal`, `removed` or `inserted`) and its `text`, as
    /// [`json::bytes`](crate::json::bytes) shows it.
    ///
    /// A change that has no hunks, as of a binary file or of a mode alone, gives one object that
    /// ends with `binary`.
    Json,
}

/// Writes a [`Diff`] as `git diff` does, but for the `index` line.
///
/// ```
/// use weave_engine::{Diff, Syntax};
/// use weave_render::Style;
/// use weave_render::diff::{DiffFile, DiffPrinter};
///
/// let diff = Diff::of_texts(b"one\n".into(), b"two\n".into(), Syntax::default());
/// let (mut out, file) = (Vec::new(), Some(DiffFile::new(b"f")));
/// DiffPrinter::new(Style::new()).write(&mut out, &diff, file, file)?;
/// assert_eq!(out, b"diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-one\n+two\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct DiffPrinter {
    style: Style,
    format: DiffFormat,
    context: usize,
    full: bool,
    show_binary: bool,
}

impl DiffPrinter {
    /// A printer of unified diffs with three lines of context.
    pub fn new(style: Style) -> Self {
        Self { style, format: DiffFormat::Unified, context: 3, full: false, show_binary: false }
    }

    /// Sets the layout.
    pub fn format(self, format: DiffFormat) -> Self {
        Self { format, ..self }
    }

    /// Sets how many unchanged lines stand around each change (`-U`).
    pub fn context(self, context: usize) -> Self {
        Self { context, ..self }
    }

    /// Shows the whole of a file that changed, as one hunk.
    pub fn full(self, full: bool) -> Self {
        Self { full, ..self }
    }

    /// Shows the changes in a binary file too (`-a`): one with a NUL in its first 8,000 bytes.
    pub fn show_binary(self, show_binary: bool) -> Self {
        Self { show_binary, ..self }
    }

    /// Writes the diff of one file, or nothing if its text, path and mode are unchanged.
    ///
    /// The file is `None` on a side where it is absent.
    pub fn write(
        &self,
        out: &mut impl Write,
        diff: &Diff,
        old: Option<DiffFile<'_>>,
        new: Option<DiffFile<'_>>,
    ) -> io::Result<()> {
        let is_link = |file: DiffFile<'_>| file.mode == FileMode::Link.into();
        match (old, new) {
            (None, None) => Ok(()),
            _ if old == new && diff.old_text() == diff.new_text() => Ok(()),
            _ if self.format == DiffFormat::Json => {
                json::write(self, out, diff, Files { old, new })
            }
            // A patch cannot turn a file into a link or back, except by deleting and creating it.
            (Some(before), Some(after)) if is_link(before) != is_link(after) => {
                let of = |old: &[u8], new: &[u8], file: DiffFile<'_>| {
                    Diff::of_texts(old.to_vec(), new.to_vec(), Syntax::for_path(file.path))
                };
                self.write_text(out, &of(diff.old_text(), b"", before), Files { old, new: None })?;
                self.write_text(out, &of(b"", diff.new_text(), after), Files { old: None, new })
            }
            _ => self.write_text(out, diff, Files { old, new }),
        }
    }

    fn write_text(&self, out: &mut impl Write, diff: &Diff, files: Files<'_>) -> io::Result<()> {
        let style = match self.format {
            DiffFormat::ColorWords => self.style.color(true),
            _ => self.style,
        };
        let is_same = diff.old_text() == diff.new_text();
        files.write_status(out, style, is_same)?;
        if is_same {
            return Ok(());
        }
        if self.hides(diff) {
            return files.write_binary(out, style);
        }
        files.write_labels(out, style)?;

        let mut headings = Headings::new(diff.old_text(), style);
        let context = if self.full { usize::MAX } else { self.context };
        if self.format == DiffFormat::Unified && !style.has_color() {
            return plain::write(out, style, diff, context, &mut headings);
        }
        for hunk in self.hunks(diff) {
            if self.format == DiffFormat::Unified {
                lines::write(out, style, &hunk, context, &mut headings)?;
            } else {
                headings.write(out, hunk.old_lines(), hunk.new_lines())?;
                words::write(out, style, self.format, &hunk.tokens())?;
            }
        }
        Ok(())
    }

    fn hides(&self, diff: &Diff) -> bool {
        !self.show_binary && (is_binary(diff.old_text()) || is_binary(diff.new_text()))
    }

    fn hunks<'d>(&self, diff: &'d Diff) -> Vec<DiffHunk<'d>> {
        if self.full { vec![diff.full()] } else { diff.hunks(self.context).collect() }
    }
}

/// The number that a unified diff gives to `lines`: that of the line before, if there are none.
fn first_line(lines: &Range<usize>) -> usize {
    lines.start + usize::from(!lines.is_empty())
}

/// Groups adjacent tokens of one side.
fn spans<'t, 'd>(tokens: &'t [HunkToken<'d>]) -> impl Iterator<Item = &'t [HunkToken<'d>]> + Clone {
    tokens.chunk_by(|a, b| a.side() == b.side())
}

fn joined(tokens: &[HunkToken<'_>]) -> Vec<u8> {
    tokens.iter().flat_map(HunkToken::text).copied().collect()
}

/// Cuts tokens so that a line feed can only be the last byte of one.
fn cut_at_lines<'d>(tokens: &[HunkToken<'d>]) -> impl Iterator<Item = HunkToken<'d>> {
    tokens.iter().flat_map(|token| {
        let parts = token.text().split_inclusive(|&byte| byte == b'\n');
        parts.map(|text| HunkToken::new(text, token.tag(), token.side()))
    })
}

fn ends_line(token: &HunkToken<'_>) -> bool {
    token.text().ends_with(b"\n")
}
