//! `weave merge-file`.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use weave_engine::{Merge, Syntax};
use weave_project::ensure_mergeable;

use super::merge_flags::Flags;
use crate::app::App;
use crate::mistake::Mistake;
use crate::{files, output};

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

pub(crate) fn run(args: &Args, app: impl FnOnce() -> Result<App>) -> Result<ExitCode> {
    if args.flags.labels.len() > 3 {
        bail!(Mistake("too many labels; -L names ours, the base and theirs".into()));
    }
    Ok(args.flags.finish(merge_files(args, app)))
}

fn merge_files(args: &Args, app: impl FnOnce() -> Result<App>) -> Result<usize> {
    ensure!(
        !args.object_id,
        "git merge-file has the option --object-id, but weave merge-file does not support it; \
         pass files, or use `weave merge A B -- PATH`"
    );
    let paths = [&args.ours_file, &args.base, &args.theirs_file];
    let [ours, base, theirs] = paths.map(|path| {
        files::read_text_file(path).with_context(|| format!("cannot read {}", path.display()))
    });
    let texts = [ours?, base?, theirs?];
    for (text, path) in texts.iter().zip(paths) {
        match ensure_mergeable(text, args.path.as_ref().unwrap_or(path)) {
            // Git gives up the whole merge if a driver fails. For a conflict it keeps our version.
            Err(error) if args.path.is_some() => {
                args.flags.report(&error.into());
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
        |key| app().ok()?.project.config(key),
    )?;
    if args.stdout {
        output::print(&text)?;
    } else {
        let cannot_write = || format!("cannot write {}", args.ours_file.display());
        files::replace(&args.ours_file, |file| file.write_all(&text).with_context(cannot_write))?;
    }
    Ok(conflicts)
}
