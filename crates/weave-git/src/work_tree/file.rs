//! What is not committed yet: working files and the index.

use std::fs;
use std::io;

use gix::bstr::ByteSlice;
use gix::index::entry::Flags;
use gix::objs::Kind as ObjectKind;
use weave_store::Store;

use crate::error::{Error, Result};
use crate::history::rename;
use crate::objects::finder::Finder;
use crate::objects::tree::{self, Entry, Kind};
use crate::objects::{Data, MAX_OBJECT_LEN, Reader};
use crate::{CommitHash, FileHistory, FileMode, Repository};

/// What [`Repository::working_file`] reads, and what it sets that against.
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct WorkingOptions<'a> {
    parent: Option<CommitHash>,
    contents: Option<&'a [u8]>,
    ignore_renames: bool,
    is_converted: bool,
}

impl<'a> WorkingOptions<'a> {
    /// The file on disk, against the parents that the next commit would have: `HEAD`, unless the
    /// branch has no commits yet, and during a merge each of `MERGE_HEAD`. The commit at which a
    /// rebase or a cherry-pick has stopped counts as one more.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes this commit for the only parent.
    pub fn parent(self, parent: CommitHash) -> Self {
        Self { parent: Some(parent), ..self }
    }

    /// Takes these bytes, such as an editor's buffer, for the file on disk.
    pub fn contents(self, contents: &'a [u8]) -> Self {
        Self { contents: Some(contents), ..self }
    }

    /// Whether the contents are text as `textconv` makes it, and so are not to be run through it.
    pub fn converted(self, is_converted: bool) -> Self {
        Self { is_converted, ..self }
    }

    /// Whether to look for a staged rename where a parent lacks the path. That is the default.
    pub fn follow_renames(self, follow: bool) -> Self {
        Self { ignore_renames: !follow, ..self }
    }
}

/// A file as the next commit would have it, and the history that it would continue.
#[derive(Debug)]
pub struct WorkingFile {
    text: Option<Vec<u8>>,
    history: FileHistory,
    previous_path: Vec<u8>,
}

impl WorkingFile {
    /// What `git add` would store, unless there is no such file, or git does not track it.
    pub fn text(&self) -> Option<&[u8]> {
        self.text.as_deref()
    }

    /// The file's history in each parent.
    pub fn history(&self) -> &FileHistory {
        &self.history
    }

    /// The file's path in the first parent that has it, and otherwise its own.
    pub fn previous_path(&self) -> &[u8] {
        &self.previous_path
    }

    /// Gives up the history and the text, so that the one can be added to the other.
    pub fn into_parts(self) -> (FileHistory, Option<Vec<u8>>) {
        (self.history, self.text)
    }
}

impl Repository {
    /// Reads the working file at `path`, and the history behind it. See [`Repository::history`].
    ///
    /// A file that differs from its parents is converted by `core.autocrlf` and the `text`, `eol`,
    /// `ident`, `working-tree-encoding` and `filter` attributes, which may run a clean filter. A
    /// symbolic link's text is its target. A file outside a sparse checkout is as the index has it.
    ///
    /// # Errors
    ///
    /// As for [`Repository::history`], and if the file or the index cannot be read, or the
    /// conversion fails.
    pub fn working_file(
        &self,
        path: &[u8],
        options: WorkingOptions<'_>,
        store: Option<&Store>,
    ) -> Result<WorkingFile> {
        let mut file = self.unconverted_working_file(path, options, store)?;
        if self.converts_text()
            && !options.is_converted
            && (options.contents.is_some() || self.working_mode(path)? != FileMode::Link)
            && let Some(mut textconv) = self.textconv()?
        {
            file.text = file.text.map(|text| textconv.convert(path, text)).transpose()?;
        }
        Ok(file)
    }

