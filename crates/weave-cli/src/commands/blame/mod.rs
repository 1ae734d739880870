//! `weave blame` and `weave annotate`.

mod args;
mod layout;

use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_render::blame::{BlameFormat, parse_line_ranges};
use weave_render::html;

pub(crate) use self::args::{Args, respell_scores};
use crate::app::App;
use crate::{files, output};

impl Args {
    /// The arguments as `weave annotate` means them.
    pub(crate) fn annotating(mut self) -> Self {
        self.layout.annotate = true;
        self
    }
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let contents = args.contents.as_deref().map(files::read_text).transpose()?;
    answer(args, app, contents.as_deref())?;
    Ok(ExitCode::SUCCESS)
}

/// Prints the blame, given what `--contents` names. Nothing but printing can fail once that starts.
pub(crate) fn answer(args: &Args, app: &App, contents: Option<&[u8]>) -> Result<()> {
    let (project, options) = (&app.project, args.options());
    let (mut at, path) = args.target.at(project)?;
    if let Some((bytes, from)) = contents.zip(args.contents.as_deref()) {
        let name = from.as_os_str().as_encoded_bytes();
        at = at.contents(bytes).contents_name(if files::is_pipe(from) {
            b"standard input"
        } else {
            name
        });
    }
    let answer = project.blame(path, at, &options)?;
    let (file, blame) = (answer.file(), answer.blame());
    if app.has_listener() {
        output::warn(file.warnings());
        warn_of_odd_lines(blame.text());
    }

    let (layout, lookup, key) = (&args.layout, answer.lookup(), file.path());
    if layout.html {
        return output::page(app, |out| html::write(out, &blame, key, &lookup));
    }
    let mut printer = layout.printer(app, file, &blame)?.lookup(&lookup);
    if !args.ranges.is_empty() {
        printer =
            printer.lines(parse_line_ranges(args.ranges.iter().map(String::as_str), blame.text())?);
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
