//! The log that a command names.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use asl_log::{Cut, End, Error, MAGIC, Options, StreamReader};

use crate::{files, output};

#[derive(clap::Args)]
pub(crate) struct Log {
    /// The log; `-` is standard input for the commands that only read
    #[arg(value_name = "LOG")]
    pub(super) path: PathBuf,
    /// The eight bytes that the log starts with
    #[arg(long, global = true, default_value = "ASLLOG01", value_parser = parse_magic)]
    magic: [u8; 8],
}

impl Log {
    pub(super) fn at(path: &Path) -> Self {
        Self { path: path.to_owned(), magic: MAGIC }
    }

    pub(super) fn reader(&self) -> Result<StreamReader<Box<dyn Read>>> {
        let source: Box<dyn Read> = if files::is_pipe(&self.path) {
            Box::new(io::stdin().lock())
        } else {
            Box::new(File::open(&self.path).map_err(|error| self.explain(error.into()))?)
        };
        StreamReader::with_magic(source, self.magic).map_err(|error| self.explain(error))
    }

    pub(super) fn options(&self) -> Result<Options> {
        ensure!(!files::is_pipe(&self.path), "a log that is to be changed must be a file, not `-`");
        Ok(Options::new().magic(self.magic))
    }

    pub(super) fn warn_if_torn(&self, end: Option<End>) {
        if let Some(End::Torn(tail)) = end {
            self.tell(format_args!("ignoring a torn tail of {tail}"));
        }
    }

    pub(super) fn tell(&self, message: impl fmt::Display) {
        output::tell(format_args!("{}: {message}", files::name(&self.path)));
    }

    /// Names the log, and the way out of damage.
    pub(super) fn explain(&self, error: Error) -> anyhow::Error {
        let error = match error {
            Error::Damaged { .. } => {
                anyhow!("{error}; `weave asl repair` moves all from there on to a side file")
            }
            error => error.into(),
        };
        error.context(files::name(&self.path))
    }
}

pub(super) fn describe_cut(cut: &Cut) -> String {
    let kept = cut.kept_in().map(|path| format!(", kept in {}", path.display()));
    format!("cut {}{}", cut.tail(), kept.unwrap_or_default())
}

fn parse_magic(text: &str) -> Result<[u8; 8]> {
    text.as_bytes().try_into().ok().context("expected exactly 8 bytes")
}
