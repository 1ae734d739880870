//! `weave rwv1`.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, IsTerminal, Read, Seek, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use rwv1::{Codec, Encoder, Index};
use same_file::Handle;
use serde_json::json;

use super::inspect::Format;
use crate::{files, progress};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Compress a file, keeping for each block the codec that makes it smallest
    Compress {
        #[command(flatten)]
        paths: Paths,
        /// The codecs that race
        #[arg(
            long,
            value_name = "LIST",
            value_delimiter = ',',
            default_value = "zlib,mo,bz2,lzma"
        )]
        codecs: Vec<Codec>,
        /// Bytes of content in each block, from 1K to 64M
        #[arg(long, value_name = "N", value_parser = parse_size, default_value = "1M")]
        block_size: u64,
        /// Leave the SHA-256 of the content out of the header
        #[arg(long)]
        no_sha256: bool,
        /// Run every codec on every block, even where a sample shows that it is hopeless
        #[arg(long)]
        no_probe: bool,
    },
    /// Restore the content of a container
    Decompress {
        #[command(flatten)]
        paths: Paths,
        /// Only these bytes, from only their blocks and so without the SHA-256; END is exclusive
        #[arg(long, value_name = "[START]..[END]", value_parser = parse_span)]
        range: Option<Span>,
    },
    /// Describe a container, and show which codec won each block
    Info {
        /// The container, or - for standard input
        file: PathBuf,
        /// Print one JSON object for each block
        #[arg(long)]
        json: bool,
    },
    /// Decode a container and check its SHA-256, writing nothing
    Verify {
        /// The container, or - for standard input
        file: PathBuf,
    },
}

#[derive(clap::Args)]
pub(crate) struct Paths {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
}

/// A range of bytes that may run to the end of the content.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: u64,
    end: Option<u64>,
}

pub(super) const FORMAT: Format = Format {
    recognises: |start| start.starts_with(&rwv1::MAGIC),
    describe: |path, out| describe(&read_index(path)?, out),
};

pub(crate) fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Compress { paths, codecs, block_size, no_sha256, no_probe } => {
            let encoder = Encoder::new().codecs(codecs).sha256(!no_sha256).probe(!no_probe);
            compress(&encoder.block_size(block_size.try_into()?), &paths)
                .with_context(|| format!("cannot compress {}", name(&paths.input)))?;
        }
        Command::Decompress { paths, range } => decompress(&paths, range)
            .with_context(|| format!("cannot decompress {}", name(&paths.input)))?,
        Command::Info { file, json } => {
            let index = read_index(&file)?;
            let mut out = BufWriter::new(io::stdout().lock());
            if json { list_json(&index, &mut out) } else { list(&index, &mut out) }?;
            out.flush()?;
        }
        Command::Verify { file } => verify(&file).with_context(|| name(&file))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn compress(encoder: &Encoder, paths: &Paths) -> Result<()> {
    paths.ensure_distinct()?;
    ensure!(
        !(files::is_pipe(&paths.output) && io::stdout().is_terminal()),
        "standard output is a terminal; redirect it, or name a file"
    );
    let input = open_with_progress(&paths.input)?;
    let encode =
        |file: &mut File| Ok(encoder.encode_stream(input, BufWriter::new(file)).map(drop)?);
    if !is_stream(&paths.output) {
        return files::replace(&paths.output, encode);
    }
    // The header is written last, and a pipe cannot go back to it.
    let mut spooled = spool(encode)?;
    write_to(&paths.output, |output| Ok(io::copy(&mut spooled, output).map(drop)?))
}

fn decompress(paths: &Paths, span: Option<Span>) -> Result<()> {
    paths.ensure_distinct()?;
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

fn verify(path: &Path) -> Result<()> {
    let summary = rwv1::decode_stream(open_with_progress(path)?, io::sink())?;
    let hash = if summary.sha256().is_some() { "SHA-256 matches" } else { "no SHA-256 to check" };
    Ok(writeln!(io::stdout(), "{}: ok, {} bytes, {hash}", name(path), summary.raw_len())?)
}

fn read_index(path: &Path) -> Result<Index> {
    open_seekable(path).and_then(|file| Ok(Index::read(file)?)).with_context(|| name(path))
}

fn describe(index: &Index, out: &mut dyn Write) -> Result<()> {
    let summary = index.summary();
    let hex = |hash: [u8; 32]| hash.map(|byte| format!("{byte:02x}")).concat();
    writeln!(out, "format: RWV1 container")?;
    writeln!(out, "size: {} bytes", summary.container_len())?;
    writeln!(out, "content: {} bytes", summary.raw_len())?;
    writeln!(out, "sha256: {}", summary.sha256().map_or("none".into(), hex))?;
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

impl Paths {
    /// Refuses to write to the file being read, by whatever name, link or redirection.
    fn ensure_distinct(&self) -> Result<()> {
        let input = regular_file(&self.input, Handle::stdin);
        ensure!(
            input.is_none() || input != regular_file(&self.output, Handle::stdout),
            "the input and the output are the same file; choose another output"
        );
        Ok(())
    }
}

/// The identity of the regular file at `path`, or for `-` of the one behind `standard`.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    // Opening a named pipe would wait for its other end.
    let named = || path.is_file().then(|| Handle::from_path(path));
    let handle = if files::is_pipe(path) { standard() } else { named()? }.ok()?;
    handle.as_file().metadata().ok()?.is_file().then_some(handle)
}

fn name(input: &Path) -> String {
    if files::is_pipe(input) { "standard input".into() } else { input.display().to_string() }
}

/// Whether `path` is a pipe or a device, which cannot be trusted to seek.
fn is_stream(path: &Path) -> bool {
    files::is_pipe(path)
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn open_with_progress(path: &Path) -> Result<impl Read + use<>> {
    let input: Box<dyn Read> =
        if files::is_pipe(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let total = if is_stream(path) { None } else { Some(fs::metadata(path)?.len()) };
    Ok(BufReader::new(progress::bytes(total).wrap_read(input)))
}

fn open_seekable(path: &Path) -> Result<File> {
    if !is_stream(path) {
        return Ok(File::open(path)?);
    }
    spool(|file| Ok(io::copy(&mut open_with_progress(path)?, file).map(drop)?))
}

/// Returns an unnamed temporary file that `fill` has written, rewound.
fn spool(fill: impl FnOnce(&mut File) -> Result<()>) -> Result<File> {
    let mut file = tempfile::tempfile().with_context(|| {
        format!("cannot create a temporary file in {}", std::env::temp_dir().display())
    })?;
    fill(&mut file)?;
    file.rewind()?;
    Ok(file)
}

/// Lets `fill` write to standard output, or to a file that appears only if it succeeds.
fn write_to(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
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

fn parse_size(text: &str) -> Result<u64> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.to_ascii_lowercase().as_str() {
        "" => Some(1),
        "k" | "kib" => Some(1 << 10),
        "m" | "mib" => Some(1 << 20),
        "g" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = scale.and_then(|scale| digits.parse::<u64>().ok()?.checked_mul(scale));
    size.context("expected a number of bytes, such as 4096, 64K or 1M")
}

fn parse_span(text: &str) -> Result<Span> {
    let (start, end) = text.split_once("..").context("expected START..END, such as 100..4K")?;
    let bound = |text: &str| (!text.is_empty()).then(|| parse_size(text)).transpose();
    Ok(Span { start: bound(start)?.unwrap_or(0), end: bound(end)? })
}
