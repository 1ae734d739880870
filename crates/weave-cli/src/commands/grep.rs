//! `weave grep`.

use std::ffi::{OsStr, OsString};
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use regex::bytes::{Regex, RegexBuilder};
use weave_render::search::{SearchFormat, SearchPrinter};

use crate::project::Project;
use crate::target::Target;
use crate::usage::Mistake;
use crate::{output, working};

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

pub(crate) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let (mut target, mut patterns) = (args.target.clone(), args.patterns.clone());
    if patterns.is_empty() {
        let Some(pattern) = target.shift() else {
            bail!(Mistake("name a pattern, and then the file".into()));
        };
        patterns.push(pattern);
    }
    let ((revision, path), regex) = (target.single(project)?, args.regex(&patterns)?);
    let (source, id) = working::load(project, path, revision, None)?;
    let version = source.history().version(id)?;
    let matches =
        version.search(|line, found| found.extend(regex.find_iter(line).map(|one| one.range())));

    let named =
        matches.iter().flat_map(|one| one.removed_by().iter().copied().chain([one.added_by()]));
    let (lookup, abbrev) = (source.lookup(), source.abbrev(named));
    let format = if args.json { SearchFormat::Json } else { SearchFormat::Text };
    let printer =
        SearchPrinter::new(output::style(project)).lookup(&lookup).format(format).abbrev(abbrev);
    output::page(project, |out| printer.write(out, &matches))?;
    Ok(ExitCode::from(u8::from(matches.is_empty())))
}

impl Args {
    fn regex(&self, patterns: &[OsString]) -> Result<Regex> {
        let mut groups = Vec::new();
        for given in patterns {
            let pattern = self.translate(given);
            // Each must stand alone, or its brackets could pair with those put around it.
            let alone = self.compile(&pattern, given)?;
            if patterns.len() == 1 && !self.word_regexp {
                return Ok(alone);
            }
            groups.push(format!("(?:{pattern})"));
        }
        let mut any = groups.join("|");
        if self.word_regexp {
            any = format!(r"\b{{start-half}}(?:{any})\b{{end-half}}");
        }
        self.compile(&any, &patterns.join(OsStr::new("|")))
    }

    fn translate(&self, given: &OsStr) -> String {
        let mut pattern = String::new();
        for chunk in given.as_encoded_bytes().utf8_chunks() {
            pattern += &if self.fixed_strings {
                regex::escape(chunk.valid())
            } else {
                chunk.valid().into()
            };
            pattern.extend(chunk.invalid().iter().map(|byte| format!("(?-u:\\x{byte:02x})")));
        }
        pattern
    }

    fn compile(&self, pattern: &str, given: &OsStr) -> Result<Regex> {
        RegexBuilder::new(pattern).case_insensitive(self.ignore_case).build().map_err(|error| {
            let message = error.to_string();
            let reason =
                message.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
            anyhow!("bad pattern '{}': {reason}; -F takes it as plain text", given.display())
        })
    }
}
