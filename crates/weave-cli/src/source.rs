//! A file's history and its versions at some revisions, from git or from the store's originals.
//!
//! Git answers wherever it has the file. Committed and imported histories answer for the rest.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};
use bstr::ByteSlice;
use weave_engine::{CommitId, History, Version};
use weave_git::{CommitHash, FileHistory, Repository};
use weave_store::{Kind, Store};

use crate::originals;
use crate::output::tell;
use crate::project::Project;
use crate::working::UNCOMMITTED;

enum Origin {
    /// With the path of a working file in its first parent.
    Git(FileHistory, Vec<u8>),
    Original(History, Vec<Option<CommitId>>),
}

pub(crate) struct Source<'p> {
    project: &'p Project,
    key: Vec<u8>,
    origin: Origin,
}

impl<'p> Source<'p> {
    /// Loads the history of `path`, which at least one of `revisions` must have.
    pub(crate) fn load(
        project: &'p Project,
        path: &Path,
        revisions: &[impl AsRef<OsStr>],
    ) -> Result<Self> {
        Self::load_key(project, project.key(path)?, revisions)
    }

    /// Like [`Source::load`], for a path from the project's top.
    pub(crate) fn load_key(
        project: &'p Project,
        key: Vec<u8>,
        revisions: &[impl AsRef<OsStr>],
    ) -> Result<Self> {
        let names: Vec<_> =
            revisions.iter().map(|revision| revision.as_ref().as_encoded_bytes()).collect();
        let Some(repository) = project.answering_repository() else {
            return Self::fall_back(project, key, &names, None);
        };
        let refusal = match names
            .iter()
            .map(|name| repository.resolve(name))
            .collect::<Result<Vec<_>, _>>()
        {
            Err(error) => error.into(),
            Ok(commits) => {
                let history = repository.history(&key, &commits, Self::cache(project).as_ref())?;
                let source = Self::from_git(project, key.clone(), history, key.clone());
                if source.ids().iter().any(Option::is_some) {
                    return Ok(source);
                }
                source.why_absent(0)
            }
        };
        Self::fall_back(project, key, &names, Some(refusal))
    }

    /// The store in which histories from git are kept, if it can be used.
    pub(crate) fn cache(project: &Project) -> Option<Store> {
        let store = (!project.globals().no_store).then(|| project.store())?;
        store
            .map_err(|error| tell(format_args!("warning: {error:#}; answering without the store")))
            .ok()
    }

    pub(crate) fn from_git(
        project: &'p Project,
        key: Vec<u8>,
        history: FileHistory,
        previous_path: Vec<u8>,
    ) -> Self {
        history.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
        Self { project, key, origin: Origin::Git(history, previous_path) }
    }

    /// The committed or imported history under `key`. If there is none, the error is git's `refusal`.
    pub(crate) fn fall_back(
        project: &'p Project,
        key: Vec<u8>,
        names: &[&[u8]],
        refusal: Option<Error>,
    ) -> Result<Self> {
        // For a file that git tracks, git's names never mean anything else.
        let is_gits = |repository: &Repository| {
            let mut names = names.iter();
            names.any(|name| {
                name.starts_with(b"HEAD")
                    || name.starts_with(b"@")
                    || repository.resolve(name).is_ok()
            }) && repository.is_tracked(&key).unwrap_or(false)
        };
        let store = match project.store() {
            Ok(store) => store,
            Err(error) => return Err(refusal.unwrap_or(error)),
        };
        let only_git_can_answer = || {
            originals::name(project, &store, &key).is_none()
                || project.repository().is_some_and(is_gits)
        };
        let refusal = match refusal {
            Some(refusal) if only_git_can_answer() => return Err(refusal),
            refusal => refusal,
        };
        let Some((_, history)) =
            store.load(Kind::Original, &originals::locate(project, &store, &key)?)?
        else {
            return Err(refusal.unwrap_or_else(|| {
                anyhow!(
                    "the store has no history of {:?}; `weave commit` starts one",
                    key.as_bstr()
                )
            }));
        };
        let ids = names.iter().map(|name| Ok(Some(weave_store::resolve(&history, name)?.id())));
        let ids = ids
            .collect::<Result<_>>()
            .with_context(|| format!("in the history of {:?}", key.as_bstr()))?;
        Ok(Self { project, key, origin: Origin::Original(history, ids) })
    }

    /// The file's path from the project's top.
    pub(crate) fn key(&self) -> &[u8] {
        &self.key
    }

    pub(crate) fn project(&self) -> &'p Project {
        self.project
    }

    /// The repository, the history and the commits, if the file comes from git.
    pub(crate) fn git(&self) -> Option<(&'p Repository, &FileHistory, &[CommitHash])> {
        match &self.origin {
            Origin::Git(history, _) => {
                Some((self.project.repository()?, history, history.commits()))
            }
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

    /// The version of the revision at `index`, which must have the file.
    pub(crate) fn version(&self, index: usize) -> Result<Version<'_>> {
        Ok(self.history().version(self.ids()[index].ok_or_else(|| self.why_absent(index))?)?)
    }

    pub(crate) fn why_absent(&self, index: usize) -> anyhow::Error {
        match self
            .git()
            .and_then(|(repository, _, commits)| Some((repository, *commits.get(index)?)))
        {
            Some((repository, commit)) => repository.why_absent(&self.key, commit).into(),
            None => anyhow!("no such path {:?}", self.key.as_bstr()),
        }
    }

    /// The id of the commit that `revision` names, which need not have changed the file.
    pub(crate) fn commit_id(&self, revision: &[u8]) -> Result<CommitId> {
        match self.git() {
            Some((repository, ..)) => {
                Ok(CommitId::from_hash(repository.resolve(revision)?.as_bytes()))
            }
            None => Ok(weave_store::resolve(self.history(), revision)?.id()),
        }
    }

    /// The digits that git would shorten the ids of `versions` to.
    pub(crate) fn abbrev<'h>(&self, versions: impl Iterator<Item = Version<'h>>) -> usize {
        let mut is_shown = vec![false; self.history().len()];
        versions.for_each(|version| is_shown[version.index()] = true);
        let distinct = self.history().versions().filter(|version| is_shown[version.index()]);
        let hashes = distinct.filter_map(|version| CommitHash::from_bytes(version.commit().hash));
        self.git().map_or(7, |(repository, ..)| repository.abbreviation_len(hashes))
    }

    /// What printers ask about people and renames.
    pub(crate) fn lookup(&self) -> impl weave_render::Lookup {
        Lookup { source: self, mailmap: self.git().map(|(repository, ..)| repository.mailmap()) }
    }
}

struct Lookup<'s> {
    source: &'s Source<'s>,
    mailmap: Option<weave_git::Mailmap>,
}

impl weave_render::Lookup for Lookup<'_> {
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        self.mailmap.as_ref().map_or((name, email), |mailmap| mailmap.resolve(name, email))
    }

    fn previous_path<'a>(&'a self, version: Version<'a>) -> &'a [u8] {
        match &self.source.origin {
            Origin::Git(_, path) if version.id() == UNCOMMITTED => path,
            Origin::Git(history, _) => history.previous_path(version),
            Origin::Original(..) => self.source.key(),
        }
    }
}
