//! Files that list commits, such as `.git-blame-ignore-revs`.

use gix::ObjectId;
use gix::bstr::ByteSlice;

use crate::error::Result;
use crate::{CommitHash, Error};

/// Reads one full commit id from each line. `#` starts a comment, and blank lines are passed over.
///
/// The commits need not exist. A byte-order mark and CRLF line ends are accepted.
pub fn parse_commit_list(text: &[u8]) -> Result<Vec<CommitHash>> {
    let lines = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).lines();
    let names =
        lines.map(|line| line.split_once_str("#").map_or(line, |(name, _)| name).trim_ascii());
    let parse = |(name, line): (&[u8], usize)| {
        ObjectId::from_hex(name).map(CommitHash).map_err(|_| Error::BadRevision {
            revision: name.to_str_lossy().chars().take(80).collect(),
            reason: match name.contains(&0) {
                true => "the list is UTF-16 or binary; save it as UTF-8".into(),
                false => format!("line {line} must hold a full commit id"),
            },
        })
    };
    names.zip(1..).filter(|(name, _)| !name.is_empty()).map(parse).collect()
}
