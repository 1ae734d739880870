//! `weave bzr add`.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use bzr_weave::Weave;

use super::{open, shown};
use crate::files;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The Bazaar weave to extend
    file: PathBuf,
    /// The name of the new version
    version: OsString,
    /// The file that holds its text, or - for standard input
    textfile: PathBuf,
    /// A parent of the new version; repeat it for a merge, and leave it out for a root
    #[arg(long = "parent", value_name = "VERSION")]
    parents: Vec<OsString>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let path = &args.file;
    ensure!(!files::is_pipe(path), "FILE is changed in place, so it cannot be standard input");
    let text = files::read(&args.textfile)?;
    let parents = Vec::from_iter(args.parents.iter().map(|name| name.as_encoded_bytes()));

    let _lock = Lock::acquire(path)?;
    let exists = fs::exists(path).with_context(|| format!("cannot read {}", shown(path)))?;
    let mut weave = if exists { open(path)? } else { Weave::new() };
    weave.add(args.version.as_encoded_bytes(), &parents, &text).with_context(|| shown(path))?;
    files::write(path, &weave.to_bytes())
}

/// `FILE.lock`, as in git. Without it, one of two simultaneous adds would silently be lost.
struct Lock(PathBuf);

impl Lock {
    const PATIENCE: Duration = Duration::from_secs(10);

    fn acquire(weave: &Path) -> Result<Self> {
        let mut path = fs::canonicalize(weave).unwrap_or_else(|_| weave.into());
        path.as_mut_os_string().push(".lock");
        let start = Instant::now();
        while let Err(error) = File::create_new(&path) {
            if error.kind() != ErrorKind::AlreadyExists {
                return Err(error).with_context(|| format!("cannot write {}", shown(weave)));
            }
            if start.elapsed() > Self::PATIENCE {
                bail!("{} exists; if no other `weave bzr add` is running, remove it", shown(&path));
            }
            thread::sleep(Duration::from_millis(10));
        }
        Ok(Self(path))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // If this fails, the next add names the file.
        let _ = fs::remove_file(&self.0);
    }
}
