//! Choosing, among deleted files, the one that a new file was renamed from.
//!
//! One commit may move ten thousand files, and every later merge from a branch that lacks the move
//! seems to move them again. So [`deleted`] lists what each pair of directories lost once, a file
//! keeps its [`pieces`], and a commit that many files ask about gets [`tables`].

mod deleted;
mod directory;
mod pairs;
mod pieces;
mod tables;

use std::cmp::Reverse;
use std::sync::Arc;

use gix::bstr::ByteSlice;

pub(crate) use self::deleted::{Deleted, Deletions};
use self::directory::File;
pub(crate) use self::pairs::{Unpaired, pair};
use self::pieces::Wanted;
use crate::error::Result;
use crate::objects::tree::{Entry, Kind};
use crate::objects::{Data, Reader};

/// Similarity is a fraction of this.
const IDENTICAL: u64 = 60_000;
/// The least similarity of a rename.
const SIMILAR: u64 = IDENTICAL / 2;
/// The similarity at which the only candidate with the same file name beats all the others.
const SIMILAR_NAMESAKE: u64 = IDENTICAL * 3 / 4;

/// A deleted file.
pub(crate) type Candidate = (Vec<u8>, Entry);

/// Returns the candidate that `git blame` would follow from the file `entry` at `path`.
///
/// `text` reads that file, and is called only if no candidate is an exact match.
pub(crate) fn find(
    reader: &mut Reader,
    deleted: &Deleted,
    path: &[u8],
    entry: Entry,
    text: impl FnOnce(&mut Reader) -> Result<Data>,
) -> Result<Option<Candidate>> {
    Ok(find_rated(reader, deleted, path, entry, text)?.map(|(candidate, _)| candidate))
}

/// Like [`find`], with the candidate's similarity.
fn find_rated(
    reader: &mut Reader,
    deleted: &Deleted,
    path: &[u8],
    entry: Entry,
    text: impl FnOnce(&mut Reader) -> Result<Data>,
) -> Result<Option<(Candidate, u64)>> {
    // An empty file has no line to trace, and equals any number of unrelated files.
    if entry.id.is_empty_blob() || deleted.top.len() == 0 {
        return Ok(None);
    }
    let name = file_name(path);
    let (mut exact, mut namesakes) = (Best::new(name), Vec::new());
    deleted.each_with(entry, name, |dir, file| {
        if file.entry == entry {
            exact.offer(IDENTICAL, dir, file);
        } else if file.entry.kind == Kind::File && namesakes.len() < 2 {
            namesakes.push((dir.to_vec(), file));
        }
    });
    if exact.found.is_some() || entry.kind != Kind::File {
        return Ok(exact.into_candidate());
    }

    let wanted = Wanted::new(&text(reader)?);
    let mut best = Best::new(name);
    let consider = |best: &mut Best, reader: &mut Reader, dir: &[u8], file: &File| -> Result<()> {
        if wanted.ceiling(u64::MAX, file.len(reader)?) >= best.needed() {
            let rate = |offered: &Arc<_>| wanted.rate(offered, best.needed());
            best.offer(deleted.with_pieces(reader, file, rate)?, dir, file);
        }
        Ok(())
    };
    if let [(dir, file)] = &namesakes[..] {
        consider(&mut best, reader, dir, file)?;
    }
    if best.needed() < SIMILAR_NAMESAKE {
        match deleted.by_piece(reader) {
            Some(table) => table.search(&wanted, &mut best),
            None => deleted.top.try_each(|dir, file| match file.entry.kind {
                Kind::File => consider(&mut best, reader, dir, file),
                _ => Ok(()),
            })?,
        }
    }
    Ok(best.into_candidate())
}

/// The most similar file so far. Among equals the same file name wins, and then the first path, so
/// the order of the offers does not matter.
struct Best<'a> {
    name: &'a [u8],
    found: Option<(Rank, Entry)>,
}

/// The similarity, whether the name is the same, and the path.
type Rank = (u64, bool, Reverse<Vec<u8>>);

impl<'a> Best<'a> {
    fn new(name: &'a [u8]) -> Self {
        Self { name, found: None }
    }

    /// The similarity below which an offer is of no use.
    fn needed(&self) -> u64 {
        self.found.as_ref().map_or(SIMILAR, |(rank, _)| rank.0)
    }

    fn offer(&mut self, similarity: u64, dir: &[u8], file: &File) {
        if similarity >= self.needed() {
            let rank = (similarity, file.is_named(self.name), Reverse([dir, &file.path].concat()));
            if self.found.as_ref().is_none_or(|(best, _)| rank > *best) {
                self.found = Some((rank, file.entry));
            }
        }
    }

    fn into_candidate(self) -> Option<(Candidate, u64)> {
        self.found.map(|((similarity, _, Reverse(path)), entry)| ((path, entry), similarity))
    }
}

fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit_once_str("/").map_or(path, |(_, name)| name)
}
