//! Files that must not outlive the command, even if it is interrupted.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{io, process, thread};

use weave_store::Access;

use super::os;

const POLL: Duration = Duration::from_millis(10);

/// Every scratch file that exists. A file is created, renamed or removed only under this lock.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// The signal that has arrived, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// A file that is removed when this is dropped, or when a signal ends the process.
pub(crate) struct Scratch(PathBuf);

impl Scratch {
    /// Creates the file at `path`, which must not exist.
    pub(crate) fn create(path: &Path) -> io::Result<(Self, File)> {
        Self::create_for(path, Access::default(), 0o666)
    }

    fn create_for(path: &Path, access: Access, mode: u32) -> io::Result<(Self, File)> {
        watch_once();
        let mut live = live();
        let file = access.create_new(path, mode)?;
        live.push(path.to_owned());
        Ok((Self(path.to_owned()), file))
    }

    /// Creates a file under an unused name in `dir`, as [`Access::create_new`] does.
    pub(super) fn create_in(dir: &Path, access: Access, mode: u32) -> io::Result<(Self, File)> {
        let mut number = 0_u64;
        loop {
            let path = dir.join(format!(".weave-{}-{number}", process::id()));
            match Self::create_for(&path, access, mode) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                created => return created,
            }
        }
    }

    pub(super) fn is_in(&self, dir: &Path) -> bool {
        self.0.parent() == Some(dir)
    }

    /// Keeps the file, in place of `target`.
    pub(crate) fn persist(&self, target: &Path) -> io::Result<()> {
        let mut live = live();
        fs::rename(&self.0, target).map(|()| live.retain(|path| *path != self.0))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        live().extract_if(.., |path| *path == self.0).for_each(|path| drop(fs::remove_file(path)));
    }
}

/// Runs `work`, which a signal must not leave half done, unless one has come already.
/// One that comes meanwhile ends the process afterwards.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    watch_once();
    let held = live();
    let value = work();
    drop(held);
    drop(live());
    value
}

fn watch_once() {
    static WATCH: Once = Once::new();
    // If signals cannot be watched, they end the process as usual.
    WATCH.call_once(|| drop(watch_signals()));
}

/// Locks the list, or after a signal removes its files and ends the process.
///
/// So nothing is kept after Ctrl-C, which also ends an input pipe and makes a part look whole.
fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    let live = LIVE.lock().unwrap_or_else(PoisonError::into_inner);
    let signal = CAUGHT.load(Ordering::SeqCst) as i32;
    if signal != 0 {
        live.iter().for_each(|path| drop(fs::remove_file(path)));
        // A shell leaves a loop only if its command died of the signal.
        signal_hook::low_level::emulate_default_handler(signal).ok();
        process::exit(128 + signal);
    }
    live
}

/// A handler can do little more than set a flag, so a thread keeps looking at it.
fn watch_signals() -> io::Result<()> {
    thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(POLL);
            drop(live());
        }
    })?;
    for signal in os::fatal_signals() {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
    }
    Ok(())
}
