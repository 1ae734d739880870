//! The commits that changed a file, or some of its lines.

mod column;
mod entry;
mod template;
mod whole;

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::{Signature, Version};
pub use weave_engine::{newest_first, newest_first_of};

pub use self::entry::{LogEntry, Patch};
use self::template::Layout;
pub use self::template::LogTemplate;
use crate::details::{DEFAULT_ABBREV, display_width, json_members, mapped, short_name};
use crate::diff::{DiffFormat, DiffPrinter, ReviewPrinter};
use crate::palette::Slot;
use crate::{DateFormat, Lookup, Style, json};

const TAB_WIDTH: usize = 8;

/// The layout of a log.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LogFormat {
    /// Git's default: id, author, date and message.
    #[default]
    Medium,
    /// Git's `--oneline`.
    OneLine,
    /// One JSON object a line.
    Json,
}

/// Writes versions as `git log` does.
#[derive(Debug, Clone)]
#[must_use]
pub struct LogPrinter<'a> {
    style: Style,
    lookup: &'a dyn Lookup,
    format: LogFormat,
    layout: Option<Layout>,
    abbrev: usize,
    date: DateFormat,
    context: Option<usize>,
    maps_headers: bool,
    reviews: ReviewPrinter,
}

impl<'a> LogPrinter<'a> {
    /// A printer with the default layout.
    pub fn new(style: Style) -> Self {
        Self {
            style,
            lookup: &(),
            format: LogFormat::Medium,
            layout: None,
            abbrev: DEFAULT_ABBREV,
            date: DateFormat::NORMAL,
            context: None,
            maps_headers: true,
            reviews: ReviewPrinter::new(style),
        }
    }

    /// Sets where names are mapped.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets the layout.
    pub fn format(self, format: LogFormat) -> Self {
        Self { format, layout: None, ..self }
    }

    /// Sets the layout to one of git's `--format`.
    pub fn template(self, template: LogTemplate) -> Self {
        Self { format: LogFormat::Medium, layout: Some(template.0), ..self }
    }

    /// Sets the digits of a short id.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Sets how dates look.
    pub fn date(self, date: DateFormat) -> Self {
        Self { date, ..self }
    }

    /// Sets how many unchanged lines stand around each change (`-U`). By default that is three, and
    /// in a log of lines, all of those lines.
    pub fn context(self, context: usize) -> Self {
        Self { context: Some(context), reviews: self.reviews.context(context), ..self }
    }

    /// Whether the names in a commit's header are mapped (`log.mailmap`). That is the default.
    pub fn map_headers(self, maps_headers: bool) -> Self {
        Self { maps_headers, ..self }
    }

    /// Sets how the [review](LogEntry::review) of an entry looks.
    pub fn reviews(self, reviews: ReviewPrinter) -> Self {
        Self { reviews, ..self }
    }

