//! The rows of `cargo xtask bench` for the commands that ask a whole repository.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;

use crate::timing::{Cost, Track};

#[derive(clap::Args)]
#[group(id = "whole")]
pub(crate) struct Args {
    /// Search the whole repository for TEXT, which it must once have held, beside `git log -S`
    #[arg(long, value_name = "TEXT")]
    grep: Option<String>,
    /// With --grep, also search for this beside `git log -G`; it must match too
    #[arg(long, default_value = "[a-z]{3}[0-9]{4}[a-z]{3}")]
    regex: String,
    /// Time `weave owners` beside this git-fame program, which is on PyPI
    #[arg(long, value_name = "PROGRAM")]
    fame: Option<PathBuf>,
}

/// The peers take minutes on a large repository, so each runs once.
pub(crate) fn run(args: &Args, track: &Track, repo: &Path, rounds: usize) -> Result<()> {
    let cold = |ours: &[&str]| track.empty_store().and_then(|()| Cost::of(track.weave(ours)));
    let warm = |ours: &[&str]| {
        let costs = (0..rounds).map(|_| Cost::of(track.weave(ours)));
        costs.collect::<Result<Vec<_>>>().map(|mut costs| *costs.select_nth_unstable(rounds / 2).1)
    };
    if let Some(text) = &args.grep {
        let (ours, theirs) =
            (["grep", "-F", "-e", text], Cost::of(track.git(&["log", "-S", text]))?);
        row("cold `grep -F`", cold(&ours)?, "`log -S`", theirs);
        row("`grep -F`", warm(&ours)?, "`log -S`", theirs);
        let theirs = Cost::of(track.git(&["log", "-G", &args.regex]))?;
        row("`grep`", warm(&["grep", "-e", &args.regex])?, "`log -G`", theirs);
    }
    if let Some(program) = &args.fame {
        let mut fame = Command::new(program);
        fame.arg("--silent-progress").arg(repo).stderr(Stdio::null());
        let theirs = Cost::of(fame)?;
        row("cold `owners`", cold(&["owners"])?, "git-fame", theirs);
        row("`owners`", warm(&["owners"])?, "git-fame", theirs);
    }
    Ok(())
}

fn row(our_name: &str, ours: Cost, their_name: &str, theirs: Cost) {
    let (ratio, peak) = (ours.time.div_duration_f64(theirs.time), ours.megabytes());
    println!("| all | {our_name} | {ours} | {peak} | {their_name} | {theirs} | {ratio:.4} |");
}
