//! Whole commits and what they changed, for questions that reach past one file's history.

use std::fmt;
use std::sync::Arc;

use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashSet;
use weave_engine::Commit;
use weave_store::Store;

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Probe, Source};
use crate::objects::tree::{self, Entry, Kind};
use crate::objects::{Data, Reader, commit};
use crate::{CommitHash, FileHistory, Repository, Textconv};

/// A commit as git has it. A history keeps less: only the summary, and the file's own parents.
#[derive(Debug, Clone)]
pub struct WholeCommit {
    hash: CommitHash,
    tree: ObjectId,
    parents: Vec<CommitHash>,
    data: Data,
}

impl WholeCommit {
    /// Its hash, author and committer, and its whole message.
    pub fn details(&self) -> Commit<'_> {
        let mut details = commit::details(&self.data);
        details.message = self.data.split_once_str("\n\n").map_or(&[], |(_, message)| message);
        (details.hash, details.is_root) = (self.hash.as_bytes(), self.parents.is_empty());
        details
    }

    /// The binary id of its tree.
    pub fn tree(&self) -> &[u8] {
        self.tree.as_bytes()
    }

    /// Its parents, as grafts leave them.
    pub fn parents(&self) -> &[CommitHash] {
        &self.parents
    }
}

/// A file as a parent of some commit has it: a place that the commit may have taken text from.
#[derive(Debug, Clone)]
pub struct OldFile {
    commit: CommitHash,
    path: Vec<u8>,
    blob: ObjectId,
    /// What the child has at the same path.
    next: Option<ObjectId>,
}

impl OldFile {
    /// The commit that has the file.
    pub fn commit(&self) -> CommitHash {
        self.commit
    }

    /// Its path there.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// The binary id of its content, which all files with that content share.
    pub fn content_id(&self) -> &[u8] {
        self.blob.as_bytes()
    }

    /// The same for what the other side of its commit has at its path.
    pub fn next_content_id(&self) -> Option<&[u8]> {
        self.next.as_ref().map(|id| id.as_bytes())
    }

    /// Whether the other side of its commit has no file at its path.
    pub fn is_alone(&self) -> bool {
        self.next.is_none()
    }

    pub(super) fn entry(&self) -> Entry {
        Entry { kind: Kind::File, id: self.blob }
    }

    pub(super) fn new(
        commit: ObjectId,
        path: &[u8],
        old: Option<Entry>,
        new: Option<Entry>,
    ) -> Option<Self> {
        let (blob, next) = (old.filter(|old| old.kind == Kind::File)?.id, new.map(|new| new.id));
        Some(Self { commit: CommitHash(commit), path: path.to_vec(), blob, next })
    }
}

/// Reads many commits on one thread, and remembers what they share.
pub struct CommitReader<'r> {
    pub(super) repository: &'r Repository,
    pub(super) commits: Commits,
    textconv: Option<Textconv<'r>>,
    /// The blobs of the files that were last listed. A partial clone fetches them all at once.
    listed: Vec<ObjectId>,
}

impl fmt::Debug for CommitReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommitReader").finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl Repository {
    /// Prepares to read commits.
    ///
    /// # Errors
    ///
    /// If the grafts cannot be read. The reader's methods fail if an object is missing or damaged.
    pub fn commit_reader(&self) -> Result<CommitReader<'_>> {
        let commits = Commits::new(&Source::of(self)?);
        let textconv = if self.converts_text() { self.textconv()? } else { None };
        Ok(CommitReader { repository: self, commits, textconv, listed: Vec::new() })
    }
}