    fn unconverted_working_file(
        &self,
        path: &[u8],
        options: WorkingOptions<'_>,
        store: Option<&Store>,
    ) -> Result<WorkingFile> {
        let parents = options.parent.map_or_else(|| self.working_parents(), |one| Ok(vec![one]))?;
        let history = self.history(path, &parents, store)?;
        let mut file = WorkingFile { text: None, history, previous_path: path.to_vec() };
        let read = match options.contents {
            Some(bytes) => Some((Kind::File, bytes.to_vec())),
            None => self.read_work_file(path)?,
        };
        let Some((kind, bytes)) = read else {
            return Ok(WorkingFile {
                text: self.fetching(|_| Ok(()), |git| git.left_out(path))?,
                ..file
            });
        };
        // The usual case needs neither the index nor the attributes.
        let versions = file.history.versions();
        let mut known = versions.iter().filter_map(|&id| file.history.history().get(id?));
        if known.any(|parent| parent.text() == bytes) {
            return Ok(WorkingFile { text: Some(bytes), ..file });
        }
        let is_staged =
            (versions.is_empty() || versions.contains(&None)) && self.is_tracked(path)?;
        if !is_staged && versions.iter().all(Option::is_none) {
            return Ok(file);
        }
        let is_raw = kind == Kind::File && !(options.is_converted && self.converts_text());
        let text = if is_raw { self.clean(path, &bytes)? } else { bytes };
        if is_staged && !options.ignore_renames {
            self.follow_staged_renames(&mut file, kind, &text, store)?;
        }
        Ok(WorkingFile { text: Some(text), ..file })
    }

    /// Whether the index has the path, at any stage.
    ///
    /// # Errors
    ///
    /// If the index cannot be read.
    pub fn is_tracked(&self, path: &[u8]) -> Result<bool> {
        Ok(self.read_index()?.entry_range(path.as_bstr()).is_some())
    }

