//! `weave blame` and `weave annotate`.

mod args;
mod colors;
mod layout;
mod progress;
mod removed;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;
use weave_engine::select::FunctionRule;
use weave_project::At;
use weave_render::blame::BlameFormat;
use weave_render::html;

pub(crate) use self::args::{Args, respell_scores};
use super::stand_in::Dialect;
use crate::app::App;
use crate::mistake::Mistake;
use crate::{files, output, target};

impl Args {
    /// The arguments as `weave annotate` means them.
    pub(crate) fn annotating(mut self) -> Self {
        self.layout.annotate = true;
        self
    }

    /// Whether the blame is to stop at some commits, given its `revisions`.
    pub(crate) fn has_limits(&self, revisions: &[&[u8]]) -> bool {
        self.since.is_some() || revisions.iter().any(|word| target::is_range(word))
    }
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let contents = args.contents.as_deref().map(files::read_text).transpose()?;
    answer(args, app, contents.as_deref())?;
    Ok(ExitCode::SUCCESS)
}

/// Prints the blame, given what `--contents` names. Nothing but printing can fail once that starts.
pub(crate) fn answer(args: &Args, app: &App, contents: Option<&[u8]>) -> Result<()> {
    let (project, layout) = (&app.project, &args.layout);
    let (revisions, path) = args.target.revisions(project)?;
    let place = target::with_lines(project, path).filter(|_| !app.stands_in && !layout.html);
    let (path, lines) = place.map_or((path, None), |(path, lines)| (path, Some(lines)));
    let specs = Vec::from_iter(args.ranges.iter().cloned().chain(lines));
    if layout.html && args.has_limits(&revisions) {
        bail!(Mistake("--html shows the whole history; name one revision, and no date".into()));
    }
    let mut options = revisions.iter().fold(args.options(project)?, |all, &one| all.revision(one));
    let dialect = app.stands_in.then(Dialect::default);
    if let Some((dialect, git)) = dialect.as_ref().zip(project.repository()) {
        options = options.algorithm(dialect.algorithm(args, git)?);
    }
    let mut at = At::working();
    if let Some((bytes, from)) = contents.zip(args.contents.as_deref()) {
        let is_piped = files::is_pipe(from);
        let name = if is_piped { b"standard input" } else { from.as_os_str().as_encoded_bytes() };
        at = at.contents(bytes).contents_name(name).converted(is_piped);
    }
    let load = || -> Result<_> {
        let answer = project.blame(path, at, &options)?;
        let rule = if app.stands_in { FunctionRule::Git } else { FunctionRule::GitFirst };
        let ranges = (!specs.is_empty()).then(|| answer.file().line_ranges_by(&specs, rule));
        Ok((answer, ranges.transpose()?))
    };
    let (answer, ranges) = match layout.shows_progress() {
        true => progress::during(load, |(answer, ranges)| match ranges {
            Some(ranges) => ranges.iter().map(ExactSizeIterator::len).sum(),
            None => answer.file().version().text().lines().count(),
        })?,
        false => load()?,
    };
    if app.stands_in && contents.is_none() && revisions.iter().all(|name| name.starts_with(b"^")) {
        // Where the working file is gone, weave shows the last commit's, and git fails.
        let top = project.repository().and_then(|git| git.work_tree()).filter(|_| !args.reverse);
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let is_there = top.is_none_or(|top| exists(path) || exists(&top.join(path)));
        ensure!(is_there, "Cannot lstat '{}'", path.display());
    }
    let (file, blame) = (answer.file(), answer.blame());
    if app.has_listener() {
        output::warn(file.warnings());
        output::note_gaps(&file.gaps_with(blame.text()));
    }

    if layout.removed {
        return removed::print(
            app,
            (&answer, &blame),
            ranges,
            layout.format() == BlameFormat::Json,
        );
    }
    let (lookup, key) = (answer.lookup(), file.path());
    if layout.html {
        return output::page(app, |out| html::write(out, &blame, key, &lookup));
    }
    let mut printer = layout.printer(app, dialect.as_ref(), file, &blame)?.lookup(&lookup);
    if let Some(ranges) = ranges {
        printer = printer.lines(ranges);
    }
    let print = |out: &mut output::Out<'_>| printer.write(out, &blame, key);
    match layout.format() {
        BlameFormat::Incremental => output::write_through(None, print),
        _ => output::page(app, print),
    }
}
