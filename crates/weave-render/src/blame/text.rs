//! The layouts that people read.

use std::borrow::Cow;
use std::io::{self, Write};

use weave_engine::{Blame, BlameLine, Commit, Version};

use super::{BlameFormat, BlamePrinter, finish_line};
use crate::details::{PerVersion, display_width, mapped, short_name};

/// Colours of the 256-colour palette that differ well, and show on light and dark backgrounds.
const PALETTE: [u8; 12] = [33, 166, 35, 163, 37, 136, 99, 160, 70, 31, 132, 172];

/// The columns that depend on the commit alone.
struct Columns<'a> {
    id: Vec<u8>,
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
    let originals =
        (printer.show_original_number && !is_annotate).then(|| blame.original_line_numbers());
    let original =
        |line: BlameLine<'_, '_>| originals.as_ref().map(|numbers| numbers[line.number() - 1]);
    let mut columns = PerVersion::new(blame.version());
    let (mut show_path, mut last_number, mut last_original) = (printer.show_path, 0, 0);
    for line in printer.selected(blame) {
        columns.get(line.version(), || {
            let commit = line.version().commit();
            show_path |= commit.path != path;
            columns_of(printer, commit)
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

    let mut gutters = PerVersion::new(blame.version());
    for line in printer.selected(blame) {
        let version = line.version();
        let gutter = gutters.get(version, || {
            widths.gutter(
                printer,
                version,
                columns.get(version, || columns_of(printer, version.commit())),
            )
        });
        if let Some(original) = original(line) {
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
        if printer.show_tokens {
            write_tokens(printer, out, line)?;
        } else {
            out.write_all(&printer.style.text(line.text()))?;
            finish_line(out, line.text())?;
        }
    }
    Ok(())
}

fn columns_of<'a>(printer: &BlamePrinter<'a>, commit: Commit<'a>) -> Columns<'a> {
    let mut id = short_name(&commit, printer.abbrev.saturating_add(1));
    if printer.is_boundary(&commit) && printer.blank_boundary {
        id.fill(b' ');
    } else if printer.is_boundary(&commit)
        && printer.format == BlameFormat::Text
        && commit.label.is_empty()
    {
        id.pop();
        id.insert(0, b'^');
    }
    let (style, author) = (printer.style, mapped(printer.lookup, commit.author));
    Columns {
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
        let sgr = if printer.show_tokens { color(version) } else { String::new() };
        printer.style.paint(&mut bytes, &sgr, &columns.id).expect("writing to memory cannot fail");
        put(&mut bytes, b"", b"", self.id - display_width(&columns.id));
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

fn color(version: Version<'_>) -> String {
    format!("38;5;{}", PALETTE[version.generation() as usize % PALETTE.len()])
}

/// With colour, each span has its commit's, and a key follows the line. Without, a span from
/// another commit than the line's stands as `[id:text]`.
fn write_tokens(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    line: BlameLine<'_, '_>,
) -> io::Result<()> {
    let (style, text) = (printer.style, line.text());
    let body = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text);
    let name =
        |version: Version<'_>| short_name(&version.commit(), printer.abbrev.saturating_add(1));
    let mut others = Vec::new();
    for span in line.spans() {
        let (version, range) = (span.version(), span.range());
        let tokens = &body[range.start.min(body.len())..range.end.min(body.len())];
        let is_other = version != line.version() && !tokens.trim_ascii().is_empty();
        if is_other && !style.has_color() {
            out.write_all(&style.text(&[b"[", &name(version)[..], b":", tokens, b"]"].concat()))?;
            continue;
        }
        style.paint(out, &color(version), tokens)?;
        if is_other && !others.contains(&version) {
            others.push(version);
        }
    }
    for (index, &version) in others.iter().enumerate() {
        style.paint(out, "2", if index == 0 { "  \u{25c2} ".as_bytes() } else { b", " })?;
        let author = mapped(printer.lookup, version.commit().author).name;
        style.paint(out, &color(version), [&name(version), author].join(&b' ').trim_ascii_end())?;
    }
    out.write_all(&text[body.len()..])?;
    finish_line(out, text)
}
