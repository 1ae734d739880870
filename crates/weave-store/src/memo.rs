//! Memos: small records that can be computed again, kept in files beside a derived history.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rapidhash::v3::rapidhash_v3;
use sha2::{Digest, Sha224};

use crate::shelf::{self, Shelf};
use crate::{Error, Kind, Result, Store};

const MAGIC: &[u8] = b"WEAVMEM";
const VERSION: u8 = 1;
/// The path whose memos belong to no one history.
pub(crate) const SHARED: &[u8] = b"";
const SUFFIX: &str = ".memo";
/// Where a memo is written before it takes its name.
const UNFINISHED: &str = "memo.new";

impl Store {
    /// Reads the memo `name` of the derived history of `path`. A damaged one counts as absent.
    ///
    /// # Errors
    ///
    /// If its file cannot be read.
    pub fn memo(&self, path: &[u8], name: &str) -> Result<Option<Vec<u8>>> {
        let (shelf, name) = (self.shelf(Kind::Derived, path), file_name(path, name));
        let file = shelf.read(&shelf.dir.join(&name))?;
        Ok(file.and_then(|file| Some(decode(&name, &file)?.to_vec())))
    }

    /// Keeps `content` as the memo `name` of the derived history of `path`, in place of any other.
    ///
    /// A memo stays while the history grows or is built again, so it should say what it was
    /// computed from. It goes when the history is removed, and a crash may lose it. The memos of
    /// the empty path are about all histories, and go when any derived one is removed.
    ///
    /// # Errors
    ///
    /// If the store cannot be written. The earlier memo is then still there.
    pub fn put_memo(&self, path: &[u8], name: &str, content: &[u8]) -> Result<()> {
        let (shelf, name) = (self.shelf(Kind::Derived, path), file_name(path, name));
        let _lock = shelf.lock()?;
        let entry = shelf.entry(path).ok().flatten();
        let access = entry.map_or(Ok(shelf.access), |entry| shelf.access_to(&entry))?;
        let (unfinished, file) = (shelf.dir.join(UNFINISHED), shelf.dir.join(&name));
        shelf.write(&unfinished, &encode(&name, content), access)?;
        shelf.disk.rename(&unfinished, &file).map_err(Error::write(&file))
    }

    /// The size on disk of each memo, in bytes.
    ///
    /// # Errors
    ///
    /// If a directory cannot be read.
    pub fn memo_sizes(&self) -> Result<Vec<u64>> {
        let mut sizes = Vec::new();
        for shelf in self.shelves()? {
            for name in shelf.memo_names()? {
                sizes.push(shelf::size(shelf.disk, &shelf.dir.join(name))?);
            }
        }
        Ok(sizes)
    }
}

impl Shelf<'_> {
    fn memo_names(&self) -> Result<Vec<String>> {
        let mut names = shelf::list(self.disk, &self.dir)?;
        names.retain(|name| name.ends_with(SUFFIX));
        Ok(names)
    }

    /// An error for each memo that is damaged or cannot be read.
    pub(crate) fn check_memos(&self) -> Result<Vec<Error>> {
        Ok(self.memo_names()?.iter().filter_map(|name| self.check_memo(name).err()).collect())
    }

    fn check_memo(&self, name: &str) -> Result<()> {
        let file = self.dir.join(name);
        let is_newer = |bytes: &[u8]| {
            checked(name, bytes).and_then(<[u8]>::first).is_some_and(|&found| found > VERSION)
        };
        match self.read(&file)? {
            Some(bytes) if decode(name, &bytes).is_none() && !is_newer(&bytes) => {
                Err(Error::DamagedMemo { file })
            }
            _ => Ok(()),
        }
    }

    /// The files of the memos of `path`.
    pub(crate) fn memos_of(&self, path: &[u8]) -> Result<Vec<PathBuf>> {
        let prefix = digest(path);
        let own = self.memo_names()?.into_iter().filter(|name| name.starts_with(&prefix));
        Ok(own.map(|name| self.dir.join(name)).collect())
    }

    /// Deletes the memos that are damaged, or whose path is not among `paths`. Hold the lock.
    pub(crate) fn sweep_memos<'p>(&self, paths: impl Iterator<Item = &'p [u8]>) -> Result<()> {
        let live: BTreeSet<_> = paths.chain([SHARED]).map(digest).collect();
        for name in shelf::list(self.disk, &self.dir)? {
            let is_live = || {
                name.split_once('-').is_some_and(|(path, _)| live.contains(path))
                    && !self.check_memo(&name).is_err_and(|error| error.is_rebuildable())
            };
            if name == UNFINISHED || name.ends_with(SUFFIX) && !is_live() {
                self.delete(&self.dir.join(name))?;
            }
        }
        Ok(())
    }
}

/// 128 bits of a hash, in hexadecimal.
fn digest(bytes: &[u8]) -> String {
    hex::encode(&Sha224::digest(bytes)[..16])
}

fn file_name(path: &[u8], name: &str) -> String {
    format!("{}-{}{SUFFIX}", digest(path), digest(name.as_bytes()))
}

/// The checksum covers the file's name, so that no other memo passes for this one.
fn checksum(file_name: &str, body: &[u8]) -> [u8; 8] {
    (rapidhash_v3(file_name.as_bytes()) ^ rapidhash_v3(body)).to_le_bytes()
}

fn encode(file_name: &str, content: &[u8]) -> Vec<u8> {
    let mut file = [MAGIC, &[VERSION], content].concat();
    file.extend(checksum(file_name, &file));
    file
}

/// The version and the content of an intact file.
fn checked<'a>(file_name: &str, file: &'a [u8]) -> Option<&'a [u8]> {
    let (body, sum) = file.split_last_chunk()?;
    body.strip_prefix(MAGIC).filter(|_| *sum == checksum(file_name, body))
}

fn decode<'a>(file_name: &str, file: &'a [u8]) -> Option<&'a [u8]> {
    checked(file_name, file)?.strip_prefix(&[VERSION])
}
