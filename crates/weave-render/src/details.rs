//! Commit details as every printer shows them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::{fmt, ptr};

use bstr::ByteSlice;
use unicode_width::UnicodeWidthChar;
use weave_engine::{Commit, CommitBuf, History, Signature, Version};

use crate::{DateFormat, date, json};

/// The digits of a short id where the caller knows no better. It is git's least.
pub(crate) const DEFAULT_ABBREV: usize = 7;

/// What a printer asks of the repository around a history. `()` knows nothing more.
pub trait Lookup {
    /// The name and address to show for a person, as a `.mailmap` gives them.
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        (name, email)
    }

    /// The file's path in the version's [`previous`](Commit::previous) commit.
    fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        version.parents().next().unwrap_or(version).commit().path
    }

    /// The details that a blame shows of a version, which may be in another encoding than its own.
    fn commit<'a>(&'a self, version: Version<'a>) -> Commit<'a> {
        version.commit()
    }

    /// The version's whole message, of which a history may keep only the summary.
    fn message<'a>(&'a self, version: Version<'a>) -> Cow<'a, [u8]> {
        version.commit().message.into()
    }

    /// Whether a blame stopped at this version, if that does not depend on its being a root.
    fn is_boundary(&self, _version: Version<'_>) -> Option<bool> {
        None
    }
}

impl Lookup for () {}

impl fmt::Debug for dyn Lookup + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Lookup")
    }
}

pub(crate) fn mapped<'a>(lookup: &'a dyn Lookup, mut signature: Signature<'a>) -> Signature<'a> {
    (signature.name, signature.email) = lookup.person(signature.name, signature.email);
    signature
}

/// Whether a commit's name is an id, which can be shortened, and not a label for people.
fn is_id(commit: &Commit<'_>) -> bool {
    commit.label.is_empty()
        || matches!(commit.label.len(), 40 | 64) && commit.label.iter().all(u8::is_ascii_hexdigit)
}

/// The commit's label, or the first `digits` of its id.
pub(crate) fn short_name(commit: &Commit<'_>, digits: usize) -> Vec<u8> {
    let mut name = match commit.label {
        [] => hex(commit.hash.get(..digits.div_ceil(2)).unwrap_or(commit.hash)),
        label => label.to_vec(),
    };
    if is_id(commit) {
        name.truncate(digits);
    }
    name
}

/// The commit's short name, and its date and author if it has those.
pub(crate) fn event(commit: &Commit<'_>, digits: usize, lookup: &dyn Lookup) -> Vec<u8> {
    let (name, author) = (short_name(commit, digits), mapped(lookup, commit.author));
    match commit.author == Signature::default() {
        true => name,
        false => [&name, DateFormat::SHORT.format(&author).as_bytes(), author.name].join(&b' '),
    }
}

/// The commit's [`event`], and then its summary.
pub(crate) fn describe(commit: &CommitBuf, digits: usize, lookup: &dyn Lookup) -> Vec<u8> {
    let commit = commit.details();
    [&event(&commit, digits, lookup), &b"  "[..], summary(&commit)].concat()
}

/// The commit's id in hexadecimal, for formats whose readers expect nothing else.
pub(crate) fn hex_id(commit: &Commit<'_>) -> Vec<u8> {
    if is_id(commit) && !commit.label.is_empty() { commit.name() } else { hex(commit.hash) }
}

pub(crate) fn hex(hash: &[u8]) -> Vec<u8> {
    let mut digits = vec![0; 2 * hash.len()];
    hex::encode_to_slice(hash, &mut digits).expect("there are two digits to a byte");
    digits
}

/// The first line of the message, or else the label.
pub(crate) fn summary<'a>(commit: &Commit<'a>) -> &'a [u8] {
    commit.message.split_str("\n").next().filter(|line| !line.is_empty()).unwrap_or(commit.label)
}

/// The columns that text takes on a terminal. Where it is not UTF-8, each byte counts one.
pub(crate) fn display_width(text: &[u8]) -> usize {
    let wide =
        Some(text).filter(|text| !text.is_ascii()).and_then(|text| str::from_utf8(text).ok());
    wide.map_or(text.len(), |text| text.chars().map(|c| c.width().unwrap_or(0)).sum())
}

/// The members of a JSON object that describe a commit, without the braces.
pub(crate) fn json_members(version: Version<'_>, lookup: &dyn Lookup) -> String {
    commit_members(&version.commit(), lookup)
}

pub(crate) fn commit_members(commit: &Commit<'_>, lookup: &dyn Lookup) -> String {
    let person = |role: &str, signature| {
        let Signature { name, email, seconds, offset_minutes, .. } = mapped(lookup, signature);
        let (name, email, zone) =
            (json::bytes(name), json::bytes(email), date::zone(offset_minutes));
        format!(r#""{role}":{{"name":{name},"email":{email},"time":{seconds},"zone":"{zone}"}}"#)
    };
    format!(
        r#""commit":{},"path":{},{},{},"summary":{}"#,
        json::bytes(&commit.name()),
        json::bytes(commit.path),
        person("author", commit.author),
        person("committer", commit.committer),
        json::bytes(summary(commit)),
    )
}

/// Something that is worked out once for each version that needs it.
pub(crate) struct PerVersion<'h, T> {
    history: &'h History,
    /// By version index, a position in `values` plus one, or 0.
    slots: Vec<u32>,
    /// The same for versions of other histories, by the history's address too.
    other_slots: HashMap<(*const History, usize), u32>,
    pub(crate) values: Vec<T>,
}

impl<'h, T> PerVersion<'h, T> {
    pub(crate) fn new(any: Version<'h>) -> Self {
        let (history, other_slots) = (any.history(), HashMap::new());
        Self { history, slots: vec![0; history.len()], other_slots, values: Vec::new() }
    }

    #[inline]
    pub(crate) fn get(&mut self, version: Version<'h>, make: impl FnOnce() -> T) -> &mut T {
        let slot = match ptr::eq(version.history(), self.history) {
            true => &mut self.slots[version.index()],
            false => self.other_slots.entry((version.history(), version.index())).or_default(),
        };
        if *slot == 0 {
            self.values.push(make());
            *slot = self.values.len() as u32;
        }
        &mut self.values[*slot as usize - 1]
    }
}
