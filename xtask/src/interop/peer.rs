//! The virtual environment that holds Breezy and bzrformats.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::product::stdout;
use crate::python;

pub(super) struct Peer {
    home: PathBuf,
    python: PathBuf,
}

impl Peer {
    /// Installs the pinned packages under `target/interop`, unless they are there already.
    pub(super) fn install() -> Result<Self> {
        let home = python::home("interop");
        let python = python::install(&home, &source("requirements.txt"))?;
        Ok(Self { home, python })
    }

    /// Returns a directory for files to exchange, which stay there until the next run.
    pub(super) fn empty_directory(&self, name: &str) -> Result<PathBuf> {
        let dir = self.home.join(name);
        if dir.exists() {
            fs::remove_dir_all(&dir)?;
        }
        fs::create_dir_all(&dir)?;
        Ok(dir)
    }

    /// Runs `peer.py`, and returns what it prints.
    pub(super) fn run(&self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<Vec<u8>> {
        stdout(Command::new(&self.python).arg("-I").arg(source("peer.py")).args(args))
    }
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/interop").join(name)
}
