//! Finding an object's entry in the pack files, and inflating it.

use std::cmp::Reverse;
use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;

use gix::odb::pack::data;
use gix::zlib::Inflate;

use super::MAX_OBJECT_LEN;
use super::pack_index::PackIndex;

/// Deflate cannot expand its input more than this many times.
const MAX_EXPANSION: u64 = 1032;

/// Where an entry starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub(super) pack: usize,
    pub(super) offset: u64,
}

pub(super) struct Pack {
    index: PackIndex,
    path: PathBuf,
    hash: gix::hash::Kind,
    data: OnceLock<Option<data::File>>,
}

impl Pack {
    pub(super) fn index(&self) -> &PackIndex {
        &self.index
    }

    fn data(&self) -> Option<&data::File> {
        self.data.get_or_init(|| data::File::at(&self.path, self.hash).ok()).as_ref()
    }

    pub(super) fn entry(&self, offset: u64) -> Option<data::Entry> {
        self.data()?.entry(offset).ok()
    }

    /// Replaces the content of `out` with the entry's bytes: an object or a delta.
    pub(super) fn inflate(
        &self,
        entry: &data::Entry,
        inflate: &mut Inflate,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let data = self.data()?;
        let available = (data.data_len() as u64).checked_sub(entry.data_offset)?;
        if entry.decompressed_size > MAX_OBJECT_LEN.min(available.saturating_mul(MAX_EXPANSION)) {
            return None;
        }
        out.resize(entry.decompressed_size as usize, 0);
        data.decompress_entry(entry, inflate, out).ok().map(drop)
    }
}

/// Opens the index of every readable pack, largest first.
pub(super) fn open_all(directories: &[PathBuf], hash: gix::hash::Kind) -> Vec<Pack> {
    let listings = directories.iter().filter_map(|dir| fs::read_dir(dir.join("pack")).ok());
    let mut packs: Vec<_> = listings
        .flatten()
        .filter_map(|file| Some(file.ok()?.path()))
        .filter(|path| path.extension().is_some_and(|extension| extension == "idx"))
        .filter_map(|path| {
            let index = PackIndex::open(&path, hash)?;
            Some(Pack { index, path: path.with_extension("pack"), hash, data: OnceLock::new() })
        })
        .collect();
    packs.sort_by_key(|pack| Reverse(pack.index.len()));
    packs
}

/// Searches the pack `recent` first, and sets it to the one that has the object.
pub(super) fn locate(packs: &[Pack], id: &gix::oid, recent: &mut usize) -> Option<Location> {
    let found = (*recent..packs.len())
        .chain(0..*recent)
        .find_map(|pack| Some(Location { pack, offset: packs[pack].index.offset(id)? }))?;
    *recent = found.pack;
    Some(found)
}
