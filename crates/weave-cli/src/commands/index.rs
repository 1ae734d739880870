//! `weave index`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::app::App;
use crate::{output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files or directories [default: every file in HEAD]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Store what grep reads too: deleted files, and versions that merges turned down
    #[arg(long)]
    all: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let report = progress::files(|progress| match args.all {
        true => {
            let pathspecs = args.paths.iter().map(|path| path.as_os_str().as_encoded_bytes());
            app.project.index_all(&Vec::from_iter(pathspecs), progress)
        }
        false => {
            app.project.index(&Vec::from_iter(args.paths.iter().map(PathBuf::as_path)), progress)
        }
    })?;

    // The files that share a damaged log all have the same warning.
    let warnings: BTreeSet<_> = report.warnings().iter().map(ToString::to_string).collect();
    warnings.iter().for_each(|warning| output::tell(format_args!("warning: {warning}")));
    report.failures().for_each(|(path, error)| output::tell_failure(path, error));
    let (updated, current, failed) = (report.updated(), report.current(), report.failures().len());
    writeln!(output::Verdict, "{updated} updated, {current} already current, {failed} failed")?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
