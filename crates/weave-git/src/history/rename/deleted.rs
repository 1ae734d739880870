//! The files that one tree has and another lacks, remembered for all the threads of a query.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use gix::ObjectId;
use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashMap;

use super::Candidate;
use super::directory::{Child, Directory, File};
use super::pieces::Pieces;
use super::tables::{ByKey, ByPiece};
use crate::error::{Error, Result};
use crate::objects::Reader;
use crate::objects::tree::{self, Entry, Kind};

/// About this many bytes of files and directories are kept, and as many of tables. Then they are
/// forgotten, and what is still in use is found again.
const BUDGET: usize = 256 << 20;
/// A table costs about as much to make as looking at every file this many times.
const SCANS_PER_TABLE: usize = 32;
/// Directories are compared by recursion, which this keeps within a thread's stack.
const MAX_DEPTH: usize = 2048;

/// The bytes that count against [`BUDGET`].
#[derive(Default)]
struct Kept {
    files: AtomicUsize,
    tables: AtomicUsize,
}

/// The files that a commit deleted, as against one parent.
#[derive(Default)]
pub(crate) struct Deleted {
    pub(super) top: Arc<Directory>,
    kept: Arc<Kept>,
    /// How many files and directories have been looked at for want of `by_key`.
    key_work: AtomicUsize,
    by_key: OnceLock<ByKey>,
    piece_scans: AtomicUsize,
    by_piece: OnceLock<Option<ByPiece>>,
}

impl FromIterator<Candidate> for Deleted {
    fn from_iter<I: IntoIterator<Item = Candidate>>(files: I) -> Self {
        let files = files.into_iter().map(|(path, entry)| File::new(path.into(), entry)).collect();
        Self { top: Arc::new(Directory::new(files, Vec::new())), ..Self::default() }
    }
}

impl Deleted {
    /// Visits enough of the files that have this content or this file name to find the best with
    /// the content, and to tell whether the name is unique.
    pub(super) fn each_with<'a>(
        &'a self,
        entry: Entry,
        name: &[u8],
        visit: impl FnMut(&[u8], &'a File),
    ) {
        if self.key_work.load(Relaxed) / SCANS_PER_TABLE < self.top.len() {
            self.key_work.fetch_add(self.top.each_with(entry, name, visit), Relaxed);
        } else {
            self.by_key.get_or_init(|| ByKey::new(self)).each_with(entry, name, visit);
        }
    }

    /// The table of all the files' pieces, once it pays, if it fits and every file can be read.
    pub(super) fn by_piece(&self, reader: &mut Reader) -> Option<&ByPiece> {
        let pays = self.piece_scans.fetch_add(1, Relaxed) >= SCANS_PER_TABLE;
        pays.then(|| self.by_piece.get_or_init(|| ByPiece::new(self, reader, BUDGET)))?.as_ref()
    }

    /// What `read` makes of a file's pieces, which the file keeps if there is room.
    pub(super) fn with_pieces<T>(
        &self,
        reader: &mut Reader,
        file: &File,
        read: impl FnOnce(&Arc<Pieces>) -> T,
    ) -> Result<T> {
        if let Some(pieces) = file.pieces.get() {
            return Ok(read(pieces));
        }
        let pieces = Arc::new(Pieces::of(&reader.read(&file.entry.id, ObjectKind::Blob)?));
        if self.kept.files.fetch_add(size_of_val(pieces.counts()), Relaxed) < BUDGET {
            file.pieces.get_or_init(|| pieces.clone());
        }
        Ok(read(&pieces))
    }

    pub(super) fn count_table(&self, bytes: usize) {
        self.kept.tables.fetch_add(bytes, Relaxed);
    }
}

/// A tree, and the one in its place, if there is one.
type Trees = (ObjectId, Option<ObjectId>);

