//! Places in files as people write them, and what became of one.

use std::ops::Range;

use bstr::ByteSlice;

use crate::CommitBuf;
use crate::step::text::Text;
use crate::text::without_line_end;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Some text of a file, by its lines and perhaps its columns.
///
/// Both count from 1, and the end is included. A column is a character, or a byte that is not UTF-8.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Place {
    path: Vec<u8>,
    lines: (usize, usize),
    columns: Option<(usize, usize)>,
}

impl Place {
    /// Whole lines of the file at `path`.
    pub fn new(path: impl Into<Vec<u8>>, line: usize, end_line: usize) -> Self {
        Self { path: path.into(), lines: (line, end_line), columns: None }
    }

    /// Starts at `column` of the first line, and ends with `end_column` of the last.
    #[must_use]
    pub fn with_columns(self, column: usize, end_column: usize) -> Self {
        Self { columns: Some((column, end_column)), ..self }
    }

    /// The same lines and columns of another file.
    #[must_use]
    pub fn with_path(self, path: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), ..self }
    }

    /// Reads `PATH:LINE`, `PATH:LINE-LINE`, `PATH:LINE:COLUMN` or `PATH:LINE:COLUMN-LINE:COLUMN`.
    pub fn parse(written: &[u8]) -> Option<Self> {
        let number = |digits: &[u8]| {
            digits.iter().all(u8::is_ascii_digit).then(|| digits.to_str().ok()?.parse().ok())?
        };
        let pair = |field: &[u8]| {
            let (first, second) = field.split_once_str("-")?;
            number(first).zip(number(second))
        };
        let (rest, last) = written.rsplit_once_str(":")?;
        let columns = || {
            let (rest, middle) = rest.rsplit_once_str(":")?;
            let end_column = number(last)?;
            if let Some(line) = number(middle) {
                return Some(Self::new(rest, line, line).with_columns(end_column, end_column));
            }
            let ((column, end_line), (path, line)) = (pair(middle)?, rest.rsplit_once_str(":")?);
            Some(Self::new(path, number(line)?, end_line).with_columns(column, end_column))
        };
        let lines = || pair(last).or_else(|| number(last).zip(number(last)));
        let place = columns().or_else(|| lines().map(|(line, end)| Self::new(rest, line, end)));
        place.filter(|place| !place.path.is_empty())
    }

    /// The file's path.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// The first line and the last.
    pub fn lines(&self) -> (usize, usize) {
        self.lines
    }

    /// The first column and the last, unless it is whole lines.
    pub fn columns(&self) -> Option<(usize, usize)> {
        self.columns
    }
}

/// A file's text, in which places and ranges of bytes are turned into each other.
pub struct PlacedText(Text);

impl std::fmt::Debug for PlacedText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PlacedText").field("lines", &self.0.len()).finish()
    }
}

impl PlacedText {
    /// Finds where its lines start.
    pub fn new(text: Vec<u8>) -> Self {
        Self(Text::new(text))
    }

    /// All of it.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The characters of a line, counted from 0, without its line end.
    fn content(&self, line: usize) -> Range<usize> {
        let (range, bytes) = (self.0.range(line), self.0.line(line));
        let mark =
            if line == 0 && bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        range.start + mark..range.start + bytes.lines().next().map_or(0, <[u8]>::len)
    }

    /// The bytes of `place`, which are never none. An end beyond its line is that line's end.
    ///
    /// # Errors
    ///
    /// Why the text has no such place.
    pub fn range_of(&self, place: &Place) -> Result<Range<usize>, String> {
        let ((first, last), (column, end_column)) = (place.lines, place.columns.unwrap_or((1, 1)));
        if [first, last, column, end_column].contains(&0) {
            return Err("lines and columns count from 1".into());
        } else if (first, column) > (last, end_column) {
            return Err("it ends before it starts".into());
        } else if last > self.0.len() {
            let has_returns = self.0.len() == 1 && self.0.bytes.trim_ascii_end().contains(&b'\r');
            let note = if has_returns { ", because a CR alone ends no line" } else { "" };
            return Err(format!("the file ends with line {}{note}", self.0.len()));
        } else if place.columns.is_none() {
            return Ok(self.0.ranges(first - 1..last));
        }
        let starts = |line: usize| {
            let content = self.content(line - 1);
            let chars = self.0.bytes[content.clone()].char_indices();
            chars.map(move |(at, ..)| content.start + at).chain([content.end])
        };
        let too_short = || match starts(first).count() - 1 {
            0 => format!("line {first} is empty"),
            len => format!("line {first} ends with column {len}"),
        };
        let start = starts(first).nth(column - 1).ok_or_else(too_short)?;
        let end = starts(last).nth(end_column).unwrap_or(self.content(last - 1).end);
        // Just after the last character, only the line itself can be meant.
        Ok(if start < end { start..end } else { self.0.range(first - 1) })
    }

