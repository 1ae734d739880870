//! `weave blame`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_project::{BlameOptions, Project};
use weave_render::blame::{BlameFormat, BlamePrinter, parse_line_ranges};
use weave_render::{DateFormat, html};

use crate::app::App;
use crate::target::Target;
use crate::{files, output};

#[derive(clap::Args)]
#[command(override_usage = "weave blame [OPTIONS] [REV] [--] PATH", args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Blame only these lines: START,END (numbers, /REGEX/, +COUNT, -COUNT) or :FUNCTION
    #[arg(short = 'L', value_name = "RANGE")]
    ranges: Vec<String>,
    /// Blame the contents of FILE (- for standard input) in place of the working file
    #[arg(long, value_name = "FILE")]
    contents: Option<PathBuf>,
    /// See through re-indenting, re-wrapping, and joined or split lines
    #[arg(short = 'w', long = "ignore-all-space")]
    ignore_space: bool,
    /// Keep the authors of a block that moved within the file
    #[arg(short = 'M')]
    follow_moves: bool,
    /// Credit REV only with lines that hold no older token
    #[arg(long, value_name = "REV")]
    ignore_rev: Vec<OsString>,
    /// Ignore the commits that FILE lists; an empty name forgets the files before it
    #[arg(long, value_name = "FILE")]
    ignore_revs_file: Vec<OsString>,
    /// Do not read blame.ignoreRevsFile
    #[arg(long)]
    no_ignore_revs_file: bool,
    /// Accepted for git's sake: renames are always followed, and no progress is shown
    #[arg(long, hide = true, aliases = ["no-progress", "follow", "no-textconv", "minimal"])]
    progress: bool,
    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Layout {
    /// Show each token's own commit
    #[arg(long, conflicts_with_all = ["porcelain", "line_porcelain", "incremental"])]
    tokens: bool,
    /// Write git's format for programs
    #[arg(short, long)]
    porcelain: bool,
    /// Like --porcelain, with the commit's details on every line
    #[arg(long)]
    line_porcelain: bool,
    /// Write git's format for editors: groups of lines, without their text
    #[arg(long)]
    incremental: bool,
    /// Write one JSON object a line
    #[arg(long, conflicts_with_all = ["porcelain", "line_porcelain", "incremental"])]
    json: bool,
    /// Write one self-contained web page that holds, and moves through, all versions
    #[arg(long, conflicts_with_all = ["porcelain", "line_porcelain", "incremental", "json", "ranges"])]
    html: bool,
    /// Separate the columns with tabs, as `git annotate` does
    #[arg(short = 'c')]
    annotate: bool,
    /// Show whole commit ids
    #[arg(short = 'l', alias = "no-abbrev")]
    long: bool,
    /// Show at least N + 1 digits of each commit id
    #[arg(long, value_name = "N", require_equals = true, num_args = 0..=1)]
    abbrev: Option<Option<usize>>,
    /// Leave out the author and the date
    #[arg(short = 's')]
    short: bool,
    /// Show the author's address in place of the name
    #[arg(short = 'e', long, overrides_with = "no_show_email")]
    show_email: bool,
    #[arg(long, hide = true)]
    no_show_email: bool,
    /// Show each line's original number
    #[arg(short = 'n', long)]
    show_number: bool,
    /// Show each line's original path
    #[arg(short = 'f', long)]
    show_name: bool,
    /// Show times as seconds since 1970
    #[arg(short = 't')]
    raw_time: bool,
    /// Show dates in one of git's formats [default: iso]
    #[arg(long, value_name = "FORMAT")]
    date: Option<String>,
    /// Do not mark root commits as boundaries
    #[arg(long, overrides_with = "no_root")]
    root: bool,
    #[arg(long, hide = true)]
    no_root: bool,
    /// Leave the ids of boundary commits blank
    #[arg(short = 'b')]
    blank_boundary: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let project = &app.project;
    let (mut at, path) = args.target.at(project)?;
    let contents = args.contents.as_deref().map(files::read_text).transpose()?;
    if let Some((bytes, from)) = contents.as_ref().zip(args.contents.as_deref()) {
        let name = from.as_os_str().as_encoded_bytes();
        at = at.contents(bytes).contents_name(if files::is_pipe(from) {
            b"standard input"
        } else {
            name
        });
    }
    let answer = project.blame(path, at, &args.options())?;
    let (file, blame) = (answer.file(), answer.blame());
    output::warn(file.warnings());
    warn_of_odd_lines(blame.text());

    let (layout, lookup, key) = (&args.layout, file.lookup(), file.path());
    if layout.html {
        output::page(app, |out| html::write(out, &blame, key, &lookup))?;
        return Ok(ExitCode::SUCCESS);
    }
    let is_set = |key: &str| project.config_bool(key).unwrap_or(false);
    let abbrev = match (layout.format(), layout.abbrev.flatten()) {
        (BlameFormat::Text | BlameFormat::Annotate, None) if !layout.long => {
            file.abbreviation_len(blame.lines().map(|line| line.version()))
        }
        (_, Some(digits @ 1..)) if !layout.long => digits.max(4),
        _ => usize::MAX,
    };
    let mut printer = BlamePrinter::new(output::style(app))
        .lookup(&lookup)
        .format(layout.format())
        .abbrev(abbrev)
        .date(layout.date(project)?)
        .show_tokens(layout.tokens)
        .show_email(layout.show_email || !layout.no_show_email && is_set("blame.showEmail"))
        .show_path(layout.show_name)
        .show_original_number(layout.show_number)
        .show_root(layout.root || !layout.no_root && is_set("blame.showRoot"))
        .hide_author(layout.short)
        .blank_boundary(layout.blank_boundary || is_set("blame.blankBoundary"));
    if !args.ranges.is_empty() {
        printer =
            printer.lines(parse_line_ranges(args.ranges.iter().map(String::as_str), blame.text())?);
    }
    output::page(app, |out| printer.write(out, &blame, key))?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn options(&self) -> BlameOptions {
        let mut options = BlameOptions::new()
            .ignore_space(self.ignore_space)
            .follow_moves(self.follow_moves)
            .configured_ignore_lists(!self.no_ignore_revs_file);
        for revision in &self.ignore_rev {
            options = options.ignore_revision(revision.as_encoded_bytes());
        }
        for list in &self.ignore_revs_file {
            options =
                options.ignore_list(if list == "-" { "/dev/stdin".as_ref() } else { &**list });
        }
        options
    }
}

