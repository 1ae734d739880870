//! The arguments and settings of `weave blame` that decide how its answer looks.

use std::io::{self, IsTerminal};

use anyhow::Result;
use bstr::ByteSlice;
use weave_engine::Blame;
use weave_project::Project;
use weave_project::ProjectFile;
use weave_render::DateFormat;
use weave_render::blame::{BlameFormat, BlamePrinter};

use super::colors::Colors;
use crate::app::App;
use crate::commands::stand_in::Dialect;
use crate::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Layout {
    /// Show each token's own commit
    #[arg(long, conflicts_with_all = ["porcelain", "line_porcelain", "incremental"])]
    pub(super) tokens: bool,
    /// Show deleted lines too, where they stood, with who wrote and who removed each
    #[arg(long, conflicts_with_all = ["porcelain", "line_porcelain", "incremental", "html", "tokens", "reverse"])]
    pub(super) removed: bool,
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
    pub(super) html: bool,
    /// Separate the columns with tabs, as `git annotate` does
    #[arg(short = 'c')]
    pub(super) annotate: bool,
    /// Show whole commit ids
    #[arg(short = 'l')]
    long: bool,
    #[arg(long, hide = true, overrides_with = "abbrev")]
    no_abbrev: bool,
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
    /// Write names and summaries in this encoding, or with none as their commits have them
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Report on standard error if the answer takes long [default: on a terminal]
    #[arg(long, overrides_with = "no_progress")]
    progress: bool,
    #[arg(long, hide = true)]
    no_progress: bool,
    #[command(flatten)]
    colors: Colors,
}

impl Layout {
    pub(super) fn printer<'a>(
        &self,
        app: &App,
        dialect: Option<&Dialect>,
        file: &ProjectFile<'_>,
        blame: &Blame<'_>,
    ) -> Result<BlamePrinter<'a>> {
        let is_set = |key: &str| app.project.config_bool(key).unwrap_or(false);
        // Colour has content escaped, and git's clients ask for colour and still expect exact bytes.
        let style = output::style(app);
        let style = if app.stands_in && !self.tokens { style.color(false) } else { style };
        let printer = BlamePrinter::new(style)
            .format(self.format())
            .abbrev(self.abbrev(file, blame))
            .date(self.date(&app.project)?)
            .show_tokens(self.tokens)
            .show_email(self.show_email || !self.no_show_email && is_set("blame.showEmail"))
            .show_path(self.show_name)
            .show_original_number(self.show_number)
            .show_root(self.root || !self.no_root && is_set("blame.showRoot"))
            .hide_author(self.short)
            .blank_boundary(self.blank_boundary || is_set("blame.blankBoundary"))
            .mark_ignored(is_set("blame.markIgnoredLines"))
            .mark_unblamable(is_set("blame.markUnblamableLines"));
        let has_marks = is_set("blame.markIgnoredLines") || is_set("blame.markUnblamableLines");
        let printer = match (self.format(), dialect) {
            (BlameFormat::Text | BlameFormat::Annotate, Some(git)) => printer
                .exact_ids(git.has_exact_ids()?)
                .repeats_by_commit(git.has_repeats_by_commit()?),
            (BlameFormat::Porcelain | BlameFormat::LinePorcelain, Some(git)) if has_marks => {
                printer.porcelain_marks(git.has_porcelain_marks()?)
            }
            _ => printer,
        };
        self.colors.apply(printer, &app.project)
    }

    fn abbrev(&self, file: &ProjectFile<'_>, blame: &Blame<'_>) -> usize {
        const WHOLE: usize = usize::MAX;
        match (self.format(), self.abbrev.flatten()) {
            _ if self.long || self.no_abbrev => WHOLE,
            (BlameFormat::Text | BlameFormat::Annotate, None) => {
                file.abbreviation_len(blame.lines().map(|line| line.version()))
            }
            // Git adds a column for the mark of a boundary, except to exactly the whole length.
            (_, Some(digits @ 1..)) => match blame.version().commit().name().len() {
                whole @ (40 | 64) if digits == whole => WHOLE,
                whole @ (40 | 64) if digits > whole => whole,
                _ => digits.max(4),
            },
            _ => WHOLE,
        }
    }

    /// A terminal is taken to show UTF-8, whatever git's settings say.
    pub(super) fn encoding(&self, project: &Project) -> Option<Vec<u8>> {
        let keys = ["i18n.logOutputEncoding", "i18n.commitEncoding"];
        let configured = || {
            keys.iter().find_map(|key| project.config(key)).filter(|_| !io::stdout().is_terminal())
        };
        self.encoding.clone().map(String::into_bytes).or_else(configured)
    }

    /// Programs that read the porcelain formats get no progress, which git would refuse them.
    pub(super) fn shows_progress(&self) -> bool {
        let is_for_people = matches!(self.format(), BlameFormat::Text | BlameFormat::Annotate);
        is_for_people && (self.progress || !self.no_progress && io::stderr().is_terminal())
    }

    pub(super) fn format(&self) -> BlameFormat {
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
