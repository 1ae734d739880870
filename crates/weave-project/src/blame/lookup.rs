//! What a printer asks about the versions of a blame.

use std::borrow::Cow;
use std::collections::btree_map::{BTreeMap, Entry};

use bstr::ByteSlice;
use weave_engine::{Commit, Version};
use weave_git::{CommitHash, WholeCommit};
use weave_render::Lookup;

use super::FileBlame;
use crate::Result;

/// The commits that a blame names, in another encoding than UTF-8.
pub(super) type Recoded = BTreeMap<CommitHash, WholeCommit>;

pub(super) fn recode(answer: &FileBlame<'_>, encoding: &[u8]) -> Result<Recoded> {
    let is_utf8 = [&b"UTF-8"[..], b"UTF8"].iter().any(|name| name.eq_ignore_ascii_case(encoding));
    let mut recoded = Recoded::new();
    let Some((git, _)) = answer.file.loaded.git().filter(|_| !is_utf8) else { return Ok(recoded) };
    let (mut reader, blame) = (git.commit_reader()?, answer.blame());
    for hash in
        blame.lines().filter_map(|line| CommitHash::from_bytes(line.version().commit().hash))
    {
        if let Entry::Vacant(entry) = recoded.entry(hash) {
            entry.insert(reader.commit_in(hash, encoding)?);
        }
    }
    Ok(recoded)
}

/// The line of a whole message that a history would keep.
pub(super) fn summary(message: &[u8]) -> &[u8] {
    message.split_str("\n").find(|line| !line.trim_ascii().is_empty()).unwrap_or_default()
}

pub(super) struct BlameLookup<'b, L> {
    pub(super) answer: &'b FileBlame<'b>,
    pub(super) of_file: L,
}

impl<L: Lookup> Lookup for BlameLookup<'_, L> {
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        self.of_file.person(name, email)
    }

    fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        self.of_file.previous_path(version)
    }

    fn commit<'a>(&'a self, version: Version<'a>) -> Commit<'a> {
        let mut commit = version.commit();
        let recoded =
            CommitHash::from_bytes(commit.hash).and_then(|hash| self.answer.recoded.get(&hash));
        if let Some(Commit { author, committer, message, .. }) = recoded.map(WholeCommit::details) {
            (commit.author, commit.committer, commit.message) =
                (author, committer, summary(message));
        }
        commit
    }

    fn message<'a>(&'a self, version: Version<'a>) -> Cow<'a, [u8]> {
        self.of_file.message(version)
    }

    fn is_boundary(&self, version: Version<'_>) -> Option<bool> {
        self.answer.boundaries.includes(version)
    }
}
