//! Reading objects quickly.
//!
//! A walk reads tens of thousands of trees that are deltas of one another. [`Reader`] resolves
//! those chains itself, so that it can keep every base that
//! it passes. Whatever it does not find there, it asks of `gix`.

mod abbreviation;
mod binary;
mod blobs;
mod cache;
pub(crate) mod commit;
mod delta;
pub(crate) mod fetch;
pub(crate) mod finder;
pub(crate) mod mapped;
mod pack_index;
mod packs;
mod prefix;
pub(crate) mod tree;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use gix::objs::{Find, FindHeader, Kind};
use gix::odb::pack::data::{Entry, entry::Header};
use gix::{ObjectId, oid};

use self::cache::Cache;
use self::pack_index::PackIndex;
use self::packs::{Location, Pack};
use crate::error::{Error, Result, describe};

/// The most bytes that an object may have: a weave holds no more text than this.
pub(crate) const MAX_OBJECT_LEN: u64 = 1 << 30;
/// Git writes no delta chain longer than 4,095, so one this long is a cycle.
const MAX_CHAIN_LEN: usize = 1 << 16;
/// How many replace refs in a row are followed.
const MAX_REPLACEMENTS: usize = 5;

/// An object's content, shared with the cache.
pub(crate) type Data = Arc<Vec<u8>>;

/// The object database, shared between threads. It opens no file until it is read.
pub(crate) struct Objects {
    store: Arc<gix::odb::Store>,
    /// Asked before `store`, which would open every pack index a second time.
    loose: Vec<gix::odb::loose::Store>,
    replacements: BTreeMap<ObjectId, ObjectId>,
    directories: OnceLock<Vec<PathBuf>>,
    packs: OnceLock<Vec<Pack>>,
}

impl Objects {
    pub(crate) fn new(
        store: Arc<gix::odb::Store>,
        more_directories: Vec<PathBuf>,
        replacements: Vec<(ObjectId, ObjectId)>,
    ) -> Self {
        let replacements = replacements.into_iter().collect();
        let directories = std::iter::once(store.path().to_owned()).chain(more_directories);
        let loose =
            directories.map(|dir| gix::odb::loose::Store::at(dir, store.object_hash())).collect();
        Self { store, loose, replacements, directories: OnceLock::new(), packs: OnceLock::new() }
    }

    /// The same database, with the packs that it has now.
    pub(crate) fn reopened(&self) -> Self {
        let more = self.loose[1..].iter().map(|loose| loose.path().to_owned()).collect();
        Self::new(self.store.clone(), more, self.replacements.clone().into_iter().collect())
    }

    pub(crate) fn hash_kind(&self) -> gix::hash::Kind {
        self.store.object_hash()
    }

    /// Replace refs, as (original, replacement), in ascending order.
    pub(crate) fn replacements(&self) -> impl Iterator<Item = (&ObjectId, &ObjectId)> {
        self.replacements.iter()
    }

    /// The repository's own object directory, those that the environment adds, then its alternates.
    pub(crate) fn directories(&self) -> &[PathBuf] {
        self.directories.get_or_init(|| {
            let own = self.store.path().to_owned();
            // A broken alternate is reported by `gix` if an object turns out to be missing.
            let alternates = std::env::current_dir()
                .ok()
                .and_then(|cwd| gix::odb::alternate::resolve(own, &cwd).ok());
            self.loose
                .iter()
                .map(|loose| loose.path().to_owned())
                .chain(alternates.into_iter().flatten())
                .collect()
        })
    }

    pub(crate) fn pack_indexes(&self) -> impl Iterator<Item = &PackIndex> {
        self.packs().iter().map(Pack::index)
    }

    pub(crate) fn packed_count(&self) -> usize {
        self.pack_indexes().map(PackIndex::len).sum()
    }

    fn packs(&self) -> &[Pack] {
        self.packs.get_or_init(|| packs::open_all(self.directories(), self.hash_kind()))
    }

    fn replaced<'a>(&'a self, mut id: &'a oid) -> &'a oid {
        for _ in 0..MAX_REPLACEMENTS {
            match self.replacements.get(id) {
                Some(replacement) => id = replacement,
                None => break,
            }
        }
        id
    }
}

/// One thread's access to the objects, with a cache of its own.
pub(crate) struct Reader {
    objects: Arc<Objects>,
    cache: Cache,
    inflate: gix::zlib::Inflate,
    /// The pack that held the last object, which is searched first for the next.
    recent_pack: usize,
    chain: Vec<(Location, Entry)>,
    delta: Vec<u8>,
    fallback: gix::odb::store::Handle<Arc<gix::odb::Store>>,
}

impl Reader {
    pub(crate) fn new(objects: &Arc<Objects>) -> Self {
        let mut fallback = objects.store.to_handle_arc();
        fallback.ignore_replacements = true;
        Self {
            objects: Arc::clone(objects),
            cache: Cache::default(),
            inflate: gix::zlib::Inflate::default(),
            recent_pack: 0,
            chain: Vec::new(),
            delta: Vec::new(),
            fallback,
        }
    }

