//! Input and output that may be a pipe, and may be too large for memory.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use rwv1::{ErrorKind, Summary};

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

type Decode = fn(&mut dyn Read, &mut dyn Write) -> Result<Summary, rwv1::Error>;

/// Lets `attempt` decode the container at `path`, so that a wrong SHA-256 is never only the word
/// of the fast inflater. Where there can be no second attempt, the first is the cautious one.
pub(super) fn with_either_inflater<T>(
    path: &Path,
    can_repeat: bool,
    attempt: impl Fn(Decode, &mut dyn Read) -> Result<T>,
) -> Result<T> {
    let is_mismatch = |error: &anyhow::Error| {
        let kind = error.downcast_ref().map(rwv1::Error::kind);
        matches!(kind, Some(ErrorKind::Sha256Mismatch { .. }))
    };
    if can_repeat && !files::is_stream(path) {
        let fast: Decode = |input, output| rwv1::decode_stream(input, output);
        match attempt(fast, &mut open_with_progress(path)?) {
            Err(error) if is_mismatch(&error) => {}
            outcome => return outcome,
        }
    }
    let cautious: Decode = |input, output| rwv1::decode_stream_cautiously(input, output);
    attempt(cautious, &mut open_with_progress(path)?)
}
