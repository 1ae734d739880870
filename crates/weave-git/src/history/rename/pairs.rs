//! All the renames between two snapshots. Unlike a history, a diff gives no file two successors.

use std::cmp::Reverse;
use std::collections::VecDeque;

use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashMap;

use super::{Deleted, IDENTICAL, file_name, find_rated};
use crate::error::Result;
use crate::objects::tree::{Entry, Kind};
use crate::objects::{Data, Reader};

/// Files that chose the same source choose again, this many times at most. Only a crowd of nearly
/// equal files needs more, and for those it would take quadratic time.
const MAX_ROUNDS: usize = 8;

/// A file that only one snapshot has at its path.
pub(crate) struct Unpaired<'a> {
    pub(crate) path: &'a [u8],
    pub(crate) entry: Entry,
    /// If no blob holds it.
    pub(crate) content: Option<&'a Data>,
}

/// A position among the deleted files, one among the added, and their similarity in percent.
type Pair = (usize, usize, u8);

/// Pairs equal files first, and then the most similar. Both lists are in order of path.
pub(crate) fn pair(
    reader: &mut Reader,
    deleted: &[Unpaired<'_>],
    added: &[Unpaired<'_>],
) -> Result<Vec<Pair>> {
    let mut pairs = Pairs {
        all: Vec::new(),
        is_taken: vec![false; deleted.len()],
        waiting: Vec::from_iter(0..added.len()),
    };
    pairs.join_equal(deleted, added, |file| file_name(file.path));
    pairs.join_equal(deleted, added, |_| b"");
    pairs.waiting.retain(|&to| added[to].entry.kind == Kind::File);
    for _ in 0..MAX_ROUNDS {
        if !pairs.waiting.is_empty() {
            pairs.join_similar(reader, deleted, added)?;
        }
    }
    Ok(pairs.all)
}

struct Pairs {
    all: Vec<Pair>,
    /// By deleted file.
    is_taken: Vec<bool>,
    /// The added files that may still find a source.
    waiting: Vec<usize>,
}

impl Pairs {
    /// Pairs the files that have the same content and `label`, in order.
    fn join_equal<'a>(
        &mut self,
        deleted: &[Unpaired<'a>],
        added: &[Unpaired<'a>],
        label: fn(&Unpaired<'a>) -> &'a [u8],
    ) {
        let key = |file: &Unpaired<'a>| (file.entry.id, file.entry.kind as u8, label(file));
        let mut sources = RapidHashMap::<_, VecDeque<_>>::default();
        for (from, file) in deleted.iter().enumerate().filter(|it| !self.is_taken[it.0]) {
            sources.entry(key(file)).or_default().push_back(from);
        }
        self.waiting.retain(|&to| {
            let source = sources.get_mut(&key(&added[to])).and_then(VecDeque::pop_front);
            source.inspect(|&from| self.is_taken[from] = true);
            self.all.extend(source.map(|from| (from, to, 100)));
            source.is_none()
        });
    }

    /// Lets each waiting file choose a source, which goes to the one most like it.
    fn join_similar(
        &mut self,
        reader: &mut Reader,
        deleted: &[Unpaired<'_>],
        added: &[Unpaired<'_>],
    ) -> Result<()> {
        let free = deleted.iter().zip(&self.is_taken).filter(|(_, is_taken)| !**is_taken);
        let free: Deleted = free.map(|(file, _)| (file.path.to_vec(), file.entry)).collect();
        let mut choices = Vec::new();
        for to in std::mem::take(&mut self.waiting) {
            let Unpaired { path, entry, content } = added[to];
            let text = |reader: &mut Reader| {
                content.cloned().map_or_else(|| reader.read(&entry.id, ObjectKind::Blob), Ok)
            };
            if let Some(((source, _), similarity)) = find_rated(reader, &free, path, entry, text)? {
                let from = deleted.partition_point(|file| *file.path < *source);
                let is_namesake = file_name(&source) == file_name(path);
                choices.push((Reverse((similarity, is_namesake)), to, from));
            }
        }
        choices.sort_unstable();
        for (Reverse((similarity, _)), to, from) in choices {
            match std::mem::replace(&mut self.is_taken[from], true) {
                true => self.waiting.push(to),
                false => self.all.push((from, to, (similarity * 100 / IDENTICAL) as u8)),
            }
        }
        Ok(())
    }
}
