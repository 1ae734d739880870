//! The `weave` command: parse arguments, call a crate, print.
//!
//! It is a library only so that two programs can share it, and has no API.

mod advice;
mod app;
mod commands;
mod dates;
mod files;
mod git_flags;
mod heap;
mod mistake;
mod output;
mod progress;
mod target;
mod usage;

use std::io;
use std::process::ExitCode;

use crate::commands::stand_in;
use crate::mistake::FATAL;

#[doc(hidden)]
pub fn main() -> ExitCode {
    if let Some(args) = stand_in::arguments() {
        return stand_in::run(args);
    }
    heap::prepare();
    let (name, cli) = match usage::parse() {
        Ok(parsed) => parsed,
        Err(error) => return usage::report(&error),
    };
    match cli.run(&name) {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell(advice::describe(&*error));
            ExitCode::from(FATAL)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
