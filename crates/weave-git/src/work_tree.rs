//! What is not committed yet: the user's paths, working files and the index.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::config::tree::Core;
use gix::objs::Kind as ObjectKind;

use crate::error::{Error, Result, lossy};
use crate::objects::{Data, Reader};
use crate::tree::{self, Entry, Kind};
use crate::{CommitHash, Repository, rename};

impl Repository {
    /// The repository path for a path that is absolute, or relative to the directory given to
    /// [`Repository::discover`]. The file need not exist.
    ///
    /// Outside a working tree, a relative path starts at the top of the repository.
    pub fn path_of(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        let path = path.as_ref();
        let relative = match self.work_tree() {
            Some(top) if path.is_absolute() => below(top, path),
            Some(top) if self.is_in_work_tree(top) => below(top, &self.current_dir.join(path)),
            _ => normalize(path).filter(|path| !path.has_root()),
        };
        let relative = relative.ok_or_else(|| Error::OutsideRepository(path.to_owned()))?;
        // On macOS a directory listing can spell an accented letter otherwise than git does.
        let relative = match self.config_bool("core.precomposeUnicode") {
            Some(true) => gix::utils::str::precompose_path(relative.into()).into_owned(),
            _ => relative,
        };
        let names: Vec<_> = relative.iter().map(|name| name.as_encoded_bytes()).collect();
        Ok(names.join(&b'/'))
    }

    fn is_in_work_tree(&self, top: &Path) -> bool {
        self.current_dir.strip_prefix(top).is_ok_and(|prefix| !prefix.starts_with(".git"))
    }

    /// Where the working tree has the file at a repository path, unless the repository is bare.
    pub fn work_file(&self, path: &[u8]) -> Option<PathBuf> {
        Some(self.work_tree()?.join(path.to_path().ok()?))
    }

    /// The parents that the next commit would have: `HEAD`, unless the branch has no commits yet,
    /// and during a merge each of `MERGE_HEAD`.
    pub fn working_parents(&self) -> Result<Vec<CommitHash>> {
        let merging = match fs::read(self.git.git_dir().join("MERGE_HEAD")) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(Error::during("read MERGE_HEAD"))?,
        };
        let merging = merging.lines().filter(|line| !line.is_empty()).map(|hex| self.resolve(hex));
        self.head()?.map(Ok).into_iter().chain(merging).collect()
    }

    /// Converts a working file's bytes to what `git add` would store: by `core.autocrlf` and the
    /// `text`, `eol`, `ident`, `working-tree-encoding` and `filter` attributes.
    ///
    /// This reads the index, and runs the path's clean filter if one is configured.
    pub fn clean(&self, path: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
        let action = format!("convert {:?} as git would", lossy(path));
        let file = path.to_path().map_err(Error::during(&action))?;
        // Nothing is being stored, so a conversion that cannot be undone is no reason to refuse.
        let mut git = self.git.clone();
        let mut config = git.config_snapshot_mut();
        config.set_value(&Core::SAFE_CRLF, "false").map_err(Error::during(&action))?;
        let git = config.commit().map_err(Error::during(&action))?;
        let (mut filters, index) = git.filter_pipeline(None).map_err(Error::during(&action))?;
        let mut output =
            filters.convert_to_git(bytes, file, &index).map_err(Error::during(&action))?;
        let mut cleaned = Vec::with_capacity(bytes.len());
        output.read_to_end(&mut cleaned).map_err(Error::during(&action))?;
        Ok(cleaned)
    }

    /// Whether the index has the path, at any stage.
    pub fn is_in_index(&self, path: &[u8]) -> Result<bool> {
        Ok(self.read_index()?.entry_range(path.as_bstr()).is_some())
    }

    /// For a file with the content `text` that `parent` does not have at `path`: the path that it
    /// had there, if it was renamed from a file that is no longer in the index.
    pub fn staged_rename(
        &self,
        path: &[u8],
        text: &[u8],
        parent: CommitHash,
    ) -> Result<Option<Vec<u8>>> {
        let index = self.read_index()?;
        // A sparse index has one entry for a whole directory, with a slash at the end.
        let is_staged = |path: &[u8]| {
            let mut ends = memchr::memchr_iter(b'/', path).map(|at| at + 1).chain([path.len()]);
            ends.any(|end| index.entry_range(path[..end].as_bstr()).is_some())
        };
        let mut reader = Reader::new(&self.objects);
        let top = Self::entry(&mut reader, parent, b"")?.map(|top| top.id);
        let mut deleted = Vec::new();
        tree::diff(&mut reader, top, None, |path, entry, _| {
            deleted.extend(entry.filter(|_| !is_staged(path)).map(|entry| (path.to_vec(), entry)));
        })?;
        let is_link = self.work_file(path).is_some_and(|file| file.is_symlink());
        let kind = if is_link { Kind::Link } else { Kind::File };
        let id: ObjectId =
            gix::objs::compute_hash(self.objects.hash_kind(), ObjectKind::Blob, text)
                .map_err(Error::during("hash the working file"))?;
        let text = |_: &mut Reader| Ok(Data::new(text.to_vec()));
        Ok(rename::find(&mut reader, deleted, path, Entry { kind, id }, text)?
            .map(|(path, _)| path))
    }

    fn read_index(&self) -> Result<gix::worktree::Index> {
        self.git.index_or_empty().map_err(Error::during("read the index"))
    }
}

/// The part of an absolute `path` below `top`. The way to `top` may lead through symbolic links.
fn below(top: &Path, path: &Path) -> Option<PathBuf> {
    let path = normalize(path)?;
    let is_top = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == top);
    let top = if path.starts_with(top) { top } else { path.ancestors().filter(is_top).last()? };
    path.strip_prefix(top).ok().map(Path::to_owned)
}

/// Resolves `.` and `..` without looking at the disk, unless that leads above the start.
fn normalize(path: &Path) -> Option<PathBuf> {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => normal.pop().then_some(())?,
            other => normal.push(other),
        }
    }
    Some(normal)
}
