//! `weave log`.

mod filter;

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_project::{CopySearch, FileLog, LogOptions, Policy, Project};
use weave_render::diff::ReviewPrinter;
use weave_render::log::{LogFormat, LogPrinter, LogTemplate};

use self::filter::Filter;
use super::review_flags::stat_widths;
use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::{self, Target};

/// A file this similar to one that went was renamed from it, as in git by default. In percent.
const RENAME_SCORE: usize = 50;

#[derive(clap::Args)]
#[command(
    override_usage = "weave log [OPTIONS] [REV]... [--] PATH\n       weave log [OPTIONS] -L RANGE:PATH [REV]...",
    args_override_self = true
)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// List only the newest N commits; -N does the same
    #[arg(short = 'n', long, value_name = "N")]
    max_count: Option<usize>,
    /// Pass over the newest N commits first
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
    /// List the oldest first
    #[arg(long)]
    reverse: bool,
    /// Accepted for git's sake: renames are always followed
    #[arg(long, hide = true)]
    follow: bool,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    lines: Lines,
    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The history of some lines")]
struct Lines {
    /// List the commits that changed these lines: START,END:PATH or :FUNCTION:PATH; PATH may follow `--` instead
    #[arg(short = 'L', value_name = "RANGE:PATH", group = "sees_layout")]
    ranges: Vec<OsString>,
    /// Leave out the commits that only reformat the lines; with --fold-moves, fold reformatting
    #[arg(short = 'w', long = "ignore-all-space", requires = "sees_layout")]
    ignore_space: bool,
    /// Follow the lines where they moved within the file, in a block of N letters and digits
    #[arg(short = 'M', value_name = "N", require_equals = true, num_args = 0..=1)]
    moves: Option<Option<usize>>,
    /// Follow them to other files too; repeat it to search files that the commit left alone
    #[arg(short = 'C', action = clap::ArgAction::Count, requires = "ranges")]
    follow_copies: u8,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Layout {
    /// Show each commit's patch, as -L does by itself
    #[arg(short, long, short_alias = 'u', overrides_with = "no_patch")]
    patch: bool,
    /// Show patches in which each block that moved or was copied is one line
    #[arg(long, group = "sees_layout")]
    fold_moves: bool,
    /// Count the lines that each commit added and removed, in at most WIDTH columns
    #[arg(long, value_name = "WIDTH", require_equals = true, num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["json", "fold_moves"])]
    stat: Option<String>,
    /// Show no patches
    #[arg(short = 's', long)]
    no_patch: bool,
    /// Show patches, with N unchanged lines around each change
    #[arg(short = 'U', long, value_name = "N")]
    unified: Option<usize>,
    /// Show the branches and tags that point at each commit
    #[arg(long, value_name = "WHEN", require_equals = true, num_args = 0..=1, default_missing_value = "short")]
    decorate: Option<Decorate>,
    #[arg(long, hide = true, overrides_with = "decorate")]
    no_decorate: bool,
    /// Show each commit's short id and subject
    #[arg(long, overrides_with = "format")]
    oneline: bool,
    /// Use one of git's formats, or text with its placeholders, such as "%h %an %s"
    #[arg(long, alias = "pretty", require_equals = true, num_args = 0..=1, default_missing_value = "medium")]
    format: Option<String>,
    /// Write one JSON object a line
    #[arg(long, conflicts_with_all = ["oneline", "format"])]
    json: bool,
    /// Show dates in one of git's formats
    #[arg(long, value_name = "FORMAT")]
    date: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Decorate {
    Short,
    Auto,
    No,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let layout = &args.layout;
    let template: Option<LogTemplate> = layout.format.as_deref().map(str::parse).transpose()?;
    let decorates = template.as_ref().is_some_and(LogTemplate::shows_decorations)
        || layout.decorate == Some(Decorate::Short)
        || layout.decorate == Some(Decorate::Auto) && io::stdout().is_terminal();
    let log = args.load(&app.project, decorates)?;
    output::warn(log.file().warnings());
    output::note_gaps(&log.file().gaps());
    let (lookup, abbrev) = (log.file().lookup(), log.file().abbreviation_len(log.versions()));
    let mut printer = LogPrinter::new(output::diff_style(app)?).lookup(&lookup).abbrev(abbrev);
    printer = printer.map_headers(app.project.config_bool("log.mailmap") != Some(false));
    printer = layout.unified.into_iter().fold(printer, LogPrinter::context);
    if let Some(widths) = layout.stat.as_deref().map(stat_widths).transpose()? {
        printer = printer.reviews(ReviewPrinter::new(output::diff_style(app)?).stat(Some(widths)));
    }
    printer = match template {
        Some(template) => printer.template(template),
        None if layout.json => printer.format(LogFormat::Json),
        None if layout.oneline => printer.format(LogFormat::OneLine),
        None => printer,
    };
    if let Some(date) = &layout.date {
        printer = printer.date(date.parse()?);
    }
    let mut failure = None;
    output::page(app, |out| -> io::Result<()> {
        let entries =
            log.entries().map_while(|entry| entry.map_err(|error| failure = Some(error)).ok());
        entries
            .enumerate()
            .try_for_each(|(index, entry)| printer.write_entry(out, &entry, index == 0))
    })?;
    failure.map_or(Ok(ExitCode::SUCCESS), |error| Err(error.into()))
}

impl Args {
    fn options(&self, project: &Project, is_of_lines: bool) -> Result<LogOptions> {
        let Self { lines, layout, filter, .. } = self;
        let policy =
            Policy::new().ignore_space(lines.ignore_space).follow_moves(lines.moves.is_some());
        let has_patches = layout.patch || layout.fold_moves || layout.unified.is_some();
        let mut options = LogOptions::new()
            .skip(self.skip.unwrap_or(0))
            .max_count(self.max_count.unwrap_or(usize::MAX))
            .reverse(self.reverse)
            .first_parent(filter.first_parent)
            .filter(filter.build(project)?)
            .patches(!layout.no_patch && (has_patches || is_of_lines && layout.stat.is_none()))
            .counts(layout.stat.is_some())
            .fold_moves(layout.fold_moves)
            .policy(lines.moves.flatten().into_iter().fold(policy, Policy::move_score));
        if lines.follow_copies > 0 {
            let search = (1..lines.follow_copies).fold(CopySearch::new(), |each, _| each.harder());
            options = options.follow_copies(search);
        }
        Ok(options)
    }

    fn load<'p>(&self, project: &'p Project, decorates: bool) -> Result<FileLog<'p>> {
        let options =
            |is_of_lines| self.options(project, is_of_lines).map(|it| it.decorations(decorates));
        if !self.lines.ranges.is_empty() {
            let (revisions, ranges) = self.ranges()?;
            return Ok(project.log_lines(&ranges, &revisions, &options(true)?)?);
        }
        if self.layout.fold_moves && self.target.one_file(project, usize::MAX).is_none() {
            bail!(Mistake("log takes one file; for whole commits, use `weave show A..B`".into()));
        }
        if self.target.has_several_paths(project) {
            bail!(Mistake("log takes one file only; for several, use `git log`".into()));
        }
        let (revisions, path) = match self.target.single(project) {
            Ok((revision, path)) => (Vec::from_iter(revision), path),
            Err(_) => self.target.split(usize::MAX)?,
        };
        if let Some((path, lines)) = target::with_lines(project, path) {
            return Ok(project.log_lines(&[(&lines, path.into())], &revisions, &options(true)?)?);
        }
        if self.lines.moves.flatten().is_some_and(|score| score != RENAME_SCORE) {
            output::tell(format_args!(
                "note: renames are always followed from {RENAME_SCORE}% similarity"
            ));
        }
        project.log(path, &revisions, &options(false)?).map_err(|error| match error {
            weave_project::Error::Git(weave_git::Error::Directory(name)) => {
                anyhow::anyhow!("{name:?} is a directory, not a file; use `git log`")
            }
            error => error.into(),
        })
    }

