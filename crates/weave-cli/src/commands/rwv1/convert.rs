//! `weave rwv1 compress` and `weave rwv1 decompress`.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rwv1::{Encoder, Index};

use super::size::Span;
use super::streams::{open_seekable, open_with_progress, spool, write_to};
use crate::{files, progress};

#[derive(clap::Args)]
pub(crate) struct Paths {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN")]
    pub(super) input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
}

pub(super) fn compress(encoder: &Encoder, paths: &Paths) -> Result<()> {
    files::ensure_distinct(&paths.input, &paths.output)?;
    ensure!(
        !(files::is_pipe(&paths.output) && io::stdout().is_terminal()),
        "standard output is a terminal; redirect it, or name a file"
    );
    let input = open_with_progress(&paths.input)?;
    let encode =
        |file: &mut File| Ok(encoder.encode_stream(input, BufWriter::new(file)).map(drop)?);
    if !files::is_stream(&paths.output) {
        return files::replace(&paths.output, encode);
    }
    // The header is written last, and a pipe cannot go back to it.
    let mut spooled = spool(encode)?;
    write_to(&paths.output, |output| Ok(io::copy(&mut spooled, output).map(drop)?))
}

pub(super) fn decompress(paths: &Paths, span: Option<Span>) -> Result<()> {
    files::ensure_distinct(&paths.input, &paths.output)?;
    let Some(Span { start, end }) = span else {
        let input = open_with_progress(&paths.input)?;
        return write_to(&paths.output, |output| Ok(rwv1::decode_stream(input, output).map(drop)?));
    };
    let mut input = open_seekable(&paths.input)?;
    let index = Index::read(&mut input)?;
    let range = start..end.unwrap_or(index.summary().raw_len());
    let bar = progress::bytes(range.end.checked_sub(start));
    write_to(&paths.output, |output| Ok(index.read_range(input, range, bar.wrap_write(output))?))
}
