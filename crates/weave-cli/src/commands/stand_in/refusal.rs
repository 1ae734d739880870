//! What is left to git, and the errors that its clients know by their words.

use std::io::{self, Write};
use std::path::Path;
use std::{env, fmt};

use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;

use crate::app::App;
use crate::commands::blame::Args;
use crate::files;
use crate::mistake::FATAL;

/// An error that git would have too, as git words it.
#[derive(Debug)]
pub(super) struct Fatal(String);

impl fmt::Display for Fatal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Fatal {}

/// Prints an error as git does, and returns git's exit code for it.
pub(super) fn fatal(message: impl fmt::Display) -> u8 {
    let line = format!("fatal: {message}\n");
    io::stderr().write_all(&weave_render::terminal::sanitize(line.as_bytes())).ok();
    FATAL
}

/// Fails if git would mean something else by these arguments than `weave blame` does. Otherwise it
/// returns the directory from which git reads the files that they name.
pub(super) fn check<'a>(args: &Args, app: &'a App) -> Result<&'a Path> {
    let project = &app.project;
    let git = project
        .repository()
        .context("not a git repository (or any of the parent directories): .git")?;
    ensure!(git.is_trusted(), "detected dubious ownership in repository");
    ensure!(
        git.work_tree().is_some() || git.config("safe.bareRepository").is_none_or(|v| v == b"all"),
        "safe.bareRepository may forbid this repository"
    );
    ensure!(
        env::var_os("GIT_ATTR_SOURCE").is_none() && git.config("attr.tree").is_none(),
        "attributes are to be read from a tree"
    );
    let (revisions, path) = args.target.revisions(project)?;
    ensure!(
        args.copies.is_empty() || args.reverse || !args.has_limits(&revisions),
        "weave does not follow a copy to the boundary of a range"
    );
    let takes_steps =
        |name: &&[u8]| name.trim_start_with(|c| c == '^').find_byteset("~^").is_some();
    ensure!(
        args.grafts.is_none() || !revisions.iter().any(takes_steps),
        "git counts ~ and ^ along the parents that -S gives"
    );
    if args.ranges.iter().any(|range| range.trim_start_matches('^').starts_with(':'))
        && let Some(driver) = git.diff_driver(&project.path_of(path)?)?
    {
        let has_pattern = driver.extended_pattern().or(driver.basic_pattern()).is_some();
        ensure!(
            has_pattern || driver.name() == "default",
            "only git has its pattern for {}",
            driver.name()
        );
    }
    // The top is canonical, which on Windows is another spelling too.
    let here = env::current_dir()?.canonicalize()?;
    let top = git.work_tree().filter(|top| here.starts_with(top)).unwrap_or(Path::new(""));
    // What has been read from a pipe would be lost to git. Only standard input is kept for it.
    let contents = args.contents.as_deref().filter(|path| !files::is_pipe(path));
    for input in args.inputs().chain(contents) {
        if files::is_pipe(input) || files::is_stream(&top.join(input)) {
            bail!("{} is not a regular file", input.display());
        }
    }
    Ok(top)
}

/// Turns an error into a [`Fatal`], if git is sure to have it too.
pub(super) fn in_gits_words(error: anyhow::Error, args: &Args, app: &App) -> anyhow::Error {
    words(&error, args, app).map_or(error, |words| Fatal(words).into())
}

fn words(error: &anyhow::Error, args: &Args, app: &App) -> Option<String> {
    use weave_git::Error::{Directory, NoSuchPath};
    use weave_project::Error::{Git, Render};
    let (project, error) = (&app.project, error.downcast_ref()?);
    let (revision, path) = args.target.single(project).ok().filter(|_| !args.reverse)?;
    let git = project.repository()?;
    // Git takes the last word for a revision whenever it names one.
    git.resolve(path.as_os_str().as_encoded_bytes()).err()?;
    let path = project.path_of(path).ok().filter(|path| !path.is_empty())?;
    let path = path.to_str().ok()?;
    if let Render(weave_render::Error::LineRange { file_lines: Some(count), .. }) = error {
        let lines = if *count == 1 { "line" } else { "lines" };
        return Some(format!("file {path} has only {count} {lines}"));
    }
    let Git(NoSuchPath { .. } | Directory(_)) = error else {
        return None;
    };
    match revision {
        Some(name) if args.contents.is_none() && git.resolve(name).is_ok() => {
            Some(format!("no such path {path} in {}", name.as_bstr()))
        }
        // For a tracked file that is gone from the disk, git has other words.
        None if git.work_tree().is_some() && !git.is_tracked(path.as_bytes()).ok()? => {
            Some(format!("no such path '{path}' in HEAD"))
        }
        _ => None,
    }
}
