//! `weave bzr import` and `weave bzr export`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use bzr_weave::Weave;
use weave_project::{Error, Existing};

use super::open;
use crate::app::App;
use crate::files::Output;
use crate::target::Target;
use crate::{files, output};

#[derive(clap::Args)]
pub(crate) struct Import {
    /// A Bazaar weave, or - for standard input
    file: PathBuf,
    /// The path under which the other commands will know the history
    #[arg(long = "as", value_name = "PATH")]
    path: PathBuf,
    /// Replace a history that was committed or imported under PATH
    #[arg(short, long)]
    force: bool,
}

#[derive(clap::Args)]
#[command(override_usage = "weave bzr export [REV] -o FILE [--] PATH")]
#[command(after_help = "It writes REV and its ancestors. Without REV, that is HEAD in git, \
                        and otherwise every version.")]
pub(crate) struct Export {
    #[command(flatten)]
    target: Target,
    /// Where to write the Bazaar weave; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(super) fn import(args: &Import, app: &App) -> Result<()> {
    let name = app.project.original_path(&args.path)?;
    let history = open(&args.file)?.to_history(&name).with_context(|| files::name(&args.file))?;
    let existing = if args.force { Existing::Replace } else { Existing::Refuse };
    match app.project.import(&args.path, &history, existing, files::access(&args.file)) {
        Err(error @ Error::Store(weave_store::Error::Exists(_))) => {
            bail!("{error}; --force replaces it")
        }
        stored => output::warn(stored?.warnings()),
    }
    Ok(())
}

pub(super) fn export(args: &Export, app: &App) -> Result<()> {
    let (revision, path) = args.target.single(&app.project)?;
    files::ensure_distinct(path, &args.output)?;
    let (weave, warnings) = app.project.with_versions(path, revision, |history, versions| {
        Weave::from_history(history, &Vec::from_iter(versions.iter().map(|version| version.id())))
    })?;
    output::warn(&warnings);
    Output::at(&args.output).restricted(app.project.access(path)?).write(&weave?.to_bytes())
}
