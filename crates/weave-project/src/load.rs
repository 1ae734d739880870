//! Which history answers for a path.
//!
//! Git answers wherever it has the file. Committed and imported histories answer for the rest.

use std::path::Path;

use bstr::ByteSlice;
use weave_git::Repository;
use weave_store::Kind;

use crate::error::lossy;
use crate::file::{Loaded, Origin};
use crate::{At, Error, Project, ProjectFile, RequestError, Result};

impl Project {
    /// A version of the file at `path`, with its history.
    ///
    /// The path may lead through symbolic links, and into a submodule. There, a revision of this
    /// repository stands for the commit that it records.
    ///
    /// # Errors
    ///
    /// If there is no such file or revision, or the history cannot be read.
    pub fn file(&self, path: impl AsRef<Path>, at: At<'_>) -> Result<ProjectFile<'_>> {
        self.wherever(path.as_ref(), |found| {
            let revision = at.revision.map(|name| found.revision(name)).transpose()?;
            found.project.own_file(found.path, At { revision: revision.as_deref(), ..at })
        })
    }

    /// Like [`Project::file`], for a path that is taken as it stands.
    pub(crate) fn own_file(&self, path: &Path, at: At<'_>) -> Result<ProjectFile<'_>> {
        match at {
            At { revision: Some(revision), contents: None, .. } => {
                self.load(&self.path_of(path)?, &[revision])?.into_first()
            }
            _ => self.working_file(path, at),
        }
    }

    /// The file that `REV:PATH` names. As in git, `PATH` starts at the top of the project, unless it
    /// starts with `./` or `../`.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`].
    pub fn file_named(&self, name: impl AsRef<[u8]>) -> Result<ProjectFile<'_>> {
        let name = name.as_ref();
        // A Bazaar version name, a date in braces and a path may all hold colons, so each is tried.
        let mut attempts = name.find_iter(":").filter(|&at| at > 0).map(|colon| {
            let (revision, path) = (&name[..colon], &name[colon + 1..]);
            match path.starts_with(b"./") || path.starts_with(b"../") {
                true => self.load(
                    &self.path_of(path.to_path().unwrap_or(&path.to_path_lossy()))?,
                    &[revision],
                ),
                false => self.load(path, &[revision]),
            }
        });
        let malformed = || Error::from(RequestError::NoRevision(lossy(name)));
        let first = attempts.next().ok_or_else(malformed)?;
        first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))?.into_first()
    }

    /// Loads the history of a path from the top, which at least one of `revisions` must have.
    pub(crate) fn load(&self, path: &[u8], revisions: &[&[u8]]) -> Result<Loaded<'_>> {
        let Some(git) = self.answering_repository() else {
            return self.load_original(path, revisions);
        };
        let commits = revisions.iter().map(|name| git.resolve(name));
        let commits = match commits.collect::<Result<Vec<_>, _>>() {
            Ok(commits) => commits,
            Err(error) => return self.load_instead(path, revisions, error.into()),
        };
        let mut warnings = Vec::new();
        let history = git.history(path, &commits, self.cache(&mut warnings).as_ref())?;
        let file = Loaded::from_git(self, path, history, path, warnings);
        if file.exists() {
            Ok(file)
        } else {
            self.load_instead(path, revisions, file.why_absent(0))
        }
    }

    /// The committed or imported history of a file that git cannot answer for. If there is none
    /// that may stand in, the error is git's `refusal`.
    pub(crate) fn load_instead(
        &self,
        path: &[u8],
        revisions: &[&[u8]],
        refusal: Error,
    ) -> Result<Loaded<'_>> {
        let has_name = self.uses_originals()
            && self.store().is_ok_and(|store| self.original_name(&store, path).is_some());
        if !has_name || self.repository().is_some_and(|git| is_for_git(git, path, revisions)) {
            return Err(refusal);
        }
        match self.load_original(path, revisions) {
            Err(Error::NoHistory(_)) => Err(refusal),
            loaded => loaded,
        }
    }

    /// The committed or imported history of a path from the top.
    pub(crate) fn load_original(&self, path: &[u8], revisions: &[&[u8]]) -> Result<Loaded<'_>> {
        let store = self.store()?;
        let stored = store.load(Kind::Original, &self.locate_original(&store, path)?)?;
        let (_, history) = stored.ok_or_else(|| Error::NoHistory(lossy(path)))?;
        let ids = revisions.iter().map(|name| Ok(Some(weave_store::resolve(&history, name)?.id())));
        let ids = ids
            .collect::<Result<_, _>>()
            .map_err(|source| Error::Revision { path: lossy(path), source })?;
        let origin = Origin::Original(history, ids);
        Ok(Loaded { project: self, path: path.to_vec(), origin, warnings: Vec::new() })
    }
}

/// For a file that git tracks, git's names never mean anything else.
fn is_for_git(git: &Repository, path: &[u8], revisions: &[&[u8]]) -> bool {
    let is_gits = |name: &&[u8]| {
        name.starts_with(b"HEAD") || name.starts_with(b"@") || git.resolve(name).is_ok()
    };
    revisions.iter().any(is_gits) && git.is_tracked(path).unwrap_or(false)
}
