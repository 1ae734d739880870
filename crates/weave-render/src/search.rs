//! The matches of a search through a file's history.

use std::io::{self, Write};
use std::ptr;

use weave_engine::{Match, Signature, Version};

use crate::details::{DEFAULT_ABBREV, display_width, json_members, mapped, short_name};
use crate::{DateFormat, Lookup, Style, json};

/// Magenta, as in `git grep`.
const PATH_COLOR: &str = "35";

/// The layout of a search's matches.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchFormat {
    /// Three columns. Matches that share a line and a fate share a row.
    #[default]
    Text,
    /// One JSON object a line for each match.
    Json,
    /// Only the [path](SearchPrinter::path), if there is a match.
    Path,
    /// The same, as a JSON object.
    JsonPath,
}

/// Where a match is to be found, if not in the file and revision that were searched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Elsewhere {
    /// Its line number counts in this branch or tag.
    InRef(Vec<u8>),
    /// It was removed on one branch, and this branch or tag still has its line.
    StillIn(Vec<u8>),
    /// The commit that removed it added its line to this file.
    MovedTo(Vec<u8>),
}

/// Writes matches, each with who added it, and who removed it or where it stands now.
#[derive(Debug, Clone)]
#[must_use]
pub struct SearchPrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    format: SearchFormat,
    abbrev: usize,
    path: Option<&'a [u8]>,
    implied_path: Option<&'a [u8]>,
    elsewhere: &'a [Option<Elsewhere>],
}

impl<'a> SearchPrinter<'a> {
    /// A printer with short ids of git's least length.
    pub fn new(style: Style) -> Self {
        Self {
            style,
            lookup: &(),
            format: SearchFormat::Text,
            abbrev: DEFAULT_ABBREV,
            path: None,
            implied_path: None,
            elsewhere: &[],
        }
    }

    /// Sets where names are mapped.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets the layout.
    pub fn format(self, format: SearchFormat) -> Self {
        Self { format, ..self }
    }

    /// Sets the digits of a short id.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Names the file in every row, for a search of several. A line of binary data is then left out.
    pub fn path(self, path: &'a [u8]) -> Self {
        Self { path: Some(path), ..self }
    }

    /// Sets the file's path for rows that do not name it. A commit that has the file under another
    /// is then shown as `ID:PATH`.
    pub fn implied_path(self, path: &'a [u8]) -> Self {
        Self { implied_path: Some(path), ..self }
    }

    /// Sets, for each of the matches that will be written, where else it is.
    pub fn elsewhere(self, elsewhere: &'a [Option<Elsewhere>]) -> Self {
        Self { elsewhere, ..self }
    }

