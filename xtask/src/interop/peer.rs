//! The virtual environment that holds Breezy and bzrformats.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::product::stdout;

pub(super) struct Peer {
    home: PathBuf,
    python: PathBuf,
}

impl Peer {
    /// Installs the pinned packages under `target/interop`, unless they are there already.
    pub(super) fn install() -> Result<Self> {
        let target = env::var_os("CARGO_TARGET_DIR");
        let home = target.map_or(crate::workspace_root().join("target"), PathBuf::from);
        let home = home.join("interop");
        let venv = home.join("venv");
        let python = venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });

        let (requirements, installed) = (source("requirements.txt"), venv.join("requirements.txt"));
        if !python.exists() || fs::read(&installed).ok() != Some(fs::read(&requirements)?) {
            eprintln!("installing Breezy and bzrformats into {}", venv.display());
            let default = if cfg!(windows) { "python" } else { "python3" };
            let system_python = env::var_os("PYTHON").unwrap_or(default.into());
            stdout(Command::new(system_python).args(["-m", "venv", "--clear"]).arg(&venv))
                .context("this task needs Python 3 with venv; PYTHON can name the interpreter")?;
            stdout(Command::new(&python).args(["-m", "pip", "install", "-r"]).arg(&requirements))?;
            fs::copy(&requirements, &installed)?;
        }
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
