//! `weave inspect`.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::format::Format;
use crate::files;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A columnar weave, a hunk stream, a Bazaar weave, an ASL log or an RWV1 container
    file: PathBuf,
}

const FORMATS: &[Format] = &[
    super::asl::FORMAT,
    super::bzr::FORMAT,
    super::rwv1::FORMAT,
    super::columnar::WEAVE,
    super::columnar::HUNKS,
];

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let name = args.file.display();
    ensure!(
        !files::is_stream(&args.file),
        "inspect reads its file twice, so it cannot take a pipe"
    );
    let mut start = Vec::new();
    File::open(&args.file)
        .and_then(|file| file.take(64).read_to_end(&mut start))
        .with_context(|| format!("cannot read {name}"))?;
    let format = FORMATS.iter().find(|format| (format.recognises)(&start)).with_context(|| {
        format!("{name} is not a columnar weave, a Bazaar weave, an ASL log or an RWV1 container")
    })?;
    (format.describe)(&args.file, &mut io::stdout().lock())?;
    Ok(ExitCode::SUCCESS)
}
