//! The store through its public API, on the real file system.

mod concurrency;
mod damage;
mod derived;
mod memos;
mod original;
#[cfg(unix)]
mod privacy;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use weave_engine::{CommitId, History, Signature};
use weave_store::{Draft, Kind, Store};

/// A store that does not exist yet, in a directory that lasts as long as the guard.
fn scratch() -> (TempDir, Store) {
    let dir = tempfile::tempdir().unwrap();
    let store = Store::open(dir.path().join("store")).unwrap();
    (dir, store)
}

/// Version `n` of a file that gains a line each time.
fn text(n: usize) -> Vec<u8> {
    (0..200 + n).flat_map(|line| format!("line {line} of {}\n", line * line).into_bytes()).collect()
}

fn grow(history: &mut History) {
    let n = history.len();
    let parent = (n > 0).then(|| CommitId::new(n as u64));
    history.add(CommitId::new(n as u64 + 1), parent.as_slice(), &text(n)).unwrap();
}

fn history(versions: usize) -> History {
    let mut history = History::new();
    (0..versions).for_each(|_| grow(&mut history));
    history
}

fn author() -> Signature<'static> {
    Signature::new(b"A", b"a@example.com", 1_700_000_000, 60)
}

fn commit_all(store: &Store, path: &[u8], versions: std::ops::Range<usize>) {
    versions.for_each(|n| _ = store.commit(path, &Draft::new(&text(n), author())).unwrap());
}

/// How many versions a stored history has, after checking each against [`text`].
fn versions(store: &Store, kind: Kind, path: &[u8]) -> usize {
    let Some((_, history)) = store.load(kind, path).unwrap() else { return 0 };
    history.versions().enumerate().for_each(|(n, version)| assert!(version.text() == text(n)));
    history.len()
}

/// The files under `dir` whose names end in `suffix`, in order.
fn files(dir: &Path, suffix: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(dir).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, suffix));
        } else if path.to_str().unwrap().ends_with(suffix) {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn segments(store: &Store) -> Vec<PathBuf> {
    files(store.dir(), ".rwv1")
}
