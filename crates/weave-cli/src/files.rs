//! Reading and writing the files that the user names.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use crate::output;
use crate::scratch::Scratch;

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
    let input = regular_file(input, Handle::stdin);
    ensure!(
        input.is_none() || input != regular_file(output, Handle::stdout),
        "the input and the output are the same file; choose another output"
    );
    Ok(())
}

/// The identity of the regular file at `path`, or for `-` of the one behind `standard`.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening a named pipe would wait for its other end.
    let named = || path.is_file().then(|| Handle::from_path(path));
    let handle = if is_pipe(path) { standard() } else { named()? }.ok()?;
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

/// Reads a whole file, or standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    if is_pipe(path) {
        let mut bytes = Vec::new();
        io::stdin().lock().read_to_end(&mut bytes).context("cannot read standard input")?;
        return Ok(bytes);
    }
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Writes a whole file atomically, or standard output for `-`.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if is_pipe(path) {
        return output::print(bytes);
    }
    replace(path, |file| {
        file.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))
    })
}

/// Lets `fill` write a temporary file, which takes the place of `path` only if it succeeds.
///
/// An existing file keeps its permissions, and a symbolic link stays one. A device or a named
/// pipe cannot be replaced, so it is written directly.
pub(crate) fn replace<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let cannot_write = || format!("cannot write {}", path.display());
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&mut File::options().write(true).open(path).with_context(cannot_write)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let dir = target.parent().filter(|dir| !dir.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let (temporary, mut file) = Scratch::create_in(dir).with_context(cannot_write)?;
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions()).with_context(cannot_write)?;
    }
    let value = fill(&mut file)?;
    file.sync_all().with_context(cannot_write)?;
    drop(file);
    temporary.persist(&target).with_context(cannot_write)?;
    Ok(value)
}
