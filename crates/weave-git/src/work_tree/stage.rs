//! Marking conflicts as resolved, as `git add` does.
//!
//! It takes two steps. The first reads working files, which can run filters for any length of time.
//! Only the second locks the index, and it runs no program, so a caller can hold back signals for it.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::index::entry::{Flags, Mode, Stat};
use gix::index::{Entry, State};
use gix::lock::acquire::Fail;
use gix::objs::Kind as ObjectKind;
use rapidhash::{RapidHashMap, RapidHashSet};

use super::index_file::Form;
use super::unmerged::{UnmergedFile, stages};
use crate::error::{Error, Result, lossy};
use crate::{FileMode, Repository};

const ACTION: &str = "write the index";

/// Files that are ready to be staged.
#[derive(Debug)]
pub struct Staging<'a> {
    repository: &'a Repository,
    files: Vec<Resolved<'a>>,
    /// Working files that were seen to hold these blobs, while they had these times.
    seen: RapidHashMap<Vec<u8>, (ObjectId, Stat)>,
}

#[derive(Debug)]
struct Resolved<'a> {
    file: &'a UnmergedFile,
    text: &'a [u8],
    mode: Mode,
}

#[doc(hidden)]
impl Repository {
    /// Gets ready to mark each file as resolved, with this text. Nothing is written or locked.
    ///
    /// # Errors
    ///
    /// If the index cannot be read.
    pub fn staging<'a>(&'a self, files: &[(&'a UnmergedFile, &'a [u8])]) -> Result<Staging<'a>> {
        let mut staging = Staging { repository: self, files: Vec::new(), seen: Default::default() };
        for &(file, text) in files {
            let id = self.blob_id(text).map_err(Error::during(ACTION))?;
            staging.look_at(file.path(), id);
            staging.files.push(Resolved { file, text, mode: self.resolved_mode(file)? });
        }
        let index = self.read_index()?;
        for entry in index.entries().iter().filter(|entry| is_racy(entry, &index)) {
            staging.look_at(entry.path(&index), entry.id);
        }
        Ok(staging)
    }

    /// That of the working file, or where the file system cannot tell, that of the side which changed it.
    fn resolved_mode(&self, file: &UnmergedFile) -> Result<Mode> {
        let [base, ours, theirs] = file.stages.map(|stage| stage.map(|(mode, _)| mode));
        if !self.config_bool("core.fileMode").unwrap_or(cfg!(unix)) {
            return Ok(if base == ours { theirs } else { ours }.unwrap_or(Mode::FILE));
        }
        let is_executable = self.working_mode(file.path())? == FileMode::Executable;
        Ok(if is_executable { Mode::FILE_EXECUTABLE } else { Mode::FILE })
    }

    fn blob_id(&self, text: &[u8]) -> io::Result<ObjectId> {
        gix::objs::compute_hash(self.objects.hash_kind(), ObjectKind::Blob, text)
            .map_err(io::Error::other)
    }

    fn work_stat(&self, path: &[u8]) -> Option<Stat> {
        let metadata = gix::index::fs::Metadata::from_path_no_follow(&self.work_path(path)?);
        Stat::from_fs(&metadata.ok()?).ok()
    }
}