    pub(crate) fn objects(&self) -> &Arc<Objects> {
        &self.objects
    }

    /// Keeps more objects, which pays for a reader that goes through many files.
    pub(crate) fn widen_cache(&mut self) {
        self.cache.is_wide = true;
    }

    /// Reads an object that must exist and be of the given kind.
    pub(crate) fn read(&mut self, id: &oid, kind: Kind) -> Result<Data> {
        match self.find(id)?.ok_or_else(|| missing(id, kind))? {
            (found, data) if found == kind => Ok(data),
            (found, _) => Err(Error::bad_object(id, format_args!("it is a {found}, not a {kind}"))),
        }
    }

    /// Reads an object of any kind, if it exists.
    pub(crate) fn find(&mut self, id: &oid) -> Result<Option<(Kind, Data)>> {
        let id = self.objects.replaced(id).to_owned();
        if let Some(object) = self.find_packed(&id) {
            return Ok(Some(object));
        }
        if id.is_empty_tree() {
            return Ok(Some((Kind::Tree, Data::default())));
        }
        match self.len_elsewhere(&id)? {
            None => return Ok(None),
            Some(0..=MAX_OBJECT_LEN) => {}
            Some(_) => return Err(Error::bad_object(&id, "it is larger than the limit of 1 GiB")),
        }
        let mut buffer = Vec::new();
        for loose in &self.objects.loose {
            if let Ok(Some(object)) = loose.try_find(&id, &mut buffer) {
                return Ok(Some((object.kind, Arc::new(object.data.to_vec()))));
            }
        }
        let found = self.fallback.try_find(&id, &mut buffer).map_err(unreadable(&id))?;
        Ok(found.map(|object| (object.kind, Arc::new(object.data.to_vec()))))
    }

    /// The length of a blob, without building it.
    pub(crate) fn blob_len(&mut self, id: &oid) -> Result<u64> {
        let id = self.objects.replaced(id).to_owned();
        match self.len_packed(&id) {
            Some(len) => Ok(len),
            None => self.len_elsewhere(&id)?.ok_or_else(|| missing(&id, Kind::Blob)),
        }
    }

    fn len_packed(&mut self, id: &oid) -> Option<u64> {
        let packs = self.objects.packs();
        let at = packs::locate(packs, id, &mut self.recent_pack)?;
        let entry = packs[at.pack].entry(at.offset)?;
        if entry.header.is_base() {
            return Some(entry.decompressed_size);
        }
        packs[at.pack].inflate(&entry, &mut self.inflate, &mut self.delta)?;
        delta::result_len(&self.delta).map(|len| len as u64)
    }

    fn len_elsewhere(&self, id: &oid) -> Result<Option<u64>> {
        if let Some((len, _)) =
            self.objects.loose.iter().find_map(|loose| loose.try_header(id).ok()?)
        {
            return Ok(Some(len));
        }
        Ok(self.fallback.try_header(id).map_err(unreadable(id))?.map(|header| header.size))
    }

    /// Returns `None` if the object is in no known pack, or anything about it is amiss.
    fn find_packed(&mut self, id: &oid) -> Option<(Kind, Data)> {
        let packs = self.objects.packs();
        let mut at = packs::locate(packs, id, &mut self.recent_pack)?;
        self.chain.clear();
        let (kind, mut data) = loop {
            if let Some(cached) = self.cache.get(at) {
                break cached;
            }
            let entry = packs[at.pack].entry(at.offset)?;
            let base = match entry.header {
                Header::OfsDelta { base_distance } => {
                    Location { offset: entry.checked_base_pack_offset(base_distance)?, ..at }
                }
                Header::RefDelta { base_id } => packs::locate(packs, &base_id, &mut { at.pack })?,
                whole => {
                    let (kind, mut data) = (whole.as_kind()?, Vec::new());
                    packs[at.pack].inflate(&entry, &mut self.inflate, &mut data)?;
                    let data = Arc::new(data);
                    // A commit is read once, and is seldom the base of another.
                    if kind != Kind::Commit || !self.chain.is_empty() {
                        self.cache.insert(at, kind, &data);
                    }
                    break (kind, data);
                }
            };
            if self.chain.len() == MAX_CHAIN_LEN {
                return None;
            }
            self.chain.push((at, entry));
            at = base;
        };
        while let Some((at, entry)) = self.chain.pop() {
            packs[at.pack].inflate(&entry, &mut self.inflate, &mut self.delta)?;
            let mut built = self.cache.spare();
            delta::apply(&data, &self.delta, Arc::get_mut(&mut built)?)?;
            data = built;
            self.cache.insert(at, kind, &data);
        }
        Some((kind, data))
    }
}

fn unreadable(id: &oid) -> impl FnOnce(gix::Error) -> Error {
    move |cause| Error::bad_object(id, describe(&cause))
}

fn missing(id: &oid, kind: Kind) -> Error {
    let kind = match kind {
        Kind::Commit => "commit",
        Kind::Tree => "tree",
        Kind::Blob => "blob",
        Kind::Tag => "tag",
    };
    Error::MissingObject { kind, id: id.to_string() }
}
