//! Reading and writing the files that the user names.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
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
        return Ok(io::stdout().lock().write_all(bytes)?);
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
    // Opening the file ourselves gives it the usual permissions, where `tempfile` would give 0600.
    let mut temporary = tempfile::Builder::new()
        .prefix(".weave-")
        .make_in(dir, |name| File::options().read(true).write(true).create_new(true).open(name))
        .with_context(cannot_write)?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions()).with_context(cannot_write)?;
    }
    let value = fill(temporary.as_file_mut())?;
    temporary.as_file().sync_all().with_context(cannot_write)?;
    temporary.persist(&target).with_context(cannot_write)?;
    Ok(value)
}
