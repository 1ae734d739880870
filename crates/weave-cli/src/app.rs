//! The flags that every command takes, and the project that they open.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{self, PathBuf};

use anyhow::{Context, Result};
use weave_project::{Project, ProjectOptions};

use crate::git_flags::GitFlags;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum When {
    Auto,
    Always,
    Never,
}

/// The flags that every command takes.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Globals {
    /// Keep histories in DIR [default: weave/ in the git directory, or else the nearest .weave/]
    #[arg(long, global = true, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Neither read nor write stored histories of files in git
    #[arg(long, global = true)]
    no_store: bool,
    /// Read a file's committed or imported history, even if git has the file too
    #[arg(long, global = true)]
    original: bool,
    /// When to use colour [default: auto]
    #[arg(long, global = true, value_name = "WHEN", overrides_with = "no_color")]
    color: Option<When>,
    /// The same as --color never
    #[arg(long, global = true)]
    no_color: bool,
    /// Do not start a pager
    #[arg(long, global = true)]
    no_pager: bool,
}

impl Globals {
    /// Whether `word` is one of these flags that git lacks.
    pub(crate) fn is_unknown_to_git(word: &OsString) -> bool {
        let names = ["--store", "--no-store", "--original", "--color", "--no-color"];
        names.iter().any(|name| word.as_encoded_bytes().starts_with(name.as_bytes()))
    }

    pub(crate) fn color(&self) -> Option<When> {
        if self.no_color { Some(When::Never) } else { self.color }
    }

    pub(crate) fn project_options(&self) -> Result<ProjectOptions> {
        let options =
            ProjectOptions::new().use_store(!self.no_store).prefer_originals(self.original);
        let Some(store) = &self.store else { return Ok(options) };
        Ok(options.store_dir(path::absolute(store).context("cannot find the store's directory")?))
    }
}

/// What a command runs with.
pub(crate) struct App {
    pub(crate) project: Project,
    pub(crate) globals: Globals,
    /// The command's name, as in the setting `pager.NAME`.
    pub(crate) command: String,
    /// Whether there is to be a pager, if the flags say.
    pub(crate) pager: Option<bool>,
    /// Whether the caller believes that it runs git.
    pub(crate) stands_in: bool,
}

impl App {
    /// Opens the project that the current directory is in.
    pub(crate) fn open(command: &str, git: &GitFlags, globals: &Globals) -> Result<Self> {
        Self::new(command, git, globals, false)
    }

    /// Like [`App::open`], for answering in git's place: only git's own commits may be named.
    pub(crate) fn open_as_git(command: &str, git: &GitFlags, globals: &Globals) -> Result<Self> {
        Self::new(command, git, globals, true)
    }

    /// Whether to print notes and warnings. Some of git's clients take any for a failure.
    pub(crate) fn has_listener(&self) -> bool {
        !self.stands_in || io::stderr().is_terminal()
    }

    fn new(command: &str, git: &GitFlags, globals: &Globals, stands_in: bool) -> Result<Self> {
        let dir = env::current_dir().context("cannot find the current directory")?;
        let options = globals
            .project_options()?
            .git_environment(true)
            .git_options(git.options()?)
            .use_originals(!stands_in);
        Ok(Self {
            project: options.open(dir)?,
            globals: globals.clone(),
            command: command.to_owned(),
            pager: if globals.no_pager { Some(false) } else { git.pager() },
            stands_in,
        })
    }
}
