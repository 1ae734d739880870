//! Finding and opening a repository, as git's options and environment say.

use std::path::{Path, PathBuf};

use gix::ThreadSafeRepository;
use gix::discover::upwards;

use crate::Repository;
use crate::error::{Error, Result};
use crate::repository::refs_elsewhere;
use crate::settings::{environment, installation};

/// The variable with which git keeps the refs outside the git directory.
const REFS: &str = "GIT_REFERENCE_BACKEND";

/// What git takes before a command, as in `git -c core.abbrev=9 --git-dir=… blame`.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct GitOptions {
    git_dir: Option<PathBuf>,
    work_tree: Option<PathBuf>,
    pub(crate) settings: Vec<Vec<u8>>,
    pub(crate) no_lazy_fetch: bool,
}

impl GitOptions {
    /// No options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens this git directory, and searches for none (`--git-dir`).
    pub fn git_dir(self, dir: impl Into<PathBuf>) -> Self {
        Self { git_dir: Some(dir.into()), ..self }
    }

    /// Takes this directory for the top of the working tree (`--work-tree`).
    pub fn work_tree(self, dir: impl Into<PathBuf>) -> Self {
        Self { work_tree: Some(dir.into()), ..self }
    }

    /// Overrides a setting with `name=value`, or with `name` alone for true (`-c`).
    pub fn setting(mut self, setting: impl Into<Vec<u8>>) -> Self {
        self.settings.push(setting.into());
        self
    }

    /// Whether git may be run to fetch the objects that a partial clone lacks. That is the default,
    /// unless `GIT_NO_LAZY_FETCH` is set.
    pub fn lazy_fetch(self, lazy_fetch: bool) -> Self {
        Self { no_lazy_fetch: !lazy_fetch, ..self }
    }

    /// Like [`Repository::discover`]. These options go before the environment, and their relative
    /// paths start at `dir`.
    ///
    /// # Errors
    ///
    /// As for [`Repository::discover`].
    pub fn discover(&self, dir: impl AsRef<Path>) -> Result<Repository> {
        let current_dir = canonical(dir.as_ref())?;
        let named = |option: &Option<PathBuf>, variable| {
            Some(current_dir.join(option.clone().or_else(|| environment::path(variable))?))
        };
        let options = Self {
            git_dir: named(&self.git_dir, "GIT_DIR"),
            work_tree: named(&self.work_tree, "GIT_WORK_TREE"),
            settings: [environment::settings(), self.settings.clone()].concat(),
            ..*self
        };
        let mut git = options.find(&current_dir, true);
        if let Some(common_dir) = named(&None, "GIT_COMMON_DIR") {
            git = options.with_common_dir(git, &canonical(&common_dir)?);
        }
        let git = git?.to_thread_local();
        let top = git.workdir().unwrap_or(git.git_dir());
        if options.git_dir.is_none() && top != current_dir && environment::is_ceiling(top) {
            return Err(Error::NotARepository(current_dir));
        }
        if let Some(storage) = environment::path(REFS).map(PathBuf::into_os_string) {
            return Err(refs_elsewhere(REFS, storage.as_encoded_bytes()));
        }
        let index = environment::path("GIT_INDEX_FILE");
        options.finish(git, current_dir, environment::object_directories(), index)
    }

    /// Like [`Repository::open`], which reads no variable that chooses a repository.
    ///
    /// # Errors
    ///
    /// As for [`Repository::discover`].
    pub fn open(&self, dir: impl AsRef<Path>) -> Result<Repository> {
        let current_dir = canonical(dir.as_ref())?;
        let from_dir = |path: &Option<PathBuf>| path.as_ref().map(|path| current_dir.join(path));
        let (git_dir, work_tree) = (from_dir(&self.git_dir), from_dir(&self.work_tree));
        let settings = [environment::settings(), self.settings.clone()].concat();
        let options = Self { git_dir, work_tree, settings, ..*self };
        let git = options.find(&current_dir, false)?.to_thread_local();
        options.finish(git, current_dir, Vec::new(), None)
    }

    /// The options that hold for a submodule too.
    pub(crate) fn for_submodule(&self) -> Self {
        Self { git_dir: None, work_tree: None, ..self.clone() }
    }

    fn find(&self, dir: &Path, reads_environment: bool) -> Result<ThreadSafeRepository> {
        let configure = |options: gix::open::Options, trust| {
            let permissions = gix::open::Permissions::default_for_level(trust);
            // Such a copy still reads the variables that name settings, but none that names a
            // working tree or an index.
            let options: gix::open::Options = match reads_environment {
                true => options,
                false => options.clone_without_trust().with_trust(trust),
            };
            with_system_config(options)
                .permissions(permissions)
                .cli_overrides(self.settings.clone())
        };
        let upwards = upwards::Options { match_ceiling_dir_or_error: false, ..Default::default() };
        let found = match &self.git_dir {
            Some(git_dir) => return open_exactly(git_dir, configure),
            None if reads_environment => {
                ThreadSafeRepository::discover_with_environment_overrides_opts(
                    dir, upwards, configure,
                )
            }
            None => ThreadSafeRepository::discover_opts(dir, upwards, configure),
        };
        found.map_err(|error| match is_not_a_repository(&error) {
            true => Error::NotARepository(dir.to_owned()),
            false => Error::during("open the repository")(error),
        })
    }

