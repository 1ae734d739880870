//! Git's progress line, for a blame that takes long.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

const DEFAULT_DELAY: u64 = 2;

/// Runs `work`, and says so once that has taken `GIT_PROGRESS_DELAY` seconds. All lines are blamed at
/// once when the history is ready, so there is no count until `lines` gives the final one.
pub(super) fn during<T, E>(
    work: impl FnOnce() -> Result<T, E>,
    lines: impl FnOnce(&T) -> usize,
) -> Result<T, E> {
    let delay = env::var("GIT_PROGRESS_DELAY").ok().and_then(|seconds| seconds.parse().ok());
    let delay = Duration::from_secs(delay.unwrap_or(DEFAULT_DELAY));
    let (running, ended) = mpsc::channel::<()>();
    let announce = move || {
        let is_late =
            delay.is_zero() || ended.recv_timeout(delay) == Err(RecvTimeoutError::Timeout);
        is_late && io::stderr().write_all(b"Blaming lines:   0%\r").is_ok()
    };
    let announcer = thread::Builder::new().spawn(announce);
    let outcome = work();
    drop(running);
    if announcer.is_ok_and(|thread| thread.join().unwrap_or(false)) {
        match outcome.as_ref().map(lines) {
            Ok(count) => {
                writeln!(io::stderr(), "Blaming lines: 100% ({count}/{count}), done.").ok()
            }
            Err(_) => writeln!(io::stderr()).ok(),
        };
    }
    outcome
}
