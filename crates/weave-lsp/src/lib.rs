#![doc = include_str!("../README.md")]

mod blamed;
mod buffer;
mod change;
mod client;
mod document;
mod hints;
mod hover;
mod markup;
mod places;
mod protocol;
mod removed;
mod report;
mod saved;
mod session;
#[cfg(test)]
mod tests;
mod transport;

use std::io::{self, BufReader};

use weave_project::{BlameOptions, LogOptions, ProjectOptions};

use crate::transport::Transport;

/// Why the server stopped before its client told it to.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The client did not keep to the protocol, or left without shutting the server down.
    #[error("the language server's client broke off: {0}")]
    Protocol(String),
    /// It sent `exit` without `shutdown`. The protocol asks for the exit code 1 then.
    #[error("the language server was told to exit before it was shut down")]
    NoShutdown,
    /// Its messages could not be read or written.
    #[error("cannot talk to the language server's client")]
    Io(#[from] std::io::Error),
}

/// A language server, and how it answers.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Server {
    project: ProjectOptions,
    blame: BlameOptions,
    log: LogOptions,
    inlay_hints: bool,
}

impl Server {
    /// A server that gives hovers from a plain blame.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the project of each document is opened.
    pub fn project_options(self, project: ProjectOptions) -> Self {
        Self { project, ..self }
    }

    /// Sets what its blame sees through.
    pub fn blame_options(self, blame: BlameOptions) -> Self {
        Self { blame, ..self }
    }

    /// Sets what the history of a selection sees through.
    pub fn log_options(self, log: LogOptions) -> Self {
        Self { log, ..self }
    }

    /// Offers each line's author and age as inlay hints, unless the client's initialization options
    /// say otherwise with `inlayHints`.
    pub fn inlay_hints(self, inlay_hints: bool) -> Self {
        Self { inlay_hints, ..self }
    }

    /// Serves one client on standard input and output, until it shuts the server down.
    ///
    /// # Errors
    ///
    /// If the client breaks off. A file that cannot be blamed is no error: the client is told.
    pub fn serve_stdio(&self) -> Result<(), Error> {
        session::serve(self, Transport::new(BufReader::new(io::stdin()), &mut io::stdout().lock()))
    }
}