    /// Takes objects and settings from `common_dir`. The refs and the index stay where they are.
    fn with_common_dir(
        &self,
        own: Result<ThreadSafeRepository>,
        common_dir: &Path,
    ) -> Result<ThreadSafeRepository> {
        let (own, git_dir) = match (own, &self.git_dir) {
            (Ok(own), _) => {
                if canonical(own.to_thread_local().common_dir())? == common_dir {
                    return Ok(own);
                }
                let git_dir = own.git_dir().to_owned();
                (Some(own), git_dir)
            }
            // Without objects of its own, it did not look like a git directory.
            (Err(_), Some(git_dir)) if git_dir.join("HEAD").is_file() => (None, git_dir.clone()),
            (Err(error), _) => return Err(error),
        };
        let index = environment::path("GIT_INDEX_FILE").unwrap_or_else(|| git_dir.join("index"));
        let index = [b"gitoxide.core.indexFile=", index.as_os_str().as_encoded_bytes()].concat();
        let mut git = open_exactly(common_dir, |options, _| {
            with_system_config(options).cli_overrides(self.settings.iter().cloned().chain([index]))
        })?;
        git.common_dir = Some(common_dir.to_owned());
        match own {
            Some(own) => (git.refs, git.work_tree) = (own.refs, own.work_tree),
            None => git.refs = gix::RefStore::at(git_dir, git.objects.object_hash()),
        }
        Ok(git)
    }

    fn finish(
        self,
        mut git: gix::Repository,
        current_dir: PathBuf,
        more_objects: Vec<PathBuf>,
        index: Option<PathBuf>,
    ) -> Result<Repository> {
        // With a git directory alone, git takes the current directory for the top of the working tree.
        let is_implied = self.git_dir.is_some()
            && git.config_snapshot().string("core.worktree").is_none()
            && (git.workdir().is_some() || !git.is_bare());
        if let Some(top) = self.work_tree.as_ref().or(is_implied.then_some(&current_dir)) {
            git.set_workdir(top.clone()).map_err(Error::during("open the working tree"))?;
        }
        // Git has moved to the top of the working tree by the time that it opens these.
        let top = git.workdir().and_then(|top| top.canonicalize().ok());
        let base = top.as_ref().filter(|top| current_dir.starts_with(top)).unwrap_or(&current_dir);
        let more_objects = more_objects.iter().map(|dir| base.join(dir)).collect();
        if let Some(index) = index.map(|file| base.join(file)).filter(|at| *at != git.index_path())
        {
            git = with_index(&git, &index)?;
        }
        Repository::new(git, current_dir, more_objects, self)
    }
}

/// The same repository with another index, which `gix` takes only while it opens one.
fn with_index(git: &gix::Repository, index: &Path) -> Result<gix::Repository> {
    let action = format!("open the index {}", index.display());
    let setting = [b"gitoxide.core.indexFile=", index.as_os_str().as_encoded_bytes()].concat();
    let options = git.open_options().clone_without_trust().with_trust(git.git_dir_trust());
    let options = options.config_overrides([setting]).open_path_as_is(true);
    let mut again = options.open(git.git_dir()).map_err(Error::during(&action))?;
    again.set_workdir(git.workdir().map(Path::to_owned)).map_err(Error::during(&action))?;
    Ok(again)
}

pub(crate) fn with_system_config(options: gix::open::Options) -> gix::open::Options {
    installation::system_config().into_iter().fold(options, gix::open::Options::system_config_path)
}

fn open_exactly(
    git_dir: &Path,
    configure: impl FnOnce(gix::open::Options, gix::sec::Trust) -> gix::open::Options,
) -> Result<ThreadSafeRepository> {
    let action = format!("open the repository {}", git_dir.display());
    let trust = gix::sec::Trust::from_path_ownership(git_dir).map_err(Error::during(&action))?;
    let options = configure(gix::open::Options::default_for_level(trust), trust);
    ThreadSafeRepository::open_opts(git_dir, options.open_path_as_is(true))
        .map_err(Error::during(&action))
}

pub(crate) fn canonical(dir: &Path) -> Result<PathBuf> {
    dir.canonicalize().map_err(Error::during(format_args!("open {}", dir.display())))
}

fn is_not_a_repository(error: &gix::Error) -> bool {
    use upwards::Error::{NoGitRepository, NoGitRepositoryWithinCeiling, NoGitRepositoryWithinFs};
    matches!(
        error.downcast_any_ref(),
        Some(
            NoGitRepository { .. }
                | NoGitRepositoryWithinCeiling { .. }
                | NoGitRepositoryWithinFs { .. }
        )
    )
}
