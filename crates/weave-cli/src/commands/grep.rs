//! `weave grep`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, bail};
use weave_project::PatternOptions;
use weave_render::search::{SearchFormat, SearchPrinter};

use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(
    override_usage = "weave grep [OPTIONS] PATTERN [REV] [--] PATH",
    mut_args(with_pattern),
    args_override_self = true
)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Give PATTERN here, if it starts with a dash or to search for any of several
    #[arg(short = 'e', value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,
    /// Take PATTERN as plain text
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Accepted for git's sake: patterns are always extended
    #[arg(short = 'E', long, hide = true)]
    extended_regexp: bool,
    /// Accepted for git's sake: line numbers are always shown
    #[arg(short = 'n', long, hide = true)]
    line_number: bool,
    /// Match upper and lower case alike
    #[arg(short, long)]
    ignore_case: bool,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// Write one JSON object for each match
    #[arg(long)]
    json: bool,
}

/// The pattern is the first of the target's words, because with `-e` it is absent.
fn with_pattern(arg: clap::Arg) -> clap::Arg {
    let help = "An extended regular expression, matched within each line; then a revision, \
                and the file unless it follows `--`";
    if arg.get_id() == "words" { arg.value_name("PATTERN|REV|PATH").help(help) } else { arg }
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (mut target, mut patterns) = (args.target.clone(), args.patterns.clone());
    if patterns.is_empty() {
        let Some(pattern) = target.shift() else {
            bail!(Mistake("name a pattern, and then the file".into()));
        };
        patterns.push(pattern);
    }
    let (at, path) = target.at(&app.project)?;
    let pattern = PatternOptions::new()
        .fixed(args.fixed_strings)
        .ignore_case(args.ignore_case)
        .whole_words(args.word_regexp)
        .build(&Vec::from_iter(patterns.iter().map(|pattern| pattern.as_encoded_bytes())))?;
    let answer = app.project.search(path, at, &pattern)?;
    let (file, matches) = (answer.file(), answer.matches());
    output::warn(file.warnings());

    let named =
        matches.iter().flat_map(|one| one.removed_by().iter().copied().chain([one.added_by()]));
    let (lookup, abbrev) = (file.lookup(), file.abbreviation_len(named));
    let format = if args.json { SearchFormat::Json } else { SearchFormat::Text };
    let printer =
        SearchPrinter::new(output::style(app)).lookup(&lookup).format(format).abbrev(abbrev);
    output::page(app, |out| printer.write(out, &matches))?;
    Ok(ExitCode::from(u8::from(matches.is_empty())))
}
