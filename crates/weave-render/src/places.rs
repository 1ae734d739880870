//! Where some text is in another revision.

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::{CommitBuf, Ending, Located, Place, PlaceState, Whereabouts};

use crate::details::{DEFAULT_ABBREV, commit_members, describe};
use crate::{Lookup, Style, json};

/// Of a longer place, only the first lines and the last are shown.
const MAX_LINES: usize = 6;

/// Writes [`Whereabouts`], for people or as JSON.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct PlacePrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    abbrev: usize,
    dir: &'a [u8],
}

impl<'a> PlacePrinter<'a> {
    /// A printer that shows paths from the top of the project.
    pub fn new(style: Style) -> Self {
        Self { style, lookup: &(), abbrev: DEFAULT_ABBREV, dir: b"" }
    }

    /// Sets who is asked about people.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets how many digits of an id are shown.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Shows people each path from this directory of the project, so that their terminal opens it.
    pub fn from_dir(self, dir: &'a [u8]) -> Self {
        Self { dir, ..self }
    }

    /// Writes the answer for the place that was written as `asked`.
    pub fn write(
        &self,
        out: &mut impl Write,
        asked: &[u8],
        answer: &Whereabouts,
    ) -> io::Result<()> {
        let color = ["32", "33", "31"][state_index(answer.state)];
        let ending = answer.ending.as_ref();
        let shown = answer.found.first().map_or_else(|| asked.to_vec(), |it| self.name(it.place()));
        self.style.paint(out, "1", &shown)?;
        out.write_all(b": ")?;
        self.style.paint(out, color, STATES[state_index(answer.state)].as_bytes())?;
        if ending.is_none() {
            self.style.paint(out, "2", &[b", from ", asked].concat())?;
        }
        out.write_all(b"\n")?;
        if let Some(first) = answer.found.first().or(ending.map(|ending| &ending.last)) {
            self.write_text(out, first)?;
        }
        for other in answer.found.iter().skip(1) {
            self.write_note(out, "or, as likely, at", &self.name(other.place()))?;
        }
        for commit in &answer.commits {
            self.write_note(out, "changed by", &describe(commit, self.abbrev, self.lookup))?;
        }
        let Some(Ending { is_removal, commit, last, .. }) = ending else { return Ok(()) };
        let verb = if *is_removal { "removed" } else { "not there until added" };
        match commit {
            Some(commit) => self.write_note(
                out,
                &format!("{verb} by"),
                &describe(commit, self.abbrev, self.lookup),
            )?,
            None => self.write_note(out, verb, b"in the working tree")?,
        }
        self.write_note(out, "it stood then at", &self.name(last.place()))
    }

    fn write_note(&self, out: &mut impl Write, lead: &str, text: &[u8]) -> io::Result<()> {
        self.style.paint(out, "2", format!("  {lead} ").as_bytes())?;
        self.style.paint(out, "", text)?;
        out.write_all(b"\n")
    }

    fn write_text(&self, out: &mut impl Write, found: &Located) -> io::Result<()> {
        let ((text, range), (first, last), mut start) =
            (found.in_lines(), found.place().lines(), 0);
        let is_part = found.text().trim_ascii() != text.trim_ascii();
        for (number, line) in (first..).zip(text.lines_with_terminator()) {
            let bare = line.lines().next().unwrap_or_default();
            let [from, to] =
                [range.start, range.end].map(|at| at.saturating_sub(start).min(bare.len()));
            start += line.len();
            let is_cut =
                last - first >= MAX_LINES && (first + MAX_LINES - 2..last).contains(&number);
            if is_cut && number + 1 == last {
                self.style.paint(out, "2", format!("  {:>6} |", "...").as_bytes())?;
                out.write_all(b"\n")?;
            } else if !is_cut {
                self.style.paint(out, "2", format!("  {number:>6} | ").as_bytes())?;
                self.style.paint(out, "", &bare[..from])?;
                self.style.paint(out, if is_part { "1;4" } else { "" }, &bare[from..to])?;
                self.style.paint(out, "", &bare[to..])?;
                out.write_all(b"\n")?;
            }
        }
        Ok(())
    }

    fn name(&self, place: &Place) -> Vec<u8> {
        let (line, column) = (place.lines().0, place.columns().map_or(1, |it| it.0));
        [relative(place.path(), self.dir), format!(":{line}:{column}").into()].concat()
    }

    /// Writes the answer as one JSON object. With an `Err`, that has the reason why there is none.
    pub fn write_json(
        &self,
        out: &mut impl Write,
        asked: &[u8],
        answer: Result<&Whereabouts, &str>,
    ) -> io::Result<()> {
        write!(out, r#"{{"place":{},"#, json::bytes(asked))?;
        let answer = match answer {
            Ok(answer) => answer,
            Err(reason) => return writeln!(out, r#""error":{}}}"#, json::bytes(reason.as_bytes())),
        };
        let object = |it: &CommitBuf| format!("{{{}}}", commit_members(&it.details(), self.lookup));
        write!(
            out,
            r#""state":"{}",{}"#,
            STATES[state_index(answer.state)],
            members(answer.found.first())
        )?;
        let others =
            answer.found.iter().skip(1).map(|other| format!("{{{}}}", members(Some(other))));
        write!(
            out,
            r#","also":{},"commits":{}"#,
            json::array(others),
            json::array(answer.commits.iter().map(object))
        )?;
        if let Some(Ending { is_removal, commit, last, .. }) = &answer.ending {
            let (key, commit) = (if *is_removal { "removed" } else { "added" }, commit.as_ref());
            let commit = commit.map_or_else(|| "null".into(), object);
            write!(out, r#","{key}":{commit},"last":{{{}}}"#, members(Some(last)))?;
        }
        out.write_all(b"}\n")
    }
}

const STATES: [&str; 3] = ["same", "changed", "gone"];

fn state_index(state: PlaceState) -> usize {
    match state {
        PlaceState::Same => 0,
        PlaceState::Changed => 1,
        PlaceState::Gone => 2,
    }
}

fn members(found: Option<&Located>) -> String {
    let Some((place, text)) = found.map(|found| (found.place(), json::bytes(found.text()))) else {
        return r#""path":null,"line":null,"column":null,"end_line":null,"end_column":null,"text":null"#.into();
    };
    let (path, (line, end_line)) = (json::bytes(place.path()), place.lines());
    let (column, end_column) = place.columns().unwrap_or((1, 1));
    format!(
        r#""path":{path},"line":{line},"column":{column},"end_line":{end_line},"end_column":{end_column},"text":{text}"#
    )
}

/// The way from `dir` to `path`, both of which start at the top.
fn relative(path: &[u8], dir: &[u8]) -> Vec<u8> {
    let (names, dirs) =
        (Vec::from_iter(path.split_str("/")), dir.split_str("/").filter(|it| !it.is_empty()));
    let dirs = Vec::from_iter(dirs);
    let shared = dirs.iter().zip(&names[..names.len() - 1]).take_while(|(a, b)| a == b).count();
    [b"../".repeat(dirs.len() - shared), names[shared..].join(&b'/')].concat()
}
