//! Indexes of one commit's deleted files, so that a search need not visit them all.

use std::convert::Infallible;
use std::sync::Arc;

use gix::ObjectId;
use rapidhash::{RapidHashMap, RapidHashSet};

use super::deleted::Deleted;
use super::directory::File;
use super::pieces::{Pieces, Wanted};
use super::{Best, file_name};
use crate::objects::Reader;
use crate::objects::tree::{Entry, Kind};

/// A file, after the path of its directory.
type Listed = (Arc<[u8]>, Arc<File>);

/// All the files, in order of path.
fn list(deleted: &Deleted) -> Vec<Listed> {
    let mut files = Vec::<Listed>::new();
    let Ok(()) = deleted.top.try_each::<Infallible>(|dir, file| {
        let shared = files.last().map(|(last, _)| last).filter(|last| last[..] == *dir);
        files.push((shared.map_or_else(|| dir.into(), Arc::clone), file.clone()));
        Ok(())
    });
    files.sort_by_cached_key(|(dir, file)| [dir, &file.path[..]].concat());
    deleted.count_table(files.iter().map(|(dir, _)| dir.len() + size_of::<Listed>()).sum());
    files
}

/// The files by content and by file name.
pub(super) struct ByKey {
    files: Vec<Listed>,
    /// The first file with each content.
    by_content: RapidHashMap<(ObjectId, bool), usize>,
    /// The files by name, then by content, and then in order.
    by_name: Vec<usize>,
}

fn content(entry: Entry) -> (ObjectId, bool) {
    (entry.id, entry.kind == Kind::Link)
}

impl ByKey {
    pub(super) fn new(deleted: &Deleted) -> Self {
        let files = list(deleted);
        let numbered = files.iter().enumerate().rev();
        let by_content = numbered.map(|(at, (_, file))| (content(file.entry), at)).collect();
        let mut by_name = Vec::from_iter(0..files.len());
        by_name.sort_by_cached_key(|&at| key(file_name(&files[at].1.path), files[at].1.entry));
        deleted.count_table(files.len() * 2 * size_of::<(Entry, usize)>());
        Self { files, by_content, by_name }
    }

    /// See [`Deleted::each_with`].
    pub(super) fn each_with<'a>(
        &'a self,
        entry: Entry,
        name: &[u8],
        mut visit: impl FnMut(&[u8], &'a File),
    ) {
        let key_of = |&at: &usize| key(file_name(&self.files[at].1.path), self.files[at].1.entry);
        let named = &self.by_name[self.by_name.partition_point(|at| key_of(at).0 < name)..];
        let named = &named[..named.partition_point(|at| key_of(at).0 == name)];
        let found = match self.by_content.get(&content(entry)) {
            Some(first) => {
                let same = named.get(named.partition_point(|at| key_of(at) < key(name, entry)));
                std::slice::from_ref(
                    same.filter(|at| key_of(at) == key(name, entry)).unwrap_or(first),
                )
            }
            None => &named[..named.len().min(2)],
        };
        found.iter().map(|&at| &self.files[at]).for_each(|(dir, file)| visit(dir, file));
    }
}

/// Links come after the other files of their name, so the first two tell whether one is unique.
fn key(name: &[u8], entry: Entry) -> (&[u8], bool, ObjectId) {
    (name, entry.kind == Kind::Link, entry.id)
}

/// The files by the pieces that they have.
pub(super) struct ByPiece {
    files: Vec<(Listed, Arc<Pieces>)>,
    /// A piece's hash and a file that has it, ascending.
    holders: Vec<(u64, usize)>,
}

impl ByPiece {
    /// Returns `None` if a file cannot be read, or the table would take more than `limit` bytes.
    pub(super) fn new(deleted: &Deleted, reader: &mut Reader, limit: usize) -> Option<Self> {
        let (mut files, mut holders) = (Vec::new(), Vec::new());
        for listed in list(deleted).into_iter().filter(|(_, file)| file.entry.kind == Kind::File) {
            let pieces = deleted.with_pieces(reader, &listed.1, Arc::clone).ok()?;
            holders.extend(pieces.counts().iter().map(|&(hash, _)| (hash, files.len())));
            files.push((listed, pieces));
            if size_of_val(&holders[..]) > limit {
                return None;
            }
        }
        holders.sort_unstable_by_key(|&(hash, _)| hash);
        deleted.count_table(size_of_val(&holders[..]));
        Some(Self { files, holders })
    }

    /// Offers every file that could be the most like `wanted`.
    ///
    /// The rarest pieces come first. A file that has none of those so far shares at most the bytes
    /// that are left, so a licence at the top of every file is seldom looked up.
    pub(super) fn search(&self, wanted: &Wanted, best: &mut Best) {
        let holders = wanted.pieces.counts().iter().map(|&(hash, bytes)| {
            let from = &self.holders[self.holders.partition_point(|holder| holder.0 < hash)..];
            // Most pieces have a holder or two, and a second search would miss the cache again.
            let near = from.get(..8).filter(|near| near[7].0 != hash).unwrap_or(from);
            (&from[..near.partition_point(|holder| holder.0 == hash)], bytes)
        });
        let mut pieces: Vec<_> = holders.collect();
        pieces.sort_unstable_by_key(|(holders, _)| holders.len());
        let mut left: u64 = pieces.iter().map(|(_, bytes)| bytes).sum();
        let mut seen = RapidHashSet::default();
        for (holders, bytes) in pieces {
            if wanted.ceiling(left, left) < best.needed() {
                break;
            }
            for &(_, at) in holders {
                let ((dir, file), offered) = &self.files[at];
                if wanted.ceiling(left, offered.len()) >= best.needed() && seen.insert(at) {
                    best.offer(wanted.rate(offered, best.needed()), dir, file);
                }
            }
            left -= bytes;
        }
    }
}