    /// The revisions, and each range of `-L` with its file: its own, or the one after `--`.
    fn ranges(&self) -> Result<(Vec<&[u8]>, Vec<Lined<'_>>)> {
        let ranges = self.lines.ranges.iter();
        if let Some(revisions) = self.target.revisions_alone() {
            return Ok((revisions, ranges.map(|range| split_range(range)).collect::<Result<_>>()?));
        }
        let (revisions, path) = self.target.split(usize::MAX)?;
        Ok((revisions, ranges.map(|range| in_file(range, path)).collect::<Result<_>>()?))
    }
}

/// A range of lines, and its file.
type Lined<'a> = (&'a str, PathBuf);

fn in_file<'a>(range: &'a OsStr, path: &Path) -> Result<Lined<'a>> {
    match range.to_str().filter(|_| split_range(range).is_err()) {
        Some(range) => Ok((range, path.into())),
        None => bail!(Mistake("-L names its own file, so no path may follow `--`".into())),
    }
}

/// Splits `RANGE:PATH` at the first colon that is not part of a pattern, or of a name's `::`.
fn split_range(argument: &OsStr) -> Result<Lined<'_>> {
    let bytes = argument.as_encoded_bytes();
    let function = [&b":"[..], b"^:"].into_iter().find(|start| bytes.starts_with(start));
    let (mut is_escaped, mut in_pattern) = (false, false);
    let colon = (function.map_or(0, <[u8]>::len)..bytes.len()).find(|&at| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && bytes[at] == b'\\';
        in_pattern ^= is_plain && bytes[at] == b'/' && function.is_none();
        let is_scope = function.is_some_and(|start| {
            bytes[start.len().max(at - 1)..].windows(2).take(2).any(|it| it == b"::")
        });
        is_plain && !in_pattern && !is_scope && bytes[at] == b':'
    });
    match colon.map(|at| (bytes[..at].to_str(), bytes[at + 1..].to_path())) {
        Some((Ok(range), Ok(path))) if !path.as_os_str().is_empty() => Ok((range, path.into())),
        _ => bail!(Mistake(format!(
            "-L takes START,END:PATH or :FUNCTION:PATH, not '{}'",
            argument.display()
        ))),
    }
}
