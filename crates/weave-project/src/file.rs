//! A file's history, with its versions at the revisions that were asked about.

use std::borrow::Cow;
use std::fmt;
use std::sync::Mutex;

use weave_engine::{CommitId, History, Version};
use weave_git::{CommitHash, CommitReader, FileHistory, Mailmap, Repository};
use weave_render::Lookup;

use crate::error::lossy;
use crate::export::from_summary_on;
use crate::follow::Copies;
use crate::{Error, Project, Result, Warning};

/// The id of the working version. Output shows it as zeros, which a weave reserves.
pub(crate) const UNCOMMITTED: CommitId = CommitId::new(u64::MAX);

/// Where a history came from.
pub(crate) enum Origin {
    /// With the path of a working file in its first parent.
    Git(FileHistory, Vec<u8>),
    /// With the version of each revision.
    Original(History, Vec<Option<CommitId>>),
}

/// A history, and its versions at any number of revisions, which may lack the file.
pub(crate) struct Loaded<'p> {
    pub(crate) project: &'p Project,
    /// From the project's top.
    pub(crate) path: Vec<u8>,
    pub(crate) origin: Origin,
    pub(crate) warnings: Vec<Warning>,
}

impl<'p> Loaded<'p> {
    pub(crate) fn from_git(
        project: &'p Project,
        path: &[u8],
        mut history: FileHistory,
        previous_path: &[u8],
        mut warnings: Vec<Warning>,
    ) -> Self {
        warnings.extend(history.take_warnings().into_iter().map(Warning::Git));
        let origin = Origin::Git(history, previous_path.to_vec());
        Self { project, path: path.to_vec(), origin, warnings }
    }

    /// The repository and the commits that were asked about, if the file comes from git.
    pub(crate) fn git(&self) -> Option<(&'p Repository, &[CommitHash])> {
        match &self.origin {
            Origin::Git(history, _) => Some((self.project.repository()?, history.commits())),
            Origin::Original(..) => None,
        }
    }

    pub(crate) fn history(&self) -> &History {
        match &self.origin {
            Origin::Git(history, _) => history.history(),
            Origin::Original(history, _) => history,
        }
    }

    pub(crate) fn history_mut(&mut self) -> &mut History {
        match &mut self.origin {
            Origin::Git(history, _) => history.history_mut(),
            Origin::Original(history, _) => history,
        }
    }

    /// For each revision, its version of the file, if it has the file.
    pub(crate) fn ids(&self) -> &[Option<CommitId>] {
        match &self.origin {
            Origin::Git(history, _) => history.versions(),
            Origin::Original(_, ids) => ids,
        }
    }

    /// Whether any of the revisions has the file.
    pub(crate) fn exists(&self) -> bool {
        self.ids().iter().any(Option::is_some)
    }

    /// The version of the revision at `index`, which must have the file.
    pub(crate) fn version(&self, index: usize) -> Result<Version<'_>> {
        let id = self.ids().get(index).copied().flatten();
        Ok(self.history().version(id.ok_or_else(|| self.why_absent(index))?)?)
    }

    pub(crate) fn why_absent(&self, index: usize) -> Error {
        match self.git().and_then(|(git, commits)| Some((git, *commits.get(index)?))) {
            Some((git, commit)) => git.why_absent(&self.path, commit).into(),
            None => Error::NoSuchPath(lossy(&self.path)),
        }
    }

    /// The file's path in the commits that were asked about. A staged rename makes that another.
    pub(crate) fn path_in_commits(&self) -> &[u8] {
        match &self.origin {
            Origin::Git(_, path) => path,
            Origin::Original(..) => &self.path,
        }
    }

    /// The file's path in the version's previous commit.
    pub(crate) fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        match &self.origin {
            Origin::Git(_, path) if version.id() == UNCOMMITTED => path,
            Origin::Git(history, _) => history.previous_path(version),
            Origin::Original(..) => {
                let of_parent = version.parents().next().map(|parent| parent.commit().path);
                of_parent.filter(|path| !path.is_empty()).unwrap_or(&self.path)
            }
        }
    }

    /// The id of the commit that `revision` names, which need not have changed the file.
    pub(crate) fn commit_id(&self, revision: &[u8]) -> Result<CommitId> {
        match self.git() {
            Some((git, _)) => Ok(CommitId::from_hash(git.resolve(revision)?.as_bytes())),
            None => Ok(weave_store::resolve(self.history(), revision)?.id()),
        }
    }

    /// The file as the first revision has it.
    pub(crate) fn into_first(self) -> Result<ProjectFile<'p>> {
        Ok(ProjectFile { head: self.version(0)?.id(), loaded: self })
    }
}

