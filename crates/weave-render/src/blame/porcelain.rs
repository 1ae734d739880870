//! The layouts that editors and code hosts parse.

use std::cmp::Reverse;
use std::io::{self, Write};

use weave_engine::{Blame, BlameLine, Version};

use super::{BlameFormat, BlamePrinter, finish_line};
use crate::date::zone;
use crate::details::{PerVersion, hex, hex_id, mapped, summary};

/// A line and its original number.
type Numbered<'b, 'h> = (BlameLine<'b, 'h>, usize);

/// The headers of one commit, written out once.
struct Headers {
    id: Vec<u8>,
    details: Vec<u8>,
    /// `previous` and `filename`.
    files: Vec<u8>,
    is_known: bool,
}

pub(super) fn write(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    blame: &Blame<'_>,
) -> io::Result<()> {
    let mut all = PerVersion::new(blame.version());
    for group in numbered(printer, blame).chunk_by(stood_together) {
        let version = group[0].0.version();
        let headers = all.get(version, || Headers::new(printer, version));
        for (index, &(line, original)) in group.iter().enumerate() {
            out.write_all(&headers.id)?;
            match index {
                0 => writeln!(out, " {original} {} {}", line.number(), group.len())?,
                _ => writeln!(out, " {original} {}", line.number())?,
            }
            if !std::mem::replace(&mut headers.is_known, true)
                || printer.format == BlameFormat::LinePorcelain
            {
                out.write_all(&headers.details)?;
                out.write_all(&headers.files)?;
            }
            out.write_all(b"\t")?;
            out.write_all(&printer.style.text(line.text()))?;
            finish_line(out, line.text())?;
        }
    }
    Ok(())
}

/// Git reports groups as it finds them, which is newest commit first.
pub(super) fn write_incremental(
    printer: &BlamePrinter<'_>,
    out: &mut impl Write,
    blame: &Blame<'_>,
) -> io::Result<()> {
    let lines = numbered(printer, blame);
    let mut groups: Vec<_> = lines.chunk_by(stood_together).collect();
    groups.sort_by_cached_key(|group| {
        let version = group[0].0.version();
        (
            Reverse((version.commit().committer.seconds, version.generation(), version.id())),
            group[0].1,
        )
    });
    let mut all = PerVersion::new(blame.version());
    for group in groups {
        let (line, original) = group[0];
        let headers = all.get(line.version(), || Headers::new(printer, line.version()));
        out.write_all(&headers.id)?;
        writeln!(out, " {original} {} {}", line.number(), group.len())?;
        if !std::mem::replace(&mut headers.is_known, true) {
            out.write_all(&headers.details)?;
        }
        out.write_all(&headers.files)?;
    }
    Ok(())
}

fn numbered<'b, 'h>(printer: &BlamePrinter<'_>, blame: &'b Blame<'h>) -> Vec<Numbered<'b, 'h>> {
    let originals = blame.original_line_numbers();
    printer.selected(blame).map(|line| (line, originals[line.number() - 1])).collect()
}

fn stood_together((a, a_original): &Numbered<'_, '_>, (b, b_original): &Numbered<'_, '_>) -> bool {
    a.version() == b.version() && a.number() + 1 == b.number() && a_original + 1 == *b_original
}

impl Headers {
    fn new(printer: &BlamePrinter<'_>, version: Version<'_>) -> Self {
        let (style, commit) = (printer.style, version.commit());
        let put = |into: &mut Vec<u8>, parts: &[&[u8]]| {
            // A line feed in a name would start a header of its own.
            let bytes = parts
                .iter()
                .copied()
                .flatten()
                .map(|&byte| if byte == b'\n' { b' ' } else { byte });
            into.extend(bytes.chain([b'\n']));
        };
        let (id, mut details, mut files) = (hex_id(&commit), Vec::with_capacity(384), Vec::new());
        for (role, signature) in [(&b"author"[..], commit.author), (b"committer", commit.committer)]
        {
            let signature = mapped(printer.lookup, signature);
            put(&mut details, &[role, b" ", &style.text(signature.name)]);
            put(&mut details, &[role, b"-mail <", &style.text(signature.email), b">"]);
            put(&mut details, &[role, b"-time ", signature.seconds.to_string().as_bytes()]);
            put(
                &mut details,
                &[role, b"-tz ", zone(signature.offset_minutes).to_string().as_bytes()],
            );
        }
        match summary(&commit) {
            [] => put(&mut details, &[b"summary (", &id, b")"]),
            summary => put(&mut details, &[b"summary ", &style.text(summary)]),
        }
        if printer.is_boundary(&commit) {
            put(&mut details, &[b"boundary"]);
        }
        if !commit.previous.is_empty() {
            let path = style.path(printer.lookup.previous_path(version));
            put(&mut files, &[b"previous ", &hex(commit.previous), b" ", &path]);
        }
        put(&mut files, &[b"filename ", &style.path(commit.path)]);
        Self { id, details, files, is_known: false }
    }
}
