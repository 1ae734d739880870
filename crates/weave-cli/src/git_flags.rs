//! The options that git takes before a command.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use weave_git::GitOptions;

/// The options that take the next word for their value.
const WITH_VALUE: [&str; 7] =
    ["-C", "-c", "--git-dir", "--work-tree", "--config-env", "--namespace", "--attr-source"];

#[derive(clap::Args)]
#[command(next_help_heading = "Git's options, before the command")]
pub(crate) struct GitFlags {
    /// Run as if started in DIR
    #[arg(short = 'C', value_name = "DIR")]
    directories: Vec<OsString>,
    /// Override one of git's settings
    #[arg(short = 'c', value_name = "NAME=VALUE")]
    settings: Vec<OsString>,
    /// Override one of git's settings with the value of a variable
    #[arg(long, value_name = "NAME=VARIABLE")]
    config_env: Vec<String>,
    /// Use this git directory, and search for none
    #[arg(long, value_name = "DIR", overrides_with = "git_dir")]
    git_dir: Option<PathBuf>,
    /// Take DIR for the top of the working tree
    #[arg(long, value_name = "DIR", overrides_with = "work_tree")]
    work_tree: Option<PathBuf>,
    /// Take the current directory for a bare repository
    #[arg(long, conflicts_with_all = ["git_dir", "work_tree"])]
    bare: bool,
    /// Pass over replace refs
    #[arg(long)]
    no_replace_objects: bool,
    /// Do not fetch what a partial clone lacks
    #[arg(long)]
    no_lazy_fetch: bool,
    /// Start a pager, whatever pager.COMMAND says
    #[arg(short, long, overrides_with = "no_pager_short")]
    paginate: bool,
    #[arg(short = 'P', hide = true)]
    no_pager_short: bool,
    /// Nothing here takes git's locks or gives advice, and the path of one file is no pattern.
    #[arg(long, hide = true, action = clap::ArgAction::Count, aliases = [
        "no-advice", "literal-pathspecs", "no-literal-pathspecs", "glob-pathspecs",
        "noglob-pathspecs", "icase-pathspecs",
    ])]
    no_optional_locks: u8,
    /// A namespace is for serving fetches and pushes.
    #[arg(long, hide = true)]
    namespace: Option<OsString>,
}

impl GitFlags {
    /// Changes to the directory that `-C` names.
    pub(crate) fn enter(&self) -> Result<()> {
        for dir in self.directories.iter().filter(|dir| !dir.is_empty()).map(Path::new) {
            env::set_current_dir(dir)
                .with_context(|| format!("cannot change to {}", dir.display()))?;
        }
        Ok(())
    }

    /// Whether there is to be a pager, if these options say.
    pub(crate) fn pager(&self) -> Option<bool> {
        (self.paginate || self.no_pager_short).then_some(self.paginate)
    }

    /// The options for a command that opens its files' repositories, wherever it was started.
    pub(crate) fn options_from_anywhere(&self) -> Result<GitOptions> {
        let has_top = self.work_tree.is_some() || self.git_dir.is_none() && !self.bare;
        ensure!(has_top, "this command needs a working tree; name it with --work-tree");
        self.options()
    }

    pub(crate) fn options(&self) -> Result<GitOptions> {
        let mut options = GitOptions::new().lazy_fetch(!self.no_lazy_fetch);
        for setting in &self.settings {
            options = options.setting(setting.as_encoded_bytes());
        }
        for pair in &self.config_env {
            let value =
                pair.rsplit_once('=').and_then(|(name, from)| Some((name, env::var_os(from)?)));
            let (name, value) = value
                .with_context(|| format!("--config-env {pair} names no variable that is set"))?;
            options = options.setting([name.as_bytes(), value.as_encoded_bytes()].join(&b'='));
        }
        if self.no_replace_objects {
            options = options.setting("core.useReplaceRefs=false");
        }
        if self.bare {
            let dir = env::var_os("GIT_DIR").unwrap_or_else(|| ".".into());
            options = options.git_dir(dir).setting("core.bare=true");
        }
        if let Some(dir) = &self.git_dir {
            options = options.git_dir(path::absolute(dir)?);
        }
        if let Some(dir) = &self.work_tree {
            options = options.work_tree(path::absolute(dir)?);
        }
        Ok(options)
    }
}

/// Where the command stands among git's arguments. This is quicker than parsing them.
pub(crate) fn command_position(args: &[OsString]) -> Option<usize> {
    let mut at = 0;
    while args.get(at)?.as_encoded_bytes().starts_with(b"-") {
        at += if WITH_VALUE.iter().any(|name| args[at] == *name) { 2 } else { 1 };
    }
    Some(at)
}
