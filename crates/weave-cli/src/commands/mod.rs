//! The command line: one module a command.

mod asl;
mod bzr;
mod inspect;
mod rwv1;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

/// Token-level history of a file: who wrote this, what changed, how branches merge.
#[derive(clap::Parser)]
#[command(name = "weave", version)]
pub(crate) struct Cli {
    /// Run as if started in DIR
    #[arg(short = 'C', value_name = "DIR")]
    directories: Vec<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Recognise and describe a file in any of the four formats
    Inspect(inspect::Args),
    /// Read, check, repair and append to an ASL log
    #[command(subcommand)]
    Asl(asl::Command),
    /// Read and extend Bazaar weaves
    #[command(subcommand)]
    Bzr(bzr::Command),
    /// Compress, decompress and examine RWV1 containers
    #[command(subcommand)]
    Rwv1(rwv1::Command),
}

impl Cli {
    pub(crate) fn run(self) -> Result<ExitCode> {
        for dir in &self.directories {
            std::env::set_current_dir(dir)
                .with_context(|| format!("cannot change to {}", dir.display()))?;
        }
        match self.command {
            Command::Inspect(args) => inspect::run(&args),
            Command::Asl(command) => asl::run(&command),
            Command::Bzr(command) => bzr::run(&command),
            Command::Rwv1(command) => rwv1::run(command),
        }
    }
}
