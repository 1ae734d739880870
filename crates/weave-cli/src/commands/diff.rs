//! `weave diff`.

use std::process::ExitCode;

use anyhow::Result;

use super::alignment::Alignment;
use super::diff_layout::Layout;
use crate::app::App;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(override_usage = "weave diff [OPTIONS] [A [B]] [--] PATH", args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    alignment: Alignment,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (revisions, path) = args.target.split(2)?;
    let answer = app.project.diff(path, &revisions)?;
    let answer =
        args.alignment.chosen().into_iter().fold(answer, weave_project::FileDiff::aligned_by);
    output::warn(answer.warnings());
    if !args.layout.is_quiet() {
        let (style, name) = (output::style(app), (&b"diff"[..], answer.path()));
        output::page(app, |out| {
            args.layout.write(out, style, answer.diff(), name, answer.modes())
        })?;
    }
    Ok(args.layout.exit_code(!answer.is_empty()))
}
