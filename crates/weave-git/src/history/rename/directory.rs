//! What was deleted at and below one directory. Commits share the directories that they agree in.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use super::file_name;
use super::pieces::Pieces;
use crate::error::Result;
use crate::objects::Reader;
use crate::objects::tree::Entry;

pub(super) struct File {
    /// From the directory that lists it.
    pub(super) path: Box<[u8]>,
    pub(super) entry: Entry,
    len: OnceLock<u64>,
    pub(super) pieces: OnceLock<Arc<Pieces>>,
}

impl File {
    pub(super) fn new(path: Box<[u8]>, entry: Entry) -> Arc<Self> {
        Arc::new(Self { path, entry, len: OnceLock::new(), pieces: OnceLock::new() })
    }

    pub(super) fn is_named(&self, name: &[u8]) -> bool {
        self.path.ends_with(name) && file_name(&self.path).len() == name.len()
    }

    pub(super) fn len(&self, reader: &mut Reader) -> Result<u64> {
        if let Some(&len) = self.len.get() {
            return Ok(len);
        }
        reader.blob_len(&self.entry.id).map(|len| *self.len.get_or_init(|| len))
    }
}

/// A directory's name, which ends in a slash, and what it lost.
pub(super) type Child = (Box<[u8]>, Arc<Directory>);

#[derive(Default)]
pub(super) struct Directory {
    files: Vec<Arc<File>>,
    below: Vec<Child>,
    /// How many files there are, at any depth.
    len: usize,
    /// A Bloom filter of their names and contents.
    filter: [u64; FILTER_WORDS],
}

/// This rules out most directories of up to a hundred files.
const FILTER_WORDS: usize = 16;

/// The bits of the filter that stand for a name or an id.
fn bits(key: &[u8]) -> [(usize, u64); 2] {
    let hash = rapidhash::v3::rapidhash_v3(key);
    [hash, hash >> 32].map(|hash| ((hash >> 6) as usize % FILTER_WORDS, 1 << (hash % 64)))
}

impl Directory {
    pub(super) fn new(files: Vec<Arc<File>>, below: Vec<Child>) -> Self {
        let (mut len, mut filter) = (files.len(), [0; FILTER_WORDS]);
        let keys = files.iter().flat_map(|file| [file_name(&file.path), file.entry.id.as_bytes()]);
        keys.flat_map(bits).for_each(|(word, bit)| filter[word] |= bit);
        for (_, child) in &below {
            len = len.saturating_add(child.len);
            filter.iter_mut().zip(child.filter).for_each(|(ours, theirs)| *ours |= theirs);
        }
        Self { files, below, len, filter }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// About how many bytes it takes, apart from its files and the directories below it.
    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.files[..]) + 2 * size_of_val(&self.below[..])
    }

    /// Visits each file, after the path of its directory.
    pub(super) fn try_each<'a, E>(
        &'a self,
        mut visit: impl FnMut(&[u8], &'a Arc<File>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.descend(&mut Vec::new(), &mut |_| true, &mut visit)
    }

    /// Visits the files with this content or this file name, and returns how many files and
    /// directories it had to look at.
    pub(super) fn each_with<'a>(
        &'a self,
        entry: Entry,
        name: &[u8],
        mut visit: impl FnMut(&[u8], &'a File),
    ) -> usize {
        let (keys, mut work) = ([bits(name), bits(entry.id.as_bytes())], 0);
        let mut may_have = |directory: &Self| {
            let is_set = |&(word, bit): &(usize, u64)| directory.filter[word] & bit != 0;
            let may_have = keys.iter().any(|bits| bits.iter().all(is_set));
            work += 1 + if may_have { directory.files.len() } else { 0 };
            may_have
        };
        let Ok(()) =
            self.descend::<Infallible>(&mut Vec::new(), &mut may_have, &mut |dir, file| {
                if file.entry == entry || file.is_named(name) {
                    visit(dir, file);
                }
                Ok(())
            });
        work
    }

    fn descend<'a, E>(
        &'a self,
        dir: &mut Vec<u8>,
        enter: &mut impl FnMut(&Self) -> bool,
        visit: &mut impl FnMut(&[u8], &'a Arc<File>) -> Result<(), E>,
    ) -> Result<(), E> {
        if enter(self) {
            self.files.iter().try_for_each(|file| visit(dir, file))?;
            for (name, directory) in &self.below {
                dir.extend_from_slice(name);
                directory.descend(dir, enter, visit)?;
                dir.truncate(dir.len() - name.len());
            }
        }
        Ok(())
    }
}
