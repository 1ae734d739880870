//! `weave bzr`.

mod add;
mod check;
mod convert;
mod show;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use bzr_weave::Weave;

use crate::app::App;
use crate::commands::format::Format;
use crate::files;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Check the structure and every SHA-1; exits with 1 if a weave is damaged
    Check(check::Args),
    /// List the versions, parents first: SHA-1, name and parents, separated by tabs
    Log {
        /// A Bazaar weave, or - for standard input
        file: PathBuf,
        /// Print one JSON object for each version
        #[arg(long)]
        json: bool,
    },
    /// Print the text of a version
    Cat {
        /// A Bazaar weave, or - for standard input
        file: PathBuf,
        /// A name that `weave bzr log` lists
        version: OsString,
    },
    /// Show which version inserted each line
    Annotate {
        /// A Bazaar weave, or - for standard input
        file: PathBuf,
        /// A name that `weave bzr log` lists
        version: OsString,
        /// Print one JSON object for each line
        #[arg(long)]
        json: bool,
    },
    /// Merge two versions to standard output; exits with 1 if there are conflicts
    Merge {
        /// A Bazaar weave, or - for standard input
        file: PathBuf,
        /// The version whose lines come first in a conflict
        a: OsString,
        /// The other version
        b: OsString,
    },
    /// Add a version, creating FILE if needed
    Add(add::Args),
    /// Turn a Bazaar weave into a token-level history in the store
    Import(convert::Import),
    /// Write any history, git's too, as a Bazaar weave
    Export(convert::Export),
}

pub(crate) fn run(command: &Command, app: impl Fn() -> Result<App>) -> Result<ExitCode> {
    match command {
        Command::Check(args) => return check::run(args),
        Command::Log { file, json } => show::log(file, *json)?,
        Command::Cat { file, version } => show::cat(file, version)?,
        Command::Annotate { file, version, json } => show::annotate(file, version, *json)?,
        Command::Merge { file, a, b } => return show::merge(file, a, b),
        Command::Add(args) => add::run(args)?,
        Command::Import(args) => convert::import(args, &app()?)?,
        Command::Export(args) => convert::export(args, &app()?)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Claims Bazaar's other formats too, since the parser says what they are.
pub(super) const FORMAT: Format =
    Format { recognises: |start| start.starts_with(b"# bzr "), describe };

fn describe(path: &Path, out: &mut dyn Write) -> Result<()> {
    let weave = open(path)?;
    let parent_counts = || weave.versions().map(|version| version.parents().len());
    writeln!(out, "format: Bazaar weave v5")?;
    writeln!(out, "versions: {}", weave.versions().len())?;
    writeln!(out, "roots: {}", parent_counts().filter(|&count| count == 0).count())?;
    writeln!(out, "merges: {}", parent_counts().filter(|&count| count > 1).count())?;
    writeln!(out, "damaged versions: {}", weave.check().map_or_else(|all| all.len(), |()| 0))?;
    Ok(())
}

fn open(path: &Path) -> Result<Weave> {
    Weave::parse(files::read(path)?).with_context(|| files::name(path))
}