/// One version of a file, and the history behind it.
pub struct ProjectFile<'p> {
    pub(crate) loaded: Loaded<'p>,
    /// The history has this version.
    pub(crate) head: CommitId,
}

impl ProjectFile<'_> {
    /// The file's path from the top of the project.
    pub fn path(&self) -> &[u8] {
        &self.loaded.path
    }

    /// The version that was asked about. Its history may hold others than its ancestors.
    pub fn version(&self) -> Version<'_> {
        self.loaded.history().get(self.head).expect("the head was checked when it was loaded")
    }

    /// Whether `version` is the working file, or contents in its place, and so no commit.
    pub fn is_uncommitted(&self, version: Version<'_>) -> bool {
        version.id() == UNCOMMITTED
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.loaded.warnings
    }

    /// The digits to which git would shorten the ids of `versions`.
    pub fn abbreviation_len<'h>(&self, versions: impl IntoIterator<Item = Version<'h>>) -> usize {
        let Some((git, _)) = self.loaded.git() else { return 7 };
        let own = self.loaded.history();
        let mut is_seen = vec![false; own.len()];
        let distinct = versions.into_iter().filter(|version| {
            !std::ptr::eq(version.history(), own)
                || !std::mem::replace(&mut is_seen[version.index()], true)
        });
        git.abbreviation_len(distinct.filter_map(|each| CommitHash::from_bytes(each.commit().hash)))
    }

    /// What printers ask about people and renames. This reads the mailmap.
    pub fn lookup(&self) -> impl Lookup + '_ {
        self.lookup_with(None)
    }

    pub(crate) fn lookup_with<'f>(&'f self, copies: Option<&'f Copies>) -> impl Lookup + 'f {
        let mailmap = self.loaded.git().map(|(git, _)| git.mailmap());
        FileLookup { file: &self.loaded, copies, mailmap, reader: Mutex::new(None) }
    }
}

impl fmt::Debug for ProjectFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ProjectFile");
        fields.field("path", &lossy(self.path())).field("version", &self.head);
        fields.finish_non_exhaustive()
    }
}

struct FileLookup<'f> {
    file: &'f Loaded<'f>,
    copies: Option<&'f Copies>,
    mailmap: Option<Mailmap>,
    /// Made when the first whole message is asked for.
    reader: Mutex<Option<Box<CommitReader<'f>>>>,
}

impl Lookup for FileLookup<'_> {
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        self.mailmap.as_ref().map_or((name, email), |mailmap| mailmap.resolve(name, email))
    }

    fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        let of_copy = self.copies.and_then(|copies| copies.previous_path(version));
        of_copy.unwrap_or_else(|| self.file.previous_path(version))
    }

    /// A commit that git has lost since it was stored still has its summary.
    fn message<'a>(&'a self, version: Version<'a>) -> Cow<'a, [u8]> {
        let whole = || {
            let hash = CommitHash::from_bytes(version.commit().hash)?;
            let mut reader = self.reader.lock().ok()?;
            if reader.is_none() {
                *reader = Some(Box::new(self.file.git()?.0.commit_reader().ok()?));
            }
            let commit = reader.as_mut()?.commit(hash).ok()?;
            Some(from_summary_on(commit.details().message).trim_ascii_end().to_vec())
        };
        whole().map_or(version.commit().message.into(), Cow::Owned)
    }
}
