//! A [`Review`] in git's forms: a patch, counts or names; or as JSON, hunk records or a page.

mod binary;
mod combined;
mod folds;
mod html;
mod names;
mod patch;
mod records;
mod stat;
mod text;

use std::io::{self, Write};

use weave_engine::review::Review;

pub use self::stat::StatWidths;
use super::DiffFormat;
use crate::Style;

/// A list of the changed files, in place of everything else.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// Git's `--name-only`.
    Names,
    /// Git's `--name-status`.
    Statuses,
}

/// Writes a [`Review`] as `git diff` does.
///
/// ```
/// use weave_engine::review::{EntryMode, FileChange, FileSide, Review, Rules};
/// use weave_render::Style;
/// use weave_render::diff::ReviewPrinter;
///
/// let new = FileSide::new(b"f", EntryMode::Regular, b"one\n".into());
/// let review = Review::new(vec![FileChange::new(None, Some(new), Rules::default())]);
/// let mut out = Vec::new();
/// ReviewPrinter::new(Style::new()).patch(false).numstat(true).write(&mut out, &review)?;
/// assert_eq!(out, b"1\t0\tf\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ReviewPrinter {
    style: Style,
    format: DiffFormat,
    context: usize,
    patch: bool,
    binary: bool,
    full_index: bool,
    stat: Option<StatWidths>,
    numstat: bool,
    shortstat: bool,
    summary: bool,
    listing: Option<Listing>,
    nul: bool,
}

impl ReviewPrinter {
    /// A printer of unified diffs with three lines of context.
    pub fn new(style: Style) -> Self {
        let (binary, full_index, stat, numstat, shortstat, summary, listing, nul) =
            Default::default();
        let (format, context, patch) = (DiffFormat::Unified, 3, true);
        Self {
            style,
            format,
            context,
            patch,
            binary,
            full_index,
            stat,
            numstat,
            shortstat,
            summary,
            listing,
            nul,
        }
    }

    /// Sets the layout of the patch. JSON stands in place of everything else.
    pub fn format(self, format: DiffFormat) -> Self {
        let style =
            if format == DiffFormat::ColorWords { self.style.color(true) } else { self.style };
        Self { format, style, ..self }
    }

    /// Sets how many unchanged lines stand around each change (`-U`).
    pub fn context(self, context: usize) -> Self {
        Self { context, ..self }
    }

    /// Whether there is a patch, as by default.
    pub fn patch(self, patch: bool) -> Self {
        Self { patch, ..self }
    }

    /// Writes binary files so that `git apply` can make them (`--binary`).
    pub fn binary(self, binary: bool) -> Self {
        Self { binary, ..self }
    }

    /// Gives whole ids in the `index` lines.
    pub fn full_index(self, full_index: bool) -> Self {
        Self { full_index, ..self }
    }

    /// Adds a chart of the changed lines of each file (`--stat`).
    pub fn stat(self, stat: Option<StatWidths>) -> Self {
        Self { stat, ..self }
    }

    /// Adds the same numbers for programs (`--numstat`).
    pub fn numstat(self, numstat: bool) -> Self {
        Self { numstat, ..self }
    }

    /// Adds only their sums (`--shortstat`).
    pub fn shortstat(self, shortstat: bool) -> Self {
        Self { shortstat, ..self }
    }

    /// Adds a line for each file that is new, deleted, renamed or of another mode (`--summary`).
    pub fn summary(self, summary: bool) -> Self {
        Self { summary, ..self }
    }

    /// Lists the files, and writes nothing else.
    pub fn listing(self, listing: Option<Listing>) -> Self {
        Self { listing, ..self }
    }

    /// Ends each path of a listing or of `numstat` with a zero byte, and quotes none (`-z`).
    pub fn nul(self, nul: bool) -> Self {
        Self { nul, ..self }
    }

    /// Whether it counts lines, for which every file must have been read.
    pub fn counts_lines(&self) -> bool {
        self.listing.is_none() && (self.stat.is_some() || self.numstat || self.shortstat)
    }

    /// Whether it shows lines.
    pub fn shows_lines(&self) -> bool {
        self.listing.is_none() && self.patch
    }

    /// Whether it writes nothing at all.
    pub fn is_silent(&self) -> bool {
        !(self.listing.is_some() || self.patch || self.summary || self.counts_lines())
    }

    pub(crate) fn has_stat_and_patch(&self) -> bool {
        self.shows_lines() && self.stat.is_some()
    }

    /// Writes the files that are shown. A folded review starts by saying that it is no patch, and
    /// ends with its totals.
    pub fn write(&self, out: &mut impl Write, review: &Review) -> io::Result<()> {
        if self.format == DiffFormat::Json {
            return self.write_json(out, review);
        }
        if let Some(listing) = self.listing {
            return review.shown().try_for_each(|file| self.write_name(out, file, listing));
        }
        let counted = review.first_parent().filter(|_| !review.is_folded()).unwrap_or(review);
        let mut above = Vec::new();
        self.write_counts(&mut above, counted)?;
        if self.summary {
            counted.shown().try_for_each(|file| self.write_summary(&mut above, file))?;
        }
        out.write_all(&above)?;
        let has_files = review.shown().next().is_some();
        if self.patch && has_files && !above.is_empty() {
            out.write_all(if self.nul { b"\0" } else { b"\n" })?;
        }
        let is_folded = review.is_folded() && review.has_changes() && !self.is_silent();
        if self.patch {
            if is_folded {
                self.write_note(out, folds::NO_PATCH)?;
            }
            review.shown().try_for_each(|file| self.write_file(out, review, file))?;
        }
        if is_folded { self.write_note(out, &folds::totals(review.totals())) } else { Ok(()) }
    }

    fn write_note(&self, out: &mut impl Write, note: &str) -> io::Result<()> {
        super::header::write_line(out, self.style, &[b"# ", note.as_bytes()])
    }
}

/// A number and its noun.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
