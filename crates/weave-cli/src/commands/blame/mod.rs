//! `weave blame` and `weave annotate`.

mod args;
mod colors;
mod layout;
mod progress;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use bstr::ByteSlice;
use weave_engine::select::FunctionRule;
use weave_project::At;
use weave_render::blame::BlameFormat;
use weave_render::html;

pub(crate) use self::args::{Args, respell_scores};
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
    if layout.html && args.has_limits(&revisions) {
        bail!(Mistake("--html shows the whole history; name one revision, and no date".into()));
    }
    let options = revisions.iter().fold(args.options(project)?, |all, &one| all.revision(one));
    let mut at = At::working();
    if let Some((bytes, from)) = contents.zip(args.contents.as_deref()) {
        let is_piped = files::is_pipe(from);
        let name = if is_piped { b"standard input" } else { from.as_os_str().as_encoded_bytes() };
        at = at.contents(bytes).contents_name(name).converted(is_piped);
    }
    let load = || -> Result<_> {
        let answer = project.blame(path, at, &options)?;
        let rule = if app.stands_in { FunctionRule::Git } else { FunctionRule::GitFirst };
        let ranges =
            (!args.ranges.is_empty()).then(|| answer.file().line_ranges_by(&args.ranges, rule));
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
        warn_of_odd_lines(blame.text());
    }

    let (lookup, key) = (answer.lookup(), file.path());
    if layout.html {
        return output::page(app, |out| html::write(out, &blame, key, &lookup));
    }
    let mut printer = layout.printer(app, file, &blame)?.lookup(&lookup);
    if let Some(ranges) = ranges {
        printer = printer.lines(ranges);
    }
    let print = |out: &mut output::Out<'_>| printer.write(out, &blame, key);
    match layout.format() {
        BlameFormat::Incremental => output::write_through(None, print),
        _ => output::page(app, print),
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
