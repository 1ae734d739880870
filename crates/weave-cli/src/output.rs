//! Where a command's answer goes: a pipe, a terminal or the user's pager.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use bstr::ByteSlice;
use weave_project::{Gap, Warning};
use weave_render::{Palette, Style};

use crate::advice;
use crate::app::{App, When};

const BUFFER_LEN: usize = 64 * 1024;

static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

/// The writer that commands print to.
pub(crate) type Out<'a> = BufWriter<Box<dyn Write + 'a>>;

/// The style for standard output, by the flags, `NO_COLOR` and git's settings, in that order.
pub(crate) fn style(App { project, globals, .. }: &App) -> Style {
    let quote_paths = project.config_bool("core.quotePath").unwrap_or(true);
    colored(globals.color(), || project.config("color.ui")).quote_paths(quote_paths)
}

/// Like [`style`], for diffs, which also follow `color.diff` and its colours.
pub(crate) fn diff_style(App { project, globals, .. }: &App) -> Result<Style> {
    static PALETTE: OnceLock<Palette> = OnceLock::new();
    let quote_paths = project.config_bool("core.quotePath").unwrap_or(true);
    let setting = || project.config("color.diff").or_else(|| project.config("color.ui"));
    let style = colored(globals.color(), setting).quote_paths(quote_paths);
    match Palette::from_settings(|key| project.config(key)) {
        Ok(palette) => Ok(style.palette(PALETTE.get_or_init(|| palette))),
        // A bad colour is no reason to refuse an answer that has none.
        Err(_) if style == style.color(false) => Ok(style),
        Err(error) => Err(error).context("cannot follow color.diff.*"),
    }
}

/// Like [`style`], for a command that opens no project.
pub(crate) fn style_without_git(color: Option<When>) -> Style {
    colored(color, || None)
}

fn colored(flag: Option<When>, setting: impl FnOnce() -> Option<Vec<u8>>) -> Style {
    let is_terminal = io::stdout().is_terminal();
    let configured = || match setting().as_deref() {
        _ if env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) => When::Never,
        Some(b"always") => When::Always,
        Some(b"never" | b"false" | b"no" | b"off" | b"0") => When::Never,
        _ => When::Auto,
    };
    let color = match flag.unwrap_or_else(configured) {
        When::Auto => {
            is_terminal
                && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
        }
        When::Always => true,
        When::Never => false,
    };
    plain_style().color(color)
}

/// Lets `print` write to standard output, through the pager if that is a terminal.
///
/// A reader that leaves early ends the printing, and leaves the exit code to the caller.
pub(crate) fn page(app: &App, print: impl FnOnce(&mut Out<'_>) -> io::Result<()>) -> Result<()> {
    write_through(io::stdout().is_terminal().then(|| start_pager(app)).flatten(), print)
}

/// Whether an answer is being printed, or has been.
pub(crate) fn has_begun() -> bool {
    HAS_BEGUN.load(Ordering::Relaxed)
}

/// Like [`page`], with this pager or none.
pub(crate) fn write_through(
    mut pager: Option<Child>,
    print: impl FnOnce(&mut Out<'_>) -> io::Result<()>,
) -> Result<()> {
    HAS_BEGUN.store(true, Ordering::Relaxed);
    let sink: Box<dyn Write> = match pager.as_mut().and_then(|pager| pager.stdin.take()) {
        Some(input) => Box::new(input),
        // This turns on escape sequences in a Windows console, and changes nothing elsewhere.
        None => Box::new(anstream::AutoStream::always(io::stdout().lock())),
    };
    let mut out = BufWriter::with_capacity(BUFFER_LEN, sink);
    let printed = print(&mut out).and_then(|()| out.flush());
    drop(out);
    if let Some(mut pager) = pager {
        pager.wait()?;
    }
    unless_closed(printed, ()).context("cannot write to standard output")
}

/// Prints content with no pager: exactly to a pipe, and sanitized to a terminal.
pub(crate) fn print(content: &[u8]) -> Result<()> {
    let (text, mut out) = (plain_style().text(content), Verdict);
    out.write_all(&text).and_then(|()| out.flush()).context("cannot write to standard output")
}

/// The style for standard output where there is no colour.
pub(crate) fn plain_style() -> Style {
    Style::new().terminal(io::stdout().is_terminal())
}

/// Standard output, for a command whose exit code is its answer.
///
/// A reader that leaves early must not turn damage or a conflict into success, so it is no error.
pub(crate) struct Verdict;

impl Write for Verdict {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(io::stdout().flush(), ())
    }
}

fn unless_closed<T>(written: io::Result<T>, instead: T) -> io::Result<T> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(instead),
        written => written,
    }
}

/// Starts the pager that git would. Where it cannot be started, output goes on without one.
fn start_pager(App { project, command, pager, .. }: &App) -> Option<Child> {
    // This setting is either a switch or a program.
    let key = format!("pager.{command}");
    let is_on = project.config_bool(&key);
    if pager.or(is_on) == Some(false) {
        return None;
    }
    let configured = || {
        let own = project.config(&key).filter(|_| is_on.is_none());
        own.or_else(|| project.config("core.pager")).map(|line| line.to_str_lossy().into_owned())
    };
    let pager = env::var("GIT_PAGER").ok().or_else(configured).or_else(|| env::var("PAGER").ok());
    let line = pager.as_deref().map_or("less", str::trim);
    let start = |words: &[&str]| {
        // These make the common pagers pass colour through, and quit on a short answer.
        let defaults = [("LESS", "FRX"), ("LV", "-c")];
        let defaults = defaults.into_iter().filter(|(name, _)| env::var_os(name).is_none());
        let (program, args) = words.split_first()?;
        Command::new(program).args(args).envs(defaults).stdin(Stdio::piped()).spawn().ok()
    };
    let needs_shell = line.contains(['|', '$', '~', '>', '<', ';', '&', '`']);
    match line {
        "" | "cat" => None,
        _ if needs_shell => start(&["sh", "-c", line]),
        _ if !line.contains([' ', '"', '\'']) => start(&[line]),
        // Windows may have no `sh`, and a program with its arguments needs none.
        _ => start(&["sh", "-c", line]).or_else(|| {
            start(&Vec::from_iter(shell_words::split(line).ok()?.iter().map(String::as_str)))
        }),
    }
}

/// Prints a message to standard error. It may quote paths and names, so it is sanitized.
pub(crate) fn tell(message: impl std::fmt::Display) {
    let line = format!("weave: {message}\n");
    // With standard error closed there is nobody left to tell.
    io::stderr().write_all(&weave_render::terminal::sanitize(line.as_bytes())).ok();
}

/// Prints the warnings of an answer to standard error.
pub(crate) fn warn(warnings: &[Warning]) {
    warnings
        .iter()
        .for_each(|warning| tell(format_args!("warning: {}", advice::describe_warning(warning))));
}

/// Prints what an answer leaves out to standard error.
pub(crate) fn note_gaps(gaps: &[Gap]) {
    gaps.iter().for_each(|gap| tell(format_args!("note: {}", advice::describe_gap(gap))));
}

/// A number and its noun.
pub(crate) fn count(n: u64, one: &str, several: &str) -> String {
    format!("{n} {}", if n == 1 { one } else { several })
}

/// Names one file of many that could not be read, and says why.
pub(crate) fn tell_failure(path: &[u8], error: &(dyn std::error::Error + 'static)) {
    tell(format_args!("{}: {}", path.as_bstr(), advice::describe(error)));
}
