//! Files that list commits, such as `.git-blame-ignore-revs`.

use crate::error::Result;
use crate::settings::saved::plain_text;
use crate::{CommitHash, Error, Repository};

/// Reads one full commit id from each line. `#` starts a comment, and blank lines are passed over.
///
/// The commits need not exist. Any line end will do, and so will UTF-16 with a byte-order mark.
///
/// # Errors
///
/// If a line is not a full hash.
pub fn parse_commit_list(bytes: &[u8]) -> Result<Vec<CommitHash>> {
    parse(bytes, |_| None)
}

impl Repository {
    /// Like [`parse_commit_list`], where an id may be short if it names just one commit here.
    ///
    /// # Errors
    ///
    /// If a line is neither.
    pub fn parse_commit_list(&self, bytes: &[u8]) -> Result<Vec<CommitHash>> {
        let is_id = |name: &str| name.bytes().all(|byte| byte.is_ascii_hexdigit());
        parse(bytes, |name| is_id(name).then(|| self.resolve(name).ok())?)
    }
}

fn parse(bytes: &[u8], lengthen: impl Fn(&str) -> Option<CommitHash>) -> Result<Vec<CommitHash>> {
    let text = plain_text(bytes);
    let text = String::from_utf8_lossy(&text);
    let lines = text.lines();
    let names = lines.map(|line| line.split_once('#').map_or(line, |(name, _)| name).trim());
    let parse = |(name, line): (&str, usize)| {
        name.parse().ok().or_else(|| lengthen(name)).ok_or_else(|| Error::BadRevision {
            revision: name.chars().take(80).collect(),
            reason: format!("line {line} must hold a full commit id"),
        })
    };
    names.zip(1..).filter(|(name, _)| !name.is_empty()).map(parse).collect()
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let text = format!("\u{feff}# é\r{} # one\r\n\n", "ab".repeat(20));
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(
            parse_commit_list(bytes).unwrap(),
            [CommitHash::from_bytes(&[0xab; 20]).unwrap()]
        );
    }
}
