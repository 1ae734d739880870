//! Where questions are asked: in a git repository, or beside a store that stands alone.

use std::fmt;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use thread_local::ThreadLocal;
use weave_engine::Algorithm;
use weave_git::{GitOptions, Repository};
use weave_store::Store;

use crate::elsewhere::Submodules;
use crate::follow::CommitCache;
use crate::places::Surpluses;
use crate::{Error, Result, Warning};

/// How to open a [`Project`].
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ProjectOptions {
    store_dir: Option<PathBuf>,
    no_store: bool,
    prefer_originals: bool,
    no_originals: bool,
    git_environment: bool,
    git: GitOptions,
}

impl ProjectOptions {
    /// The options of [`Project::open`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps histories in `dir`, in place of `weave/` in the git directory or the nearest `.weave/`.
    pub fn store_dir(self, dir: impl Into<PathBuf>) -> Self {
        Self { store_dir: Some(dir.into()), ..self }
    }

    /// Whether histories from git are read from the store and written to it. That is the default.
    pub fn use_store(self, use_store: bool) -> Self {
        Self { no_store: !use_store, ..self }
    }

    /// Whether a file's committed or imported history answers even if git has the file too.
    pub fn prefer_originals(self, prefer_originals: bool) -> Self {
        Self { prefer_originals, ..self }
    }

    /// Whether a committed or imported history answers for a file that git lacks. That is the default.
    pub fn use_originals(self, use_originals: bool) -> Self {
        Self { no_originals: !use_originals, ..self }
    }

    /// Sets what git takes before a command: `--git-dir`, `-c` and the like.
    pub fn git_options(self, git: GitOptions) -> Self {
        Self { git, ..self }
    }

    /// Whether `GIT_DIR` and git's other variables choose the repository, as they do for a command.
    /// By default it is the one that the directory is in.
    pub fn git_environment(self, git_environment: bool) -> Self {
        Self { git_environment, ..self }
    }

    /// Opens the project that `dir` is in. Relative paths start at `dir`. Nothing is created.
    ///
    /// # Errors
    ///
    /// If `dir` does not exist, or is in a repository that cannot be read.
    pub fn open(self, dir: impl AsRef<Path>) -> Result<Project> {
        let dir = dir.as_ref();
        let current_dir = path::absolute(dir).map_err(Error::reading(dir))?;
        let found = match self.git_environment {
            true => self.git.discover(&current_dir),
            false => self.git.open(&current_dir),
        };
        let repository = match found {
            Err(weave_git::Error::NotARepository(_)) => None,
            found => Some(found?),
        };
        Ok(Project::new(self, current_dir, repository))
    }
}

/// A git repository or a standalone store, seen from one directory.
///
/// Git's settings are read once, when it is opened. Everything else is read at each call.
pub struct Project {
    options: ProjectOptions,
    pub(crate) current_dir: PathBuf,
    /// A repository cannot be shared, so each thread that asks gets a clone of this one.
    repository: Option<Mutex<Repository>>,
    clones: ThreadLocal<Repository>,
    pub(crate) submodules: Submodules,
    pub(crate) commits: CommitCache,
    pub(crate) surpluses: Surpluses,
    /// See [`Project::cache`].
    cache: OnceLock<Store>,
}

impl fmt::Debug for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Project").field("dir", &self.current_dir).finish_non_exhaustive()
    }
}

