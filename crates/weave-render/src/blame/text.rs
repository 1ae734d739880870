//! The layouts that people read.

use std::borrow::Cow;
use std::io::{self, Write};

use weave_engine::{Blame, BlameLine, Version};

use super::{BlameFormat, BlamePrinter, finish_line, stood_together, tokens};
use crate::Color;
use crate::details::{PerVersion, display_width, mapped, short_name};

/// The columns that depend on the commit alone.
#[derive(Clone)]
struct Columns<'a> {
    id: Vec<u8>,
    /// Whether marks get a column of their own before they cost the id any digits.
    has_spare_column: bool,
    is_boundary_marked: bool,
    path: Cow<'a, [u8]>,
    author: Cow<'a, [u8]>,
    date: String,
}

/// What stands before a line's number, apart from its original number, which goes at `split`.
struct Gutter {
    bytes: Vec<u8>,
    split: usize,
}

pub(super) fn write(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    blame: &Blame<'_>,
    path: &[u8],
) -> io::Result<()> {
    let is_annotate = printer.format == BlameFormat::Annotate;
    let shows_originals = printer.show_original_number && !is_annotate;
    let originals =
        (shows_originals || printer.repeat_color.is_some()).then(|| blame.original_line_numbers());
    let original =
        |line: BlameLine<'_, '_>| originals.as_ref().map(|numbers| numbers[line.number() - 1]);
    let (mut columns, spare) = (PerVersion::new(blame.version()), spare_digits(printer, blame));
    let (mut show_path, mut last_number, mut last_original) = (printer.show_path, 0, 0);
    for line in printer.selected(blame) {
        columns.get(line.version(), || {
            show_path |= line.version().commit().path != path;
            columns_of(printer, line.version(), spare)
        });
        last_number = last_number.max(line.number());
        last_original = last_original.max(original(line).unwrap_or(0));
    }
    let widest =
        |width: fn(&Columns<'_>) -> usize| columns.values.iter().map(width).max().unwrap_or(0);
    let widths = Widths {
        id: widest(|columns| display_width(&columns.id)),
        path: show_path.then(|| widest(|columns| columns.path.len())),
        author: widest(|columns| display_width(&columns.author)),
        date: printer.date.width(),
    };
    let digits = |number: usize| number.max(1).ilog10() as usize + 1;
    let (number_width, original_width) = (digits(last_number), digits(last_original));

    let (mut gutters, mut above) = (PerVersion::new(blame.version()), None);
    for line in printer.selected(blame) {
        let version = line.version();
        let mut make = |marks| {
            let columns = columns.get(version, || columns_of(printer, version, spare));
            widths.gutter(printer, version, &columns.marked(marks))
        };
        let gutter = match printer.marks(line) {
            [] => gutters.get(version, || make(b"")),
            marks => &make(marks),
        };
        let this = (line, original(line).unwrap_or(0));
        let repeats = printer.repeat_color.is_some()
            && above.replace(this).is_some_and(|above| match printer.repeats_by_commit {
                true => above.0.version().commit().hash == version.commit().hash,
                false => stood_together(&above, &this),
            });
        let color = column_color(printer, version, repeats).filter(|_| !is_annotate);
        if let Some(sgr) = color.and_then(Color::sgr) {
            write!(out, "\x1b[{sgr}m")?;
        }
        if let Some(original) = original(line).filter(|_| shows_originals) {
            out.write_all(&gutter.bytes[..gutter.split])?;
            write!(out, " {original:original_width$}")?;
            out.write_all(&gutter.bytes[gutter.split..])?;
        } else {
            out.write_all(&gutter.bytes)?;
        }
        match is_annotate {
            true => write!(out, "{})", line.number())?,
            false => write_number(out, line.number(), number_width)?,
        }
        if color.is_some() {
            out.write_all(b"\x1b[m")?;
        }
        if printer.show_tokens {
            tokens::write(printer, out, line)?;
        } else {
            out.write_all(&printer.style.text(line.text()))?;
            finish_line(out, line.text())?;
        }
    }
    Ok(())
}

/// How many more digits than tell them apart the ids have, so that marks can take their place.
fn spare_digits(printer: &BlamePrinter<'_>, blame: &Blame<'_>) -> usize {
    if !printer.exact_ids {
        return 1;
    }
    let marks_boundaries = printer.format == BlameFormat::Text && !printer.blank_boundary;
    let mut boundaries = PerVersion::new(blame.version());
    let counts = printer.selected(blame).map(|line| {
        let is_boundary = *boundaries.get(line.version(), || printer.is_boundary(line.version()));
        printer.marks(line).len() + usize::from(marks_boundaries && is_boundary)
    });
    counts.max().unwrap_or(0)
}

fn column_color<'p>(
    printer: &'p BlamePrinter<'_>,
    version: Version<'_>,
    repeats: bool,
) -> Option<&'p Color> {
    let by_age =
        || printer.age_colors.iter().find(|(_, until)| version.commit().author.seconds <= *until);
    printer.repeat_color.as_ref().filter(|_| repeats).or_else(|| by_age().map(|(color, _)| color))
}

