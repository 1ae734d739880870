//! Getting a damaged store back into order, without deleting any original data.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::catalog::Catalog;
use crate::segment::{self, Label, Segment};
use crate::shelf::{self, Shelf};
use crate::{Access, Entry, Error, Kind, Result, Store};

/// What [`Store::repair`] did.
#[derive(Debug, Default)]
pub struct Repair {
    recovered: Vec<Entry>,
    set_aside: Option<PathBuf>,
    losses: Vec<Loss>,
    unknown_segments: usize,
}

/// The versions of one original history that a repair had to set aside.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Loss {
    path: Vec<u8>,
    lost: u64,
    kept: u64,
}

impl Loss {
    /// The path whose history it is.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// How many versions were set aside. They are the newest.
    pub fn lost(&self) -> u64 {
        self.lost
    }

    /// How many versions the history still has.
    pub fn kept(&self) -> u64 {
        self.kept
    }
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

    /// The original histories that have lost versions, by path.
    pub fn losses(&self) -> &[Loss] {
        &self.losses
    }

    /// How many of the segments that were set aside neither the log nor their own content could
    /// name. They may hold versions that [`losses`](Self::losses) does not count.
    pub fn unknown_segments(&self) -> usize {
        self.unknown_segments
    }
}

impl Store {
    /// Removes all the damage that [`verify`](Self::verify) reports, and leaves a sound store alone.
    ///
    /// Damaged derived histories and memos are dropped. The log of the originals is rebuilt from their intact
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
        if self.check_memos()?.iter().any(Error::is_rebuildable) {
            self.begin()?.compact()?;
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
        // The histories to recover, if the log can still tell.
        let mut wanted = None;
        if let Some(old) = old {
            catalog.snapshot = catalog.snapshot.max(old.snapshot);
            let damaged = wanted.insert(BTreeMap::new());
            for (path, entry) in old.entries {
                if self.is_sound(&entry)? {
                    catalog.insert(entry);
                } else {
                    damaged.insert(path, entry);
                }
            }
            if damaged.is_empty() {
                return Ok(Repair::default());
            }
        }
        let used = catalog.segment_ids();
        let mut recovered = self.assemble(ids.iter().copied().filter(|id| !used.contains(id)))?;
        recovered
            .retain(|entry| wanted.as_ref().is_none_or(|paths| paths.contains_key(&entry.path)));
        for entry in &mut recovered {
            entry.note = wanted.as_ref().map_or(Vec::new(), |old| old[&entry.path].note.clone());
            catalog.insert(entry.clone());
        }

        let used = catalog.segment_ids();
        let unused: Vec<_> = ids.into_iter().filter(|id| !used.contains(id)).collect();
        let (had, unknown_segments) = match wanted {
            Some(damaged) => {
                (damaged.into_iter().map(|(path, entry)| (path, entry.versions())).collect(), 0)
            }
            None => self.identify(log.as_deref().unwrap_or_default(), &unused)?,
        };
        let losses = had.into_iter().filter_map(|(path, had)| {
            let kept = catalog.entries.get(&path).map_or(0, Entry::versions);
            (had > kept).then(|| Loss { path, lost: had - kept, kept })
        });
        let losses = losses.collect();
        let dir = self.set_aside(log.as_deref(), unused.into_iter())?;
        self.replace_log(&catalog)?;
        Ok(Repair { recovered, set_aside: Some(dir), losses, unknown_segments })
    }

    /// How many versions each path has in the segments with `ids`, by their own word or by that of
    /// a damaged `log`, and how many segments neither names.
    fn identify(&self, log: &[u8], ids: &[u64]) -> Result<(BTreeMap<Vec<u8>, u64>, usize)> {
        let bindings = Catalog::legible_bindings(self.kind, log);
        let (mut versions, mut unknown) = (BTreeMap::new(), 0);
        for &id in ids {
            let file = self.read(&self.segment_file(id))?.unwrap_or_default();
            let own = segment::decode(&file).ok().map(|(label, _)| (label.path, label.versions));
            let logged = || {
                let entry = bindings.iter().find(|entry| entry.newest().id == id)?;
                Some((entry.path.clone(), entry.versions()))
            };
            match own.or_else(logged) {
                Some((path, count)) => {
                    let most = versions.entry(path).or_insert(0);
                    *most = count.max(*most);
                }
                None => unknown += 1,
            }
        }
        Ok((versions, unknown))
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
            self.write(&dir.join("log"), log, Access::default())?;
        }
        for id in ids {
            let to = dir.join(segment::file_name(id));
            self.disk.rename(&self.segment_file(id), &to).map_err(Error::write(&to))?;
        }
        self.disk.sync_dir(&dir).map_err(Error::write(&dir))?;
        Ok(dir)
    }
}
