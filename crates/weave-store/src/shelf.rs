//! Reading a shelf: one directory with a log, a lock, and the segments that the log names.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha224};
use weave_engine::History;

use crate::catalog::{Catalog, MAX_SNAPSHOT};
use crate::disk::{Disk, if_present};
use crate::error::lossy;
use crate::segment::{self, Segment};
use crate::{Access, Entry, Error, Kind, Result};

/// All originals share one shelf. Derived histories are spread over 256, so that logs stay short.
#[derive(Clone)]
pub(crate) struct Shelf<'s> {
    pub(crate) disk: &'s dyn Disk,
    pub(crate) root: &'s Path,
    pub(crate) kind: Kind,
    pub(crate) dir: PathBuf,
    /// Who may read the segments and memos that are written.
    pub(crate) access: Access,
}

impl<'s> Shelf<'s> {
    /// The shelf for the history of `path`.
    pub(crate) fn of(disk: &'s dyn Disk, root: &'s Path, kind: Kind, path: &[u8]) -> Self {
        let mut dir = root.join(kind.name());
        if kind == Kind::Derived {
            dir.push(format!("{:02x}", Sha224::digest(path)[0]));
        }
        Self { disk, root, kind, dir, access: Access::default() }
    }

    /// Every shelf that exists, the originals' first.
    pub(crate) fn all(disk: &'s dyn Disk, root: &'s Path) -> Result<Vec<Self>> {
        let mut shelves = Vec::new();
        if list(disk, root)?.iter().any(|name| name == Kind::Original.name()) {
            shelves.push(Self::of(disk, root, Kind::Original, b""));
        }
        let derived = root.join(Kind::Derived.name());
        let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        for name in list(disk, &derived)? {
            if name.len() == 2 && name.bytes().all(is_digit) {
                let (dir, access) = (derived.join(name), Access::default());
                shelves.push(Self { disk, root, kind: Kind::Derived, dir, access });
            }
        }
        Ok(shelves)
    }

    pub(crate) fn log_file(&self) -> PathBuf {
        self.dir.join("log")
    }

    pub(crate) fn segment_file(&self, id: u64) -> PathBuf {
        self.dir.join(segment::file_name(id))
    }

    /// The ids of the segment files, live or not, in ascending order.
    pub(crate) fn segment_ids(&self) -> Result<Vec<u64>> {
        let names = list(self.disk, &self.dir)?;
        let mut ids: Vec<_> = names.iter().filter_map(|name| segment::id_of(name)).collect();
        ids.retain(|&id| id <= MAX_SNAPSHOT);
        ids.sort_unstable();
        Ok(ids)
    }

    pub(crate) fn read(&self, file: &Path) -> Result<Option<Vec<u8>>> {
        if_present(self.disk.read(file)).map_err(Error::read(file))
    }

    /// Reads the log, without the lock.
    pub(crate) fn catalog(&self) -> Result<Catalog> {
        let ids = if self.kind == Kind::Original { self.segment_ids()? } else { Vec::new() };
        let mut log = self.read(&self.log_file())?;
        loop {
            let catalog = self.replay(log.as_deref(), &ids);
            if catalog.is_ok() {
                return catalog;
            }
            // A read that overlaps a writer's removal of a torn tail can mix old and new bytes.
            let again = self.read(&self.log_file())?;
            if again == log {
                return catalog;
            }
            log = again;
        }
    }

    /// Replays `log`, which was read after the segments with `ids` were listed.
    pub(crate) fn replay(&self, log: Option<&[u8]>, ids: &[u64]) -> Result<Catalog> {
        let damaged = |cause| self.damaged_log(cause);
        let catalog =
            log.map(|log| Catalog::replay(self.kind, log)).transpose().map_err(damaged)?;
        // A writer of originals is never more than one segment ahead of the log. Anything beyond
        // that was published, and must not pass for garbage.
        match (ids.last().filter(|_| self.kind == Kind::Original), catalog) {
            (Some(_), None) => Err(damaged("it is missing".into())),
            (Some(&last), Some(catalog)) if last > catalog.snapshot + 1 => {
                Err(self.log_ends_before(last))
            }
            (_, catalog) => Ok(catalog.unwrap_or_default()),
        }
    }