impl Layout {
    fn format(&self) -> BlameFormat {
        let formats = [
            (self.json, BlameFormat::Json),
            (self.incremental, BlameFormat::Incremental),
            (self.line_porcelain, BlameFormat::LinePorcelain),
            (self.porcelain, BlameFormat::Porcelain),
            (self.annotate, BlameFormat::Annotate),
        ];
        formats
            .into_iter()
            .find_map(|(is_set, format)| is_set.then_some(format))
            .unwrap_or_default()
    }

    fn date(&self, project: &Project) -> Result<DateFormat> {
        let configured =
            || project.config("blame.date").map(|name| name.to_str_lossy().into_owned());
        match self.date.clone().or_else(configured) {
            _ if self.raw_time => Ok(DateFormat::RAW),
            Some(name) => Ok(name.parse()?),
            None => Ok(DateFormat::default()),
        }
    }
}

/// A line ends at the byte LF, as in git, which is not what the writers of these files mean.
fn warn_of_odd_lines(text: &[u8]) {
    if text.starts_with(b"\xff\xfe") || text.starts_with(b"\xfe\xff") {
        output::tell(
            "note: this file is UTF-16, so it is compared as binary and its lines are cut at the byte 0A; \
             git's working-tree-encoding attribute would store it as text",
        );
    } else if text.find_byte(b'\n').is_none() && text.trim_ascii_end().contains(&b'\r') {
        output::tell(
            "note: this file's lines end in CR alone, so it is one line, as in git; --tokens shows its authors",
        );
    }
}
