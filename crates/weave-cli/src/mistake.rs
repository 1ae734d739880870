//! Mistakes on the command line that its parser cannot see.

use std::fmt;
use std::process::ExitCode;

use crate::output::tell;

/// The exit code of a command that could not do its work, as in git.
pub(crate) const FATAL: u8 = 128;
/// The exit code for bad usage, as in git.
pub(crate) const USAGE: u8 = 129;

/// Bad usage that only the command itself can see.
#[derive(Debug)]
pub(crate) struct Mistake(pub(crate) String);

impl Mistake {
    pub(crate) fn report(&self) -> ExitCode {
        tell(self);
        ExitCode::from(USAGE)
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Mistake {}
