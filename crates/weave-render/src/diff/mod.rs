//! A [`Diff`] as a unified diff, a word diff or JSON.

mod header;
mod lines;
mod paint;
mod words;

use std::io::{self, Write};
use std::ops::Range;

use weave_engine::{Diff, DiffHunk, HunkToken, Side};

use self::header::{Headings, Paths};
use crate::{Style, json};

/// A NUL this near the start makes a text binary, as it does for git.
const BINARY_PROBE: usize = 8000;

/// The notation of a word diff, as git's `--word-diff` names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordDiff {
    /// `[-removed-]` and `{+inserted+}`.
    Plain,
    /// Colour alone marks the changes. It turns colour on.
    Color,
    /// Each span on a line that starts with a space, `-` or `+`, and `~` for each line end.
    Porcelain,
}

/// Writes diffs. With no colour and no word diff, `patch` and `git apply` accept the output.
///
/// ```
/// use weave_engine::{Diff, Syntax};
/// use weave_render::{Style, diff::DiffPrinter};
///
/// let diff = Diff::of_texts(b"one\n".into(), b"two\n".into(), Syntax::default());
/// let mut out = Vec::new();
/// DiffPrinter::new(Style::new()).write(&mut out, &diff, Some(b"f"), Some(b"f"))?;
/// assert_eq!(out, b"diff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-one\n+two\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct DiffPrinter {
    style: Style,
    context: usize,
    full: bool,
    text: bool,
    word_diff: Option<WordDiff>,
}

impl DiffPrinter {
    /// A printer of unified diffs with three lines of context.
    pub fn new(style: Style) -> Self {
        Self { style, context: 3, full: false, text: false, word_diff: None }
    }

    /// How many unchanged lines stand around each change.
    #[must_use]
    pub fn context(self, context: usize) -> Self {
        Self { context, ..self }
    }

    /// Shows the whole of a file that changed, as one hunk.
    #[must_use]
    pub fn full(self, full: bool) -> Self {
        Self { full, ..self }
    }

    /// Shows the changes in binary files too. A file with a NUL in its first 8,000 bytes is binary.
    #[must_use]
    pub fn text(self, text: bool) -> Self {
        Self { text, ..self }
    }

    /// Shows changes within the lines, in place of a line before and a line after.
    #[must_use]
    pub fn word_diff(self, word_diff: Option<WordDiff>) -> Self {
        Self { word_diff, ..self }
    }

    /// Writes the diff of one file, or nothing if its text and its path are unchanged.
    ///
    /// A path is `None` on a side where the file is absent.
    pub fn write(
        &self,
        out: &mut impl Write,
        diff: &Diff,
        old_path: Option<&[u8]>,
        new_path: Option<&[u8]>,
    ) -> io::Result<()> {
        let style = match self.word_diff {
            Some(WordDiff::Color) => self.style.color(true),
            _ => self.style,
        };
        let paths = Paths { old: old_path, new: new_path };
        let is_same = diff.old_text() == diff.new_text();
        if is_same && old_path == new_path {
            return Ok(());
        }
        paths.write_status(out, style, is_same)?;
        if is_same {
            return Ok(());
        }
        if self.hides(diff) {
            return paths.write_binary(out, style);
        }
        paths.write_labels(out, style)?;

        let mut headings = Headings::new(diff.old_text(), style);
        for hunk in self.hunks(diff) {
            if let Some(notation) = self.word_diff {
                headings.write(out, hunk.old_lines(), hunk.new_lines())?;
                words::write(out, style, notation, &hunk.tokens())?;
            } else {
                let context = if self.full { usize::MAX } else { self.context };
                lines::write(out, style, &hunk, context, &mut headings)?;
            }
        }
        Ok(())
    }

    /// Writes one JSON object a line for each hunk.
    ///
    /// Each has `old_path` and `new_path` (`null` where the file is absent), `old_start`,
    /// `old_lines`, `new_start` and `new_lines` as in a unified diff, and `spans`. A span has a
    /// `side` (`equal`, `removed` or `inserted`) and its `text`, as [`json::bytes`] shows it.
    ///
    /// A change that has no hunks gives one object with the paths and `binary`. That is `true` for
    /// a binary file, and `false` for a rename alone or an empty file that came or went.
    pub fn write_json(
        &self,
        out: &mut impl Write,
        diff: &Diff,
        old_path: Option<&[u8]>,
        new_path: Option<&[u8]>,
    ) -> io::Result<()> {
        let [old, new] = [old_path, new_path]
            .map(|path| path.map_or("null".into(), |path| json::bytes(path).to_string()));
        let paths = format!(r#""old_path":{old},"new_path":{new}"#);
        let is_same = diff.old_text() == diff.new_text();
        if is_same && old_path == new_path {
            return Ok(());
        }
        if is_same || self.hides(diff) {
            return writeln!(out, r#"{{{paths},"binary":{}}}"#, !is_same);
        }
        for hunk in self.hunks(diff) {
            write!(out, "{{{paths}")?;
            for (name, lines) in [("old", hunk.old_lines()), ("new", hunk.new_lines())] {
                let (start, count) = (first_line(&lines), lines.len());
                write!(out, r#","{name}_start":{start},"{name}_lines":{count}"#)?;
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

    fn hides(&self, diff: &Diff) -> bool {
        let is_binary = |text: &[u8]| text[..text.len().min(BINARY_PROBE)].contains(&0);
        !self.text && (is_binary(diff.old_text()) || is_binary(diff.new_text()))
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
