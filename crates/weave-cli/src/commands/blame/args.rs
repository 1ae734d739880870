//! The arguments of `weave blame` that decide who gets a line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use weave_project::{BlameOptions, CopySearch, Project};

use super::colors::parse_date;
use super::layout::Layout;
use crate::commands::alignment::Alignment;
use crate::target::Target;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) target: Target,
    /// Blame only these lines: START,END (numbers, /REGEX/, +COUNT, -COUNT) or :FUNCTION
    #[arg(short = 'L', value_name = "RANGE")]
    pub(crate) ranges: Vec<String>,
    /// Blame the contents of FILE (- for standard input) in place of the working file
    #[arg(long, value_name = "FILE")]
    pub(crate) contents: Option<PathBuf>,
    /// See through re-indenting, re-wrapping, and joined or split lines
    #[arg(short = 'w', long = "ignore-all-space")]
    ignore_space: bool,
    /// Keep the authors of a block that moved within the file, if it has N letters and digits
    #[arg(short = 'M', value_name = "N", require_equals = true, num_args = 0..=1)]
    moves: Option<Option<usize>>,
    /// Follow blocks from other files too; given twice or three times, it searches more of them
    #[arg(short = 'C', value_name = "N", require_equals = true, num_args = 0..=1)]
    #[arg(default_missing_value = "0")]
    pub(crate) copies: Vec<usize>,
    /// Credit REV only with lines that hold no older token
    #[arg(long, value_name = "REV")]
    ignore_rev: Vec<OsString>,
    /// Ignore the commits that FILE lists; an empty name forgets the files before it
    #[arg(long, value_name = "FILE")]
    ignore_revs_file: Vec<OsString>,
    /// Do not read blame.ignoreRevsFile
    #[arg(long)]
    no_ignore_revs_file: bool,
    /// Give lines from before DATE to the last commit before it, as a range does
    #[arg(long, value_name = "DATE", alias = "after")]
    pub(crate) since: Option<String>,
    /// Credit a merge with the lines that it brought to its first parent
    #[arg(long)]
    first_parent: bool,
    /// Take the file at START of START..END, and show the last commit that had each line
    #[arg(long, conflicts_with = "html")]
    pub(crate) reverse: bool,
    /// Give commits the parents that FILE lists, as grafts do
    #[arg(short = 'S', value_name = "FILE")]
    pub(crate) grafts: Option<PathBuf>,
    /// Blame the file as it is stored, even if its diff driver has a textconv command
    #[arg(long, overrides_with = "textconv")]
    no_textconv: bool,
    #[arg(long, hide = true)]
    textconv: bool,
    /// Accepted for git's sake: renames are always followed
    #[arg(long, hide = true)]
    follow: bool,
    #[command(flatten)]
    pub(in crate::commands) alignment: Alignment,
    #[command(flatten)]
    pub(super) layout: Layout,
}

impl Args {
    /// The files, but for the contents, that are read to answer.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.ignore_revs_file.iter().map(Path::new).chain(self.grafts.as_deref())
    }

    pub(super) fn options(&self, project: &Project) -> Result<BlameOptions> {
        let mut options = BlameOptions::new()
            .ignore_space(self.ignore_space)
            .follow_moves(self.moves.is_some())
            .first_parent(self.first_parent)
            .reverse(self.reverse)
            .textconv(!self.no_textconv)
            .lines_only(!self.layout.tokens && !self.layout.html)
            .configured_ignore_lists(!self.no_ignore_revs_file);
        options = self.alignment.chosen().into_iter().fold(options, BlameOptions::algorithm);
        if let Some(Some(score)) = self.moves {
            options = options.move_score(score);
        }
        if let Some(date) = &self.since {
            options = options.since(parse_date(date)?);
        }
        if let Some(file) = &self.grafts {
            options = options.grafts(file);
        }
        if let Some(encoding) = self.layout.encoding(project) {
            options = options.encoding(encoding);
        }
        if let [_, more @ ..] = &self.copies[..] {
            let search = more.iter().fold(CopySearch::new(), |search, _| search.harder());
            let score = self.copies.iter().rfind(|&&score| score > 0);
            options = options.follow_copies(score.map_or(search, |&score| search.min_score(score)));
        }
        for revision in &self.ignore_rev {
            options = options.ignore_revision(revision.as_encoded_bytes());
        }
        for list in &self.ignore_revs_file {
            options = match list == "-" {
                true => options
                    .ignore_list_text("standard input", crate::files::read_text(list.as_ref())?),
                false => options.ignore_list(list),
            };
        }
        Ok(options)
    }
}

/// Rewrites git's `-C40` and `-wM20` as `-C=40` and `-wM=20`, which clap can describe.
pub(crate) fn respell_scores(args: &mut [OsString]) -> bool {
    let mut has_changed = false;
    for arg in args.iter_mut().take_while(|arg| *arg != "--") {
        let Some(word) = arg.to_str() else { continue };
        let word = word.strip_suffix('%').unwrap_or(word);
        let flags = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let others = flags.strip_prefix('-').and_then(|flags| flags.strip_suffix(['C', 'M']));
        let takes_no_value = |flag| "bcefnlpstw".contains(flag);
        if flags.len() < word.len()
            && others.is_some_and(|others| others.chars().all(takes_no_value))
        {
            (*arg, has_changed) = (format!("{flags}={}", &word[flags.len()..]).into(), true);
        }
    }
    has_changed
}
