//! The `weave` command: parse arguments, call a crate, print.

mod app;
mod commands;
mod files;
mod heap;
mod mistake;
mod output;
mod progress;
mod scratch;
mod target;
mod usage;

use std::io;
use std::process::ExitCode;

/// The exit code of a command that could not do its work, as in git.
const FATAL: u8 = 128;

fn main() -> ExitCode {
    heap::prepare();
    let cli = match usage::parse() {
        Ok(cli) => cli,
        Err(error) => return usage::report(&error),
    };
    match cli.run() {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell(format_args!("{error:#}"));
            ExitCode::from(FATAL)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
