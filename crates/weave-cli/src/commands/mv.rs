//! `weave mv`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use weave_project::Error;

use crate::app::App;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "The working file goes along, unless git tracks it or NEW exists.")]
pub(super) struct Args {
    /// A file with a committed or imported history, or a directory of such files
    old: PathBuf,
    /// Its new path, or the directory to move it into
    new: PathBuf,
    /// Go on if NEW is another file, and delete any history that it has, of which there is no copy
    #[arg(short, long)]
    force: bool,
}

pub(super) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    match app.project.rename(&args.old, &args.new, args.force) {
        Err(error @ Error::Store(weave_store::Error::Exists(_))) => {
            bail!("{error}; --force replaces it")
        }
        renamed => output::warn(&renamed?),
    }
    Ok(ExitCode::SUCCESS)
}
