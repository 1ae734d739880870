//! `weave merge-file`, and the flags and exit codes that `weave merge` shares with it.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;
use clap::error::ErrorKind;
use weave_engine::{ConflictStyle, Favor, Merge, MergeOptions, Syntax};
use weave_render::Style;

use crate::output::tell;
use crate::project::Project;
use crate::{files, usage};

/// The exit code for an error. Those up to `MAX_CONFLICTS` count conflicts.
const FAILED: u8 = 255;
const MAX_CONFLICTS: usize = 127;
/// As in git, a file is binary if there is a zero among this many of its first bytes.
const BINARY_PROBE: usize = 8000;

const STYLES: [&str; 4] = ["diff3", "zdiff3", "no_diff3", "no_zdiff3"];
const FAVORS: [&str; 6] = ["ours", "theirs", "union", "no_ours", "no_theirs", "no_union"];

#[derive(clap::Args)]
#[command(args_override_self = true, infer_long_args = true)]
pub(crate) struct Args {
    /// Our version, which the result replaces
    #[arg(value_name = "OURS")]
    ours_file: PathBuf,
    /// The version that both started from
    base: PathBuf,
    /// Their version
    #[arg(value_name = "THEIRS")]
    theirs_file: PathBuf,
    /// Print the result, and leave OURS as it is
    #[arg(short = 'p', long)]
    stdout: bool,
    /// Run as a merge driver for the file PATH: it picks the lexer, and a binary file is a conflict
    #[arg(long)]
    path: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    /// Accepted as in git, and without effect
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = ["default", "myers", "minimal", "patience", "histogram"])]
    diff_algorithm: Option<String>,
    #[arg(long, hide = true)]
    object_id: bool,
    #[arg(long, hide = true, overrides_with = "object_id")]
    no_object_id: bool,
    #[arg(long, hide = true, overrides_with = "stdout")]
    no_stdout: bool,
}

/// How conflicts are written. Of flags that exclude each other, the last one counts.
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
    /// Print no messages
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
    pub(super) fn render(
        &self,
        merge: &Merge,
        mut labels: Vec<&[u8]>,
        config: impl FnOnce(&str) -> Option<Vec<u8>>,
    ) -> Result<(Vec<u8>, usize)> {
        let style = match () {
            _ if self.diff3 => ConflictStyle::Diff3,
            _ if self.zdiff3 => ConflictStyle::ZealousDiff3,
            // Reading git's settings costs about as much as a merge, so a clean one goes without.
            _ if self.no_diff3 || self.no_zdiff3 || merge.is_clean() => ConflictStyle::Merge,
            _ => parse_style(config("merge.conflictStyle").as_deref().unwrap_or(b"merge"))?,
        };
        let options = MergeOptions::new().style(style).base_label(labels.remove(1)).labels(labels);
        let options = options.marker_size(self.marker_size.unwrap_or(0));
        let options = match () {
            _ if self.ours => options.favor(Favor::Ours),
            _ if self.theirs => options.favor(Favor::Theirs),
            _ if self.union => options.favor(Favor::Union),
            _ => options,
        };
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

    fn report(&self, error: &anyhow::Error) {
        if !self.quiet {
            tell(format_args!("{error:#}"));
        }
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

pub(super) fn refuse_binary(text: &[u8], name: &Path) -> Result<()> {
    let is_utf16 = text.starts_with(b"\xff\xfe") || text.starts_with(b"\xfe\xff");
    let hint = if is_utf16 { " (it looks like UTF-16; convert it to UTF-8)" } else { "" };
    let is_binary = text[..text.len().min(BINARY_PROBE)].contains(&0);
    ensure!(!is_binary, "Cannot merge binary files: {}{hint}", name.display());
    Ok(())
}

pub(super) fn usage_error(message: &str) -> ExitCode {
    usage::report(&clap::Error::raw(ErrorKind::WrongNumberOfValues, format!("{message}\n")))
}

/// A reader that stops early must not turn a conflict into success, so it is no error here.
pub(super) fn print(text: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    let text = Style::new().terminal(out.is_terminal()).text(text);
    match out.write_all(&text).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub(crate) fn run(args: &Args, project: impl FnOnce() -> Result<Project>) -> ExitCode {
    if args.flags.labels.len() > 3 {
        return usage_error("too many labels; -L names ours, the base and theirs");
    }
    args.flags.finish(merge_files(args, project))
}

fn merge_files(args: &Args, project: impl FnOnce() -> Result<Project>) -> Result<usize> {
    ensure!(
        !args.object_id,
        "git merge-file has the option --object-id, but weave merge-file does not support it; \
         pass files, or use `weave merge A B -- PATH`"
    );
    let paths = [&args.ours_file, &args.base, &args.theirs_file];
    let [ours, base, theirs] =
        paths.map(|path| fs::read(path).with_context(|| format!("cannot read {}", path.display())));
    let texts = [ours?, base?, theirs?];
    for (text, path) in texts.iter().zip(paths) {
        match refuse_binary(text, args.path.as_ref().unwrap_or(path)) {
            // Git gives up the whole merge if a driver fails. For a conflict it keeps our version.
            Err(error) if args.path.is_some() => {
                args.flags.report(&error);
                return Ok(1);
            }
            checked => checked?,
        }
    }
    let [ours, base, theirs] = &texts;
    let syntax_of = |path: &PathBuf| Syntax::for_path(path.as_os_str().as_encoded_bytes());
    // The base's name picks the lexer, so that swapping the sides cannot change it.
    let syntax = syntax_of(args.path.as_ref().unwrap_or(&args.base));
    let given = args.flags.labels.iter().map(OsString::as_os_str);
    let labels =
        given.chain(paths.iter().skip(args.flags.labels.len()).map(|path| path.as_os_str()));
    let (text, conflicts) = args.flags.render(
        &Merge::of_texts(base, ours, theirs, syntax),
        labels.map(|label| label.as_encoded_bytes()).collect(),
        |key| project().ok()?.config(key),
    )?;
    if args.stdout {
        print(&text)?;
    } else {
        let cannot_write = || format!("cannot write {}", args.ours_file.display());
        files::replace(&args.ours_file, |file| file.write_all(&text).with_context(cannot_write))?;
    }
    Ok(conflicts)
}
