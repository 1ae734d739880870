//! `weave export`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::files;
use crate::project::Project;
use crate::source::Source;
use crate::target::Target;

#[derive(clap::Args)]
#[command(override_usage = "weave export [REV] -o FILE [--] PATH")]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Where to write the blob; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let (revision, path) = args.target.committed(project)?;
    files::ensure_distinct(path, &args.output)?;
    let mut blob = Vec::new();
    Source::load(project, path, &[revision])?.version(0)?.export(&mut blob)?;
    files::write(&args.output, &blob)?;
    Ok(ExitCode::SUCCESS)
}
