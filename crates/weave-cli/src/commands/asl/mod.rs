//! `weave asl`.

mod append;
mod check;
mod list;
mod log;

use std::process::ExitCode;

use anyhow::Result;
use asl_log::MAGIC;

use self::append::Append;
use self::list::Listing;
use self::log::Log;
use crate::commands::format::Format;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// List the records
    Dump(Listing),
    /// List the segments and tombstones at a snapshot
    Replay {
        #[command(flatten)]
        listing: Listing,
        /// The snapshot to stop at [default: the latest]
        #[arg(long, value_name = "N")]
        snapshot: Option<u64>,
    },
    /// Check every record and the footer; exits with 1 for damage or a torn tail
    Verify(Log),
    /// Cut the log before its first bad byte, and keep the rest in LOG.cut-OFFSET
    Repair(Log),
    /// Durably append one record and print its id, creating the log if needed
    Append(Append),
}

pub(super) const FORMAT: Format =
    Format { recognises: |start| start.starts_with(&MAGIC), describe: check::describe };

pub(crate) fn run(command: &Command) -> Result<ExitCode> {
    match command {
        Command::Dump(listing) => list::dump(listing)?,
        Command::Replay { listing, snapshot } => {
            list::replay(listing, snapshot.unwrap_or(u64::MAX))?
        }
        Command::Verify(log) => return check::verify(log),
        Command::Repair(log) => check::repair(log)?,
        Command::Append(args) => append::run(args)?,
    }
    Ok(ExitCode::SUCCESS)
}