    pub(crate) fn log_ends_before(&self, id: u64) -> Error {
        self.damaged_log(format!("it ends before segment {id} was added"))
    }

    fn damaged_log(&self, cause: String) -> Error {
        Error::DamagedLog { kind: self.kind, file: self.log_file(), cause }
    }

    pub(crate) fn entry(&self, path: &[u8]) -> Result<Option<Entry>> {
        Ok(self.catalog()?.entries.remove(path))
    }

    /// Decodes the history that `entry` describes, or its successor if a writer replaced it.
    pub(crate) fn load(&self, mut entry: Entry) -> Result<Option<(Entry, History)>> {
        loop {
            let error = match self.unpack(&entry) {
                Ok(history) => return Ok(Some((entry, history))),
                Err(error) => error,
            };
            match self.entry(&entry.path)? {
                Some(current) if current == entry => return Err(error),
                Some(current) => entry = current,
                None => return Ok(None),
            }
        }
    }

    /// Decodes exactly the segments of `entry`.
    pub(crate) fn unpack(&self, entry: &Entry) -> Result<History> {
        // Both are read before either is decoded, which leaves a writer little time to remove one.
        let files = entry.segments().map(|segment| {
            let file = self.read(&self.segment_file(segment.id.get()))?;
            Ok((segment, file.ok_or_else(|| self.damaged(entry, segment, "it is missing"))?))
        });
        let parts = files.collect::<Result<Vec<_>>>()?.into_iter().map(|(segment, file)| {
            let decoded = segment.check(&file).and_then(|()| segment::decode(&file));
            decoded.map(|(_, packed)| packed).map_err(|cause| self.damaged(entry, segment, cause))
        });
        let unpacked = History::unpack(parts.collect::<Result<Vec<_>>>()?);
        let history = unpacked.map_err(|error| match error {
            weave_engine::Error::NewerFormat(_) => Error::Engine(error),
            _ => self.damaged(entry, entry.newest(), error),
        })?;
        if history.len() as u64 != entry.versions() {
            let cause = format!("it has {} versions, not {}", history.len(), entry.versions());
            return Err(self.damaged(entry, entry.newest(), cause));
        }
        Ok(history)
    }

    /// Who may read what is made from the history of `entry`. A segment that is gone admits nobody.
    pub(crate) fn access_to(&self, entry: &Entry) -> Result<Access> {
        entry.segments().try_fold(self.access, |access, segment| {
            let file = self.segment_file(segment.id.get());
            let own = if_present(self.disk.access(&file)).map_err(Error::read(&file))?;
            Ok(access.and(own.unwrap_or(Access::PRIVATE)))
        })
    }

    pub(crate) fn damaged(&self, entry: &Entry, segment: Segment, cause: impl Display) -> Error {
        let (path, file) = (lossy(&entry.path), self.segment_file(segment.id.get()));
        Error::DamagedSegment { kind: self.kind, path, file, cause: cause.to_string() }
    }

    /// The bytes in all the shelf's files.
    pub(crate) fn size(&self) -> Result<u64> {
        list(self.disk, &self.dir)?.iter().map(|name| size(self.disk, &self.dir.join(name))).sum()
    }
}

/// The size of `file`, or 0 if it is gone.
pub(crate) fn size(disk: &dyn Disk, file: &Path) -> Result<u64> {
    Ok(if_present(disk.size(file)).map_err(Error::read(file))?.unwrap_or(0))
}

/// The sorted names in `dir`, which need not exist.
pub(crate) fn list(disk: &dyn Disk, dir: &Path) -> Result<Vec<String>> {
    let mut names = if_present(disk.list(dir)).map_err(Error::read(dir))?.unwrap_or_default();
    names.sort_unstable();
    Ok(names)
}
