//! Writing the index again in the form that it had.
//!
//! `gix` writes neither version 4, nor a split index, nor the record of resolved conflicts. The
//! layout is that of `gitformat-index(5)`.

use std::collections::BTreeMap;
use std::io;

use gix::bstr::ByteSlice;
use gix::hash::Kind;
use gix::index::entry::Flags;
use gix::index::{State, Version};

use super::unmerged::Stages;

const HEADER_LEN: usize = 12;
/// An entry starts with ten numbers of 32 bits, from its times to its size.
const STAT_LEN: usize = 40;
/// The bit of an entry's flags which says that more flags follow.
const EXTENDED: u8 = 0x40;
/// A compressed bitmap of no bits: their count, a count of one word, that word, and its place.
const NO_BITS: [u8; 20] = [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/// What an index file holds beside its entries.
pub(super) struct Form<'a> {
    hash: Kind,
    shares_prefixes: bool,
    has_checksum: bool,
    extensions: BTreeMap<&'a [u8], &'a [u8]>,
    /// By path, the whole record of a conflict that was resolved.
    resolved: BTreeMap<Vec<u8>, Vec<u8>>,
}

/// The files of an index.
pub(super) struct IndexFiles {
    pub(super) index: Vec<u8>,
    /// The name and content of the file that has the entries, if the index is split.
    pub(super) shared: Option<(String, Vec<u8>)>,
}

impl<'a> Form<'a> {
    /// `None` if `file` is cut short.
    pub(super) fn parse(file: &'a [u8], version: Version, hash: Kind) -> Option<Self> {
        let (mut rest, checksum) = file.split_at(file.len().checked_sub(hash.len_in_bytes())?);
        let shares_prefixes = version == Version::V4;
        rest.split_off(..HEADER_LEN - 4)?;
        for _ in 0..take_number(&mut rest)? {
            let before = rest.len();
            rest.split_off(..STAT_LEN + hash.len_in_bytes())?;
            if rest.split_off(..2)?[0] & EXTENDED != 0 {
                rest.split_off(..2)?;
            }
            while shares_prefixes && rest.split_off_first()? & 0x80 != 0 {}
            take_string(&mut rest)?;
            let len = before - rest.len();
            rest.split_off(..if shares_prefixes { 0 } else { len.next_multiple_of(8) - len })?;
        }
        let mut extensions = BTreeMap::new();
        while let Some(name) = rest.split_off(..4) {
            let len = take_number(&mut rest)?;
            extensions.insert(name, rest.split_off(..len)?);
        }
        let resolved = parse_resolved(extensions.get(&b"REUC"[..]).unwrap_or(&&[][..]), hash)?;
        let has_checksum = checksum.iter().any(|&byte| byte != 0);
        Some(Self { hash, shares_prefixes, has_checksum, extensions, resolved })
    }

    /// Keeps the stages that `path` had, for `git checkout --merge` and `git rerere forget`.
    pub(super) fn record_resolved(&mut self, path: &[u8], stages: &Stages) {
        let mut record = [path, b"\0"].concat();
        for stage in stages {
            record.extend(format!("{:o}\0", stage.map_or(0, |(mode, _)| mode.bits())).bytes());
        }
        stages.iter().flatten().for_each(|(_, id)| record.extend(id.as_bytes()));
        self.resolved.insert(path.to_vec(), record);
    }

