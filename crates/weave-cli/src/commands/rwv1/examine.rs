//! `weave rwv1 verify`, `weave rwv1 info`, and what `weave inspect` says of a container.

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use rwv1::{Codec, ErrorKind, Index};
use serde_json::json;

use super::streams::{open_seekable, with_either_inflater};
use crate::files;
use crate::output::tell;

pub(super) fn verify(path: &Path) -> Result<ExitCode> {
    let name = files::name(path);
    let is_damage =
        |error: &rwv1::Error| !matches!(error.kind(), ErrorKind::Read(_) | ErrorKind::Write(_));
    let decoded =
        with_either_inflater(path, true, |decode, input| Ok(decode(input, &mut io::sink())?));
    let summary = match decoded {
        Err(damage) if damage.downcast_ref().is_some_and(is_damage) => {
            tell(format_args!("{name}: {damage:#}"));
            return Ok(ExitCode::FAILURE);
        }
        decoded => decoded.with_context(|| name.clone())?,
    };
    let hash = if summary.sha256().is_some() { "SHA-256 matches" } else { "no SHA-256 to check" };
    writeln!(io::stdout(), "{name}: ok, {} bytes, {hash}", summary.raw_len())?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn info(path: &Path, as_json: bool) -> Result<()> {
    let (index, mut out) = (read_index(path)?, BufWriter::new(io::stdout().lock()));
    if as_json { list_json(&index, &mut out) } else { list(&index, &mut out) }?;
    Ok(out.flush()?)
}

pub(super) fn read_index(path: &Path) -> Result<Index> {
    open_seekable(path).and_then(|file| Ok(Index::read(file)?)).with_context(|| files::name(path))
}

pub(super) fn describe(index: &Index, out: &mut dyn Write) -> Result<()> {
    let summary = index.summary();
    writeln!(out, "format: RWV1 container")?;
    writeln!(out, "size: {} bytes", summary.container_len())?;
    writeln!(out, "content: {} bytes", summary.raw_len())?;
    writeln!(out, "sha256: {}", summary.sha256().map_or("none".into(), hex::encode))?;
    writeln!(out, "block size: {} bytes", summary.block_size())?;
    writeln!(out, "blocks: {}", summary.block_count())?;
    for &codec in Codec::ALL {
        let won = index.blocks().iter().filter(|block| block.codec() == codec).count();
        if won > 0 {
            writeln!(out, "{codec} blocks: {won}")?;
        }
    }
    Ok(())
}

fn list(index: &Index, out: &mut dyn Write) -> Result<()> {
    describe(index, out)?;
    writeln!(out, "\n  block        offset  codec        raw    payload")?;
    for (number, block) in index.blocks().iter().enumerate() {
        let (offset, codec) = (block.offset(), block.codec());
        let (raw, payload) = (len(block.raw_range()), len(block.payload_range()));
        writeln!(out, "{number:7}  {offset:12}  {codec:5}  {raw:9}  {payload:9}")?;
    }
    Ok(())
}

fn list_json(index: &Index, out: &mut dyn Write) -> Result<()> {
    for (number, block) in index.blocks().iter().enumerate() {
        let object = json!({
            "block": number,
            "offset": block.offset(),
            "codec": block.codec().to_string(),
            "raw_offset": block.raw_range().start,
            "raw_len": len(block.raw_range()),
            "payload_len": len(block.payload_range()),
        });
        writeln!(out, "{object}")?;
    }
    Ok(())
}

fn len(range: Range<u64>) -> u64 {
    range.end - range.start
}
