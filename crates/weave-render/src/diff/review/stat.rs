//! The changed lines, counted: `--stat`, `--numstat` and `--shortstat`. Where moves are folded,
//! only the lines count that really changed.

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::review::{FileChange, Review, Totals};

use super::names::old_path;
use super::{ReviewPrinter, counted};
use crate::details::display_width;
use crate::palette::Slot;

/// The columns of a row that are neither name, number nor bar, with one to spare at the end.
const FRAME: usize = " ".len() + " | ".len() + " ".len() + 1;
const MIN_NAME: usize = 10;
const MIN_BAR: usize = 6;
const CUT: &str = "...";

/// The limits of git's `--stat=WIDTH,NAME,COUNT`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct StatWidths {
    width: usize,
    name: usize,
    rows: usize,
}

impl StatWidths {
    /// Rows of no more than `width` columns.
    pub fn new(width: usize) -> Self {
        Self { width, name: usize::MAX, rows: usize::MAX }
    }

    /// Gives a name no more than this many.
    pub fn name(self, name: usize) -> Self {
        Self { name, ..self }
    }

    /// Lists no more than this many files.
    pub fn rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }
}

struct Row<'a> {
    file: &'a FileChange,
    added: usize,
    removed: usize,
}

impl Row<'_> {
    /// What stands in place of a bar, after the word in place of a number.
    fn words(&self) -> Option<(&str, String)> {
        let [old, new] = self.file.sides().map(|side| side.text().len());
        match self.file.is_binary {
            _ if self.file.is_unmerged => Some(("Unmerged", String::new())),
            true if self.file.changes_content() => Some(("Bin", format!(" {old} -> {new} bytes"))),
            true => Some(("Bin", String::new())),
            false => None,
        }
    }
}

impl ReviewPrinter {
    pub(super) fn write_counts(&self, out: &mut impl Write, review: &Review) -> io::Result<()> {
        let files = review.shown().filter(|file| self.counts_lines() && !file.is_blank());
        let rows = Vec::from_iter(files.map(|file| {
            let totals = if file.is_unmerged { Totals::default() } else { review.totals_of(file) };
            Row { file, added: totals.added, removed: totals.removed }
        }));
        if rows.is_empty() {
            return Ok(());
        }
        rows.iter().filter(|_| self.numstat).try_for_each(|row| self.write_numbers(out, row))?;
        if let Some(widths) = self.stat {
            self.write_chart(out, &rows[..rows.len().min(widths.rows)], widths)?;
            out.write_all(if rows.len() > widths.rows { b" ...\n" } else { b"" })?;
            write_sums(out, &rows)?;
        }
        if self.shortstat { write_sums(out, &rows) } else { Ok(()) }
    }

    fn write_numbers(&self, out: &mut impl Write, row: &Row<'_>) -> io::Result<()> {
        match row.file.is_binary {
            true => out.write_all(b"-\t-\t")?,
            false => write!(out, "{}\t{}\t", row.added, row.removed)?,
        }
        out.write_all(&match (self.nul, old_path(row.file)) {
            (false, _) => [&self.name(row.file)[..], b"\n"].concat(),
            (true, None) => [&*self.style.text(row.file.path()), b"\0"].concat(),
            (true, Some(old)) => {
                [b"\0", &*self.style.text(old), b"\0", &self.style.text(row.file.path()), b"\0"]
                    .concat()
            }
        })
    }

    fn write_chart(
        &self,
        out: &mut impl Write,
        rows: &[Row<'_>],
        limits: StatWidths,
    ) -> io::Result<()> {
        let names = Vec::from_iter(rows.iter().map(|row| self.name(row.file)));
        let most = rows.iter().map(|row| row.added + row.removed).max().unwrap_or(0);
        let has_binary = rows.iter().any(|row| row.file.is_binary);
        let number = most.to_string().len().max(if has_binary { "Bin".len() } else { 0 });
        let words = rows.iter().filter_map(Row::words).map(|(word, more)| word.len() + more.len());
        let longest = names.iter().map(|name| display_width(name)).max().unwrap_or(0);

        // The bar gives way to the names, until it has no more than its share of the row.
        let width = limits.width.max(FRAME + number + MIN_NAME + MIN_BAR);
        let (room, share) = (
            width - FRAME - number,
            (width / 8 * 3 + width % 8 * 3 / 8).saturating_sub(FRAME + number),
        );
        let mut name = longest.min(limits.name);
        let mut bar = most.max(words.max().unwrap_or(0).saturating_sub("Bin ".len()));
        if name + bar > room {
            name = name.min(room - if bar > share { share.max(MIN_BAR) } else { bar });
            bar = room - name;
        }

        for (row, whole) in rows.iter().zip(&names) {
            let shown = fitted(whole, name);
            let padding = name.saturating_sub(display_width(&shown));
            out.write_all(&[b" ", &shown[..], &b" ".repeat(padding), b" | "].concat())?;
            if let Some((word, more)) = row.words() {
                writeln!(out, "{word:>number$}{more}")?;
                continue;
            }
            let all = row.added + row.removed;
            write!(out, "{all:>number$}{}", if all > 0 { " " } else { "" })?;
            let [added, removed] =
                if bar < most { scaled(row, bar, most) } else { [row.added, row.removed] };
            self.style.paint(out, self.style.sgr(Slot::New), &b"+".repeat(added))?;
            self.write_colored(out, Slot::Old, &b"-".repeat(removed))?;
        }
        Ok(())
    }
}

/// The marks for added and removed lines, if `most` lines take `bar`. Any line at all gets one.
fn scaled(&Row { added, removed, .. }: &Row<'_>, bar: usize, most: usize) -> [usize; 2] {
    let scale =
        |lines: usize| if lines == 0 { 0 } else { 1 + lines * bar.saturating_sub(1) / most };
    let all = scale(added + removed).max(usize::from(added > 0) + usize::from(removed > 0));
    let fewer = scale(added.min(removed));
    if added < removed { [fewer, all - fewer] } else { [all - fewer, fewer] }
}

/// As much of the end of `name` as fits, from a slash on if that has one.
fn fitted(name: &[u8], width: usize) -> Vec<u8> {
    let mut excess = match display_width(name) {
        whole if whole <= width => return name.to_vec(),
        whole => whole - width.saturating_sub(CUT.len()),
    };
    let mut letters = name.char_indices();
    let first = letters.find(|&(start, end, _)| {
        let fits = excess == 0;
        excess = excess.saturating_sub(display_width(&name[start..end]));
        fits
    });
    let end = &name[first.map_or(name.len(), |(start, ..)| start)..];
    [CUT.as_bytes(), &end[end.find_byte(b'/').unwrap_or(0)..]].concat()
}

fn write_sums(out: &mut impl Write, rows: &[Row<'_>]) -> io::Result<()> {
    let files = rows.iter().filter(|row| !row.file.is_unmerged).count();
    let (added, removed) =
        rows.iter().fold((0, 0), |sums, row| (sums.0 + row.added, sums.1 + row.removed));
    write!(out, " {} changed", counted(files, "file"))?;
    if files > 0 && (added > 0 || removed == 0) {
        write!(out, ", {}(+)", counted(added, "insertion"))?;
    }
    if files > 0 && (removed > 0 || added == 0) {
        write!(out, ", {}(-)", counted(removed, "deletion"))?;
    }
    writeln!(out)
}
