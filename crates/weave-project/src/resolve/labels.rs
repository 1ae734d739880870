//! Whether the words after the markers are still git's. A person may have left a note there.

use bstr::ByteSlice;

use super::marked::Marked;

/// The labels of `git checkout --merge` and `git apply -3`.
const PLAIN: [&str; 3] = ["ours", "theirs", "base"];
/// The labels of several words that name no commit.
const PHRASES: [&str; 8] = [
    "Updated upstream",
    "Stashed changes",
    "Stash base",
    "Version stash was based on",
    "merged common ancestors",
    "constructed merge base",
    "constructed fake ancestor",
    "empty tree",
];

/// `record` is what git wrote for this conflict, if it kept that. Otherwise each label must look
/// like one of git's, or be the `subject` of the patch that is being applied.
pub(super) fn are_gits(
    marked: &Marked<'_>,
    record: Option<&Marked<'_>>,
    subject: Option<&[u8]>,
) -> bool {
    let Some(labels) = marked.blocks().next().map(|block| block.labels()) else { return true };
    let is_plain = |label: &[u8]| PLAIN.iter().any(|plain| label == plain.as_bytes());
    marked.blocks().all(|block| block.labels() == labels)
        && match record.and_then(|record| record.blocks().next()) {
            Some(block) => block.labels() == labels || labels.iter().all(|label| is_plain(label)),
            None => labels.iter().all(|label| Some(*label) == subject || looks_like_gits(label)),
        }
}

/// Whether each side has the file at another path than this one. Git then made the path up.
pub(super) fn name_other_paths(marked: &Marked<'_>, path: &[u8]) -> bool {
    let own = [b":", path].concat();
    let is_other = |label: &[u8]| label.contains(&b':') && !label.ends_with(&own);
    marked.blocks().next().is_some_and(|block| block.sides.iter().all(|side| is_other(side.label)))
}

/// A name, a phrase, or a commit as in `parent of 1a2b3c4 (Subject)`. A path may follow a colon.
fn looks_like_gits(label: &[u8]) -> bool {
    let is_name = |label: &[u8]| {
        let commit = label.strip_prefix(b"parent of ").unwrap_or(label).split_once_str(" (");
        !label.contains(&b' ')
            || PHRASES.iter().any(|phrase| label == phrase.as_bytes())
            || label.ends_with(b")")
                && commit.is_some_and(|(id, _)| id.iter().all(u8::is_ascii_hexdigit))
    };
    is_name(label)
        || label
            .rsplit_once_str(":")
            .is_some_and(|(name, path)| is_name(name) && !path.contains(&b' '))
}
