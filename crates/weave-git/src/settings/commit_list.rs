//! Files that list commits, such as `.git-blame-ignore-revs`.

use crate::error::Result;
use crate::settings::saved::plain_text;
use crate::{CommitHash, Error};

/// Reads one full commit id from each line. `#` starts a comment, and blank lines are passed over.
///
/// The commits need not exist. Any line end will do, and so will UTF-16 with a byte-order mark.
///
/// # Errors
///
/// If a line is not a full hash.
pub fn parse_commit_list(bytes: &[u8]) -> Result<Vec<CommitHash>> {
    let text = plain_text(bytes);
    let text = String::from_utf8_lossy(&text);
    let lines = text.lines();
    let names = lines.map(|line| line.split_once('#').map_or(line, |(name, _)| name).trim());
    let parse = |(name, line): (&str, usize)| {
        name.parse::<CommitHash>().map_err(|_| Error::BadRevision {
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
