//! `weave bzr add`.

use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bzr_weave::Weave;

use super::open;
use crate::files;
use crate::scratch::Scratch;

/// How long to wait for another add.
const PATIENCE: Duration = Duration::from_secs(10);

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
    let text = files::read_text(&args.textfile)?;
    let parents = Vec::from_iter(args.parents.iter().map(|name| name.as_encoded_bytes()));

    let _lock = lock(path)?;
    let exists = fs::exists(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut weave = if exists { open(path)? } else { Weave::new() };
    weave
        .add(args.version.as_encoded_bytes(), &parents, &text)
        .with_context(|| files::name(path))?;
    files::write(path, &weave.to_bytes())
}

/// Takes `FILE.lock`, as git does. Without it, one of two simultaneous adds would silently be lost.
fn lock(weave: &Path) -> Result<Scratch> {
    let mut path = fs::canonicalize(weave).unwrap_or_else(|_| weave.into());
    path.as_mut_os_string().push(".lock");
    let start = Instant::now();
    loop {
        match Scratch::create(&path) {
            Ok((lock, _)) => return Ok(lock),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => ensure!(
                start.elapsed() < PATIENCE,
                "{} exists; if no other `weave bzr add` is running, remove it",
                path.display()
            ),
            Err(error) => return Err(error).context(format!("cannot write {}", weave.display())),
        }
        thread::sleep(Duration::from_millis(10));
    }
}
