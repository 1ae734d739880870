//! The flags by which `weave diff` and `weave show` compare whole trees.

use std::env;

use anyhow::{Result, bail};
use weave_project::ReviewOptions;
use weave_render::Style;
use weave_render::diff::{Listing, ReviewPrinter, StatWidths};

use super::alignment::Alignment;
use super::diff_layout::Layout;
use crate::mistake::Mistake;

/// The width of `--stat` where nothing says another.
const COLUMNS: usize = 80;
const COUNTS: [&str; 6] = ["stat", "numstat", "shortstat", "summary", "name_only", "name_status"];

// Clap would take a doc comment here for the title of each command that has these flags.
#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Whole trees")]
pub(super) struct ReviewFlags {
    /// Fold each block that moved or was copied into one line, and show the edits made on the way
    #[arg(long)]
    fold_moves: bool,
    /// Seek the source of a copy in the files that did not change too
    #[arg(long, requires = "fold_moves")]
    find_copies_harder: bool,
    /// Ignore white space; with --fold-moves, fold what was only re-indented or re-wrapped
    #[arg(short = 'w', long = "ignore-all-space")]
    ignore_space: bool,
    /// Write one web page, in which a fold opens
    #[arg(long, conflicts_with_all = ["json", "tlv", "word_diff"], conflicts_with_all = COUNTS)]
    html: bool,
    /// Write binary files so that git apply can make them
    #[arg(long)]
    binary: bool,
    /// Give whole ids in the index lines
    #[arg(long)]
    full_index: bool,
    /// Chart the changed lines of each file
    #[arg(long, value_name = "WIDTH[,NAME[,COUNT]]", require_equals = true, num_args = 0..=1, default_missing_value = "")]
    stat: Option<String>,
    /// Count the added and removed lines of each file
    #[arg(long)]
    numstat: bool,
    /// Count those of all files together
    #[arg(long)]
    shortstat: bool,
    /// List the files that are new, deleted, renamed or of another mode
    #[arg(long)]
    summary: bool,
    /// List the changed files
    #[arg(long, conflicts_with = "name_status")]
    name_only: bool,
    /// List them with a letter for what happened to each
    #[arg(long)]
    name_status: bool,
    /// End the paths of those lists and of --numstat with a zero byte
    #[arg(short = 'z')]
    nul: bool,
    /// Show no patch
    #[arg(short = 's', long, conflicts_with_all = ["html", "tlv"])]
    no_patch: bool,
    /// Find renames, whatever diff.renames says
    #[arg(short = 'M', long, overrides_with = "no_renames")]
    find_renames: bool,
    /// Show a renamed file as one deleted and one new
    #[arg(long)]
    no_renames: bool,
}

impl ReviewFlags {
    pub(super) fn is_any_set(&self) -> bool {
        *self != Self::default()
    }

    pub(super) fn is_html(&self) -> bool {
        self.html
    }

    /// What the printer is to write, and what must be found out for that.
    pub(super) fn plan(
        &self,
        style: Style,
        layout: &Layout,
        alignment: &Alignment,
    ) -> Result<(ReviewPrinter, ReviewOptions)> {
        let listing = self
            .name_only
            .then_some(Listing::Names)
            .or(self.name_status.then_some(Listing::Statuses));
        let has_counts = self.stat.is_some() || self.numstat || self.shortstat || self.summary;
        if (has_counts || listing.is_some()) && layout.is_for_programs() {
            bail!(Mistake("--json and --tlv write hunks, and no counts or lists of files".into()));
        }
        let printer = ReviewPrinter::new(style)
            .format(layout.format())
            .context(layout.context())
            .patch(!self.no_patch && (!has_counts || layout.asks_for_patch() || self.binary))
            .binary(self.binary)
            .full_index(self.full_index)
            .stat(self.stat.as_deref().map(stat_widths).transpose()?)
            .numstat(self.numstat)
            .shortstat(self.shortstat)
            .summary(self.summary)
            .listing(listing)
            .nul(self.nul);
        let mut options = ReviewOptions::new()
            .ignore_space(self.ignore_space)
            .text(layout.shows_binary())
            .fold_moves(self.fold_moves && listing.is_none())
            .copies_harder(self.find_copies_harder)
            .context(layout.context())
            .patches(printer.shows_lines() && !layout.is_quiet() || self.ignore_space)
            .counts(has_counts && listing.is_none());
        if self.find_renames || self.no_renames {
            options = options.renames(self.find_renames);
        }
        Ok((printer, alignment.chosen().into_iter().fold(options, ReviewOptions::algorithm)))
    }
}

/// As in git, a number that is 0 or left out sets no limit of its own.
pub(super) fn stat_widths(limits: &str) -> Result<StatWidths> {
    let numbers =
        limits.split(',').map(|it| if it.is_empty() { Ok(0) } else { it.parse::<usize>() });
    let Some(numbers) = numbers.collect::<Result<Vec<_>, _>>().ok().filter(|all| all.len() <= 3)
    else {
        bail!(Mistake(format!("--stat takes up to three numbers, not '{limits}'")));
    };
    let limit = |at: usize| numbers.get(at).copied().filter(|&number| number > 0);
    let columns = || env::var("COLUMNS").ok()?.parse().ok().filter(|&columns| columns > 0);
    let widths = StatWidths::new(limit(0).or_else(columns).unwrap_or(COLUMNS));
    Ok(widths.name(limit(1).unwrap_or(usize::MAX)).rows(limit(2).unwrap_or(usize::MAX)))
}
