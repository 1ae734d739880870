//! Opening a store, reading it, and publishing to it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use weave_engine::History;

use crate::disk::{Disk, System};
use crate::replayed::Replayed;
use crate::shelf::{self, Shelf};
use crate::{Access, Entry, Error, Kind, Result, Update, format, memo};

/// A directory of histories.
///
/// It holds no file open and looks at the log for each call, so it sees what other threads and
/// processes have published. Cloning it is cheap. Many lookups are quickest through one and its clones.
#[derive(Clone)]
pub struct Store {
    dir: PathBuf,
    disk: Arc<dyn Disk>,
    access: Access,
    replayed: Arc<Replayed>,
}

impl Store {
    /// The name of a store's directory where it lies beside the files that it versions.
    pub const DIR_NAME: &'static str = ".weave";

    /// Opens the store in `dir`. That need not exist: the first write creates it.
    ///
    /// # Errors
    ///
    /// If the store has a newer or an unknown format, or cannot be read.
    pub fn open(dir: impl Into<PathBuf>) -> Result<Self> {
        Self::open_on(Arc::new(System), dir.into())
    }

    pub(crate) fn open_on(disk: Arc<dyn Disk>, dir: PathBuf) -> Result<Self> {
        format::check(&*disk, &dir)?;
        Ok(Self { dir, disk, access: Access::default(), replayed: Arc::default() })
    }

    /// Opens the store in `dir`, and creates it now if it does not exist.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open), and if the directory cannot be written.
    pub fn init(dir: impl Into<PathBuf>) -> Result<Self> {
        let store = Self::open(dir)?;
        format::ensure(&*store.disk, &store.dir)?;
        format::sync(&*store.disk, &store.dir)?;
        Ok(store)
    }

    /// The same store, for writing content that only those whom `access` allows may read.
    ///
    /// A history stays as private as it ever was, whoever adds to it or rewrites it. The logs,
    /// which hold paths and notes, are not private.
    #[must_use]
    pub fn restricted(&self, access: Access) -> Self {
        Self { access: self.access.and(access), ..self.clone() }
    }

    /// Who may read the history of `entry`.
    ///
    /// # Errors
    ///
    /// If its segments cannot be looked at.
    pub fn access(&self, entry: &Entry) -> Result<Access> {
        self.shelf(entry.kind, &entry.path).access_to(entry)
    }

    /// Finds the [`DIR_NAME`](Self::DIR_NAME) directory in `start`, which should be absolute, or
    /// else in its nearest ancestor that has one.
    pub fn find_dir(start: &Path) -> Option<PathBuf> {
        start.ancestors().map(|dir| dir.join(Self::DIR_NAME)).find(|dir| dir.is_dir())
    }

    /// Whether `file`, which should be a canonical path, is one that some store has or may come to
    /// have. A program that writes files at its user's word should refuse these.
    pub fn owns(file: &Path) -> bool {
        let own = [format::FILE, Kind::Original.name(), Kind::Derived.name()];
        let is_own = |path: &&Path| own.iter().any(|name| path.ends_with(name));
        let mut roots = file.ancestors().take(3).filter(is_own).filter_map(Path::parent);
        // The file of a format is short, and some other file of that name may be huge or a pipe.
        let is_short =
            |file: PathBuf| file.metadata().is_ok_and(|it| it.is_file() && it.len() < 64);
        roots.any(|root| {
            // A crash may have left the file of the format incomplete.
            ["lock", "log"].iter().all(|name| root.join(Kind::Original.name()).join(name).is_file())
                || is_short(root.join(format::FILE))
                    && matches!(
                        format::check(&System, root),
                        Ok(true) | Err(Error::NewerFormat { .. })
                    )
        })
    }

    /// The store's directory.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Looks up the history of `path`, without reading its segments.
    ///
    /// # Errors
    ///
    /// If its log is damaged or cannot be read.
    pub fn entry(&self, kind: Kind, path: &[u8]) -> Result<Option<Entry>> {
        Ok(self.replayed.catalog(&self.shelf(kind, path))?.entries.get(path).cloned())
    }