    /// Writes `matches` in the order given.
    pub fn write(&self, out: &mut impl Write, matches: &[Match<'_>]) -> io::Result<()> {
        let path = self.path.unwrap_or_default();
        match self.format {
            _ if matches.is_empty() => Ok(()),
            SearchFormat::Path => {
                self.style.paint(out, PATH_COLOR, &self.style.path(path))?;
                out.write_all(b"\n")
            }
            SearchFormat::JsonPath => writeln!(out, r#"{{"path":{}}}"#, json::bytes(path)),
            SearchFormat::Text => self.write_rows(out, matches),
            SearchFormat::Json => self.write_json(out, matches),
        }
    }

    fn write_rows(&self, out: &mut impl Write, matches: &[Match<'_>]) -> io::Result<()> {
        let mut done = 0;
        let rows = rows(matches, |a, b| a == b).map(|row| {
            let (found, path) = (&row[0], self.path_of(&row[0]));
            let removals: Vec<_> =
                found.removed_by().iter().map(|&by| self.event(b"-", by, path)).collect();
            let mut fate = found
                .line_number()
                .map_or_else(|| removals.join(&b' '), |line| format!("line {line}").into());
            match self.elsewhere.get(done).and_then(Option::as_ref) {
                Some(Elsewhere::InRef(name)) => {
                    fate.extend([b" of ", &*self.style.text(name)].concat())
                }
                Some(Elsewhere::StillIn(name)) => {
                    fate.extend([b" (still in ", &*self.style.text(name), b")"].concat());
                }
                Some(Elsewhere::MovedTo(path)) => {
                    fate.extend([b" (moved to ", &*self.style.path(path), b")"].concat());
                }
                None => {}
            }
            done += row.len();
            ([self.event(b"+", found.added_by(), path), fate], row)
        });
        let rows: Vec<_> = rows.collect();
        // Several removers are rare, and should not push every other row to the right.
        let usual = || rows.iter().filter(|(_, row)| row[0].removed_by().len() < 2);
        let widths = [0, 1].map(|column| {
            usual().map(|(cells, _)| display_width(&cells[column])).max().unwrap_or(0)
        });
        for (cells, row) in &rows {
            if let Some(path) = self.path.and(self.path_of(&row[0])) {
                self.style.paint(out, PATH_COLOR, &self.style.path(path))?;
                out.write_all(b": ")?;
            }
            let fate_color = if row[0].line_number().is_some() { "2" } else { "31" };
            for ((cell, width), color) in cells.iter().zip(widths).zip(["32", fate_color]) {
                self.style.paint(out, color, cell)?;
                out.write_all(&b" ".repeat(2 + width.saturating_sub(display_width(cell))))?;
            }
            let (line, mut done) = (row[0].line(), 0);
            if self.path.is_some() && line.contains(&0) {
                out.write_all(b"(binary data)\n")?;
                continue;
            }
            for range in row.iter().map(Match::range) {
                self.style.paint(out, "", &line[done..range.start])?;
                done = range.end;
                self.style.paint(out, "1;4", &line[range])?;
            }
            self.style.paint(out, "", &line[done..])?;
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    /// The path that a row is about: for a match that is gone, the one that it was added under.
    fn path_of<'m>(&'m self, found: &Match<'m>) -> Option<&'m [u8]> {
        let then = found.added_by().commit().path;
        match self.path {
            Some(_) if found.line_number().is_none() && !then.is_empty() => Some(then),
            path => path.or(self.implied_path),
        }
    }

    fn event(&self, sign: &[u8], version: Version<'_>, path: Option<&[u8]>) -> Vec<u8> {
        let commit = version.commit();
        let mut cell = [sign, &short_name(&commit, self.abbrev)].concat();
        if path.is_some_and(|path| path != commit.path) && !commit.path.is_empty() {
            cell.extend([b":", &*self.style.path(commit.path)].concat());
        }
        if commit.author != Signature::default() {
            let author = mapped(self.lookup, commit.author);
            cell.extend(
                [b" ", DateFormat::SHORT.format(&author).as_bytes(), b" ", author.name].concat(),
            );
        }
        self.style.text(&cell).into_owned()
    }

    fn write_json(&self, out: &mut impl Write, matches: &[Match<'_>]) -> io::Result<()> {
        let object = |version: Version<'_>| format!("{{{}}}", json_members(version, self.lookup));
        let path = self.path.map(|path| format!(r#""path":{},"#, json::bytes(path)));
        let path = path.unwrap_or_default();
        for (index, found) in matches.iter().enumerate() {
            let (range, text) = (found.range(), json::bytes(found.line()));
            let (start, end, matched) = (range.start, range.end, json::bytes(&found.line()[range]));
            let line = found.line_number().map_or("null".into(), |line| line.to_string());
            let (added, removed) = (
                object(found.added_by()),
                json::array(found.removed_by().iter().copied().map(object)),
            );
            write!(out, r#"{{{path}"match":{matched},"text":{text},"start":{start},"end":{end},"#)?;
            write!(out, r#""line":{line},"added":{added},"removed":{removed}"#)?;
            match self.elsewhere.get(index).and_then(Option::as_ref) {
                Some(Elsewhere::InRef(name)) => write!(out, r#","ref":{}"#, json::bytes(name))?,
                Some(Elsewhere::StillIn(name)) => {
                    write!(out, r#","still_in":{}"#, json::bytes(name))?
                }
                Some(Elsewhere::MovedTo(to)) => write!(out, r#","moved_to":{}"#, json::bytes(to))?,
                None => {}
            }
            out.write_all(b"}\n")?;
        }
        Ok(())
    }
}

/// Groups the matches that share a line and a fate. `is_equal` compares two lines byte by byte.
fn rows<'m, 'h>(
    matches: &'m [Match<'h>],
    mut is_equal: impl FnMut(&[u8], &[u8]) -> bool,
) -> impl Iterator<Item = &'m [Match<'h>]> {
    matches.chunk_by(move |a, b| {
        a.range().end <= b.range().start
            && (a.added_by(), a.removed_by(), a.line_number())
                == (b.added_by(), b.removed_by(), b.line_number())
            // Matches in one line share its bytes, which spares comparing a long line for each.
            && (ptr::eq(a.line(), b.line()) || is_equal(a.line(), b.line()))
    })
}

#[test]
fn the_matches_of_a_long_line_form_one_row_without_rereading_it() {
    use bstr::ByteSlice;
    use weave_engine::{CommitId, History};

    let (mut history, ids) = (History::new(), [1, 2].map(CommitId::new));
    history.add(ids[0], &[], "x ".repeat(1000).as_bytes()).unwrap();
    history.add(ids[1], &ids[..1], b"").unwrap();
    for version in history.versions() {
        let matches =
            version.search(|line, found| found.extend(line.find_iter("x").map(|at| at..at + 1)));
        let mut compared = 0;
        let lens = rows(&matches, |a, b| {
            compared += a.len();
            a == b
        });
        assert_eq!(Vec::from_iter(lens.map(<[_]>::len)), [1000]);
        assert_eq!(compared, 0);
    }
}
