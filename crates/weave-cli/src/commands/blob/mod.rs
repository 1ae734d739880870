//! `weave blob`.

mod build;
mod ids;
mod read;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use weave_engine::Weave;

use crate::app::When;
use crate::files;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Add a commit that descends from all of a blob's, creating FILE if needed
    Add(build::Add),
    /// Write the union of blobs
    Merge(build::Merge),
    /// Print the text of a scope, or without one the text that no commit removed
    Cat(read::Cat),
    /// Show what differs between two scopes
    Diff(read::Diff),
    /// Merge the texts of scopes, with conflict markers; exits with the number of conflicts
    Merged(read::Merged),
    /// List the commits and tokens of a blob, or the tokens of hunk records
    Dump(read::Dump),
}

pub(crate) fn run(command: &Command, color: Option<When>) -> Result<ExitCode> {
    match command {
        Command::Add(args) => build::add(args)?,
        Command::Merge(args) => build::merge(args)?,
        Command::Cat(args) => read::cat(args)?,
        Command::Diff(args) => return read::diff(args, color),
        Command::Merged(args) => return read::merged(args),
        Command::Dump(args) => read::dump(args)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Reads the blob at `path`, or from standard input for `-`.
pub(super) fn open(path: &Path) -> Result<Weave<'static>> {
    parse(files::read(path)?, path)
}

fn parse(bytes: Vec<u8>, path: &Path) -> Result<Weave<'static>> {
    Weave::from_bytes(bytes.into())
        .with_context(|| format!("cannot read the weave in {}", files::name(path)))
}
