//! `weave rwv1 compress` and `weave rwv1 decompress`.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rwv1::{Encoder, Index};

use super::size::Span;
use super::streams::{open_seekable, open_with_progress, spool, with_either_inflater};
use crate::files::Output;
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

impl Paths {
    fn output(&self) -> Output<'_> {
        Output::at(&self.output).copy_of(&self.input)
    }

    /// Lets `fill` write to standard output, or to a file that changes only if it succeeds.
    fn write(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let buffered = |output: &mut dyn Write| {
            let mut output = BufWriter::new(output);
            fill(&mut output)?;
            Ok(output.flush()?)
        };
        match files::is_pipe(&self.output) {
            true => buffered(&mut io::stdout().lock()),
            false => self.output().replace(|file| buffered(file)),
        }
    }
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
    if !paths.output().is_stream() {
        return paths.output().replace(encode);
    }
    // The header is written last, and a pipe cannot go back to it.
    let mut spooled = spool(encode)?;
    paths.write(|output| Ok(io::copy(&mut spooled, output).map(drop)?))
}

pub(super) fn decompress(paths: &Paths, span: Option<Span>) -> Result<()> {
    files::ensure_distinct(&paths.input, &paths.output)?;
    let Some(Span { start, end }) = span else {
        return with_either_inflater(&paths.input, !paths.output().is_stream(), |decode, input| {
            paths.write(|output| Ok(decode(input, output).map(drop)?))
        });
    };
    let mut input = open_seekable(&paths.input)?;
    let index = Index::read(&mut input)?;
    let range = start..end.unwrap_or(index.summary().raw_len());
    let bar = progress::bytes(range.end.checked_sub(start));
    paths.write(|output| Ok(index.read_range(input, range, bar.wrap_write(output))?))
}
