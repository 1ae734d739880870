//! Input and output that may be a pipe, and may be too large for memory.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};

use crate::{files, progress};

pub(super) fn open_with_progress(path: &Path) -> Result<impl Read + use<>> {
    let input: Box<dyn Read> =
        if files::is_pipe(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let total = if files::is_stream(path) { None } else { Some(fs::metadata(path)?.len()) };
    Ok(BufReader::new(progress::bytes(total).wrap_read(input)))
}

pub(super) fn open_seekable(path: &Path) -> Result<File> {
    if !files::is_stream(path) {
        return Ok(File::open(path)?);
    }
    spool(|file| Ok(io::copy(&mut open_with_progress(path)?, file).map(drop)?))
}

/// Returns an unnamed temporary file that `fill` has written, rewound.
pub(super) fn spool(fill: impl FnOnce(&mut File) -> Result<()>) -> Result<File> {
    let mut file = tempfile::tempfile().with_context(|| {
        format!("cannot create a temporary file in {}", std::env::temp_dir().display())
    })?;
    fill(&mut file)?;
    file.rewind()?;
    Ok(file)
}

/// Lets `fill` write to standard output, or to a file that appears only if it succeeds.
pub(super) fn write_to(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let buffered = |output: &mut dyn Write| {
        let mut output = BufWriter::new(output);
        fill(&mut output)?;
        Ok(output.flush()?)
    };
    if files::is_pipe(path) {
        buffered(&mut io::stdout().lock())
    } else {
        files::replace(path, |file| buffered(file))
    }
}
