//! The layouts that editors and code hosts parse.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use weave_engine::{Blame, Version};

use super::{BlameFormat, BlamePrinter, Numbered, finish_line, stood_together};
use crate::date::zone;
use crate::details::{PerVersion, hex, hex_id, mapped, summary};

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
    let lines = numbered(printer, blame);
    let several = with_several_paths(&lines);
    let (mut all, mut known) = (PerVersion::new(blame.version()), HashSet::new());
    for group in lines.chunk_by(stood_together) {
        let version = group[0].0.version();
        let headers = all.get(version, || Headers::new(printer, version, &mut known));
        for (index, &(line, original)) in group.iter().enumerate() {
            let numbers = [original, line.number(), group.len()];
            write_row(out, &headers.id, &numbers[..if index == 0 { 3 } else { 2 }])?;
            if !std::mem::replace(&mut headers.is_known, true)
                || printer.format == BlameFormat::LinePorcelain
            {
                out.write_all(&headers.details)?;
                out.write_all(&headers.files)?;
            } else if index == 0 && !several.is_empty() && several.contains(version.commit().hash) {
                out.write_all(&headers.files)?;
            }
            for mark in if printer.porcelain_marks { printer.marks(line) } else { b"" } {
                out.write_all(if *mark == b'*' { b"unblamable\n" } else { b"ignored\n" })?;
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
    let (mut all, mut known) = (PerVersion::new(blame.version()), HashSet::new());
    for group in groups {
        let (line, original) = group[0];
        let headers = all.get(line.version(), || Headers::new(printer, line.version(), &mut known));
        write_row(out, &headers.id, &[original, line.number(), group.len()])?;
        if !std::mem::replace(&mut headers.is_known, true) {
            out.write_all(&headers.details)?;
        }
        out.write_all(&headers.files)?;
    }
    Ok(())
}

/// Every line has one of these rows, and `write!` would be a tenth of a warm blame.
fn write_row(out: &mut impl Write, id: &[u8], numbers: &[usize]) -> io::Result<()> {
    out.write_all(id)?;
    for &number in numbers {
        out.write_all(b" ")?;
        out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
    }
    out.write_all(b"\n")
}

fn numbered<'b, 'h>(printer: &BlamePrinter<'_>, blame: &'b Blame<'h>) -> Vec<Numbered<'b, 'h>> {
    let originals = blame.original_line_numbers();
    printer.selected(blame).map(|line| (line, originals[line.number() - 1])).collect()
}

/// The commits that wrote lines under more than one path, so that each group must name its own.
fn with_several_paths<'h>(lines: &[Numbered<'_, 'h>]) -> HashSet<&'h [u8]> {
    let versions =
        lines.chunk_by(|a, b| a.0.version() == b.0.version()).map(|run| run[0].0.version());
    let commits = versions.map(Version::commit);
    let first = commits.clone().next().map(|commit| commit.path);
    if commits.clone().all(|commit| Some(commit.path) == first) {
        return HashSet::new();
    }
    let mut paths = HashMap::new();
    let others =
        commits.filter(|commit| *paths.entry(commit.hash).or_insert(commit.path) != commit.path);
    others.map(|commit| commit.hash).collect()
}

impl Headers {
    /// `known` has the commits whose details have been written, which may make several versions.
    fn new<'h>(
        printer: &BlamePrinter<'_>,
        version: Version<'h>,
        known: &mut HashSet<&'h [u8]>,
    ) -> Self {
        let (style, commit) = (printer.style, printer.lookup.commit(version));
        let put = |into: &mut Vec<u8>, parts: &[&[u8]]| {
            let start = into.len();
            parts.iter().for_each(|part| into.extend_from_slice(part));
            // A line feed in a name would start a header of its own.
            into[start..]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == b'\n' { b' ' } else { *byte });
            into.push(b'\n');
        };
        let (id, mut digits) = (hex_id(&commit), itoa::Buffer::new());
        let (mut details, mut files) = (Vec::with_capacity(384), Vec::with_capacity(128));
        for (role, signature) in [(&b"author"[..], commit.author), (b"committer", commit.committer)]
        {
            let signature = mapped(printer.lookup, signature);
            put(&mut details, &[role, b" ", &style.text(signature.name)]);
            put(&mut details, &[role, b"-mail <", &style.text(signature.email), b">"]);
            put(&mut details, &[role, b"-time ", digits.format(signature.seconds).as_bytes()]);
            put(
                &mut details,
                &[role, b"-tz ", zone(signature.offset_minutes).to_string().as_bytes()],
            );
        }
        match summary(&commit) {
            [] => put(&mut details, &[b"summary (", &id, b")"]),
            summary => put(&mut details, &[b"summary ", &style.text(summary)]),
        }
        if printer.is_boundary(version) {
            put(&mut details, &[b"boundary"]);
        }
        if !commit.previous.is_empty() {
            let path = style.path(printer.lookup.previous_path(version));
            put(&mut files, &[b"previous ", &hex(commit.previous), b" ", &path]);
        }
        put(&mut files, &[b"filename ", &style.path(commit.path)]);
        Self { id, details, files, is_known: !known.insert(version.commit().hash) }
    }
}
