//! Who owns the lines of many files, as tables.

use std::io::{self, Write};

pub use weave_engine::owners::{Grouping, Owner, Ownership, Survival, Tally};

use crate::details::display_width;
use crate::{DateFormat, Style, date, json};

const HEADINGS: [&str; 6] = ["lines", "share", "tokens", "files", "last change", "last commit"];

/// The layout of a list of owners.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OwnersFormat {
    /// A table with a row for each owner, and each group's name above its rows.
    #[default]
    Text,
    /// One JSON object a line, for each owner of each group.
    Json,
}

/// Writes the owners of a set of files, or of each group of them.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct OwnersPrinter {
    style: Style,
    format: OwnersFormat,
    grouping: Grouping,
    max_count: usize,
}

impl OwnersPrinter {
    /// A printer of one list for all files.
    pub fn new(style: Style) -> Self {
        Self { style, format: OwnersFormat::Text, grouping: Grouping::All, max_count: usize::MAX }
    }

    /// Sets the layout.
    pub fn format(self, format: OwnersFormat) -> Self {
        Self { format, ..self }
    }

    /// Sets what gets a list of its own.
    pub fn grouping(self, grouping: Grouping) -> Self {
        Self { grouping, ..self }
    }

    /// Writes only the first `count` owners of each group. Their shares stay those of the whole.
    pub fn max_count(self, count: usize) -> Self {
        Self { max_count: count, ..self }
    }

    /// Writes each group in order, and within one, the owner of the most lines first.
    pub fn write(&self, out: &mut impl Write, ownership: &Ownership) -> io::Result<()> {
        match self.format {
            OwnersFormat::Text => self.write_table(out, ownership),
            OwnersFormat::Json => self.write_json(out, ownership),
        }
    }

    fn shown<'o>(&self, ownership: &'o Ownership) -> Vec<Owner<'o>> {
        let owners = ownership.owners(self.grouping);
        let groups = owners.chunk_by(|a, b| a.group() == b.group());
        groups.flat_map(|group| group.iter().take(self.max_count)).cloned().collect()
    }

    fn write_table(&self, out: &mut impl Write, ownership: &Ownership) -> io::Result<()> {
        let owners = self.shown(ownership);
        if owners.is_empty() {
            return Ok(());
        }
        let mut widths = HEADINGS.map(str::len);
        for owner in &owners {
            widths
                .iter_mut()
                .zip(cells(owner))
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        let name_width = owners.iter().map(|owner| display_width(&self.style.text(owner.name())));
        // One very long name should not push every address to the right.
        let name_width = name_width.filter(|&width| width <= 32).max().unwrap_or(0);
        let columns =
            HEADINGS.len() - usize::from(owners.iter().all(|it| it.last_commit().is_none()));
        let aligned = |cells: &[&str]| -> String {
            cells[..columns]
                .iter()
                .zip(widths)
                .map(|(cell, width)| format!("{cell:>width$}  "))
                .collect()
        };
        self.style.paint(out, "2", (aligned(&HEADINGS) + "author").as_bytes())?;
        out.write_all(b"\n")?;
        for group in owners.chunk_by(|a, b| a.group() == b.group()) {
            if self.grouping != Grouping::All {
                out.write_all(b"\n")?;
                self.style.paint(out, "1;35", &self.style.path(group[0].group()))?;
                out.write_all(b"\n")?;
            }
            for owner in group {
                out.write_all(aligned(&cells(owner).each_ref().map(String::as_str)).as_bytes())?;
                let name = self.style.text(owner.name());
                out.write_all(&name)?;
                out.write_all(&b" ".repeat(2 + name_width.saturating_sub(display_width(&name))))?;
                self.style.paint(out, "2", &[b"<", owner.email(), b">"].concat())?;
                out.write_all(b"\n")?;
            }
        }
        Ok(())
    }

    fn write_json(&self, out: &mut impl Write, ownership: &Ownership) -> io::Result<()> {
        for owner in self.shown(ownership) {
            out.write_all(b"{")?;
            match self.grouping {
                Grouping::All => {}
                Grouping::Year => write!(out, r#""year":{},"#, owner.group().escape_ascii())?,
                _ => write!(out, r#""path":{},"#, json::bytes(owner.group()))?,
            }
            let (name, email) = (json::bytes(owner.name()), json::bytes(owner.email()));
            let (lines, tokens, share) = (owner.lines(), owner.tokens(), owner.share());
            let (files, last) = (owner.files(), owner.last_change());
            let (time, zone) = (last.seconds, date::zone(last.offset_minutes));
            write!(out, r#""name":{name},"email":{email},"lines":{lines},"tokens":{tokens},"#)?;
            write!(out, r#""share":{share},"files":{files},"time":{time},"zone":"{zone}""#)?;
            if let Some(last) = owner.last_commit() {
                let (time, zone) = (last.seconds, date::zone(last.offset_minutes));
                write!(out, r#","last_commit":{{"time":{time},"zone":"{zone}"}}"#)?;
            }
            out.write_all(b"}\n")?;
        }
        Ok(())
    }
}

fn cells(owner: &Owner<'_>) -> [String; 6] {
    [
        owner.lines().to_string(),
        format!("{:.1}%", 100.0 * owner.share()),
        owner.tokens().to_string(),
        owner.files().to_string(),
        DateFormat::SHORT.format(&owner.last_change()),
        owner.last_commit().map(|last| DateFormat::SHORT.format(&last)).unwrap_or_default(),
    ]
}
