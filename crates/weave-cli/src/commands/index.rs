//! `weave index`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_git::Progress;

use crate::app::App;
use crate::{output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files or directories [default: every file in HEAD]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let bar = progress::items();
    let report = app.project.index(&args.paths, |progress| {
        let (unit, done, total) = match progress {
            Progress::Surveying { done, total, .. } => ("commits", done, total),
            Progress::Folding { done, total, .. } => ("files", done, total),
            _ => return,
        };
        bar.update(|state| {
            state.set_len(total as u64);
            state.set_pos(done as u64);
        });
        bar.set_message(unit);
    });
    bar.finish_and_clear();
    let report = report?;

    // The files that share a damaged log all have the same warning.
    let warnings: BTreeSet<_> = report.warnings().iter().map(ToString::to_string).collect();
    warnings.iter().for_each(|warning| output::tell(format_args!("warning: {warning}")));
    for (path, error) in report.failures() {
        let causes: Vec<_> = anyhow::Chain::new(error).map(ToString::to_string).collect();
        output::tell(format_args!("{}: {}", path.as_bstr(), causes.join(": ")));
    }
    let (updated, current, failed) = (report.updated(), report.current(), report.failures().len());
    writeln!(output::Verdict, "{updated} updated, {current} already current, {failed} failed")?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