    /// Writes `versions` in the order given.
    pub fn write<'h>(
        &self,
        out: &mut impl Write,
        versions: impl IntoIterator<Item = Version<'h>>,
    ) -> io::Result<()> {
        let mut entries = versions.into_iter().map(LogEntry::new).enumerate();
        entries.try_for_each(|(index, entry)| self.write_entry(out, &entry, index == 0))
    }

    /// Writes one commit and its patches. Some layouts put a line between it and the one before.
    pub fn write_entry(
        &self,
        out: &mut impl Write,
        entry: &LogEntry<'_>,
        is_first: bool,
    ) -> io::Result<()> {
        let between: &[u8] = if is_first { b"" } else { b"\n" };
        let stands_apart = match (self.format, self.layout.as_ref().unwrap_or(&Layout::Medium)) {
            (LogFormat::Json, _) => return self.write_json(out, entry),
            (LogFormat::OneLine, _) => self.write_line(out, entry, self.abbrev).map(|()| false)?,
            (_, Layout::OneLine) => self.write_line(out, entry, usize::MAX).map(|()| false)?,
            (_, Layout::Custom(parts, _)) if parts.is_empty() => false,
            (_, Layout::Custom(parts, ends_each)) => {
                let (before, after) =
                    if *ends_each { (&b""[..], &b"\n"[..]) } else { (between, &b""[..]) };
                out.write_all(&[before, &self.expand(parts, entry), after].concat())?;
                true
            }
            (_, layout) => {
                out.write_all(between)?;
                self.write_headers(out, entry, layout).map(|()| true)?
            }
        };
        if let Some(review) = &entry.review {
            return self.write_review(out, review, stands_apart);
        }
        if let Some(counts) = entry.counts.as_ref().filter(|it| it.shown().next().is_some()) {
            let has_patches = !entry.patches().is_empty();
            out.write_all(match (stands_apart, has_patches) {
                (true, true) => b"---\n",
                (true, false) => b"\n",
                (false, _) => b"",
            })?;
            self.reviews.clone().patch(false).write(out, counts)?;
            out.write_all(if has_patches { b"\n" } else { b"" })?;
            return self.write_patches(out, entry, DiffFormat::Unified);
        }
        // Git sets off the patch of some lines in every layout.
        if entry.patches().first().is_some_and(|patch| stands_apart || patch.starts.is_some()) {
            out.write_all(b"\n")?;
        }
        self.write_patches(out, entry, DiffFormat::Unified)
    }

    fn write_line(
        &self,
        out: &mut impl Write,
        entry: &LogEntry<'_>,
        digits: usize,
    ) -> io::Result<()> {
        self.style.paint(
            out,
            self.style.sgr(Slot::Commit),
            &short_name(&entry.version.commit(), digits),
        )?;
        self.write_decorations(out, entry)?;
        out.write_all(&self.style.text(&[b" ", &entry.subject()[..], b"\n"].concat()))
    }

    fn write_decorations(&self, out: &mut impl Write, entry: &LogEntry<'_>) -> io::Result<()> {
        match entry.decorations.join(&b", "[..]) {
            names if names.is_empty() => Ok(()),
            names => self.style.paint(
                out,
                self.style.sgr(Slot::Commit),
                &[b" (", &names[..], b")"].concat(),
            ),
        }
    }

    fn write_headers(
        &self,
        out: &mut impl Write,
        entry: &LogEntry<'_>,
        layout: &Layout,
    ) -> io::Result<()> {
        let commit = entry.version.commit();
        self.style.paint(
            out,
            self.style.sgr(Slot::Commit),
            &[b"commit ", &commit.name()[..]].concat(),
        )?;
        self.write_decorations(out, entry)?;
        let mut text = b"\n".to_vec();
        let mut line =
            |label: &str, value: &[u8]| text.extend([label.as_bytes(), value, b"\n"].concat());
        if let parents @ [_, _, ..] = &entry.parent_names(self.abbrev)[..] {
            line("Merge: ", &parents.join(&b' '));
        }
        let labels: &[_] = match layout {
            Layout::Short => &[("Author: ", None)],
            Layout::Full => &[("Author: ", None), ("Commit: ", None)],
            Layout::Fuller => {
                &[("Author:     ", Some("AuthorDate: ")), ("Commit:     ", Some("CommitDate: "))]
            }
            _ => &[("Author: ", Some("Date:   "))],
        };
        for ((who, when), person) in labels.iter().zip([commit.author, commit.committer]) {
            if person != Signature::default() {
                let person = if self.maps_headers { mapped(self.lookup, person) } else { person };
                line(who, &[person.name, b" <", person.email, b">"].concat());
                when.iter().for_each(|when| line(when, self.date.format(&person).as_bytes()));
            }
        }
        let lines = entry.whole_message().trim_ascii_end().lines().map(<[u8]>::trim_ascii_end);
        for (index, own) in
            lines.take_while(|own| *layout != Layout::Short || !own.is_empty()).enumerate()
        {
            line(if index == 0 { "\n    " } else { "    " }, &expand_tabs(own));
        }
        out.write_all(&self.style.text(&text))
    }

    fn write_json(&self, out: &mut impl Write, entry: &LogEntry<'_>) -> io::Result<()> {
        let names: Vec<_> = match entry.version.commit().path {
            // A whole commit is no version of a file, and has its own parents.
            [] if entry.review.is_some() => entry.parent_names(usize::MAX),
            _ => entry.version.parents().map(|parent| parent.commit().name()).collect(),
        };
        let parents = json::array(names.iter().map(|name| json::bytes(name)));
        let (members, message) =
            (json_members(entry.version, self.lookup), json::bytes(entry.whole_message()));
        write!(out, r#"{{{members},"parents":{parents},"message":{message}"#)?;
        if entry.ranges().len() > 0 {
            let ranges = entry.ranges().map(|(path, lines)| {
                let (path, first, last) = (json::bytes(path), lines.start + 1, lines.end);
                format!(r#"{{"path":{path},"line":{first},"end_line":{last}}}"#)
            });
            write!(out, r#","ranges":{}"#, json::array(ranges))?;
        }
        if !entry.patches().is_empty() {
            let mut hunks = Vec::new();
            self.write_patches(&mut hunks, entry, DiffFormat::Json)?;
            write!(out, r#","hunks":{}"#, json::array(hunks.lines().map(ByteSlice::as_bstr)))?;
        }
        if let Some(review) = &entry.review {
            self.reviews.write_json_members(out, review)?;
        }
        out.write_all(b"}\n")
    }

    fn write_patches(
        &self,
        out: &mut impl Write,
        entry: &LogEntry<'_>,
        format: DiffFormat,
    ) -> io::Result<()> {
        let printer = self
            .context
            .into_iter()
            .fold(DiffPrinter::new(self.style).format(format), DiffPrinter::context);
        let of_lines = printer.clone().full(self.context.is_none());
        let mut last = None;
        for Patch { diff, old, new, starts, is_deletion } in entry.patches() {
            let is_new_file = last.replace((old, new)) != Some((old, new));
            match *starts {
                Some(starts) => {
                    of_lines.write_excerpt(out, diff, (*old, *new), starts, is_new_file)?
                }
                None => printer.write(out, diff, *old, (!is_deletion).then_some(*new))?,
            }
        }
        Ok(())
    }
}

/// A message is indented, which would put its own tabs out of line.
fn expand_tabs(line: &[u8]) -> Vec<u8> {
    let mut expanded = Vec::with_capacity(line.len());
    for piece in line.split_inclusive(|&byte| byte == b'\t') {
        let text = piece.strip_suffix(b"\t");
        expanded.extend(text.unwrap_or(piece));
        let spaces = text.map_or(0, |text| TAB_WIDTH - display_width(text) % TAB_WIDTH);
        expanded.resize(expanded.len() + spaces, b' ');
    }
    expanded
}
