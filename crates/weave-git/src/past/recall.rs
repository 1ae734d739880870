//! Keeping the records in a store, and telling whether they hold for another commit.

use weave_store::Store;

use super::record::{Memo, Record};
use crate::CommitHash;
use crate::error::Result;
use crate::graph::commits::Commits;
use crate::objects::tree;

/// A memo about the whole repository belongs to this path.
pub(super) const TOP: &[u8] = b"";
/// There are two memos, so that a question about an old revision does not displace `HEAD`'s.
const HEAD: &str = "past";
const OTHER: &str = "past of another revision";
/// This one holds only for the very tips that it was made for.
const SEVERAL: &str = "past of several revisions";
/// How many commits back a memo is looked for.
const REACH: usize = 1000;

/// The stored records, if they are those of `tips`.
///
/// A commit with one parent that takes no file away only makes lives longer, and starts new ones.
/// Neither shows in the records.
pub(super) fn recall(
    store: &Store,
    commits: &mut Commits,
    tips: &[CommitHash],
) -> Option<Vec<Record>> {
    let read = |name| Memo::decode(&store.memo(TOP, name).ok()??);
    let &[tip] = tips else {
        let memo = read(SEVERAL)?;
        return (memo.fingerprint == digest(commits.fingerprint(), tips)).then_some(memo.records);
    };
    let mut memos: Vec<_> = [HEAD, OTHER].into_iter().filter_map(read).collect();
    memos.retain(|memo| memo.fingerprint == commits.fingerprint());
    let mut commit = tip;
    for _ in 0..if memos.is_empty() { 0 } else { REACH } {
        if let Some(found) = memos.iter().position(|memo| memo.tip == commit) {
            return Some(memos.swap_remove(found).records);
        }
        commit = parent_if_nothing_ends(commits, commit).ok()??;
    }
    None
}

fn parent_if_nothing_ends(commits: &mut Commits, commit: CommitHash) -> Result<Option<CommitHash>> {
    let header = commits.header(&commit.0)?.clone();
    let [parent] = header.parents[..] else { return Ok(None) };
    let (old, mut ends) = (commits.header(&parent)?.tree, false);
    tree::diff(&mut commits.reader, Some(old), Some(header.tree), |_, old, new| {
        ends |= old.is_some_and(|old| new.is_none_or(|new| new.kind != old.kind));
    })?;
    Ok((!ends).then_some(CommitHash(parent)))
}

/// What a memo must have for its fingerprint.
pub(super) fn digest(fingerprint: u64, tips: &[CommitHash]) -> u64 {
    let ids = Vec::from_iter(tips.iter().map(CommitHash::as_bytes));
    if tips.len() > 1 {
        fingerprint ^ rapidhash::v3::rapidhash_v3(&ids.concat())
    } else {
        fingerprint
    }
}

pub(super) fn keep(
    store: &Store,
    memo: &Memo,
    tips: usize,
    is_head: bool,
) -> weave_store::Result<()> {
    let name = match (tips, is_head) {
        (1, true) => HEAD,
        (1, false) => OTHER,
        _ => SEVERAL,
    };
    store.put_memo(TOP, name, &memo.encode())
}
