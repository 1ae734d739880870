//! `weave bzr add`.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bzr_weave::Weave;

use super::open;
use crate::files::{self, Output};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The Bazaar weave to extend
    file: PathBuf,
    /// The name of the new version
    version: OsString,
    /// The file that holds its text, or - for standard input
    textfile: PathBuf,
    /// A parent of the new version; repeat it for a merge, and leave it out for a root
    #[arg(long = "parent", value_name = "VERSION")]
    parents: Vec<OsString>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let path = &args.file;
    ensure!(!files::is_pipe(path), "FILE is changed in place, so it cannot be standard input");
    let text = files::read_text(&args.textfile)?;
    let parents = Vec::from_iter(args.parents.iter().map(|name| name.as_encoded_bytes()));

    let _lock = files::lock(path)?;
    let exists = fs::exists(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut weave = if exists { open(path)? } else { Weave::new() };
    weave
        .add(args.version.as_encoded_bytes(), &parents, &text)
        .with_context(|| files::name(path))?;
    Output::at(path).restricted(files::access(&args.textfile)).write(&weave.to_bytes())
}
