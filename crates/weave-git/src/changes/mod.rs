//! The files in which two snapshots differ. No history is read for this.

mod contents;
mod listing;
mod objects;
mod remerge;
mod working;

use gix::ObjectId;
use weave_engine::review::EntryMode;

pub use self::contents::{BinaryRules, Contents};
pub use self::objects::TagDetails;
use crate::error::Result;
use crate::history::rename;
use crate::objects::tree::{Entry, Kind};
use crate::objects::{Data, Reader};
use crate::{CommitHash, Pathspec, Repository, WholeCommit};

/// All the files of a repository, at one moment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Snapshot(Place);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Tree(Option<ObjectId>),
    Index,
    WorkTree,
}

impl Snapshot {
    /// No files at all, as before the first commit.
    pub const EMPTY: Self = Self(Place::Tree(None));
    /// What is staged.
    pub const INDEX: Self = Self(Place::Index);
    /// The tracked files, as `git add` would store them.
    pub const WORK_TREE: Self = Self(Place::WorkTree);
}

impl WholeCommit {
    /// Its files.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(Place::Tree(Some(ObjectId::from_bytes_or_panic(self.tree()))))
    }
}

/// A file, a link or a submodule of a [`Snapshot`].
#[derive(Debug, Clone)]
pub struct TreeFile {
    path: Vec<u8>,
    mode: EntryMode,
    id: ObjectId,
    /// What no object holds: a working file, or the state of a submodule with changes.
    content: Option<Data>,
}

impl TreeFile {
    fn new(path: &[u8], mode: EntryMode, id: ObjectId) -> Self {
        Self { path: path.to_vec(), mode, id, content: None }
    }

    /// Its path from the top.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// What kind of file it is.
    pub fn mode(&self) -> EntryMode {
        self.mode
    }

    /// The binary id of its blob, or of a submodule's commit.
    pub fn id(&self) -> &[u8] {
        self.id.as_bytes()
    }

    /// Whether `other` has the same content, whatever its path and mode.
    pub fn has_content_of(&self, other: &Self) -> bool {
        self.id == other.id && (self.mode != EntryMode::Submodule || self.content == other.content)
    }

    fn entry(&self) -> Entry {
        let kind = match self.mode {
            EntryMode::Link => Kind::Link,
            EntryMode::Submodule => Kind::Submodule,
            _ => Kind::File,
        };
        Entry { kind, id: self.id }
    }
}

/// One file, as two snapshots have it. At least one of them does.
#[derive(Debug, Clone, Default)]
pub struct TreeChange {
    /// The file before.
    pub old: Option<TreeFile>,
    /// The file after.
    pub new: Option<TreeFile>,
    /// If it was renamed, how alike the two are, in percent.
    pub similarity: Option<u8>,
    /// If the index is a side and has a conflict here: our file and theirs, where they exist.
    pub conflict: Option<[Option<TreeFile>; 2]>,
}

impl TreeChange {
    /// The file's last path.
    pub fn path(&self) -> &[u8] {
        self.files().last().map_or(&[], TreeFile::path)
    }

    /// The sides of a conflict, the old file and the new, as far as there are any.
    pub fn files(&self) -> impl Iterator<Item = &TreeFile> {
        self.conflict.iter().flatten().chain([&self.old, &self.new]).flatten()
    }
}

#[doc(hidden)]
impl Repository {
    /// The files that differ between two snapshots, in order of path.
    ///
    /// # Errors
    ///
    /// If a tree, the index or a working file cannot be read.
    pub fn changes(
        &self,
        old: Snapshot,
        new: Snapshot,
        mut pathspec: Option<&mut Pathspec<'_>>,
    ) -> Result<Vec<TreeChange>> {
        let mut is_wanted = |path: &[u8]| pathspec.as_mut().is_none_or(|it| it.matches(path));
        self.fetching(
            |_| Ok(()),
            |git| match (old.0, new.0) {
                (Place::Tree(old), Place::Tree(new)) => {
                    listing::between_trees(&mut Reader::new(&git.objects), old, new, &mut is_wanted)
                }
                (old, new) => listing::between_listings(git, old, new, &mut is_wanted),
            },
        )
    }

    /// Joins each added file to the deleted one that it was renamed from, if any was.
    ///
    /// # Errors
    ///
    /// If a blob cannot be read.
    pub fn with_renames(&self, mut changes: Vec<TreeChange>) -> Result<Vec<TreeChange>> {
        let lone = |side: fn(&TreeChange) -> [&Option<TreeFile>; 2]| -> (Vec<_>, Vec<_>) {
            let settled = changes.iter().enumerate().filter(|(_, it)| it.conflict.is_none());
            let lone = settled.filter_map(|(at, change)| match side(change) {
                [Some(file), None] => {
                    let (path, content) = (&file.path[..], file.content.as_ref());
                    Some((at, rename::Unpaired { path, entry: file.entry(), content }))
                }
                _ => None,
            });
            lone.unzip()
        };
        let (deleted_at, deleted) = lone(|change| [&change.old, &change.new]);
        let (added_at, added) = lone(|change| [&change.new, &change.old]);
        if deleted.is_empty() || added.is_empty() {
            return Ok(changes);
        }
        let pairs = self.fetching(
            |git| git.fetch_missing(blobs_of(changes.iter().flat_map(TreeChange::files))).map(drop),
            |git| rename::pair(&mut git.contents().0, &deleted, &added),
        )?;
        for (from, to, similarity) in pairs {
            changes[added_at[to]].old = changes[deleted_at[from]].old.take();
            changes[added_at[to]].similarity = Some(similarity);
        }
        changes.retain(|change| change.files().next().is_some());
        Ok(changes)
    }

    /// Like [`Repository::pathspec`] for `HEAD`, also before the first commit.
    ///
    /// # Errors
    ///
    /// As for [`Repository::pathspec`].
    pub fn pathspec_at_head(&self, specs: &[&[u8]]) -> Result<Pathspec<'_>> {
        self.pathspec(specs, self.head()?.unwrap_or(CommitHash(self.git.object_hash().null())))
    }

    /// The tree of a commit.
    ///
    /// # Errors
    ///
    /// If the commit cannot be read.
    pub fn snapshot_of(&self, commit: CommitHash) -> Result<Snapshot> {
        let top = Self::entry(&mut Reader::new(&self.objects), commit, b"")?;
        Ok(Snapshot(Place::Tree(top.map(|top| top.id))))
    }
}

/// The objects that hold the content of `files`.
fn blobs_of<'f>(files: impl Iterator<Item = &'f TreeFile>) -> impl Iterator<Item = ObjectId> {
    let stored = files.filter(|file| file.content.is_none() && file.mode != EntryMode::Submodule);
    stored.map(|file| file.id).filter(|id| !id.is_empty_blob())
}
