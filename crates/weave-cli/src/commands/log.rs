//! `weave log`.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_project::{CopySearch, FileLog, LogOptions, Project};
use weave_render::log::{LogFormat, LogPrinter, LogTemplate};

use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::Target;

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
    /// Accepted for git's sake: renames are always followed, and refs are shown only by %d
    #[arg(long, hide = true, alias = "no-decorate")]
    follow: bool,
    #[command(flatten)]
    lines: Lines,
    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The history of some lines")]
struct Lines {
    /// List the commits that changed these lines: START,END:PATH or :FUNCTION:PATH
    #[arg(short = 'L', value_name = "RANGE:PATH")]
    ranges: Vec<OsString>,
    /// Leave out the commits that only reformat the lines
    #[arg(short = 'w', long = "ignore-all-space", requires = "ranges")]
    ignore_space: bool,
    /// Follow the lines where they moved within the file
    #[arg(short = 'M')]
    follow_moves: bool,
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
    /// Show no patches
    #[arg(short = 's', long)]
    no_patch: bool,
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

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let layout = &args.layout;
    let template: Option<LogTemplate> = layout.format.as_deref().map(str::parse).transpose()?;
    let decorates = template.as_ref().is_some_and(LogTemplate::shows_decorations);
    let log = args.load(&app.project, decorates)?;
    output::warn(log.file().warnings());
    let (lookup, abbrev) = (log.file().lookup(), log.file().abbreviation_len(log.versions()));
    let mut printer = LogPrinter::new(output::style(app)).lookup(&lookup).abbrev(abbrev);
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
    fn load<'p>(&self, project: &'p Project, decorates: bool) -> Result<FileLog<'p>> {
        let Self { lines, layout, .. } = self;
        let mut options = LogOptions::new()
            .skip(self.skip.unwrap_or(0))
            .max_count(self.max_count.unwrap_or(usize::MAX))
            .reverse(self.reverse)
            .decorations(decorates)
            .patches(!layout.no_patch && (layout.patch || !lines.ranges.is_empty()))
            .ignore_space(lines.ignore_space)
            .follow_moves(lines.follow_moves);
        if lines.follow_copies > 0 {
            let search = (1..lines.follow_copies).fold(CopySearch::new(), |each, _| each.harder());
            options = options.follow_copies(search);
        }
        if lines.ranges.is_empty() {
            let (revisions, path) = match self.target.single(project) {
                Ok((revision, path)) => (Vec::from_iter(revision), path),
                Err(_) => self.target.split(usize::MAX)?,
            };
            return Ok(project.log(path, &revisions, &options)?);
        }
        let Some(revisions) = self.target.revisions_alone() else {
            bail!(Mistake("-L names its own file, so no path may follow `--`".into()));
        };
        let ranges =
            lines.ranges.iter().map(|range| split_range(range)).collect::<Result<Vec<_>>>()?;
        Ok(project.log_lines(&ranges, &revisions, &options)?)
    }
}

/// Splits `RANGE:PATH` at the first colon that is not part of a pattern, or of a name's `::`.
fn split_range(argument: &OsStr) -> Result<(&str, PathBuf)> {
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
