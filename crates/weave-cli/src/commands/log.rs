//! `weave log`.

use std::process::ExitCode;

use anyhow::Result;
use weave_project::LogOptions;
use weave_render::log::{LogFormat, LogPrinter};

use crate::app::App;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(override_usage = "weave log [OPTIONS] [REV] [--] PATH", args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// List only the newest N versions; -N does the same
    #[arg(short = 'n', long, value_name = "N")]
    max_count: Option<usize>,
    /// Pass over the newest N versions first
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
    /// List the oldest first
    #[arg(long)]
    reverse: bool,
    /// Show each version's short id and summary
    #[arg(long)]
    oneline: bool,
    /// Write one JSON object a line
    #[arg(long, conflicts_with = "oneline")]
    json: bool,
    /// Show dates in one of git's formats
    #[arg(long, value_name = "FORMAT")]
    date: Option<String>,
    /// Accepted for git's sake: renames are always followed, and refs are never shown
    #[arg(long, hide = true, alias = "no-decorate")]
    follow: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (revision, path) = args.target.committed(&app.project)?;
    let options = LogOptions::new()
        .skip(args.skip.unwrap_or(0))
        .max_count(args.max_count.unwrap_or(usize::MAX))
        .reverse(args.reverse);
    let answer = app.project.log(path, revision, &options)?;
    let (file, versions) = (answer.file(), answer.versions());
    output::warn(file.warnings());
    let format = match (args.json, args.oneline) {
        (true, _) => LogFormat::Json,
        (_, true) => LogFormat::OneLine,
        _ => LogFormat::Medium,
    };
    let (lookup, abbrev) = (file.lookup(), file.abbreviation_len(versions.iter().copied()));
    let mut printer =
        LogPrinter::new(output::style(app)).lookup(&lookup).format(format).abbrev(abbrev);
    if let Some(date) = &args.date {
        printer = printer.date(date.parse()?);
    }
    output::page(app, |out| printer.write(out, versions))?;
    Ok(ExitCode::SUCCESS)
}
