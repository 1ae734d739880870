//! Commit details, which the engine keeps but does not interpret.

use std::ops::Range;
use std::sync::Arc;

use weave_tokenize::raphash;

use crate::CommitId;

/// Who did something, and when.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature<'a> {
    /// The person's name.
    pub name: &'a [u8],
    /// Their address, without angle brackets.
    pub email: &'a [u8],
    /// Seconds since 1970 began in UTC.
    pub seconds: i64,
    /// Their time zone, in minutes east of UTC.
    pub offset_minutes: i32,
}

impl<'a> Signature<'a> {
    /// Makes a signature.
    pub fn new(name: &'a [u8], email: &'a [u8], seconds: i64, offset_minutes: i32) -> Self {
        Self { name, email, seconds, offset_minutes }
    }
}

/// The details of the commit that made a version. Start from the default, and set what is known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Commit<'a> {
    /// The full binary id.
    pub hash: &'a [u8],
    /// A name to show in place of the hash, such as a Bazaar version name.
    pub label: &'a [u8],
    /// The file's path in this commit. It chooses the lexer, or else a `#!` line does.
    pub path: &'a [u8],
    /// Who wrote the change.
    pub author: Signature<'a>,
    /// Who recorded it.
    pub committer: Signature<'a>,
    /// The message, or its summary line.
    pub message: &'a [u8],
    /// The binary id of the first parent commit that has the file, which need not have changed it.
    pub previous: &'a [u8],
    /// Whether the commit has no parent commits at all.
    pub is_root: bool,
    /// Whether the commit has another version in this history, under another path. That happens
    /// where two of its files later become one.
    pub is_repeat: bool,
}

impl Commit<'_> {
    /// The id of its version: the start of the hash, or for a repeat a digest of the hash and path.
    pub fn id(&self) -> CommitId {
        match self.is_repeat {
            true => CommitId::new(raphash(&[self.hash, self.path].concat())),
            false => CommitId::from_hash(self.hash),
        }
    }

    /// What users call the commit: its label if it has one, and otherwise its hash in hexadecimal.
    pub fn name(&self) -> Vec<u8> {
        if !self.label.is_empty() {
            return self.label.to_vec();
        }
        hex::encode(self.hash).into_bytes()
    }
}

/// The details of a commit, owned.
#[derive(Clone)]
pub struct CommitBuf(Arc<Catalog>);

impl CommitBuf {
    /// The details.
    pub fn details(&self) -> Commit<'_> {
        self.0.get(0)
    }
}

impl From<Commit<'_>> for CommitBuf {
    fn from(commit: Commit<'_>) -> Self {
        let mut catalog = Catalog::default();
        catalog.push(&commit);
        Self(Arc::new(catalog))
    }
}

impl std::fmt::Debug for CommitBuf {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "CommitBuf({})", String::from_utf8_lossy(&self.details().name()))
    }
}

/// A byte string within [`Catalog::bytes`].
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Span {
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Stamp {
    pub(crate) name: Span,
    pub(crate) email: Span,
    pub(crate) seconds: i64,
    pub(crate) offset_minutes: i32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Row {
    pub(crate) hash: Span,
    pub(crate) label: Span,
    pub(crate) path: Span,
    pub(crate) author: Stamp,
    pub(crate) committer: Stamp,
    pub(crate) message: Span,
    pub(crate) previous: Span,
    pub(crate) is_root: bool,
    pub(crate) is_repeat: bool,
}

/// The details of every version, with all their strings in one buffer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Catalog {
    pub(crate) bytes: Vec<u8>,
    pub(crate) rows: Vec<Row>,
}

impl Catalog {
    pub(crate) fn has_room_for(&self, commit: &Commit<'_>) -> bool {
        let Commit { hash, label, path, author, committer, message, previous, .. } = *commit;
        let strings = [hash, label, path, message, previous];
        let people = [author.name, author.email, committer.name, committer.email];
        let len: usize = strings.iter().chain(&people).map(|string| string.len()).sum();
        self.bytes.len() + len <= weave_core::MAX_TEXT_LEN
    }

    pub(crate) fn push(&mut self, commit: &Commit<'_>) {
        let row = Row {
            hash: self.keep(commit.hash),
            label: self.keep(commit.label),
            path: self.keep(commit.path),
            author: self.stamp(&commit.author),
            committer: self.stamp(&commit.committer),
            message: self.keep(commit.message),
            previous: self.keep(commit.previous),
            is_root: commit.is_root,
            is_repeat: commit.is_repeat,
        };
        self.rows.push(row);
    }

    pub(crate) fn keep(&mut self, string: &[u8]) -> Span {
        let span = Span { start: self.bytes.len() as u32, len: string.len() as u32 };
        self.bytes.extend_from_slice(string);
        span
    }

    fn stamp(&mut self, signature: &Signature<'_>) -> Stamp {
        let Signature { name, email, seconds, offset_minutes } = *signature;
        Stamp { name: self.keep(name), email: self.keep(email), seconds, offset_minutes }
    }

    pub(crate) fn string(&self, span: Span) -> &[u8] {
        &self.bytes[span.range()]
    }

    #[inline]
    pub(crate) fn get(&self, version: u32) -> Commit<'_> {
        let row = &self.rows[version as usize];
        let sign = |Stamp { name, email, seconds, offset_minutes }| {
            Signature::new(self.string(name), self.string(email), seconds, offset_minutes)
        };
        Commit {
            hash: self.string(row.hash),
            label: self.string(row.label),
            path: self.string(row.path),
            author: sign(row.author),
            committer: sign(row.committer),
            message: self.string(row.message),
            previous: self.string(row.previous),
            is_root: row.is_root,
            is_repeat: row.is_repeat,
        }
    }
}