impl Staging<'_> {
    /// Stages all of the files, or none.
    ///
    /// # Errors
    ///
    /// If the index is locked or cannot be written, or no longer has one of these conflicts.
    pub fn commit(&self) -> Result<()> {
        let git = &self.repository.git;
        let blobs = self.files.iter().map(|each| git.write_blob(each.text).map(gix::Id::detach));
        let blobs =
            blobs.collect::<Result<Vec<_>, _>>().map_err(Error::during("store the blob"))?;
        // The lock comes first, so that nobody's change between reading and writing is lost.
        let lock = self.lock(&git.index_path())?;
        let mut index = git.open_index().map_err(Error::during("read the index"))?;
        let old = fs::read(git.index_path()).map_err(Error::during("read the index"))?;
        let form = Form::parse(&old, index.version(), git.object_hash());
        let mut form = form.ok_or_else(|| refusal(ACTION.into(), "it is cut short"))?;
        for Resolved { file, .. } in &self.files {
            if stages(&index, file.path()) != file.stages {
                let action = format!("stage {:?}", lossy(file.path()));
                return Err(refusal(action, "its conflict has changed meanwhile"));
            }
            form.record_resolved(file.path(), &file.stages);
        }
        self.mark_racy_changes(&mut index);
        self.replace_entries(&mut index, &blobs);
        let new = form.write(&index).map_err(Error::during(ACTION))?;
        if let Some((name, entries)) = &new.shared {
            fill(self.lock(&git.git_dir().join(name))?, entries)?;
        }
        fill(lock, &new.index)
    }

    fn lock(&self, file: &Path) -> Result<gix::lock::File> {
        let sharing = self.repository.git.refs.shared_repository_permissions;
        gix::lock::File::acquire_to_update_resource(file, Fail::Immediately, None, sharing)
            .map_err(Error::during(ACTION))
    }

    fn replace_entries(&self, index: &mut State, blobs: &[ObjectId]) {
        let paths: RapidHashSet<_> = self.files.iter().map(|each| each.file.path()).collect();
        index.remove_entries(|_, path, _| paths.contains(path.as_bytes()));
        for (&Resolved { file, mode, .. }, &id) in self.files.iter().zip(blobs) {
            // `git merge --abort` refuses a file whose times the index lacks.
            let stat = self.stat_if_it_holds(file.path(), id).unwrap_or_default();
            index.dangerously_push_entry(stat, id, Flags::empty(), mode, file.path().as_bstr());
            forget_trees_above(index, file.path());
        }
        index.sort_entries();
    }

    /// Git distrusts the times of a file that is as young as the index. Once the index is written
    /// anew it would trust them, and miss a change made in that second. A size of 0 prevents that.
    fn mark_racy_changes(&self, index: &mut State) {
        for at in 0..index.entries().len() {
            let entry = index.entry(at);
            if is_racy(entry, index) && self.stat_if_it_holds(entry.path(index), entry.id).is_none()
            {
                index.entries_mut()[at].stat.size = 0;
            }
        }
    }

    /// Notes whether `git add` would store the working file as the blob `id`.
    fn look_at(&mut self, path: &[u8], id: ObjectId) {
        let git = self.repository;
        let Some(stat) = git.work_stat(path) else { return };
        let is_blob = |bytes: &[u8]| git.blob_id(bytes).is_ok_and(|own| own == id);
        if let Ok(Some((_, bytes))) = git.read_work_file(path)
            && (is_blob(&bytes) || git.clean(path, &bytes).is_ok_and(|text| is_blob(&text)))
        {
            self.seen.insert(path.to_vec(), (id, stat));
        }
    }

    /// The working file's times, if it held the blob `id` and has not been touched since.
    fn stat_if_it_holds(&self, path: &[u8], id: ObjectId) -> Option<Stat> {
        self.repository.work_stat(path).filter(|&stat| self.seen.get(path) == Some(&(id, stat)))
    }
}

fn is_racy(entry: &Entry, index: &State) -> bool {
    entry.stage_raw() == 0 && i64::from(entry.stat.mtime.secs) >= index.timestamp().unix_seconds()
}

/// Marks the cached trees of the directories that hold `path` as out of date.
fn forget_trees_above(index: &mut State, path: &[u8]) {
    let (mut next, mut names) = (index.tree_mut(), path.split_str("/"));
    while let Some((tree, name)) = next.zip(names.next()) {
        tree.num_entries = None;
        next = tree.children.iter_mut().find(|child| *child.name == *name);
    }
}

fn fill(mut lock: gix::lock::File, content: &[u8]) -> Result<()> {
    lock.write_all(content).map_err(Error::during(ACTION))?;
    lock.commit().map(drop).map_err(|error| Error::during(ACTION)(error.error))
}

fn refusal(action: String, reason: &str) -> Error {
    Error::Repository { action, reason: reason.into() }
}