    /// Reads the history of `path`, with the entry that describes it.
    ///
    /// # Errors
    ///
    /// If the history or its log is damaged or cannot be read; see
    /// [`Error::is_rebuildable`](crate::Error::is_rebuildable).
    pub fn load(&self, kind: Kind, path: &[u8]) -> Result<Option<(Entry, History)>> {
        self.entry(kind, path)?.map_or(Ok(None), |entry| self.shelf(kind, path).load(entry))
    }

    /// Lists the histories of one kind, by path.
    ///
    /// # Errors
    ///
    /// If a log is damaged or cannot be read.
    pub fn entries(&self, kind: Kind) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for shelf in self.shelves()?.iter().filter(|shelf| shelf.kind == kind) {
            entries.extend(shelf.catalog()?.entries.into_values());
        }
        entries.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        Ok(entries)
    }

    /// The bytes in the store's logs, segments and memos, garbage included.
    ///
    /// # Errors
    ///
    /// If a directory cannot be read.
    pub fn size(&self) -> Result<u64> {
        let format = shelf::size(&*self.disk, &self.dir.join(format::FILE));
        self.shelves()?.iter().map(Shelf::size).chain([format]).sum()
    }

    /// Makes `updates` visible, each atomically, and returns how many were not dropped for having
    /// lost a race. It waits for other writers, and does not sync derived histories.
    ///
    /// # Errors
    ///
    /// If the store cannot be written. Some of the updates may be visible then.
    pub fn publish(&self, updates: impl IntoIterator<Item = Update>) -> Result<usize> {
        let place = |update: Update| (self.shelf(update.entry.kind, &update.entry.path), update);
        let mut placed: Vec<_> = updates.into_iter().map(place).collect();
        placed.sort_by(|a, b| a.0.dir.cmp(&b.0.dir));
        let mut placed = placed.into_iter().peekable();
        let mut published = 0;
        while let Some((shelf, first)) = placed.next() {
            let mut transaction = shelf.begin()?;
            published += usize::from(transaction.put(first)?);
            let joins =
                |(next, _): &(Shelf, _)| next.kind == Kind::Derived && next.dir == shelf.dir;
            while let Some((_, update)) = placed.next_if(joins) {
                published += usize::from(transaction.put(update)?);
            }
            transaction.commit()?;
        }
        Ok(published)
    }

    /// Deletes the history of `path` for good, damaged or not and with its memos, and returns
    /// whether there was one.
    ///
    /// # Errors
    ///
    /// If the store cannot be written, or the log of the originals is damaged.
    pub fn remove(&self, kind: Kind, path: &[u8]) -> Result<bool> {
        let shelf = self.shelf(kind, path);
        if kind == Kind::Derived {
            let shared = self.shelf(kind, memo::SHARED);
            shared.memos_of(memo::SHARED)?.iter().try_for_each(|memo| shared.delete(memo))?;
        }
        let memos = || if kind == Kind::Derived { shelf.memos_of(path) } else { Ok(Vec::new()) };
        if matches!(shelf.entry(path), Ok(None)) && memos()?.is_empty() {
            return Ok(false);
        }
        let mut transaction = shelf.begin()?;
        memos()?.iter().try_for_each(|memo| shelf.delete(memo))?;
        let removed = transaction.remove(path, |_| true);
        transaction.purge()?;
        Ok(removed)
    }

    /// Deletes every derived history and memo, and returns how many histories the logs listed.
    ///
    /// # Errors
    ///
    /// If the store cannot be written.
    pub fn remove_derived(&self) -> Result<usize> {
        let shelves = self.shelves()?;
        let derived = shelves.iter().filter(|shelf| shelf.kind == Kind::Derived);
        let count = derived.map(|shelf| shelf.begin()?.clear()).sum::<Result<_>>()?;
        self.remove(Kind::Derived, memo::SHARED).map(|_| count)
    }

    pub(crate) fn shelf(&self, kind: Kind, path: &[u8]) -> Shelf<'_> {
        Shelf { access: self.access, ..Shelf::of(&*self.disk, &self.dir, kind, path) }
    }

    pub(crate) fn shelves(&self) -> Result<Vec<Shelf<'_>>> {
        let shelves = Shelf::all(&*self.disk, &self.dir)?.into_iter();
        Ok(shelves.map(|shelf| Shelf { access: self.access, ..shelf }).collect())
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").field("dir", &self.dir).finish_non_exhaustive()
    }
}