impl Project {
    /// Opens the project that `dir` is in. See [`ProjectOptions::open`].
    ///
    /// # Errors
    ///
    /// If `dir` does not exist, or is in a repository that cannot be read.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self> {
        ProjectOptions::new().open(dir)
    }

    fn new(options: ProjectOptions, current_dir: PathBuf, git: Option<Repository>) -> Self {
        let (repository, clones) = (git.map(Mutex::new), ThreadLocal::new());
        Self {
            options,
            current_dir,
            repository,
            clones,
            submodules: Submodules::default(),
            commits: CommitCache::default(),
            surpluses: Surpluses::default(),
            cache: OnceLock::new(),
        }
    }

    /// The project of a submodule. A store that the caller chose knows the outer files only.
    pub(crate) fn of_submodule(&self, git: Repository) -> Self {
        let no_store = self.options.no_store || self.names_store();
        let options = ProjectOptions { no_store, no_originals: true, ..ProjectOptions::new() };
        Self::new(options, self.current_dir.clone(), Some(git))
    }

    /// This project, where `git` shows other histories than the repository has. Nothing that is
    /// derived from them may be stored.
    pub(crate) fn in_view(&self, git: Repository) -> Self {
        let options = ProjectOptions { no_store: true, no_originals: true, ..self.options.clone() };
        Self::new(options, self.current_dir.clone(), Some(git))
    }

    /// This project with its histories from git folded by `algorithm`, unless they are so already.
    pub(crate) fn aligned_by(&self, algorithm: Algorithm) -> Result<Option<Self>> {
        let git = self.repository().filter(|git| git.algorithm().ok() != Some(algorithm));
        let git = git.map(|git| git.with_algorithm(algorithm)).transpose()?;
        Ok(git.map(|git| Self::new(self.options.clone(), self.current_dir.clone(), Some(git))))
    }

    /// The git repository, if there is one.
    pub fn repository(&self) -> Option<&Repository> {
        let shared = self.repository.as_ref()?;
        Some(self.clones.get_or(|| shared.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }

    /// The repository, unless it is to be passed over for a file's own history.
    pub(crate) fn answering_repository(&self) -> Option<&Repository> {
        self.repository().filter(|_| !self.options.prefer_originals)
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.repository().is_some_and(|repository| repository.work_tree().is_none())
    }

    /// The value of one of git's settings, such as `blame.date`.
    pub fn config(&self, key: &str) -> Option<Vec<u8>> {
        self.repository()?.config(key)
    }

    /// One of git's settings, read as a boolean.
    pub fn config_bool(&self, key: &str) -> Option<bool> {
        self.repository()?.config_bool(key)
    }

    /// The store, whose directory need not exist yet. What it writes is as private as the repository.
    ///
    /// # Errors
    ///
    /// If there is no place for one, or it has a newer format.
    pub fn store(&self) -> Result<Store> {
        Ok(Store::open(self.store_dir()?)?.restricted(self.repository_access()))
    }

    /// Creates the store, and says whether it is new. Like `git init`, this starts a new project
    /// also inside the directory of another `.weave`.
    ///
    /// # Errors
    ///
    /// If the store cannot be written.
    pub fn init(&self) -> Result<(Store, bool)> {
        let dir = match self.repository().is_none() && !self.names_store() {
            true => self.current_dir.join(Store::DIR_NAME),
            false => self.store_dir()?,
        };
        let is_new = Store::open(&dir)?.size()? == 0;
        Ok((Store::init(dir)?, is_new))
    }

    pub(crate) fn store_dir(&self) -> Result<PathBuf> {
        match (&self.options.store_dir, self.repository()) {
            (Some(dir), _) => Ok(self.current_dir.join(dir)),
            (None, Some(git)) if git.is_trusted() => Ok(git.common_dir().join("weave")),
            (None, Some(_)) => Err(Error::Untrusted),
            (None, None) => Store::find_dir(&self.current_dir)
                .ok_or_else(|| Error::NoStore(self.current_dir.clone())),
        }
    }

    /// Whether the caller chose the store.
    pub(crate) fn names_store(&self) -> bool {
        self.options.store_dir.is_some()
    }

    pub(crate) fn uses_originals(&self) -> bool {
        !self.options.no_originals
    }

    pub(crate) fn uses_store(&self) -> bool {
        !self.options.no_store
    }

    /// The store in which histories from git are kept, if it can be used.
    pub(crate) fn cache(&self, warnings: &mut Vec<Warning>) -> Option<Store> {
        if let Some(store) = self.cache.get() {
            return Some(store.restricted(self.repository_access()));
        }
        let store = self.uses_store().then(|| self.store())?;
        let store = store.map_err(|error| warnings.push(Warning::NoStore(error))).ok()?;
        Some(self.cache.get_or_init(|| store).clone())
    }
}
