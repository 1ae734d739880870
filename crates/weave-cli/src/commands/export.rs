//! `weave export`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use weave_project::At;

use crate::app::App;
use crate::target::Target;
use crate::{files, output};

#[derive(clap::Args)]
#[command(override_usage = "weave export [REV] -o FILE [--] PATH")]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Where to write the blob; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (revision, path) = args.target.committed(&app.project)?;
    files::ensure_distinct(path, &args.output)?;
    let (file, mut blob) = (app.project.file(path, At::revision(revision))?, Vec::new());
    output::warn(file.warnings());
    file.version().export(&mut blob)?;
    files::write(&args.output, &blob)?;
    Ok(ExitCode::SUCCESS)
}
