//! `weave rwv1`.

mod convert;
mod examine;
mod size;
mod streams;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use rwv1::{Codec, Encoder};

use self::convert::{Paths, compress, decompress};
use self::size::{Span, parse_size, parse_span};
use crate::commands::format::Format;
use crate::files;

#[derive(clap::Subcommand)]
#[command(defer = true)]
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
    /// Decode a container and check its SHA-256; exits with 1 for damage
    Verify {
        /// The container, or - for standard input
        file: PathBuf,
    },
}

pub(super) const FORMAT: Format = Format {
    recognises: |start| start.starts_with(&rwv1::MAGIC),
    describe: |path, out| examine::describe(&examine::read_index(path)?, out),
};

pub(crate) fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Compress { paths, codecs, block_size, no_sha256, no_probe } => {
            let encoder = Encoder::new().codecs(codecs).sha256(!no_sha256).probe(!no_probe);
            compress(&encoder.block_size(block_size.try_into()?), &paths)
                .with_context(|| format!("cannot compress {}", files::name(&paths.input)))?;
        }
        Command::Decompress { paths, range } => decompress(&paths, range)
            .with_context(|| format!("cannot decompress {}", files::name(&paths.input)))?,
        Command::Info { file, json } => examine::info(&file, json)?,
        Command::Verify { file } => return examine::verify(&file),
    }
    Ok(ExitCode::SUCCESS)
}
