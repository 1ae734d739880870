//! What the working tree has for each entry of the index. A file whose times and size are as the
//! index noted them is not opened.

use std::fs;
use std::io::Read;

use gix::bstr::ByteSlice;
use gix::index::entry::{Flags, Stat, stat};
use gix::index::{Entry, State};
use gix::objs::Kind as ObjectKind;
use weave_engine::review::EntryMode;

use super::{Snapshot, TreeFile};
use crate::Repository;
use crate::error::{Error, Result};
use crate::objects::Data;
use crate::objects::tree::Kind;

pub(super) struct WorkTree<'r> {
    git: &'r Repository,
    index: &'r State,
    stat_options: stat::Options,
    /// The directory that was last looked at, and whether the way to it has no symbolic link.
    dir: (Vec<u8>, bool),
    filters: Option<gix::filter::Pipeline<'r>>,
}

impl<'r> WorkTree<'r> {
    pub(super) fn new(git: &'r Repository, index: &'r State) -> Result<Self> {
        let options = git.git.stat_options().map_err(Error::during("read the settings"))?;
        // An index that has no fractions of seconds then costs time, but never a change.
        let stat_options = stat::Options { use_nsec: true, ..options };
        Ok(Self { git, index, stat_options, dir: (Vec::new(), true), filters: None })
    }

    /// The working file of `entry`, which is `staged`, unless it is deleted.
    pub(super) fn read(&mut self, entry: &Entry, staged: TreeFile) -> Result<Option<TreeFile>> {
        if entry.flags.intersects(Flags::SKIP_WORKTREE | Flags::ASSUME_VALID) {
            return Ok(Some(staged));
        }
        let location = self.git.work_path(&staged.path).filter(|_| self.is_direct(&staged.path));
        let found = location.and_then(|it| gix::index::fs::Metadata::from_path_no_follow(&it).ok());
        let Some(metadata) = found else { return Ok(None) };
        if metadata.is_dir() {
            let is_submodule = staged.mode == EntryMode::Submodule;
            return is_submodule.then(|| self.submodule(staged)).transpose();
        }
        let looks_alike = metadata.is_symlink() == (staged.mode == EntryMode::Link)
            && (metadata.is_symlink()
                || metadata.is_executable() == (staged.mode == EntryMode::Executable));
        let is_as_noted = |now: Stat| {
            entry.stat.matches(&now, self.stat_options)
                // Git notes a size of 0 where it knows that the times deceive.
                && (entry.stat.size > 0 || entry.id.is_empty_blob())
                && i64::from(now.mtime.secs) < self.index.timestamp().unix_seconds()
        };
        let is_whole = entry.stage_raw() == 0 && !entry.flags.contains(Flags::INTENT_TO_ADD);
        if looks_alike && is_whole && Stat::from_fs(&metadata).is_ok_and(is_as_noted) {
            return Ok(Some(staged));
        }
        let Some((kind, bytes)) = self.git.read_work_file(&staged.path)? else { return Ok(None) };
        let mode = self.git.working_mode(&staged.path)?.into();
        let hash = |bytes: &[u8]| {
            gix::objs::compute_hash(staged.id.kind(), ObjectKind::Blob, bytes)
                .map_err(Error::during("hash a working file"))
        };
        if hash(&bytes)? == staged.id {
            return Ok(Some(TreeFile { mode, ..staged }));
        }
        let text = if kind == Kind::File { self.clean(&staged.path, &bytes)? } else { bytes };
        let id = hash(&text)?;
        let content = (id != staged.id).then(|| Data::new(text));
        Ok(Some(TreeFile { mode, id, content, ..staged }))
    }

    /// What lies beyond a symbolic link is no part of the working tree.
    fn is_direct(&mut self, path: &[u8]) -> bool {
        let dir = &path[..path.rfind_byte(b'/').unwrap_or(0)];
        if dir != self.dir.0 {
            let is_real = |end: usize| {
                let found = self.git.work_path(&path[..end]).map(fs::symlink_metadata);
                found.is_some_and(|found| found.is_ok_and(|found| found.is_dir()))
            };
            self.dir = (dir.to_vec(), path.find_iter("/").all(is_real));
        }
        self.dir.1
    }

    /// Like [`Repository::clean`], which is left to deal with a failure, but set up only once.
    fn clean(&mut self, path: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
        if self.filters.is_none() {
            self.filters = self.git.git.filter_pipeline(None).ok().map(|made| made.0);
        }
        let mut convert = || {
            let (filters, mut text) = (self.filters.as_mut()?, Vec::new());
            let mut output =
                filters.convert_to_git(bytes, path.to_path().ok()?, self.index).ok()?;
            output.read_to_end(&mut text).ok().map(|_| text)
        };
        convert().map_or_else(|| self.git.clean(path, bytes), Ok)
    }

    /// One that is not checked out is as the index has it.
    fn submodule(&self, staged: TreeFile) -> Result<TreeFile> {
        let inside = [&staged.path[..], b"/"].concat();
        let Some((inner, _)) = self.git.submodule_of(&inside)? else { return Ok(staged) };
        let Some(head) = inner.head()? else { return Ok(staged) };
        let changes = inner.changes(inner.snapshot_of(head)?, Snapshot::WORK_TREE, None)?;
        let dirty = || Data::new(format!("Subproject commit {head}-dirty\n").into());
        Ok(TreeFile { id: head.0, content: (!changes.is_empty()).then(dirty), ..staged })
    }
}