impl CommitReader<'_> {
    /// Changes when the same commits would give other histories, as when a clone is deepened.
    /// Whatever is derived from histories, and kept, must be kept with this.
    pub fn fingerprint(&self) -> u64 {
        self.commits.fingerprint()
    }

    /// Reads a whole commit.
    pub fn commit(&mut self, hash: CommitHash) -> Result<WholeCommit> {
        self.commit_with(hash, commit::to_utf8)
    }

    /// Like [`CommitReader::commit`], in another encoding than UTF-8. As in git, the commit stays as
    /// it was written if it cannot be converted, and for the encoding `none`.
    pub fn commit_in(&mut self, hash: CommitHash, encoding: &[u8]) -> Result<WholeCommit> {
        self.commit_with(hash, |data| commit::recode(data, encoding))
    }

    fn commit_with(
        &mut self,
        hash: CommitHash,
        recode: impl Fn(&[u8]) -> Option<Vec<u8>>,
    ) -> Result<WholeCommit> {
        let data = self.commits.reader.read(&hash.0, ObjectKind::Commit)?;
        let data = recode(&data).map_or(data, Arc::new);
        let header = self.commits.header(&hash.0)?;
        let parents = header.parents.iter().copied().map(CommitHash).collect();
        Ok(WholeCommit { hash, tree: header.tree, parents, data })
    }

    /// Calls `visit` with `tip` and each of its ancestors, once.
    pub fn for_each_ancestor(
        &mut self,
        tip: CommitHash,
        mut visit: impl FnMut(Commit<'_>),
    ) -> Result<()> {
        let (mut pending, mut seen) = (vec![tip.0], RapidHashSet::default());
        while let Some(id) = pending.pop() {
            let data = self.commits.reader.read(&id, ObjectKind::Commit)?;
            let parents = self.commits.source.parse_header(&id, &data)?.parents;
            pending.extend(parents.into_iter().filter(|&parent| seen.insert(parent)));
            visit(commit::details(commit::to_utf8(&data).as_ref().unwrap_or(&data)));
        }
        Ok(())
    }

    /// Like [`Repository::history`], but no commit is read that an earlier call has read.
    pub fn history(
        &mut self,
        path: &[u8],
        commits: &[CommitHash],
        store: Option<&Store>,
    ) -> Result<FileHistory> {
        self.repository.run(path, commits, &[], store, Some(&mut self.commits))
    }

    /// The files that `commit` changed or deleted, as each parent has them. With `all`, those that
    /// it left alone follow.
    pub fn old_files(&mut self, commit: CommitHash, all: bool) -> Result<Vec<OldFile>> {
        let (header, mut files) = (self.commits.header(&commit.0)?.clone(), Vec::new());
        for parent in header.parents {
            let (tree, start) = (Some(self.commits.header(&parent)?.tree), files.len());
            tree::diff(&mut self.commits.reader, tree, Some(header.tree), |path, old, new| {
                files.extend(OldFile::new(parent, path, old, new));
            })?;
            files[start..].sort_unstable_by(|a, b| a.path.cmp(&b.path));
            if all {
                let changed: RapidHashSet<_> =
                    files[start..].iter().map(|file| file.path.clone()).collect();
                let unchanged = self.files(parent, |path, entry| {
                    (!changed.contains(path)).then_some(Some(entry))
                })?;
                files.extend(unchanged);
            }
        }
        Ok(self.list(files))
    }

    /// Calls `visit` with the path of each file that `commit` added or changed, with its text in
    /// the first parent, which is empty for a new file, and with its text now.
    pub fn for_each_written(
        &mut self,
        commit: CommitHash,
        mut visit: impl FnMut(&[u8], &[u8], &[u8]),
    ) -> Result<()> {
        let (header, mut files) = (self.commits.header(&commit.0)?.clone(), Vec::new());
        let parent = header.parents.first().map(|it| self.commits.header(it).map(|it| it.tree));
        tree::diff(
            &mut self.commits.reader,
            parent.transpose()?,
            Some(header.tree),
            |path, old, new| {
                let [old, new] =
                    [old, new].map(|it| Some(it.filter(|it| it.kind == Kind::File)?.id));
                files.extend(new.map(|new| (path.to_vec(), old, new)));
            },
        )?;
        self.listed =
            files.iter().flat_map(|(_, old, new)| old.iter().chain([new])).copied().collect();
        for (path, old, new) in files {
            let old = old.map(|old| self.read(&path, old)).transpose()?.unwrap_or_default();
            visit(&path, &old, &self.read(&path, new)?);
        }
        Ok(())
    }

    pub(super) fn list(&mut self, files: Vec<OldFile>) -> Vec<OldFile> {
        self.listed =
            files.iter().flat_map(|file| file.next.into_iter().chain([file.blob])).collect();
        files
    }

    /// Like [`CommitReader::old_files`], for the commit that the index would make on top of `parent`.
    pub fn old_files_of_index(&mut self, parent: CommitHash, all: bool) -> Result<Vec<OldFile>> {
        let index = self.repository.read_index()?;
        self.files(parent.0, |path, entry| {
            let staged =
                index.entry_by_path(path.as_bstr()).map(|new| Entry { id: new.id, ..entry });
            (all || staged != Some(entry)).then_some(staged)
        })
    }

    /// The files of `commit`, in order, for which `next` says what became of them.
    fn files(
        &mut self,
        commit: ObjectId,
        next: impl Fn(&[u8], Entry) -> Option<Option<Entry>>,
    ) -> Result<Vec<OldFile>> {
        let (tree, mut files) = (self.commits.header(&commit)?.tree, Vec::new());
        tree::diff(&mut self.commits.reader, Some(tree), None, |path, old, _| {
            files.extend(old.and_then(|entry| OldFile::new(commit, path, old, next(path, entry)?)));
        })?;
        files.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        Ok(self.list(files))
    }

    /// The file that last stood at `path` among `commit` and its first parents, and the commit that
    /// deleted it. Where a merge brought the deletion in, that is the branch's own commit.
    pub fn deleted_file(
        &mut self,
        path: &[u8],
        commit: CommitHash,
    ) -> Result<Option<(OldFile, CommitHash)>> {
        let (mut probe, mut seen) = (Probe::new(path), RapidHashSet::default());
        let (mut found, mut child) = (None, commit.0);
        self.commits.allow_scout(true);
        while seen.insert(child)
            && let Some(&parent) = self.commits.header(&child)?.parents.first()
        {
            // The commit itself has the file, so its filter says nothing of a deletion.
            let entry = match child != commit.0 && self.commits.is_unchanged(&child, &probe) {
                true => None,
                false => self.commits.entry(&parent, &mut probe)?,
            };
            let Some(file) = OldFile::new(parent, path, entry, None) else {
                child = parent;
                continue;
            };
            found = Some((file, CommitHash(child)));
            match self.commits.header(&child)?.parents.get(1).copied() {
                Some(branch) if self.commits.entry(&branch, &mut probe)?.is_none() => {
                    child = branch
                }
                _ => break,
            }
        }
        self.commits.allow_scout(false);
        Ok(found)
    }

    /// The content of `file`, to search in.
    pub fn text(&mut self, file: &OldFile) -> Result<Arc<Vec<u8>>> {
        self.read(&file.path, file.blob)
    }

    /// What the child commit has in place of `file`, unless it deleted it.
    pub fn next_text(&mut self, file: &OldFile) -> Result<Option<Arc<Vec<u8>>>, Error> {
        file.next.map(|blob| self.read(&file.path, blob)).transpose()
    }

    fn read(&mut self, path: &[u8], blob: ObjectId) -> Result<Data> {
        let data = match self.commits.reader.read(&blob, ObjectKind::Blob) {
            Err(Error::MissingObject { .. }) if self.repository.may_fetch() => {
                self.repository.fetch_missing(self.listed.drain(..).chain([blob]))?;
                self.commits.reader = Reader::new(&self.repository.reopened().objects);
                self.commits.reader.read(&blob, ObjectKind::Blob)?
            }
            read => read?,
        };
        match &mut self.textconv {
            Some(textconv) => textconv.convert(path, data.to_vec()).map(Data::new),
            None => Ok(data),
        }
    }
}
