//! `weave diff`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_project::Error;

use super::alignment::Alignment;
use super::diff_layout::Layout;
use super::review_flags::ReviewFlags;
use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(
    override_usage = "weave diff [OPTIONS] [A [B]] [--] [PATH]...\n       weave diff [OPTIONS] --cached [A] [--] [PATH]...",
    args_override_self = true
)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Compare the index with A, or else with HEAD
    #[arg(long, visible_alias = "staged")]
    cached: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    alignment: Alignment,
    #[command(flatten)]
    trees: ReviewFlags,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let project = &app.project;
    let one_file = args.target.one_file(project, 2).filter(|_| !args.cached);
    if let Some((revisions, path)) = one_file.as_ref().filter(|_| !args.trees.is_any_set()) {
        return run_on_file(args, app, revisions, path);
    }
    let (mut revisions, pathspecs) = match &one_file {
        Some((revisions, path)) => (revisions.clone(), vec![path.as_os_str().as_encoded_bytes()]),
        None => args.target.revisions_and_pathspecs(project)?,
    };
    if let Some(extra) = revisions.get(if args.cached { 1 } else { 2 }) {
        bail!(Mistake(format!("unexpected argument '{}'; put paths after `--`", extra.as_bstr())));
    }
    // One file is compared with HEAD, whatever the flags.
    revisions.extend((one_file.is_some() && revisions.is_empty()).then_some(&b"HEAD"[..]));
    let (printer, options) =
        args.trees.plan(output::diff_style(app)?, &args.layout, &args.alignment)?;
    let review = match args.cached {
        true => project.review_staged(revisions.first().copied(), &pathspecs, &options),
        false => project.review(&revisions, &pathspecs, &options),
    };
    let review = match (review, one_file) {
        // A committed or imported history has no tree.
        (Err(Error::NeedsGit(_)), Some((revisions, path))) => {
            project.diff(path, &revisions)?.review(&options)
        }
        (review, _) => review?,
    };
    if !args.layout.is_quiet() {
        output::page(app, |out| match () {
            () if args.trees.is_html() => {
                let title = [&[&b"diff"[..]], &revisions[..], &pathspecs].concat().join(&b' ');
                printer.write_page_start(out, &title)?;
                printer.write_section(out, 0, &title, &review)
            }
            () if args.layout.is_tlv() => printer.write_records(out, &review),
            () => printer.write(out, &review),
        })?;
    }
    Ok(args.layout.exit_code(review.has_changes()))
}

/// Answers from the file's history, and so follows it through renames.
fn run_on_file(args: &Args, app: &App, revisions: &[&[u8]], path: &Path) -> Result<ExitCode> {
    let answer = app.project.diff(path, revisions)?;
    let answer =
        args.alignment.chosen().into_iter().fold(answer, weave_project::FileDiff::aligned_by);
    output::warn(answer.warnings());
    if !args.layout.is_quiet() {
        let (style, name) = (output::diff_style(app)?, (&b"diff"[..], answer.path()));
        output::page(app, |out| {
            args.layout.write(out, style, answer.diff(), name, answer.modes())
        })?;
    }
    Ok(args.layout.exit_code(!answer.is_empty()))
}
