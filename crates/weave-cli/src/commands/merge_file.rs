//! `weave merge-file`.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use weave_engine::{MergeAlgorithm, Merger, Syntax};
use weave_git::Repository;
use weave_project::ensure_mergeable;

use super::merge_flags::{Flags, Policy};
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
    #[command(flatten)]
    policy: Policy,
    /// Line the files up as git does with this algorithm; patience counts as histogram
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = ["default", "myers", "minimal", "patience", "histogram"])]
    diff_algorithm: Option<String>,
    /// Take the three names for blobs; store the result as one, and print its id
    #[arg(long)]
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
    if !args.object_id {
        let config = |key: &str| match app() {
            Ok(App { project, .. }) if project.repository().is_some() => Ok(project.config(key)),
            _ => Ok(weave_git::global_config(key)?),
        };
        return Ok(args.flags.finish(merge_files(args, None, config)));
    }
    let project = app()?.project;
    let git = project.repository().context("not a git repository, which --object-id needs")?;
    Ok(args.flags.finish(merge_files(args, Some(git), |key| Ok(project.config(key)))))
}

/// With `objects`, the three names are those of blobs there.
fn merge_files(
    args: &Args,
    objects: Option<&Repository>,
    config: impl FnOnce(&str) -> Result<Option<Vec<u8>>>,
) -> Result<usize> {
    let paths = [&args.ours_file, &args.base, &args.theirs_file];
    let [ours, base, theirs] = paths.map(|path| {
        let text: Result<_> = match objects {
            Some(git) => git.read_blob(path.as_os_str().as_encoded_bytes()).map_err(Into::into),
            None => files::read_text_file(path).map_err(Into::into),
        };
        text.with_context(|| format!("cannot read {}", path.display()))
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
    // The base picks the lexer, so that swapping the sides cannot change it.
    let lexer_name = args.path.as_ref().unwrap_or(&args.base);
    let syntax = Syntax::for_file(lexer_name.as_os_str().as_encoded_bytes(), base);
    let algorithm = match args.diff_algorithm.as_deref().map(str::to_ascii_lowercase).as_deref() {
        Some("histogram" | "patience") => MergeAlgorithm::Histogram,
        _ => MergeAlgorithm::Myers,
    };
    let given = args.flags.labels.iter().map(OsString::as_os_str);
    let labels =
        given.chain(paths.iter().skip(args.flags.labels.len()).map(|path| path.as_os_str()));
    let (text, conflicts) = args.flags.render(
        &Merger::new(syntax)
            .algorithm(algorithm)
            .policy(args.policy.get())
            .merge(base, ours, theirs),
        args.path.as_ref().unwrap_or(&args.ours_file),
        labels.map(|label| label.as_encoded_bytes()).collect(),
        config,
    )?;
    if args.stdout {
        output::print(&text)?;
    } else if let Some(git) = objects {
        output::print(format!("{}\n", git.write_blob(&text)?).as_bytes())?;
    } else {
        let cannot_write = || format!("cannot write {}", args.ours_file.display());
        files::replace(&args.ours_file, |file| file.write_all(&text).with_context(cannot_write))?;
    }
    Ok(conflicts)
}
