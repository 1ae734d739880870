//! Timing whole processes in a git repository.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, fs};

use anyhow::{Result, ensure};
use tempfile::TempDir;
use wait4::Wait4;

use crate::product;

/// What one run of a process took.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    pub(crate) time: Duration,
    peak_bytes: u64,
}

impl Cost {
    /// Runs a command that must succeed, and discards its output.
    pub(crate) fn of(mut command: Command) -> Result<Self> {
        let start = Instant::now();
        let usage = command.stdout(Stdio::null()).spawn()?.wait4()?;
        ensure!(usage.status.success(), "{command:?} failed");
        Ok(Self { time: start.elapsed(), peak_bytes: usage.rusage.maxrss })
    }

    pub(crate) fn megabytes(self) -> u64 {
        self.peak_bytes / 1_000_000
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.time.as_secs_f64() {
            seconds @ 1.0.. => write!(f, "{seconds:.2} s"),
            seconds => write!(f, "{:.1} ms", 1000.0 * seconds),
        }
    }
}

/// A repository, and a scratch store for it.
pub(crate) struct Track {
    weave: PathBuf,
    repo: PathBuf,
    scratch: TempDir,
}

impl Track {
    pub(crate) fn new(weave: &Path, repo: &Path) -> Result<Self> {
        Ok(Self { weave: weave.into(), repo: repo.into(), scratch: tempfile::tempdir()? })
    }

    pub(crate) fn git(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut git = product::git(&self.repo);
        git.args(args);
        git
    }

    pub(crate) fn weave(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut weave = Command::new(&self.weave);
        weave.arg("-C").arg(&self.repo).arg("--store").arg(self.store()).args(args);
        weave
    }

    fn store(&self) -> PathBuf {
        self.scratch.path().join("store")
    }

    pub(crate) fn empty_store(&self) -> Result<()> {
        if self.store().exists() {
            fs::remove_dir_all(self.store())?;
        }
        Ok(())
    }

    pub(crate) fn store_size(&self) -> Result<u64> {
        Ok(weave_store::Store::open(self.store())?.size()?)
    }
}
