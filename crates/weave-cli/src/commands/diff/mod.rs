//! `weave diff`.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use weave_engine::{Diff, Syntax, Version};
use weave_render::diff::{DiffPrinter, WordDiff};

use crate::project::Project;
use crate::source::Source;
use crate::target::Target;
use crate::{output, working};

#[derive(clap::Args)]
#[command(override_usage = "weave diff [OPTIONS] [A [B]] [--] PATH", args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Show N unchanged lines around each change
    #[arg(short = 'U', long, value_name = "N", default_value_t = 3)]
    unified: usize,
    /// Show the whole file
    #[arg(long)]
    full: bool,
    /// Mark changed tokens within their lines
    #[arg(long, value_name = "MODE", require_equals = true, num_args = 0..=1, default_missing_value = "plain")]
    word_diff: Option<WordMode>,
    /// Compare a binary file as text
    #[arg(short = 'a', long)]
    text: bool,
    /// Write hunk records in the columnar format
    #[arg(long, conflicts_with_all = ["word_diff", "json"])]
    tlv: bool,
    /// Write one JSON object for each hunk
    #[arg(long, conflicts_with = "word_diff")]
    json: bool,
    /// Exit with 1 if there are differences
    #[arg(long)]
    exit_code: bool,
    /// Like --exit-code, with no output
    #[arg(long)]
    quiet: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum WordMode {
    Plain,
    Color,
    Porcelain,
    None,
}

/// A diff, and whether each side has the file.
type Compared = (Diff, [bool; 2]);

pub(crate) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let (revisions, path) = args.target.split(2)?;
    let key = project.key(path)?;
    let (diff, exists) = match &expand(revisions)[..] {
        [old, new] => between_revisions(&Source::load(project, path, &[old, new])?)?,
        old => {
            with_working_file(project, path, &key, old.first().copied().unwrap_or("HEAD".as_ref()))?
        }
    };
    let word_diff = args.word_diff.and_then(|mode| match mode {
        WordMode::Plain => Some(WordDiff::Plain),
        WordMode::Color => Some(WordDiff::Color),
        WordMode::Porcelain => Some(WordDiff::Porcelain),
        WordMode::None => None,
    });
    let style = output::style(project);
    let style = if args.word_diff == Some(WordMode::Color) { style.color(true) } else { style };
    let printer = DiffPrinter::new(style)
        .context(args.unified)
        .full(args.full)
        .word_diff(word_diff)
        .text(args.text);
    let [old, new] = exists.map(|exists| exists.then_some(&key[..]));
    if args.tlv && !args.quiet {
        let mut records = Vec::new();
        let hunks = if args.full { vec![diff.full()] } else { diff.hunks(args.unified).collect() };
        hunks.iter().try_for_each(|hunk| hunk.write_record(&mut records, b"diff", &key))?;
        output::page(project, |out| out.write_all(&style.color(false).text(&records)))?;
    } else if !args.quiet {
        output::page(project, |out| {
            if args.json {
                printer.write_json(out, &diff, old, new)
            } else {
                printer.write(out, &diff, old, new)
            }
        })?;
    }
    let differs = !diff.is_empty() || exists[0] != exists[1];
    Ok(ExitCode::from(u8::from(differs && (args.exit_code || args.quiet))))
}

/// `A..B` is `A B`, and a side that is left out is `HEAD`.
fn expand(revisions: &[OsString]) -> Vec<&OsStr> {
    let range = revisions.first().and_then(|range| range.to_str()?.split_once(".."));
    match range.filter(|(_, new)| revisions.len() == 1 && !new.starts_with('.')) {
        Some((old, new)) => {
            [old, new].map(|side| OsStr::new(if side.is_empty() { "HEAD" } else { side })).into()
        }
        None => revisions.iter().map(OsString::as_os_str).collect(),
    }
}

fn between_revisions(source: &Source<'_>) -> Result<Compared> {
    let (old, new) = (source.ids()[0], source.ids()[1]);
    let diff = match new {
        Some(_) => source.version(1)?.diff_from(old)?,
        None => {
            Diff::of_texts(source.version(0)?.text(), Vec::new(), Syntax::for_path(source.key()))
        }
    };
    Ok((diff, [old.is_some(), new.is_some()]))
}

fn with_working_file(project: &Project, path: &Path, key: &[u8], old: &OsStr) -> Result<Compared> {
    let source = match project.repository() {
        Some(repository) if repository.work_tree().is_none() => {
            return between_revisions(&Source::load(project, path, &[old, "HEAD".as_ref()])?);
        }
        // A file that is new since `old` has no history there, and is no mistake.
        Some(repository) => Source::load(project, path, &[old]).or_else(|error| {
            match (repository.resolve(old.as_encoded_bytes()), repository.is_in_index(key)?) {
                (Ok(commit), true) => {
                    Source::from_git(project, repository, key.to_vec(), vec![commit])
                }
                _ => Err(error),
            }
        })?,
        None => Source::load(project, path, &[old])?,
    };
    let before = source.ids()[0].and_then(|id| source.history().get(id)).map(Version::text);
    let after = match working::read(project, path, key)? {
        Some(text) if before.as_ref() != Some(&text) => Some(working::cleaned(&source, key, text)?),
        same_or_absent => same_or_absent,
    };
    let exists = [before.is_some(), after.is_some()];
    Ok((
        Diff::of_texts(
            before.unwrap_or_default(),
            after.unwrap_or_default(),
            Syntax::for_path(key),
        ),
        exists,
    ))
}
