//! Where a command runs: in a git repository, or beside a store that stands alone.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use weave_git::Repository;
use weave_store::Store;

use crate::output::When;

/// The flags that every command takes.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Globals {
    /// Keep histories in DIR [default: weave/ in the git directory, or else the nearest .weave/]
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) store: Option<PathBuf>,
    /// Neither read nor write stored histories of files in git
    #[arg(long, global = true)]
    pub(crate) no_store: bool,
    /// Read a file's committed or imported history, even if git has the file too
    #[arg(long, global = true)]
    pub(crate) original: bool,
    /// When to use colour [default: auto]
    #[arg(long, global = true, value_name = "WHEN", overrides_with = "no_color")]
    color: Option<When>,
    /// The same as --color never
    #[arg(long, global = true)]
    no_color: bool,
    /// Do not start a pager
    #[arg(long, global = true)]
    pub(crate) no_pager: bool,
}

impl Globals {
    pub(crate) fn color(&self) -> Option<When> {
        if self.no_color { Some(When::Never) } else { self.color }
    }
}

pub(crate) struct Project {
    globals: Globals,
    repository: Option<Repository>,
    current_dir: PathBuf,
}

impl Project {
    pub(crate) fn discover(globals: &Globals) -> Result<Self> {
        let current_dir = std::env::current_dir().context("cannot find the current directory")?;
        let repository = match Repository::discover(&current_dir) {
            Err(weave_git::Error::NotARepository(_)) => None,
            found => Some(found?),
        };
        Ok(Self { globals: globals.clone(), repository, current_dir })
    }

    pub(crate) fn globals(&self) -> &Globals {
        &self.globals
    }

    pub(crate) fn repository(&self) -> Option<&Repository> {
        self.repository.as_ref()
    }

    /// The repository, unless the user asked to pass it over for a file's own history.
    pub(crate) fn answering_repository(&self) -> Option<&Repository> {
        self.repository().filter(|_| !self.globals.original)
    }

    pub(crate) fn config(&self, key: &str) -> Option<Vec<u8>> {
        self.repository()?.config(key)
    }

    pub(crate) fn config_bool(&self, key: &str) -> Option<bool> {
        self.repository()?.config_bool(key)
    }

    /// The store's directory, which need not exist yet. Outside git there may be none.
    pub(crate) fn store_dir(&self) -> Result<PathBuf> {
        if let Some(dir) = &self.globals.store {
            return Ok(self.current_dir.join(dir));
        }
        if let Some(repository) = self.repository() {
            // Its owner could not clear away what another user wrote there, nor is it to be believed.
            ensure!(
                repository.is_trusted(),
                "the repository belongs to another user; list it in git's safe.directory, or pass --store"
            );
            return Ok(repository.common_dir().join("weave"));
        }
        Store::find_dir(&self.current_dir).with_context(|| {
            let here = self.current_dir.display();
            format!(
                "{here} is in no git repository and has no .weave store; `weave init` makes one"
            )
        })
    }

    pub(crate) fn store(&self) -> Result<Store> {
        Ok(Store::open(self.store_dir()?)?)
    }

    /// The name under which the file at `path` has its history: its path from the project's top.
    pub(crate) fn key(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(repository) = self.repository() {
            return Ok(repository.path_of(path)?);
        }
        let (top, full) = (self.top()?, normalize(&self.current_dir.join(path)));
        // An absolute path may lead to the top through a symbolic link.
        let is_top = |dir: &&Path| dir.canonicalize().is_ok_and(|dir| dir == top);
        let linked = || full.strip_prefix(full.ancestors().find(is_top)?).ok();
        let relative = full.strip_prefix(&top).ok().or_else(linked);
        let outside = || format!("{} is outside {}", path.display(), top.display());
        Ok(Self::key_of(relative.with_context(outside)?))
    }

    pub(crate) fn key_of(relative: &Path) -> Vec<u8> {
        let parts: Vec<_> = relative.iter().map(|part| part.as_encoded_bytes()).collect();
        parts.join(&b'/')
    }

    /// Outside git, paths start beside a `.weave` directory, or else at the current directory.
    fn top(&self) -> Result<PathBuf> {
        let store = normalize(&self.store_dir()?);
        let beside = store.parent().filter(|_| store.ends_with(Store::DIR_NAME));
        let top = beside.unwrap_or(&self.current_dir);
        Ok(top.canonicalize().unwrap_or_else(|_| top.to_owned()))
    }
}

/// Resolves `..` without asking the file system, because the file may be gone.
fn normalize(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut normal, part| {
        match part {
            Component::ParentDir => drop(normal.pop()),
            part => normal.push(part),
        }
        normal
    })
}
