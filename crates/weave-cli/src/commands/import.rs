//! `weave import`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use bstr::ByteSlice;
use weave_engine::History;
use weave_project::Existing;

use crate::app::App;
use crate::output::{Verdict, count};
use crate::{files, output};

#[derive(clap::Args)]
pub(super) struct Args {
    /// What `weave export --full` wrote, or - for standard input
    file: PathBuf,
    /// The path under which the other commands will know the history
    #[arg(long = "as", value_name = "PATH")]
    path: PathBuf,
}

pub(super) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let cannot_import = || format!("cannot import {}", files::name(&args.file));
    let history =
        History::import_full(&super::blob::open(&args.file)?).with_context(cannot_import)?;
    let imported = (app.project)
        .import(&args.path, &history, Existing::Merge, files::access(&args.file))
        .with_context(cannot_import)?;
    output::warn(imported.warnings());

    let added = count(imported.added() as u64, "new version", "new versions");
    let mut summary = format!("{}: {added}, {} in all\n", args.path.display(), imported.versions());
    if imported.heads().len() > 1 {
        for (index, head) in imported.heads().enumerate() {
            let role = if index == 0 { "HEAD    " } else { "unmerged" };
            summary += &format!("{role} {}\n", head.as_bstr());
        }
    }
    Verdict.write_all(&output::plain_style().text(summary.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}
