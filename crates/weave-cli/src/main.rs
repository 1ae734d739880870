//! The `weave` command: parse arguments, call a crate, print.

mod commands;
mod files;
mod progress;

use std::io;
use std::process::ExitCode;

use clap::Parser;

/// The exit code of a command that could not do its work, as in git.
const FATAL: u8 = 128;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("weave: {error:#}");
            ExitCode::from(FATAL)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