    pub(super) fn commits_being_merged(&self) -> Result<Vec<CommitHash>> {
        let merging = match fs::read(self.git.git_dir().join("MERGE_HEAD")) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(Error::during("read MERGE_HEAD"))?,
        };
        merging.lines().filter(|line| !line.is_empty()).map(|hex| self.resolve(hex)).collect()
    }

    fn working_parents(&self) -> Result<Vec<CommitHash>> {
        let mut parents = Vec::from_iter(self.head()?);
        parents.extend(self.commits_being_merged()?);
        parents.extend(self.commit_being_picked().filter(|picked| !parents.contains(picked)));
        if let Some(view) = &self.view {
            view.limit(&mut parents);
        }
        Ok(parents)
    }

    /// The commit at which a cherry-pick or a rebase has stopped. Its lines are in the working file.
    pub(super) fn commit_being_picked(&self) -> Option<CommitHash> {
        let exists = |name: &str| self.git.git_dir().join(name).exists();
        // `REBASE_HEAD` can outlive its rebase.
        let name = match exists("rebase-merge") || exists("rebase-apply") {
            true => "REBASE_HEAD",
            false => "CHERRY_PICK_HEAD",
        };
        (self.has_reftable || exists(name)).then(|| self.resolve(name).ok())?
    }

    pub(crate) fn read_work_file(&self, path: &[u8]) -> Result<Option<(Kind, Vec<u8>)>> {
        use io::ErrorKind::{NotADirectory, NotFound};
        let Some(file) = self.work_path(path) else { return Ok(None) };
        if let Ok(target) = fs::read_link(&file) {
            return Ok(Some((Kind::Link, target.into_os_string().into_encoded_bytes())));
        }
        // Opening a named pipe would wait for its other end, and git sees no file there either.
        let read = fs::metadata(&file).and_then(|found| match found.len() {
            _ if !found.is_file() => Err(NotFound.into()),
            0..=MAX_OBJECT_LEN => fs::read(&file),
            _ => Err(io::Error::other("it is larger than the limit of 1 GiB")),
        });
        match read {
            Ok(bytes) => Ok(Some((Kind::File, bytes))),
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Ok(None),
            Err(error) => Err(Error::during(format_args!("read {}", file.display()))(error)),
        }
    }

    /// The text of a file that a sparse checkout leaves out.
    fn left_out(&self, path: &[u8]) -> Result<Option<Vec<u8>>> {
        if self.work_tree().is_none() {
            return Ok(None);
        }
        let index = self.read_index()?;
        let found =
            index_names(path).find_map(|name| Some((name, index.entry_by_path(name.as_bstr())?)));
        let Some((name, entry)) =
            found.filter(|(_, entry)| entry.flags.contains(Flags::SKIP_WORKTREE))
        else {
            return Ok(None);
        };
        let mut reader = Reader::new(&self.objects);
        let blob = match &path[name.len()..] {
            [] => Some(entry.id).filter(|_| !entry.mode.is_submodule() && !entry.mode.is_sparse()),
            below => {
                let found = Finder::new(below).find(&mut reader, entry.id)?;
                found.filter(Entry::is_blob).map(|entry| entry.id)
            }
        };
        blob.map(|id| Ok(reader.read(&id, ObjectKind::Blob)?.to_vec())).transpose()
    }

    /// Traces the file into each parent that has it under another path.
    fn follow_staged_renames(
        &self,
        file: &mut WorkingFile,
        kind: Kind,
        text: &[u8],
        store: Option<&Store>,
    ) -> Result<()> {
        let (path, parents) = (file.previous_path.clone(), file.history.commits().to_vec());
        let mut paths = Vec::new();
        for (&parent, version) in parents.iter().zip(file.history.versions()) {
            paths.push(match version {
                Some(_) => Some(path.clone()),
                None => {
                    self.fetching(|_| Ok(()), |git| git.staged_rename(&path, kind, text, parent))?
                }
            });
        }
        let mut known = paths.iter().flatten();
        let Some(first) = known.clone().next().filter(|_| known.clone().any(|old| *old != path))
        else {
            return Ok(());
        };
        file.history = match known.all(|other| other == first) {
            true => self.history(first, &parents, store)?,
            false => self.history_at_paths(&path, &parents, &paths)?,
        };
        file.previous_path.clone_from(first);
        Ok(())
    }

    /// The file of `parent` that is no longer in the index, and was renamed to `path`.
    fn staged_rename(
        &self,
        path: &[u8],
        kind: Kind,
        text: &[u8],
        parent: CommitHash,
    ) -> Result<Option<Vec<u8>>> {
        let index = self.read_index()?;
        let is_staged =
            |path: &[u8]| index_names(path).any(|name| index.entry_range(name.as_bstr()).is_some());
        let mut reader = Reader::new(&self.objects);
        let top = Self::entry(&mut reader, parent, b"")?.map(|top| top.id);
        let mut deleted = Vec::new();
        tree::diff(&mut reader, top, None, |path, entry, _| {
            deleted.extend(entry.filter(|_| !is_staged(path)).map(|entry| (path.to_vec(), entry)));
        })?;
        // Markers can hide what a short file was, but the sides of its conflict still say.
        if self.commit_being_picked().is_some() {
            let sides = &index.entries()[index.entry_range(path.as_bstr()).unwrap_or_default()];
            let sides =
                sides.iter().filter(|side| side.stage_raw() > 1 && !side.id.is_empty_blob());
            let is_side = |entry: &Entry| sides.clone().any(|side| side.id == entry.id);
            let mut same = deleted.iter().filter(|(_, entry)| is_side(entry));
            if let (Some((old, _)), None) = (same.next(), same.next()) {
                return Ok(Some(old.clone()));
            }
        }
        let id = gix::objs::compute_hash(self.objects.hash_kind(), ObjectKind::Blob, text)
            .map_err(Error::during("hash the working file"))?;
        let text = |_: &mut Reader| Ok(Data::new(text.to_vec()));
        let found = rename::find(
            &mut reader,
            &deleted.into_iter().collect(),
            path,
            Entry { kind, id },
            text,
        )?;
        Ok(found.map(|(path, _)| path))
    }

    pub(crate) fn read_index(&self) -> Result<gix::worktree::Index> {
        self.git.index_or_empty().map_err(Error::during("read the index"))
    }
}

/// The names under which the index may have `path`. A sparse index has one entry for a whole
/// directory, with a slash at the end.
fn index_names(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(b'/', path).map(|at| &path[..=at]).chain([path])
}
