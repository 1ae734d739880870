//! Getting a damaged store back into order, without deleting any original data.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::catalog::Catalog;
use crate::segment::{self, Label, Segment};
use crate::shelf::{self, Shelf};
use crate::{Entry, Error, Kind, Result, Store};

/// What [`Store::repair`] did.
#[derive(Debug, Default)]
pub struct Repair {
    recovered: Vec<Entry>,
    set_aside: Option<PathBuf>,
}

impl Repair {
    /// The original histories that were put together again from their intact segments. One whose
    /// newest segment was damaged lacks its newest versions.
    pub fn recovered(&self) -> &[Entry] {
        &self.recovered
    }

    /// The new directory that holds the old log of the originals and every segment of theirs that
    /// could not be used, if they needed repair.
    pub fn set_aside(&self) -> Option<&Path> {
        self.set_aside.as_deref()
    }
}

impl Store {
    /// Removes all the damage that [`verify`](Self::verify) reports, and leaves a sound store alone.
    ///
    /// Damaged derived histories are dropped. The log of the originals is rebuilt from their intact
    /// segments, and the other segments are set aside, never deleted.
    ///
    /// # Errors
    ///
    /// If the store cannot be read or written. Running it again then finishes the work.
    pub fn repair(&self) -> Result<Repair> {
        let mut repair = Repair::default();
        for shelf in self.shelves()? {
            match shelf.kind {
                Kind::Original => repair = shelf.salvage()?,
                Kind::Derived => shelf.drop_damaged()?,
            }
        }
        Ok(repair)
    }
}

/// Turns damage into `None`. A file that cannot be read may be sound, so that stays an error.
fn if_sound<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| error.damaged_kind().map(|_| None).ok_or(error))
}

impl Shelf<'_> {
    fn is_sound(&self, entry: &Entry) -> Result<bool> {
        let verified = self.unpack(entry).and_then(|history| self.verify_versions(entry, &history));
        Ok(if_sound(verified)?.is_some())
    }

    fn drop_damaged(&self) -> Result<()> {
        let Some(catalog) = if_sound(self.catalog())? else { return self.begin()?.compact() };
        for entry in catalog.entries.values() {
            if !self.is_sound(entry)? {
                self.discard(entry)?;
            }
        }
        Ok(())
    }

    fn salvage(&self) -> Result<Repair> {
        let _lock = self.lock()?;
        let ids = self.segment_ids()?;
        let log = self.read(&self.log_file())?;
        let old = if_sound(self.replay(log.as_deref(), &ids))?;

        let mut catalog =
            Catalog { snapshot: ids.last().copied().unwrap_or(0), ..Catalog::default() };
        // The paths to recover, if the log can still tell.
        let mut wanted = None;
        if let Some(old) = old {
            catalog.snapshot = catalog.snapshot.max(old.snapshot);
            let damaged = wanted.insert(BTreeSet::new());
            for (path, entry) in old.entries {
                if self.is_sound(&entry)? {
                    catalog.insert(entry);
                } else {
                    damaged.insert(path);
                }
            }
            if damaged.is_empty() {
                return Ok(Repair::default());
            }
        }
        let used = catalog.segment_ids();
        let mut recovered = self.assemble(ids.iter().copied().filter(|id| !used.contains(id)))?;
        recovered.retain(|entry| wanted.as_ref().is_none_or(|paths| paths.contains(&entry.path)));
        recovered.iter().for_each(|entry| _ = catalog.insert(entry.clone()));

        let used = catalog.segment_ids();
        let unused = ids.into_iter().filter(|id| !used.contains(id));
        let dir = self.set_aside(log.as_deref(), unused)?;
        self.replace_log(&catalog)?;
        Ok(Repair { recovered, set_aside: Some(dir) })
    }

    /// Makes the newest sound history of each path out of the segments with these ascending ids.
    fn assemble(&self, ids: impl Iterator<Item = u64>) -> Result<Vec<Entry>> {
        let mut bases = BTreeMap::new();
        let mut newest = BTreeMap::new();
        for id in ids {
            let Some(file) = self.read(&self.segment_file(id))? else { continue };
            let Ok((label, packed)) = segment::decode(&file) else { continue };
            let segment =
                Segment { id: id.into(), ..Segment::describe(&file, &label, packed.len()) };
            let Label { path, base, .. } = label;
            let (base, delta) = match (base, bases.get(&base)) {
                (0, _) => (*bases.entry(id).or_insert(segment), None),
                (_, Some(&base)) => (base, Some(segment)),
                (_, None) => continue,
            };
            let entry = Entry { kind: self.kind, path, note: Vec::new(), base, delta };
            if self.is_sound(&entry)? {
                newest.insert(entry.path.clone(), entry);
            }
        }
        Ok(newest.into_values().collect())
    }

    /// Copies the log, and moves the segments with `ids`, into a new directory.
    fn set_aside(&self, log: Option<&[u8]>, ids: impl Iterator<Item = u64>) -> Result<PathBuf> {
        let taken = shelf::list(self.disk, self.root)?;
        let mut names = (1u64..).map(|n| format!("damaged-{n}"));
        let dir = self.root.join(names.find(|name| !taken.contains(name)).unwrap_or_default());
        self.disk.create_dirs(&dir).map_err(Error::write(&dir))?;
        self.disk.sync_dir(self.root).map_err(Error::write(self.root))?;
        if let Some(log) = log {
            self.write(&dir.join("log"), log)?;
        }
        for id in ids {
            let to = dir.join(segment::file_name(id));
            self.disk.rename(&self.segment_file(id), &to).map_err(Error::write(&to))?;
        }
        self.disk.sync_dir(&dir).map_err(Error::write(&dir))?;
        Ok(dir)
    }
}
