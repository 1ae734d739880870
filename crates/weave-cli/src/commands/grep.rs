//! `weave grep`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use regex::bytes::{Regex, RegexBuilder};
use weave_render::search::SearchPrinter;

use crate::project::Project;
use crate::target::Target;
use crate::{output, working};

#[derive(clap::Args)]
#[command(
    override_usage = "weave grep [OPTIONS] PATTERN [REV] [--] PATH",
    args_override_self = true
)]
pub(crate) struct Args {
    /// An extended regular expression, matched within each line
    #[arg(allow_hyphen_values = true)]
    pattern: OsString,
    #[command(flatten)]
    target: Target,
    /// Take PATTERN as plain text
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Accepted for git's sake: patterns are always extended
    #[arg(short = 'E', long, hide = true)]
    extended_regexp: bool,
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

pub(crate) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let (regex, (revision, path)) = (args.regex()?, args.target.single(project)?);
    let (source, id) = working::load(project, path, revision, None)?;
    let version = source.history().version(id)?;
    let matches =
        version.search(|line, found| found.extend(regex.find_iter(line).map(|one| one.range())));

    let named =
        matches.iter().flat_map(|one| one.removed_by().iter().copied().chain([one.added_by()]));
    let (lookup, abbrev) = (source.lookup(), source.abbrev(named));
    let printer = SearchPrinter::new(output::style(project)).lookup(&lookup).abbrev(abbrev);
    output::page(project, |out| {
        if args.json { printer.write_json(out, &matches) } else { printer.write(out, &matches) }
    })?;
    Ok(ExitCode::from(u8::from(matches.is_empty())))
}

impl Args {
    fn regex(&self) -> Result<Regex> {
        let mut pattern = String::new();
        for chunk in self.pattern.as_encoded_bytes().utf8_chunks() {
            pattern += &if self.fixed_strings {
                regex::escape(chunk.valid())
            } else {
                chunk.valid().into()
            };
            pattern.extend(chunk.invalid().iter().map(|byte| format!("(?-u:\\x{byte:02x})")));
        }
        if self.word_regexp {
            pattern = format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}");
        }
        RegexBuilder::new(&pattern).case_insensitive(self.ignore_case).build().map_err(|error| {
            let message = error.to_string();
            let reason =
                message.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
            anyhow!("bad pattern '{}': {reason}; -F takes it as plain text", self.pattern.display())
        })
    }
}
