//! `weave blob add` and `weave blob merge`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use weave_engine::{CommitId, Syntax, Weave, blob};
use weave_store::Access;

use super::{ids, open, parse};
use crate::commands::alignment::Alignment;
use crate::files::{self, Output};

#[derive(clap::Args)]
pub(crate) struct Add {
    /// The blob to extend, or - to read it from standard input and print the result
    file: PathBuf,
    /// The new commit's id: up to 16 hexadecimal digits, or a whole hash
    #[arg(value_parser = ids::parse)]
    id: CommitId,
    /// The file that holds its text, or - for standard input
    textfile: PathBuf,
    /// Write the result there, and leave FILE as it is; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The name that picks the lexer [default: TEXTFILE]
    #[arg(long)]
    path: Option<PathBuf>,
    #[command(flatten)]
    alignment: Alignment,
}

#[derive(clap::Args)]
pub(crate) struct Merge {
    /// The blobs; - is standard input
    #[arg(value_name = "FILE", required = true, num_args = 2..)]
    files: Vec<PathBuf>,
    /// Where to write the union, which may be one of the blobs; - is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Add a merge commit with this id, which keeps the union's text
    #[arg(long, value_name = "ID", value_parser = ids::parse)]
    commit: Option<CommitId>,
}

pub(super) fn add(args: &Add) -> Result<()> {
    let out = args.output.as_ref().unwrap_or(&args.file);
    files::ensure_one_pipe([&args.file, &args.textfile])?;
    files::ensure_distinct(&args.textfile, out)?;
    let text = files::read_text(&args.textfile)?;
    let name = args.path.as_ref().unwrap_or(&args.textfile).as_os_str().as_encoded_bytes();

    let _lock = lock(out, std::slice::from_ref(&args.file))?;
    let is_new =
        args.output.is_none() && !files::is_pipe(out) && matches!(out.try_exists(), Ok(false));
    let bytes = if is_new { Vec::new() } else { files::read(&args.file)? };
    let weave = if bytes.is_empty() { Weave::empty() } else { parse(bytes, &args.file)? };
    ensure_nothing_is_lost(&weave, &args.file, out)?;
    let mut next = Vec::new();
    let (syntax, algorithm) = (Syntax::for_file(name, &text), args.alignment.algorithm());
    blob::next_by(&mut next, &weave, &text, syntax, args.id, algorithm)
        .with_context(|| format!("cannot add to {}", files::name(&args.file)))?;
    let access = files::access(&args.file).and(files::access(&args.textfile));
    Output::at(out).restricted(access).write(&next)
}

pub(super) fn merge(args: &Merge) -> Result<()> {
    files::ensure_one_pipe(&args.files)?;
    let _lock = lock(&args.output, &args.files)?;
    let (mut union, mut access) = (Weave::empty(), Access::default());
    for (count, path) in (1..).zip(&args.files) {
        let (weave, mut bytes) = (open(path)?, Vec::new());
        ensure_nothing_is_lost(&weave, path, &args.output)?;
        blob::merge(&mut bytes, &union, &weave, args.commit.filter(|_| count == args.files.len()))
            .with_context(|| format!("cannot merge {}", files::name(path)))?;
        (union, access) = (parse(bytes, path)?, access.and(files::access(path)));
    }
    Output::at(&args.output).restricted(access).write(union.as_bytes())
}

/// Locks an output that is also an input, or that would be if it existed.
fn lock(out: &Path, inputs: &[PathBuf]) -> Result<Option<files::Lock>> {
    if Output::at(out).is_stream() {
        // Adding the result to the end of an input would leave that unreadable.
        return inputs
            .iter()
            .try_for_each(|input| files::ensure_distinct(input, out))
            .map(|()| None);
    }
    let is_input = inputs.iter().any(|input| input == out || files::are_same(input, out));
    is_input.then(|| files::lock(out)).transpose()
}

fn ensure_nothing_is_lost(weave: &Weave<'_>, path: &Path, out: &Path) -> Result<()> {
    ensure!(
        !(blob::is_full(weave) && files::are_same(path, out)),
        "{} is a full export, and would lose its graph and authors; write to another file with -o",
        files::name(path)
    );
    Ok(())
}