/// What a query has found to be deleted so far.
#[derive(Default)]
pub(crate) struct Deletions {
    commits: Mutex<RapidHashMap<Trees, Arc<Deleted>>>,
    /// `None` where nothing was.
    directories: Mutex<RapidHashMap<Trees, Option<Arc<Directory>>>>,
    /// By blob, so that a file is not read again whenever one beside it changes.
    files: Mutex<RapidHashMap<ObjectId, Arc<File>>>,
    kept: Arc<Kept>,
}

impl Deletions {
    /// The files that the tree `old` has and `new` lacks.
    pub(crate) fn between(
        &self,
        reader: &mut Reader,
        old: ObjectId,
        new: ObjectId,
    ) -> Result<Arc<Deleted>> {
        let trees = (old, Some(new));
        if let Some(known) = lock(&self.commits).get(&trees) {
            return Ok(known.clone());
        }
        self.make_room();
        let top = self.directory(reader, trees, 0)?.unwrap_or_default();
        let deleted = Deleted { top, kept: self.kept.clone(), ..Deleted::default() };
        deleted.count_table(size_of::<Deleted>() + size_of::<Directory>());
        Ok(lock(&self.commits).entry(trees).or_insert(Arc::new(deleted)).clone())
    }

    fn make_room(&self) {
        let has_too_many_files = self.kept.files.load(Relaxed) > BUDGET;
        if has_too_many_files {
            self.kept.files.store(0, Relaxed);
            lock(&self.directories).clear();
            lock(&self.files).clear();
        }
        if has_too_many_files || self.kept.tables.load(Relaxed) > BUDGET {
            self.kept.tables.store(0, Relaxed);
            lock(&self.commits).clear();
        }
    }

    fn directory(
        &self,
        reader: &mut Reader,
        trees: Trees,
        depth: usize,
    ) -> Result<Option<Arc<Directory>>> {
        if let Some(known) = lock(&self.directories).get(&trees) {
            return Ok(known.clone());
        }
        let (mut files, mut below) = (Vec::new(), Vec::new());
        for (name, trees) in self.compare(reader, trees, depth, &mut files)? {
            below.extend(self.directory(reader, trees, depth + 1)?.map(|it| (name, it)));
        }
        Ok(self.keep(trees, files, below))
    }

    /// Lists the `files` that a directory itself lost, and returns those in it that may have lost
    /// more. Like [`Self::keep`], it stays out of the frames of the recursion.
    #[inline(never)]
    fn compare(
        &self,
        reader: &mut Reader,
        (old, new): Trees,
        depth: usize,
        files: &mut Vec<Arc<File>>,
    ) -> Result<Vec<(Box<[u8]>, Trees)>> {
        if depth > MAX_DEPTH {
            return Err(Error::bad_object(&old, "its directories are nested without end"));
        }
        let mut changed = Vec::new();
        tree::diff_level(reader, Some(old), new, |name, old, new| match old {
            Some(Entry { kind: Kind::Directory, id }) => {
                changed.push(([name, b"/"].concat().into(), (id, new.map(|entry| entry.id))));
            }
            Some(entry) if entry.is_blob() && !new.is_some_and(|new| new.is_blob()) => {
                files.push(self.file(name, entry));
            }
            _ => {}
        })?;
        Ok(changed)
    }

    fn file(&self, name: &[u8], entry: Entry) -> Arc<File> {
        let new = || {
            self.kept.files.fetch_add(2 * size_of::<File>() + name.len(), Relaxed);
            File::new(name.into(), entry)
        };
        let known = lock(&self.files).entry(entry.id).or_insert_with(new).clone();
        if known.entry == entry && *known.path == *name { known } else { new() }
    }

    #[inline(never)]
    fn keep(
        &self,
        trees: Trees,
        files: Vec<Arc<File>>,
        below: Vec<Child>,
    ) -> Option<Arc<Directory>> {
        let directory = Some(Directory::new(files, below)).filter(|it| it.len() > 0).map(Arc::new);
        let size = 2 * size_of::<Trees>() + directory.as_deref().map_or(0, Directory::size);
        self.kept.files.fetch_add(size, Relaxed);
        lock(&self.directories).entry(trees).or_insert(directory).clone()
    }
}

/// A thread that panicked cannot have left a map half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
