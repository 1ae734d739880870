//! Keeping two commands from changing one file at once.

use std::io::ErrorKind;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::Scratch;
use super::write::target_of;

/// How long to wait for another command.
const PATIENCE: Duration = Duration::from_secs(10);

/// Takes `FILE.lock`, as git does. Without it, one of two simultaneous changes would silently be lost.
pub(crate) fn lock(file: &Path) -> Result<Scratch> {
    let cannot_write = || format!("cannot write {}", file.display());
    let mut path = target_of(file).with_context(cannot_write)?;
    path.as_mut_os_string().push(".lock");
    let start = Instant::now();
    loop {
        match Scratch::create(&path) {
            Ok((lock, _)) => return Ok(lock),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => ensure!(
                start.elapsed() < PATIENCE,
                "{} exists; if no other weave is running, remove it",
                path.display()
            ),
            Err(error) => return Err(error).with_context(cannot_write),
        }
        thread::sleep(Duration::from_millis(10));
    }
}
