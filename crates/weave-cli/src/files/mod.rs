//! Reading and writing the files that the user names.

mod lock;
mod os;
mod scratch;
mod write;

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use weave_core::MAX_TEXT_LEN;
use weave_store::Access;

pub(crate) use self::lock::{Lock, lock};
use self::scratch::Scratch;
pub(crate) use self::scratch::uninterrupted;
pub(crate) use self::write::Output;

/// No record of the columnar format is longer.
const MAX_FILE_LEN: u64 = (4 << 30) + 4;

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is a pipe or a device, which cannot be trusted to seek or to be read twice.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_pipe(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// What a message calls the input at `path`.
pub(crate) fn name(path: &Path) -> String {
    if is_pipe(path) { "standard input".into() } else { path.display().to_string() }
}

/// Refuses to write to the file being read, by whatever name, link or redirection.
pub(crate) fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    ensure!(
        !are_same(input, output),
        "the input and the output are the same file; choose another output"
    );
    Ok(())
}

/// Whether an input and an output are one regular file.
pub(crate) fn are_same(input: &Path, output: &Path) -> bool {
    regular_file(input, Handle::stdin)
        .is_some_and(|input| Some(input) == regular_file(output, Handle::stdout))
}

/// Refuses to read standard input twice.
pub(crate) fn ensure_one_pipe(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let pipes = inputs.into_iter().filter(|input| is_pipe(input.as_ref())).count();
    ensure!(pipes < 2, "only one input can be standard input");
    Ok(())
}

/// Who may read the input at `path`.
pub(crate) fn access(path: &Path) -> Access {
    input_metadata(path).as_ref().map(Access::of).unwrap_or_default()
}

/// The permissions of a pipe, or of the nameless file behind a here-document, say nothing of
/// what is in it.
fn input_metadata(path: &Path) -> Option<Metadata> {
    let of_stdin = || Handle::stdin()?.as_file().metadata();
    let metadata = if is_pipe(path) { of_stdin() } else { fs::metadata(path) };
    metadata.ok().filter(|found| found.is_file() && os::has_name(found))
}

/// The identity of the regular file at `path`, or for `-` of the one behind `standard`.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening a named pipe would wait for its other end.
    let named = || path.is_file().then(|| Handle::from_path(path));
    let handle = if is_pipe(path) { standard() } else { named()? }.ok()?;
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

/// Reads a whole file in one of the formats, or standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_unnamed(path).with_context(|| format!("cannot read {}", name(path)))
}

/// Like [`read`], for a caller that names the file itself.
pub(crate) fn read_unnamed(path: &Path) -> io::Result<Vec<u8>> {
    read_input(path, MAX_FILE_LEN)
}

/// Reads a version's text from a file, or from standard input for `-`.
pub(crate) fn read_text(path: &Path) -> Result<Vec<u8>> {
    read_input(path, MAX_TEXT_LEN as u64).with_context(|| format!("cannot read {}", name(path)))
}

/// Reads a version's text from a file, even if that is named `-`.
pub(crate) fn read_text_file(path: &Path) -> io::Result<Vec<u8>> {
    read_file(path, MAX_TEXT_LEN as u64)
}

fn read_input(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    if is_pipe(path) { read_all(io::stdin().lock(), 0, limit) } else { read_file(path, limit) }
}

fn read_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_all(&file, file.metadata()?.len(), limit)
}

/// Reads an input of at least `known_len` bytes. One that never ends is refused too.
fn read_all(input: impl Read, known_len: u64, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if known_len <= limit {
        bytes.try_reserve_exact(known_len as usize)?;
        input.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if known_len.max(bytes.len() as u64) > limit {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} GiB",
            limit >> 30
        )));
    }
    Ok(bytes)
}

/// Lets `fill` write the file at `path`, even if that is `-`, as [`Output::replace`] does.
pub(crate) fn replace<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    Output::at(path).replace(fill)
}
