//! The list of a file's versions.

use std::collections::BinaryHeap;
use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::{Signature, Version};

use crate::details::{DEFAULT_ABBREV, json_members, mapped, short_name, summary};
use crate::{DateFormat, Lookup, Style, json};

const YELLOW: &str = "33";

/// `head` and its ancestors by commit time, newest first, but never a parent before its child.
pub fn newest_first(head: Version<'_>) -> impl Iterator<Item = Version<'_>> {
    let history = head.history();
    let mut children = vec![0u32; history.len()];
    head.ancestry().flat_map(Version::parents).for_each(|parent| children[parent.index()] += 1);
    let key = |version: Version<'_>| {
        (version.commit().committer.seconds, version.generation(), version.id())
    };
    let mut ready = BinaryHeap::from([key(head)]);
    std::iter::from_fn(move || {
        let version = history.get(ready.pop()?.2)?;
        for parent in version.parents() {
            children[parent.index()] -= 1;
            ready.extend((children[parent.index()] == 0).then(|| key(parent)));
        }
        Some(version)
    })
}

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
    abbrev: usize,
    date: DateFormat,
}

impl<'a> LogPrinter<'a> {
    /// A printer with the default layout.
    pub fn new(style: Style) -> Self {
        Self {
            style,
            lookup: &(),
            format: LogFormat::Medium,
            abbrev: DEFAULT_ABBREV,
            date: DateFormat::NORMAL,
        }
    }

    /// Sets where names are mapped.
    pub fn lookup(self, lookup: &'a dyn Lookup) -> Self {
        Self { lookup, ..self }
    }

    /// Sets the layout.
    pub fn format(self, format: LogFormat) -> Self {
        Self { format, ..self }
    }

    /// Sets the digits of a short id.
    pub fn abbrev(self, abbrev: usize) -> Self {
        Self { abbrev, ..self }
    }

    /// Sets how dates look.
    pub fn date(self, date: DateFormat) -> Self {
        Self { date, ..self }
    }

    /// Writes `versions` in the order given.
    pub fn write<'h>(
        &self,
        out: &mut impl Write,
        versions: impl IntoIterator<Item = Version<'h>>,
    ) -> io::Result<()> {
        for (index, version) in versions.into_iter().enumerate() {
            let commit = version.commit();
            match self.format {
                LogFormat::Medium => {
                    out.write_all(if index > 0 { b"\n" } else { b"" })?;
                    self.write_medium(out, version)?;
                }
                LogFormat::OneLine => {
                    self.style.paint(out, YELLOW, &short_name(&commit, self.abbrev))?;
                    let summary = if commit.message.is_empty() { b"" } else { summary(&commit) };
                    out.write_all(&self.style.text(&[b" ", summary, b"\n"].concat()))?;
                }
                LogFormat::Json => {
                    let names: Vec<_> =
                        version.parents().map(|parent| parent.commit().name()).collect();
                    let parents = json::array(names.iter().map(|name| json::bytes(name)));
                    writeln!(
                        out,
                        r#"{{{},"parents":{parents}}}"#,
                        json_members(version, self.lookup)
                    )?;
                }
            }
        }
        Ok(())
    }

    fn write_medium(&self, out: &mut impl Write, version: Version<'_>) -> io::Result<()> {
        let commit = version.commit();
        self.style.paint(out, YELLOW, &[b"commit ", &commit.name()[..]].concat())?;
        let mut text = b"\n".to_vec();
        if version.parents().len() > 1 {
            let names: Vec<_> =
                version.parents().map(|parent| short_name(&parent.commit(), self.abbrev)).collect();
            text.extend([b"Merge: ", &names.join(&b' ')[..], b"\n"].concat());
        }
        if commit.author != Signature::default() {
            let author = mapped(self.lookup, commit.author);
            let date = self.date.format(&author);
            text.extend(
                [
                    b"Author: ",
                    author.name,
                    b" <",
                    author.email,
                    b">\nDate:   ",
                    date.as_bytes(),
                    b"\n",
                ]
                .concat(),
            );
        }
        for (index, line) in commit.message.lines().enumerate() {
            text.extend([if index == 0 { &b"\n    "[..] } else { b"    " }, line, b"\n"].concat());
        }
        out.write_all(&self.style.text(&text))
    }
}
