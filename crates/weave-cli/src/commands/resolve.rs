//! `weave resolve`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_project::{Resolution, Unresolved};

use super::merge_flags::{Policy, line_span};
use crate::app::App;
use crate::files::{self, Output};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "The exit code is 1 if a conflict is left, and 0 if none is.")]
pub(crate) struct Args {
    /// The files or directories [default: the whole repository]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Stage each file in which no conflict is left
    #[arg(long, visible_alias = "add", conflicts_with = "dry_run")]
    stage: bool,
    /// Show what would be settled, and write nothing
    #[arg(short = 'n', long)]
    dry_run: bool,
    #[command(flatten)]
    policy: Policy,
    /// Print only errors
    #[arg(short, long)]
    quiet: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (project, style) = (&app.project, output::style(app));
    let (mut settled, mut is_done) = (Vec::new(), true);
    let resolutions = project.resolve_with(&args.paths, args.policy.get())?;
    if resolutions.len() == 0 && !args.quiet {
        output::tell("git has no conflicts here");
    }
    for resolution in resolutions {
        let resolution = resolution?;
        let path = style.path(resolution.path());
        if let Some(content) = resolution.content().filter(|_| !args.dry_run)
            && !Output::at(resolution.location()).write_if(content, || resolution.is_current())?
        {
            if !args.quiet {
                output::print(&[&path[..], b": left alone: it was changed meanwhile\n"].concat())?;
            }
            is_done = false;
            continue;
        }
        if !args.quiet {
            output::warn(resolution.warnings());
            output::print(&report(&resolution, &path))?;
        }
        match resolution.unresolved() {
            None => settled.push(resolution),
            Some(why) => is_done &= *why == Unresolved::NoMarkers,
        }
    }
    if args.stage {
        let staging = project.staging(&settled)?;
        files::uninterrupted(|| staging.commit())?;
    }
    Ok(if is_done { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Each changed place as in a diff, and then the state of the file.
fn report(resolution: &Resolution, path: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut put = |parts: &[&[u8]]| text.extend(parts.iter().copied().flatten().chain(b"\n"));
    for place in resolution.places() {
        let span = line_span(place.line()..place.line() + place.after().lines().count());
        let verb = if place.is_settled() { "settled" } else { "still in conflict" };
        put(&[path, format!(":{span}: {verb}").as_bytes()]);
        place.before().lines().for_each(|line| put(&[b"-", line]));
        place.after().lines().for_each(|line| put(&[b"+", line]));
    }
    let state = resolution.unresolved().map_or("no conflict remains".into(), Unresolved::to_string);
    put(&[path, b": ", state.as_bytes()]);
    text
}