    /// What `range` of this text is shown as, given that it was found for the bytes `asked`, which
    /// may be `whole_lines`. White space that those had at their ends is theirs again.
    pub fn located(
        &self,
        path: &[u8],
        range: Range<usize>,
        (asked, whole_lines): (&[u8], bool),
    ) -> Located {
        let (text, core) = (&self.0, self.0.trimmed(range));
        let lead = &asked[..asked.len() - asked.trim_ascii_start().len()];
        let tail = &asked[asked.trim_ascii_end().len().max(lead.len())..];
        let start = text.bytes[..core.start].strip_suffix(lead).map_or(core.start, <[u8]>::len);
        let end = core.end + if text.bytes[core.end..].starts_with(tail) { tail.len() } else { 0 };
        let range = if lead.len() == asked.len() { core } else { start..end };
        let range = if whole_lines { text.widened(&range) } else { range };

        let lines = text.lines_of(&range);
        let columns = |line: usize, offset: usize| {
            let content = self.content(line);
            text.bytes[content.start..offset.clamp(content.start, content.end)].chars().count()
        };
        let (column, end) =
            (columns(lines.start, range.start) + 1, columns(lines.end - 1, range.end));
        let end = if lines.len() == 1 { end.max(column) } else { end.max(1) };
        let whole = text.widened(&range);
        Located {
            place: Place::new(path, lines.start + 1, lines.end).with_columns(column, end),
            range: range.start - whole.start..range.end - whole.start,
            lines: text.bytes[whole].to_vec(),
        }
    }
}

/// A place, with its text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Located {
    place: Place,
    lines: Vec<u8>,
    range: Range<usize>,
}

impl Located {
    /// The place. It has columns, and its path starts at the top of the project.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Its bytes.
    pub fn text(&self) -> &[u8] {
        &self.lines[self.range.clone()]
    }

    /// Whether it has the bytes `other`. The last line of a file may gain or lose its line end.
    pub fn has_text(&self, other: &[u8]) -> bool {
        without_line_end(self.text()) == without_line_end(other)
    }

    /// The whole lines that hold it, and where in those it lies.
    pub fn in_lines(&self) -> (&[u8], Range<usize>) {
        (&self.lines, self.range.clone())
    }
}

/// What became of some text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum PlaceState {
    /// The other revision has the same bytes, wherever they stand.
    Same,
    /// It has them in another form.
    Changed,
    /// It does not have them: they were removed, or had not been written.
    #[default]
    Gone,
}

/// Where a place of one revision is in another.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Whereabouts {
    /// What became of the text, in the first of `found`.
    pub state: PlaceState,
    /// Where it is. There is more than one place if several are equally good, and none if it is gone.
    pub found: Vec<Located>,
    /// The commits that changed it, in the order of the way from the one revision to the other.
    pub commits: Vec<CommitBuf>,
    /// If it is gone, how.
    pub ending: Option<Ending>,
}

/// How some text came to be missing from a revision.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Ending {
    /// Whether the text was removed. Otherwise the revision lacks the commit that added it.
    pub is_removal: bool,
    /// The commit that removed or added it. With none, that change is in the working tree.
    pub commit: Option<CommitBuf>,
    /// Where it stood just before it was removed, or just after it was added.
    pub last: Located,
}

impl Ending {
    #[doc(hidden)]
    pub fn new(is_removal: bool, commit: Option<CommitBuf>, last: Located) -> Self {
        Self { is_removal, commit, last }
    }
}