impl Columns<'_> {
    /// Marks follow that of a boundary, and take the place of the id's last digits.
    fn marked(&self, marks: &[u8]) -> Cow<'_, Self> {
        let mut columns = Cow::Borrowed(self);
        let boundary: &[u8] = if self.is_boundary_marked { b"^" } else { b"" };
        if self.is_boundary_marked || !marks.is_empty() {
            let id = &mut columns.to_mut().id;
            *id = [boundary, marks, &self.id].concat();
            id.truncate(self.id.len() + usize::from(self.has_spare_column));
        }
        columns
    }
}

fn columns_of<'a>(printer: &BlamePrinter<'a>, version: Version<'a>, spare: usize) -> Columns<'a> {
    let (commit, is_boundary) = (printer.lookup.commit(version), printer.is_boundary(version));
    let mut id = short_name(&commit, printer.abbrev.saturating_add(spare));
    let is_blank = is_boundary && printer.blank_boundary;
    if is_blank {
        id.fill(b' ');
    }
    let (style, author) = (printer.style, mapped(printer.lookup, commit.author));
    Columns {
        has_spare_column: commit.label.is_empty() && id.len() == printer.abbrev,
        is_boundary_marked: is_boundary
            && !is_blank
            && printer.format == BlameFormat::Text
            && commit.label.is_empty(),
        id: if commit.label.is_empty() { id } else { style.text(&id).into_owned() },
        path: style.text(commit.path),
        author: match printer.show_email {
            true => [b"<", &*style.text(author.email), b">"].concat().into(),
            false => style.text(author.name),
        },
        // A version that came with no details has no date worth showing.
        date: if commit.author == Default::default() {
            String::new()
        } else {
            printer.date.format(&author)
        },
    }
}

struct Widths {
    id: usize,
    path: Option<usize>,
    author: usize,
    date: usize,
}

impl Widths {
    fn gutter(
        &self,
        printer: &BlamePrinter<'_>,
        version: Version<'_>,
        columns: &Columns<'_>,
    ) -> Gutter {
        let mut bytes = Vec::with_capacity(64 + self.id + self.author);
        let put = |bytes: &mut Vec<u8>, lead: &[u8], text: &[u8], padding: usize| {
            bytes.extend_from_slice(lead);
            bytes.extend_from_slice(text);
            bytes.resize(bytes.len() + padding, b' ');
        };
        let sgr = if printer.show_tokens { tokens::color(version) } else { String::new() };
        printer.style.paint(&mut bytes, &sgr, &columns.id).expect("writing to memory cannot fail");
        put(&mut bytes, b"", b"", self.id.saturating_sub(display_width(&columns.id)));
        let date_padding = self.date.saturating_sub(display_width(columns.date.as_bytes()));
        let date_lead = 10usize.saturating_sub(columns.date.len() + date_padding);
        if printer.format == BlameFormat::Annotate {
            put(&mut bytes, b"\t(", b"", 10usize.saturating_sub(columns.author.len()));
            put(&mut bytes, &columns.author, b"\t", date_lead);
            put(&mut bytes, b"", columns.date.as_bytes(), date_padding);
            bytes.push(b'\t');
            return Gutter { split: 0, bytes };
        }
        if let Some(width) = self.path {
            put(&mut bytes, b" ", &columns.path, width - columns.path.len());
        }
        let split = bytes.len();
        if !printer.hide_author && (self.author > 0 || !columns.date.is_empty()) {
            put(&mut bytes, b" (", &columns.author, self.author - display_width(&columns.author));
            put(&mut bytes, b" ", b"", date_lead);
            put(&mut bytes, b"", columns.date.as_bytes(), date_padding);
        }
        Gutter { bytes, split }
    }
}

/// Writes ` 12) `. This runs for every line, so it avoids the formatting machinery.
fn write_number(out: &mut impl Write, mut number: usize, width: usize) -> io::Result<()> {
    let mut buffer = *b"                     ) ";
    let end = buffer.len() - 2;
    for digit in buffer[..end].iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
        if number == 0 {
            break;
        }
    }
    out.write_all(&buffer[end - width - 1..])
}
