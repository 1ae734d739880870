//! The flags, refusals and exit codes that the commands which merge share.

use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_engine::{ConflictStyle, Favor, Merge, MergeOptions, MergePolicy};
use weave_render::Style;

use crate::output::tell;

/// The exit code for an error. Those up to `MAX_CONFLICTS` count conflicts.
const FAILED: u8 = 255;
const MAX_CONFLICTS: usize = 127;

const STYLES: [&str; 4] = ["diff3", "zdiff3", "no_diff3", "no_zdiff3"];
const FAVORS: [&str; 6] = ["ours", "theirs", "union", "no_ours", "no_theirs", "no_union"];

#[derive(clap::Args)]
pub(super) struct Policy {
    /// Where the sides changed only a version such as 1.2.3, take the higher; wrong for a backport
    #[arg(long)]
    higher_version: bool,
}

impl Policy {
    pub(super) fn get(&self) -> MergePolicy {
        MergePolicy::new().higher_version(self.higher_version)
    }
}

// Of flags that exclude each other, the last one counts. A doc comment would title the commands.
#[derive(clap::Args)]
pub(super) struct Flags {
    /// Show the base in conflicts [default: merge.conflictStyle]
    #[arg(long, overrides_with_all = STYLES)]
    diff3: bool,
    /// Like --diff3, but leave lines that the sides start or end with outside
    #[arg(long, overrides_with_all = STYLES)]
    zdiff3: bool,
    /// Settle conflicts with the first side's lines
    #[arg(long, overrides_with_all = FAVORS)]
    ours: bool,
    /// Settle conflicts with the last side's lines
    #[arg(long, overrides_with_all = FAVORS)]
    theirs: bool,
    /// Settle conflicts with the lines of all sides
    #[arg(long, overrides_with_all = FAVORS)]
    union: bool,
    /// Name ours, the base and theirs in markers, in that order
    #[arg(short = 'L', value_name = "LABEL", allow_hyphen_values = true)]
    pub(super) labels: Vec<OsString>,
    /// Make markers N long [default: 7, or longer than lines that look like markers]
    #[arg(long, value_name = "N")]
    marker_size: Option<u16>,
    /// Print no messages, not even which conflicts were settled
    #[arg(short, long)]
    quiet: bool,
    #[arg(long, hide = true, overrides_with_all = STYLES)]
    no_diff3: bool,
    #[arg(long, hide = true, overrides_with_all = STYLES)]
    no_zdiff3: bool,
    #[arg(long, hide = true, overrides_with_all = FAVORS)]
    no_ours: bool,
    #[arg(long, hide = true, overrides_with_all = FAVORS)]
    no_theirs: bool,
    #[arg(long, hide = true, overrides_with_all = FAVORS)]
    no_union: bool,
    #[arg(long, hide = true, overrides_with = "marker_size")]
    no_marker_size: bool,
    #[arg(long, hide = true, overrides_with = "quiet")]
    no_quiet: bool,
}

impl Flags {
    /// The text of `merge`, and its number of conflicts. `labels` has the base's in second place.
    /// What was settled is told under the file's `name`.
    pub(super) fn render(
        &self,
        merge: &Merge,
        name: &Path,
        mut labels: Vec<&[u8]>,
        config: impl FnOnce(&str) -> Result<Option<Vec<u8>>>,
    ) -> Result<(Vec<u8>, usize)> {
        let style = match () {
            _ if self.diff3 => ConflictStyle::Diff3,
            _ if self.zdiff3 => ConflictStyle::ZealousDiff3,
            // Reading git's settings costs about as much as a merge, so a clean one goes without.
            _ if self.no_diff3 || self.no_zdiff3 || merge.is_clean() => ConflictStyle::Merge,
            _ => parse_style(config("merge.conflictStyle")?.as_deref().unwrap_or(b"merge"))?,
        };
        let options = MergeOptions::new().style(style).base_label(labels.remove(1)).labels(labels);
        let options = options.marker_size(self.marker_size.unwrap_or(0));
        let options = match () {
            _ if self.ours => options.favor(Favor::Ours),
            _ if self.theirs => options.favor(Favor::Theirs),
            _ if self.union => options.favor(Favor::Union),
            _ => options,
        };
        let name = Style::new().quote_paths(false).path(name.as_os_str().as_encoded_bytes());
        for place in if self.quiet { Vec::new() } else { merge.settled(&options) } {
            let span = line_span(place.lines());
            tell(format_args!("{}:{span}: settled a conflict", name.as_bstr()));
        }
        let mut text = Vec::new();
        let conflicts = merge.write(&mut text, &options);
        Ok((text, conflicts))
    }

    /// Turns a number of conflicts, or an error, into the exit code.
    pub(super) fn finish(&self, outcome: Result<usize>) -> ExitCode {
        match outcome {
            Ok(conflicts) => ExitCode::from(conflicts.min(MAX_CONFLICTS) as u8),
            Err(error) => {
                self.report(&error);
                ExitCode::from(FAILED)
            }
        }
    }

    pub(super) fn report(&self, error: &anyhow::Error) {
        if !self.quiet {
            tell(format_args!("{error:#}"));
        }
    }
}

/// Lines as an editor numbers them. Where there are none, it is the line that follows.
pub(super) fn line_span(lines: Range<usize>) -> String {
    match lines.len() {
        0 | 1 => (lines.start + 1).to_string(),
        _ => format!("{}-{}", lines.start + 1, lines.end),
    }
}

fn parse_style(name: &[u8]) -> Result<ConflictStyle> {
    Ok(match name {
        b"merge" => ConflictStyle::Merge,
        b"diff3" => ConflictStyle::Diff3,
        b"zdiff3" => ConflictStyle::ZealousDiff3,
        _ => bail!("merge.conflictStyle is {:?}; expected merge, diff3 or zdiff3", name.as_bstr()),
    })
}
