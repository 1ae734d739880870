//! `weave export`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use weave_project::At;

use crate::app::App;
use crate::files::Output;
use crate::target::Target;
use crate::{files, output};

#[derive(clap::Args)]
#[command(override_usage = "weave export [--full] [REV] -o FILE [--] PATH")]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Where to write the blob; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Add the graph, the authors and blame's links, for `weave import`. Without REV, a committed
    /// or imported history is then written with all its branches
    #[arg(long)]
    full: bool,
}

pub(crate) fn run(args: &Args, App { project, .. }: &App) -> Result<ExitCode> {
    let (revision, path) = args.target.single(project)?;
    files::ensure_distinct(path, &args.output)?;
    let mut blob = Vec::new();
    if args.full {
        output::warn(&project.export_full(path, revision, &mut blob)?);
    } else {
        let file = project.file(path, At::revision(revision.unwrap_or(b"HEAD")))?;
        output::warn(file.warnings());
        file.version().export(&mut blob)?;
    }
    Output::at(&args.output).restricted(project.access(path)?).write(&blob)?;
    Ok(ExitCode::SUCCESS)
}