    /// The entries and cached trees of `index` in this form. It must have the same paths as before.
    ///
    /// What counts entries by their place is left out, and git makes it again: the tables of
    /// offsets, and the marks of a file system monitor.
    pub(super) fn write(&self, index: &State) -> io::Result<IndexFiles> {
        let is_extended = index.entries().iter().any(|entry| entry.flags.contains(Flags::EXTENDED));
        let version = if self.shares_prefixes { 4 } else { 2 + u32::from(is_extended) };
        let header = |count: u32| [*b"DIRC", version.to_be_bytes(), count.to_be_bytes()].concat();
        let mut file = header(index.entries().len().try_into().map_err(io::Error::other)?);
        self.write_entries(index, &mut file)?;
        let mut shared = None;
        if self.extensions.contains_key(&b"link"[..]) {
            // All entries go into a new shared file, as git does when many have changed.
            let mut entries = std::mem::replace(&mut file, header(0));
            let id = self.checksum(&entries)?;
            entries.extend(id.as_bytes());
            write_extension(b"link", &[id.as_bytes(), &NO_BITS, &NO_BITS].concat(), &mut file)?;
            shared = Some((format!("sharedindex.{id}"), entries));
        }
        if let Some(tree) = index.tree() {
            tree.write_to(&mut file)?;
        }
        let resolved: Vec<_> = self.resolved.values().flatten().copied().collect();
        write_extension(b"REUC", &resolved, &mut file)?;
        // Neither the untracked files nor the sparse directories have changed.
        for name in [b"UNTR", b"sdir"] {
            if let Some(content) = self.extensions.get(&name[..]) {
                write_extension(name, content, &mut file)?;
            }
        }
        let checksum = if self.has_checksum { self.checksum(&file)? } else { self.hash.null() };
        file.extend(checksum.as_bytes());
        Ok(IndexFiles { index: file, shared })
    }

    fn write_entries(&self, index: &State, file: &mut Vec<u8>) -> io::Result<()> {
        let mut previous: &[u8] = b"";
        for entry in index.entries() {
            let (start, path) = (file.len(), entry.path(index));
            entry.write_to(&mut *file, index)?;
            if self.shares_prefixes {
                let kept = previous.iter().zip(path.iter()).take_while(|(a, b)| a == b).count();
                file.truncate(file.len() - path.len() - 1);
                write_offset(previous.len() - kept, file);
                file.extend(path[kept..].iter().chain(b"\0"));
                previous = path;
            } else {
                file.resize(start + (file.len() - start).next_multiple_of(8), 0);
            }
        }
        Ok(())
    }

    fn checksum(&self, bytes: &[u8]) -> io::Result<gix::ObjectId> {
        let mut hasher = gix::hash::hasher(self.hash);
        hasher.update(bytes);
        hasher.try_finalize().map_err(io::Error::other)
    }
}

/// Each record is a path, three modes, and an id for each mode that is not 0.
fn parse_resolved(mut rest: &[u8], hash: Kind) -> Option<BTreeMap<Vec<u8>, Vec<u8>>> {
    let mut records = BTreeMap::new();
    while !rest.is_empty() {
        let (start, path) = (rest, take_string(&mut rest)?);
        let modes = [take_string(&mut rest)?, take_string(&mut rest)?, take_string(&mut rest)?];
        rest.split_off(..modes.iter().filter(|&&mode| mode != b"0").count() * hash.len_in_bytes())?;
        records.insert(path.to_vec(), start[..start.len() - rest.len()].to_vec());
    }
    Some(records)
}

fn take_number(rest: &mut &[u8]) -> Option<usize> {
    u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?).try_into().ok()
}

fn take_string<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let string;
    (string, *rest) = rest.split_once_str("\0")?;
    Some(string)
}

/// Seven bits a byte, the highest first. Each byte but the last counts from 1, and has its top bit set.
fn write_offset(mut number: usize, file: &mut Vec<u8>) {
    let start = file.len();
    file.push(number as u8 & 0x7f);
    while number > 0x7f {
        number = (number >> 7) - 1;
        file.insert(start, number as u8 | 0x80);
    }
}

fn write_extension(name: &[u8; 4], content: &[u8], file: &mut Vec<u8>) -> io::Result<()> {
    let len = u32::try_from(content.len()).map_err(io::Error::other)?;
    file.extend(name.iter().chain(&len.to_be_bytes()).chain(content));
    Ok(())
}
