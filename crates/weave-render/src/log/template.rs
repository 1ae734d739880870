//! The formats of git's `--format`: its names, and text with placeholders.

use std::str::FromStr;

use weave_engine::Signature;

use super::column::Column;
use super::entry::short_hex;
use super::{LogEntry, LogPrinter};
use crate::details::{mapped, short_name};
use crate::{Color, DateFormat, Error};

/// A layout that git's `--format` names or spells out.
///
/// It takes `oneline`, `short`, `medium`, `full`, `fuller` and `reference`, and `format:TEXT` or
/// `tformat:TEXT` with git's common placeholders. A placeholder that it lacks is an error.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LogTemplate(pub(super) Layout);

impl LogTemplate {
    /// Whether it shows [`LogEntry::decorations`], which take time to find.
    pub fn shows_decorations(&self) -> bool {
        let is_decoration = |part: &Part| matches!(part, Part::Commit(b'd' | b'D'));
        matches!(&self.0, Layout::Custom(parts, _) if parts.iter().any(is_decoration))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Layout {
    OneLine,
    Short,
    Medium,
    Full,
    Fuller,
    /// With whether a line feed ends each commit, or only stands between two.
    Custom(Vec<Part>, bool),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Part {
    Text(Vec<u8>),
    /// SGR parameters.
    Color(String),
    Column(Column),
    /// One of `HhTtPpsfbBdD`.
    Commit(u8),
    /// `a` or `c`, and one of `nNeElLd`.
    Person(u8, u8),
    Date(u8, DateFormat),
}

const DATES: [(u8, &str); 7] = [
    (b'D', "rfc"),
    (b'r', "relative"),
    (b't', "unix"),
    (b'i', "iso"),
    (b'I', "iso-strict"),
    (b's', "short"),
    (b'h', "human"),
];

impl FromStr for LogTemplate {
    type Err = Error;

    fn from_str(format: &str) -> Result<Self, Error> {
        let custom = |text, ends_each| Ok(Layout::Custom(parse(text)?, ends_each));
        let layout = match (format, format.split_once(':')) {
            ("oneline", _) => Ok(Layout::OneLine),
            ("short", _) => Ok(Layout::Short),
            ("medium", _) => Ok(Layout::Medium),
            ("full", _) => Ok(Layout::Full),
            ("fuller", _) => Ok(Layout::Fuller),
            ("reference", _) => custom("%h (%s, %as)", true),
            (_, Some(("format", text))) => custom(text, false),
            (_, Some(("tformat", text))) => custom(text, true),
            _ if format.is_empty() || format.contains('%') => custom(format, true),
            _ => Err(Error::LogFormat(format.into())),
        };
        layout.map(Self)
    }
}

fn parse(mut text: &str) -> Result<Vec<Part>, Error> {
    let mut parts = Vec::new();
    while let Some((before, rest)) = text.split_once('%') {
        let shown = || format!("%{}", String::from_iter(rest.chars().take(2)));
        let (part, len) = placeholder(rest).ok_or_else(|| Error::LogFormat(shown()))?;
        parts.extend([Part::Text(before.into()), part]);
        text = &rest[len..];
    }
    parts.extend((!text.is_empty()).then(|| Part::Text(text.into())));
    Ok(parts)
}

/// The placeholder that `text` starts with, after its `%`, and its length.
fn placeholder(text: &str) -> Option<(Part, usize)> {
    Some(match *text.as_bytes() {
        [] => (Part::Text(b"%".into()), 0),
        [b'%', ..] => (Part::Text(b"%".into()), 1),
        [b'n', ..] => (Part::Text(b"\n".into()), 1),
        [b'x', ..] => (Part::Text(hex::decode(text.get(1..3)?).ok()?), 3),
        [field, ..] if b"HhTtPpsfbBdD".contains(&field) => (Part::Commit(field), 1),
        [role @ (b'a' | b'c'), field, ..] if b"nNeElLd".contains(&field) => {
            (Part::Person(role, field), 2)
        }
        [role @ (b'a' | b'c'), field, ..] => {
            let (_, name) = DATES.iter().find(|(letter, _)| *letter == field)?;
            (Part::Date(role, name.parse().ok()?), 2)
        }
        [b'<' | b'>', ..] => {
            Column::parse(text).map(|(column, len)| (Part::Column(column), len))?
        }
        [b'C', b'(', ..] => {
            let (words, _) = text[2..].split_once(')')?;
            (
                Part::Color(sgr(words.trim_start_matches("auto").trim_start_matches(','))?),
                words.len() + 3,
            )
        }
        [b'C', ..] => {
            let name = ["red", "green", "blue", "reset"]
                .into_iter()
                .find(|name| text[1..].starts_with(name))?;
            (Part::Color(sgr(name)?), name.len() + 1)
        }
        _ => return None,
    })
}

fn sgr(words: &str) -> Option<String> {
    Some(words.parse::<Color>().ok()?.sgr().unwrap_or_default().into())
}

impl LogPrinter<'_> {
    pub(super) fn expand(&self, parts: &[Part], entry: &LogEntry<'_>) -> Vec<u8> {
        let commit = entry.version.commit();
        let signature = |role: u8| if role == b'a' { commit.author } else { commit.committer };
        let (mut text, mut column) = (Vec::new(), None);
        for part in parts {
            let value = match *part {
                Part::Text(ref own) => {
                    text.extend(own);
                    continue;
                }
                Part::Color(ref sgr) => {
                    text.extend(format!("\x1b[{sgr}m").bytes().filter(|_| self.style.has_color()));
                    continue;
                }
                Part::Column(next) => {
                    column = Some(next);
                    continue;
                }
                Part::Commit(field) => self.of_commit(field, entry),
                Part::Person(role, field) => self.of_person(field, signature(role)),
                Part::Date(role, ref format) => format.format(&signature(role)).into(),
            };
            let value = self.style.text(&value);
            match column.take() {
                Some(column) => text.extend(column.fit(&value)),
                None => text.extend(&*value),
            }
        }
        text
    }

    fn of_commit(&self, field: u8, entry: &LogEntry<'_>) -> Vec<u8> {
        let digits = if field.is_ascii_uppercase() { usize::MAX } else { self.abbrev };
        match field {
            b'H' | b'h' => short_name(&entry.version.commit(), digits),
            b'T' | b't' => short_hex(&entry.tree, digits),
            b'P' | b'p' => entry.parent_names(digits).join(&b' '),
            b's' => entry.subject(),
            b'f' => entry.subject_as_file_name(),
            b'D' => entry.decorations.join(&b", "[..]),
            b'd' if entry.decorations.is_empty() => Vec::new(),
            b'd' => [b" (", &self.of_commit(b'D', entry)[..], b")"].concat(),
            b'b' => entry.body().into(),
            _ => entry.whole_message().into(),
        }
    }

    /// A capital asks for the mailmap.
    fn of_person(&self, field: u8, person: Signature<'_>) -> Vec<u8> {
        let person = if field.is_ascii_uppercase() { mapped(self.lookup, person) } else { person };
        match field.to_ascii_lowercase() {
            b'n' => person.name.into(),
            b'e' => person.email.into(),
            b'l' => person.email.split(|&byte| byte == b'@').next().unwrap_or_default().into(),
            _ => self.date.format(&person).into(),
        }
    }
}
