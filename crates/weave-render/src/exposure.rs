//! Which releases have a fix, and which need it.

use std::cmp::Ordering;
use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::{CommitBuf, Exposure, FixState, Place, Verdict};

use crate::details::{DEFAULT_ABBREV, commit_members, describe};
use crate::{Lookup, Style, json};

/// People see this many suspects, and this many lines of each, so that all fits on one screen.
const MAX_SUSPECTS: usize = 3;
const MAX_LINES: usize = 2;

/// Writes an [`Exposure`], for people or as JSON.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct ExposurePrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    abbrev: usize,
}

impl<'a> ExposurePrinter<'a> {
    /// Makes a printer.
    pub fn new(style: Style) -> Self {
        Self { style, lookup: &(), abbrev: DEFAULT_ABBREV }
    }

    /// Sets who is asked about people.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets how many digits of an id are shown.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Writes the first suspects, and then the revisions as ranges, in the order of their versions.
    pub fn write(&self, out: &mut impl Write, exposure: &Exposure) -> io::Result<()> {
        let heading = match exposure.is_origin_given {
            true => "Origin, as given:",
            false => "Suspects (a guess, from who wrote the code that the fix changes):",
        };
        self.write_line(out, "1", heading.as_bytes())?;
        for (rank, suspect) in (1..).zip(exposure.suspects.iter().take(MAX_SUSPECTS)) {
            self.write_line(
                out,
                "",
                &[
                    format!("  {rank}. ").into(),
                    describe(&suspect.commit, self.abbrev, self.lookup),
                ]
                .concat(),
            )?;
            for (place, text) in suspect.lines.iter().take(MAX_LINES) {
                self.write_line(
                    out,
                    "2",
                    &[b"       ", &name(place)[..], b": ", text.trim_ascii()].concat(),
                )?;
            }
        }
        let mut verdicts = Vec::from_iter(&exposure.verdicts);
        verdicts.sort_by(|a, b| by_version(&a.revision, &b.revision));
        self.write_line(
            out,
            "1",
            b"Revisions (absent means that the code was not found, and no more):",
        )?;
        let key = |it: &Verdict| {
            (it.state, it.missing.clone(), it.backport.as_ref().map(|it| it.details().name()))
        };
        for range in
            verdicts.chunk_by(|a, b| key(a) == key(b) && series(&a.revision) == series(&b.revision))
        {
            let (first, last) = (range[0], range[range.len() - 1]);
            let (word, color) = state(first.state);
            self.style.paint(out, color, format!("  {word:9}").as_bytes())?;
            let rest =
                [b" to ", &last.revision[..], format!(" ({})", range.len()).as_bytes()].concat();
            self.write_line(
                out,
                "",
                &[&first.revision[..], if range.len() > 1 { &rest[..] } else { b"" }].concat(),
            )?;
            if let Some(commit) = &first.backport {
                self.write_line(
                    out,
                    "2",
                    &[b"           by ", &describe(commit, self.abbrev, self.lookup)[..]].concat(),
                )?;
            }
            if !first.missing.is_empty() {
                let places = Vec::from_iter(first.missing.iter().map(name)).join(&b", "[..]);
                self.write_line(
                    out,
                    "2",
                    &[b"           has the fix, but not its change to ", &places[..]].concat(),
                )?;
            }
        }
        Ok(())
    }

    fn write_line(&self, out: &mut impl Write, color: &str, text: &[u8]) -> io::Result<()> {
        self.style.paint(out, color, text)?;
        out.write_all(b"\n")
    }

    /// Writes an object for each suspect, and then one for each revision.
    pub fn write_json(&self, out: &mut impl Write, exposure: &Exposure) -> io::Result<()> {
        let members = |commit: &CommitBuf| commit_members(&commit.details(), self.lookup);
        let lines = |place: &Place| {
            let (path, (line, end_line)) = (json::bytes(place.path()), place.lines());
            format!(r#""path":{path},"line":{line},"end_line":{end_line}"#)
        };
        for (rank, suspect) in (1..).zip(&exposure.suspects) {
            let pointing = suspect.lines.iter();
            let pointing =
                pointing.map(|it| format!(r#"{{{},"text":{}}}"#, lines(&it.0), json::bytes(&it.1)));
            writeln!(
                out,
                r#"{{"rank":{rank},{},"lines":{}}}"#,
                members(&suspect.commit),
                json::array(pointing)
            )?;
        }
        for Verdict { revision, state: own, backport, missing, .. } in &exposure.verdicts {
            let backport =
                backport.as_ref().map_or("null".into(), |it| format!("{{{}}}", members(it)));
            let missing = json::array(missing.iter().map(|place| format!("{{{}}}", lines(place))));
            let (revision, state) = (json::bytes(revision), state(*own).0);
            writeln!(
                out,
                r#"{{"revision":{revision},"state":"{state}","backport":{backport},"missing":{missing}}}"#
            )?;
        }
        Ok(())
    }
}

fn state(state: FixState) -> (&'static str, &'static str) {
    match state {
        FixState::Fixed => ("fixed", "32"),
        FixState::Affected => ("affected", "1;31"),
        FixState::Absent => ("absent", ""),
    }
}

fn name(place: &Place) -> Vec<u8> {
    let (first, last) = place.lines();
    let lines = if first == last { format!(":{first}") } else { format!(":{first}-{last}") };
    [place.path(), lines.as_bytes()].concat()
}

/// What a name has before its first digit. A range never runs from one series into another.
fn series(name: &[u8]) -> &[u8] {
    &name[..name.find_byteset("0123456789").unwrap_or(name.len())]
}

/// Numbers go by their value, and a name that goes on with a word, as in `1.0-rc1`, precedes the release.
fn by_version(a: &[u8], b: &[u8]) -> Ordering {
    /// Words rank 0, the end 1 and numbers 2.
    fn parts(name: &[u8]) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let class = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
        let chunks = name[series(name).len()..].chunk_by(move |a, b| class(a) == class(b));
        let ranked = chunks.filter(|it| it[0].is_ascii_alphanumeric()).map(|chunk| {
            let digits = chunk.trim_start_with(|digit| digit == '0');
            if chunk[0].is_ascii_digit() { (2, digits.len(), digits) } else { (0, 0, chunk) }
        });
        ranked.chain([(1, 0, &b""[..])])
    }
    series(a).cmp(series(b)).then_with(|| parts(a).cmp(parts(b)))
}

#[test]
fn releases_are_ordered_by_their_numbers_and_after_their_candidates() {
    let sorted = ["main", "v1.2", "v1.9.1", "v1.10-beta2", "v1.10-rc1", "v1.10", "v1.10.1", "v2"];
    let mut names = sorted;
    names.reverse();
    names.sort_by(|a, b| by_version(a.as_bytes(), b.as_bytes()));
    assert_eq!(names, sorted);
}
