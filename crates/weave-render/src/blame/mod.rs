//! A blame in git's formats, by token, or as JSON.

mod json;
mod porcelain;
mod ranges;
mod text;
mod tokens;

use std::io::{self, Write};
use std::ops::Range;

use weave_engine::{Blame, BlameLine, Version};

pub use self::ranges::{FunctionPattern, parse_line_ranges, parse_line_ranges_with};
use crate::details::DEFAULT_ABBREV;
use crate::{Color, DateFormat, Lookup, Style};

/// The layout of a blame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlameFormat {
    /// Git's default columns.
    #[default]
    Text,
    /// Git's `-c`: columns separated by tabs.
    Annotate,
    /// Git's `--porcelain`.
    Porcelain,
    /// Git's `--line-porcelain`.
    LinePorcelain,
    /// Git's `--incremental`.
    Incremental,
    /// One JSON object a line.
    Json,
}

/// Writes a [`Blame`]. With the same options as `git blame`, it writes the same bytes.
#[derive(Debug, Clone)]
#[must_use]
pub struct BlamePrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    format: BlameFormat,
    ranges: Option<Vec<Range<usize>>>,
    abbrev: usize,
    date: DateFormat,
    show_tokens: bool,
    show_email: bool,
    show_path: bool,
    show_original_number: bool,
    show_root: bool,
    hide_author: bool,
    blank_boundary: bool,
    mark_ignored: bool,
    mark_unblamable: bool,
    porcelain_marks: bool,
    exact_ids: bool,
    repeats_by_commit: bool,
    repeat_color: Option<Color>,
    age_colors: Vec<(Color, i64)>,
}

impl<'a> BlamePrinter<'a> {
    /// A printer of all lines in the default layout.
    pub fn new(style: Style) -> Self {
        Self {
            style,
            lookup: &(),
            format: BlameFormat::Text,
            ranges: None,
            abbrev: DEFAULT_ABBREV,
            date: DateFormat::default(),
            show_tokens: false,
            show_email: false,
            show_path: false,
            show_original_number: false,
            show_root: false,
            hide_author: false,
            blank_boundary: false,
            mark_ignored: false,
            mark_unblamable: false,
            porcelain_marks: false,
            exact_ids: false,
            repeats_by_commit: false,
            repeat_color: None,
            age_colors: Vec::new(),
        }
    }

    /// Sets where names are mapped and renames are looked up.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets the layout.
    pub fn format(self, format: BlameFormat) -> Self {
        Self { format, ..self }
    }

    /// Writes only these ranges of lines, counted from 0 (`-L`).
    pub fn lines(self, ranges: impl IntoIterator<Item = Range<usize>>) -> Self {
        Self { ranges: Some(ranges.into_iter().collect()), ..self }
    }

    /// Sets the digits that make an id unique. One more is shown, or else the mark of a boundary.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Sets how dates look (`--date`).
    pub fn date(self, date: DateFormat) -> Self {
        Self { date, ..self }
    }

    /// Shows each token's own commit, in the text and JSON layouts.
    pub fn show_tokens(self, show_tokens: bool) -> Self {
        Self { show_tokens, ..self }
    }

    /// Shows the author's address in place of the name (`-e`).
    pub fn show_email(self, show_email: bool) -> Self {
        Self { show_email, ..self }
    }

    /// Shows each line's original path even if the file was never renamed (`-f`).
    pub fn show_path(self, show_path: bool) -> Self {
        Self { show_path, ..self }
    }

    /// Shows each line's original number (`-n`).
    pub fn show_original_number(self, show_original_number: bool) -> Self {
        Self { show_original_number, ..self }
    }

    /// Does not mark root commits as boundaries (`--root`).
    pub fn show_root(self, show_root: bool) -> Self {
        Self { show_root, ..self }
    }

    /// Leaves out the author and the date (`-s`).
    pub fn hide_author(self, hide_author: bool) -> Self {
        Self { hide_author, ..self }
    }

    /// Leaves the ids of boundaries blank (`-b`).
    pub fn blank_boundary(self, blank_boundary: bool) -> Self {
        Self { blank_boundary, ..self }
    }

    /// Puts `?` before the id of a line that an ignored commit changed (`blame.markIgnoredLines`).
    pub fn mark_ignored(self, mark_ignored: bool) -> Self {
        Self { mark_ignored, ..self }
    }

