//! The earlier lives of a path: the files that had it, before the one that has it now was added.

use rapidhash::RapidHashSet;
use weave_engine::{CommitId, Version};
use weave_git::{CommitHash, Repository, Vacancy};

use crate::file::Loaded;
use crate::{Error, Project, ProjectFile, Result, Warning};

/// The earlier lives of a file's path, and of the paths that it or they were renamed from.
#[derive(Debug, Default)]
pub(crate) struct EarlierLives<'p> {
    /// One for each of those paths.
    pub(crate) files: Vec<ProjectFile<'p>>,
    /// Each life, the later first: a position in `files`, and an empty version there that stands for
    /// the commit that deleted the file or renamed it away.
    pub(crate) ends: Vec<(usize, CommitId)>,
}

/// Names a version in whichever history holds it. Lives share versions if one branch went on with
/// the file that another deleted.
pub(crate) fn place(version: Version<'_>) -> (&[u8], &[u8]) {
    (version.commit().hash, version.commit().path)
}

impl Project {
    /// The lives of a path that none of `revisions` has. If it had none, the error is `refusal`.
    pub(crate) fn deleted_lives(
        &self,
        path: &[u8],
        revisions: &[&[u8]],
        refusal: Error,
    ) -> Result<EarlierLives<'_>> {
        let (git, vacancies) = self.deletions(path, revisions, refusal)?;
        let mut warnings = Vec::new();
        let mut lives = self.load_vacated(git, &vacancies, &mut warnings)?;
        lives.files[0].loaded.warnings = warnings;
        Ok(lives)
    }

    /// The last version at a path that `revision` lacks. If there was none, the error is `refusal`.
    pub(crate) fn last_before_deletion(
        &self,
        path: &[u8],
        revision: &[u8],
        refusal: Error,
    ) -> Result<ProjectFile<'_>> {
        let last = self.deletions(path, &[revision], refusal)?.1.swap_remove(0);
        let mut file = self.load(path, &[last.parents[0].to_string().as_bytes()])?.into_first()?;
        file.loaded.warnings.push(Warning::LinesOfDeleted(last.path, last.commit));
        Ok(file)
    }

    /// At least one vacancy. The answer depends on the revisions, so no memo of it would last.
    fn deletions(
        &self,
        path: &[u8],
        revisions: &[&[u8]],
        refusal: Error,
    ) -> Result<(&Repository, Vec<Vacancy>)> {
        let (Error::Git(weave_git::Error::NoSuchPath { .. }), Some(git)) =
            (&refusal, self.answering_repository())
        else {
            return Err(refusal);
        };
        let starts = revisions.iter().map(|name| Ok((git.resolve(name)?, path)));
        let (vacancies, _) =
            git.vacancies_before(path, &starts.collect::<Result<Vec<_>>>()?, None)?;
        if vacancies.is_empty() { Err(refusal) } else { Ok((git, vacancies)) }
    }

    fn load_vacated(
        &self,
        git: &Repository,
        vacancies: &[Vacancy],
        warnings: &mut Vec<Warning>,
    ) -> Result<EarlierLives<'_>> {
        let (store, mut lives) = (self.cache(warnings), EarlierLives::default());
        for vacancy in vacancies {
            let known = lives.files.iter().position(|file| file.path() == vacancy.path);
            let index = known.unwrap_or(lives.files.len());
            if known.is_none() {
                let of_path = vacancies.iter().filter(|each| each.path == vacancy.path);
                let lasts = Vec::from_iter(of_path.flat_map(|each| each.parents.iter().copied()));
                let history = git.history(&vacancy.path, &lasts, store.as_ref())?;
                let mut loaded =
                    Loaded::from_git(self, &vacancy.path, history, &vacancy.path, Vec::new());
                warnings.append(&mut loaded.warnings);
                lives.files.push(loaded.into_first()?);
            }
            lives.ends.push((index, lives.files[index].loaded.add_end(git, vacancy)?));
        }
        Ok(lives)
    }
}

impl<'p> Loaded<'p> {
    /// Loads the lives before those of `heads`. If they cannot be read, a warning says so.
    pub(crate) fn earlier_lives(&mut self, heads: &[CommitId]) -> EarlierLives<'p> {
        let mut warnings = Vec::new();
        let lives = self.git().map(|(git, _)| self.load_earlier(git, heads, &mut warnings));
        let lives = lives
            .and_then(|it| it.map_err(|error| warnings.push(Warning::NoEarlierLives(error))).ok());
        warnings.into_iter().for_each(|each| crate::many::note(&mut self.warnings, each));
        lives.unwrap_or_default()
    }

    fn load_earlier(
        &self,
        git: &Repository,
        heads: &[CommitId],
        warnings: &mut Vec<Warning>,
    ) -> Result<EarlierLives<'p>> {
        let (store, mut seen) = (self.project.cache(warnings), RapidHashSet::default());
        let versions =
            heads.iter().filter_map(|&id| self.history().get(id)).flat_map(Version::ancestry);
        let roots =
            Vec::from_iter(versions.filter(|it| it.parents().len() == 0 && seen.insert(it.id())));
        let (vacancies, warning) = git.vacancies(&self.path, &roots, store.as_ref())?;
        warnings.extend(warning.map(Warning::Git));

        self.project.load_vacated(git, &vacancies, warnings)
    }

    /// Whether `version` stands for a commit that has no such file.
    pub(crate) fn is_end(&self, version: Version<'_>) -> bool {
        let (commit, hash) = (version.commit(), CommitHash::from_bytes(version.commit().hash));
        let mode = |((git, _), hash): ((&Repository, _), _)| git.mode(commit.path, hash);
        commit.is_repeat && matches!(self.git().zip(hash).map(mode), Some(Ok(None)))
    }

    fn add_end(&mut self, git: &Repository, vacancy: &Vacancy) -> Result<CommitId> {
        let asked = self.git().map_or(&[][..], |(_, commits)| commits).iter().zip(self.ids());
        let is_parent = |(commit, _): &(&CommitHash, _)| vacancy.parents.contains(commit);
        let mut parents = Vec::from_iter(asked.filter(is_parent).filter_map(|(_, &id)| id));
        parents.sort_unstable();
        parents.dedup();
        let commit = git.commit_reader()?.commit(vacancy.commit)?;
        let mut details = commit.details();
        (details.path, details.previous) = (&vacancy.path, vacancy.parents[0].as_bytes());
        // The history may have the same commit under the name that it gave the file.
        details.is_repeat = true;
        if self.history().get(details.id()).is_none() {
            self.history_mut().add_commit(&details, &parents, b"")?;
        }
        Ok(details.id())
    }
}
