//! `weave lsp`.

use std::process::ExitCode;

use anyhow::Result;
use weave_lsp::Server;
use weave_project::{BlameOptions, CopySearch, LogOptions};

use crate::app::Globals;
use crate::git_flags::GitFlags;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Offer each line's author and age as inlay hints
    #[arg(long)]
    inlay_hints: bool,
    /// See through re-indenting, re-wrapping, and joined or split lines
    #[arg(short = 'w', long = "ignore-all-space")]
    ignore_space: bool,
    /// Keep the authors of a block that moved within the file
    #[arg(short = 'M')]
    follow_moves: bool,
    /// Keep the authors of a block that came from another file too
    #[arg(short = 'C')]
    follow_copies: bool,
    /// Accepted because clients pass it: there is no other way to talk
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(crate) fn run(args: &Args, git: &GitFlags, globals: &Globals) -> Result<ExitCode> {
    let mut blame =
        BlameOptions::new().ignore_space(args.ignore_space).follow_moves(args.follow_moves);
    let mut log = LogOptions::new().ignore_space(args.ignore_space).follow_moves(args.follow_moves);
    if args.follow_copies {
        log = log.follow_copies(CopySearch::new());
        blame = blame.follow_copies(CopySearch::new());
    }
    let project = globals.project_options()?.git_options(git.options_from_anywhere()?);
    let server = Server::new().project_options(project).blame_options(blame).log_options(log);
    match server.inlay_hints(args.inlay_hints).serve_stdio() {
        Err(weave_lsp::Error::NoShutdown) => Ok(ExitCode::FAILURE),
        served => Ok(served.map(|()| ExitCode::SUCCESS)?),
    }
}