    /// Puts `*` before the id of a line that stays with an ignored commit
    /// (`blame.markUnblamableLines`).
    pub fn mark_unblamable(self, mark_unblamable: bool) -> Self {
        Self { mark_unblamable, ..self }
    }

    /// Shows those two marks in porcelain too, as the lines `ignored` and `unblamable`. Git does so
    /// from 2.50 on.
    pub fn porcelain_marks(self, porcelain_marks: bool) -> Self {
        Self { porcelain_marks, ..self }
    }

    /// Lengthens ids by as many digits as some line has marks, and not always by one. Git does so
    /// from 2.56 on.
    pub fn exact_ids(self, exact_ids: bool) -> Self {
        Self { exact_ids, ..self }
    }

    /// Colours the columns of a line that its commit wrote together with the line above
    /// (`--color-lines`). As in git, this is done whatever the style says of colour.
    pub fn color_repeats(self, color: Color) -> Self {
        Self { repeat_color: Some(color), ..self }
    }

    /// Takes any line from the commit of the line above for a repeat. Git does so from 2.54 on.
    pub fn repeats_by_commit(self, repeats_by_commit: bool) -> Self {
        Self { repeats_by_commit, ..self }
    }

    /// Colours the columns of each line with the first colour whose time, in seconds since 1970, is
    /// not before the author's (`--color-by-age`).
    pub fn color_by_age(self, colors: impl IntoIterator<Item = (Color, i64)>) -> Self {
        Self { age_colors: colors.into_iter().collect(), ..self }
    }

    /// Writes the blame of the file that is now at `path`. It makes many small writes.
    pub fn write(&self, out: &mut impl Write, blame: &Blame<'_>, path: &[u8]) -> io::Result<()> {
        // These layouts have no colour, so a setting that asks for it must not cost a pipe its bytes.
        let plain = || Self { style: self.style.color(false), ..self.clone() };
        match self.format {
            BlameFormat::Text | BlameFormat::Annotate => text::write(self, out, blame, path),
            BlameFormat::Porcelain | BlameFormat::LinePorcelain => {
                porcelain::write(&plain(), out, blame)
            }
            BlameFormat::Incremental => porcelain::write_incremental(&plain(), out, blame),
            BlameFormat::Json => json::write(self, out, blame),
        }
    }

    fn selected<'b, 'h>(
        &self,
        blame: &'b Blame<'h>,
    ) -> impl Iterator<Item = BlameLine<'b, 'h>> + Clone {
        let ranges = self
            .ranges
            .iter()
            .flatten()
            .cloned()
            .chain(self.ranges.is_none().then_some(0..usize::MAX));
        ranges.flat_map(|range| range.map_while(|index| blame.line(index)))
    }

    /// `*` if the line is to be marked as unblamable, and `?` if as ignored.
    fn marks(&self, line: BlameLine<'_, '_>) -> &'static [u8] {
        // Git does not mark the lines of a file's first version, which had nowhere to go.
        let is_unblamable = self.mark_unblamable
            && line.is_unblamable()
            && line.version().parents().next().is_some();
        match (is_unblamable, self.mark_ignored && line.passed_ignored()) {
            (true, true) => b"*?",
            (true, false) => b"*",
            (false, true) => b"?",
            (false, false) => b"",
        }
    }

    fn is_boundary(&self, version: Version<'_>) -> bool {
        self.lookup.is_boundary(version).unwrap_or(version.commit().is_root && !self.show_root)
    }
}

/// A line and its original number.
type Numbered<'b, 'h> = (BlameLine<'b, 'h>, usize);

/// Whether two lines belong to one of git's groups.
fn stood_together((a, a_original): &Numbered<'_, '_>, (b, b_original): &Numbered<'_, '_>) -> bool {
    a.version() == b.version()
        && a.number() + 1 == b.number()
        && a_original + 1 == *b_original
        && (a.passed_ignored(), a.is_unblamable()) == (b.passed_ignored(), b.is_unblamable())
}

/// Ends a line of output if the file's own line did not.
fn finish_line(out: &mut impl Write, text: &[u8]) -> io::Result<()> {
    if text.ends_with(b"\n") { Ok(()) } else { out.write_all(b"\n") }
}
