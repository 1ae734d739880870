//! `weave grep`.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::ExitCode;

use anyhow::{Result, bail};
use weave_engine::Match;
use weave_project::{Error, FileSearch, Pattern, PatternOptions};
use weave_render::search::{Elsewhere, SearchFormat, SearchPrinter};

use crate::app::App;
use crate::mistake::Mistake;
use crate::target::Target;
use crate::{output, progress};

/// The exit code if some file could not be searched, as in grep(1).
const TROUBLE: u8 = 2;

#[derive(clap::Args)]
#[command(
    override_usage = "weave grep [OPTIONS] PATTERN [REV] [--] [PATH]...",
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
    /// Search every branch and tag too
    #[arg(long)]
    all: bool,
    /// Show only the matches that are gone, and mark those that only moved to another file
    #[arg(long)]
    removed: bool,
    /// Show only the paths of the files that have a match
    #[arg(short = 'l', long, alias = "name-only")]
    files_with_matches: bool,
    /// Write one JSON object for each match
    #[arg(long)]
    json: bool,
}

/// The pattern is the first of the target's words, because with `-e` it is absent.
fn with_pattern(arg: clap::Arg) -> clap::Arg {
    let help = "An extended regular expression, matched within each line; then a revision, \
                and paths unless they follow `--`";
    match arg.get_id().as_str() {
        "words" => arg.value_name("PATTERN|REV|PATH").help(help),
        "paths" => arg.help("Files, directories or git's pathspecs [default: everything]"),
        _ => arg,
    }
}

impl Args {
    fn format(&self) -> SearchFormat {
        match (self.files_with_matches, self.json) {
            (false, false) => SearchFormat::Text,
            (false, true) => SearchFormat::Json,
            (true, false) => SearchFormat::Path,
            (true, true) => SearchFormat::JsonPath,
        }
    }

    fn shown<'m, 'h>(&self, matches: &'m [Match<'h>]) -> Cow<'m, [Match<'h>]> {
        match self.removed {
            true => matches.iter().filter(|found| found.line_number().is_none()).cloned().collect(),
            false => matches.into(),
        }
    }

    /// For each match that is shown, the file that it moved to. Only --removed pays for asking.
    fn moves(
        &self,
        shown: &[Match<'_>],
        moved_to: impl Fn(&Match<'_>) -> Result<Option<Vec<u8>>, Error>,
    ) -> Result<Vec<Option<Elsewhere>>, Error> {
        let asked = shown.iter().filter(|_| self.removed && !self.files_with_matches);
        asked.map(|found| Ok(moved_to(found)?.map(Elsewhere::MovedTo))).collect()
    }
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (mut target, mut patterns) = (args.target.clone(), args.patterns.clone());
    if patterns.is_empty() {
        let Some(pattern) = target.shift() else {
            bail!(Mistake("name a pattern".into()));
        };
        patterns.push(pattern);
    }
    let pattern = PatternOptions::new()
        .fixed(args.fixed_strings)
        .ignore_case(args.ignore_case)
        .whole_words(args.word_regexp)
        .build(&Vec::from_iter(patterns.iter().map(|pattern| pattern.as_encoded_bytes())))?;

    if args.all || target.has_second_path(&app.project) {
        return search_many(args, app, &target, &pattern);
    }
    let one = target.at(&app.project).map(|(at, path)| app.project.search(path, at, &pattern));
    let git = app.project.repository();
    match one {
        Ok(Ok(answer)) => {
            if let Some(word) = target.doubtful_revision(&app.project) {
                output::tell(format_args!(
                    "note: '{}' is taken for a revision; if it is a path, put `--` before it",
                    word.display()
                ));
            }
            print_one(args, app, &answer)
        }
        Ok(Err(error)) if !is_no_file(&error) => Err(error.into()),
        // With no commit to search, only a file can have been meant.
        Err(mistake) if git.is_none_or(|git| git.resolve("HEAD").is_err()) => Err(mistake),
        _ => search_many(args, app, &target, &pattern),
    }
}

/// Whether the arguments may still name directories, patterns, or files that are gone.
fn is_no_file(error: &Error) -> bool {
    use weave_git::Error::{BadRevision, Directory, NoSuchPath};
    matches!(
        error,
        Error::NoSuchPath(_) | Error::Git(BadRevision { .. } | Directory(_) | NoSuchPath { .. })
    )
}

fn print_one(args: &Args, app: &App, answer: &FileSearch<'_>) -> Result<ExitCode> {
    let (file, matches) = (answer.file(), answer.matches());
    let matches = args.shown(&matches);
    let moves = args.moves(&matches, |found| answer.moved_to(found))?;
    output::warn(file.warnings());
    output::note_gaps(&file.gaps());

    let named =
        matches.iter().flat_map(|one| one.removed_by().iter().copied().chain([one.added_by()]));
    let (lookup, abbrev) = (file.lookup(), file.abbreviation_len(named));
    let mut printer =
        SearchPrinter::new(output::style(app)).format(args.format()).lookup(&lookup).abbrev(abbrev);
    printer = printer.implied_path(file.path()).elsewhere(&moves);
    if args.files_with_matches {
        printer = printer.path(file.path());
    }
    output::page(app, |out| printer.write(out, &matches))?;
    Ok(ExitCode::from(u8::from(matches.is_empty())))
}

fn search_many(args: &Args, app: &App, target: &Target, pattern: &Pattern) -> Result<ExitCode> {
    let (revision, paths) = target.many(&app.project)?;
    let mut search = progress::files(|progress| match args.all {
        true => app.project.search_every_ref(revision, &paths, pattern, progress),
        false => app.project.search_all(revision, &paths, pattern, progress),
    })?;
    let (style, format) = (output::style(app), args.format());
    let (mut has_match, mut failures) = (false, Vec::new());
    output::page(app, |out| {
        let flow = search.run(
            |file| {
                let shown = args.shown(file.matches());
                let in_ref = |index| Some(Elsewhere::InRef(file.standing_in(index)?.to_vec()));
                let mut elsewhere = match args.removed {
                    true => args.moves(&shown, |found| file.moved_to(found))?,
                    false => (0..shown.len()).map(in_ref).collect(),
                };
                for (found, elsewhere) in shown.iter().zip(&mut elsewhere) {
                    if let Some(name) = file.still_in(found)? {
                        *elsewhere = Some(Elsewhere::StillIn(name.to_vec()));
                    }
                }
                let printer = SearchPrinter::new(style).format(format).path(file.path());
                let (printer, mut rows) =
                    (printer.lookup(file.lookup()).abbrev(file.abbreviation_len()), Vec::new());
                Ok(printer.elsewhere(&elsewhere).write(&mut rows, &shown).map(|()| rows))
            },
            |path, outcome| {
                let written = match outcome.flatten() {
                    Ok(rows) => rows.and_then(|rows| {
                        has_match |= !rows.is_empty();
                        out.write_all(&rows).and_then(|()| out.flush())
                    }),
                    Err(error) => {
                        failures.push((path.to_vec(), error));
                        Ok(())
                    }
                };
                written.map_or_else(ControlFlow::Break, ControlFlow::Continue)
            },
        );
        flow.break_value().map_or(Ok(()), Err)
    })?;
    // A pager would draw over these, so they wait until it has gone.
    output::warn(search.warnings());
    output::note_gaps(search.gaps());
    failures.iter().for_each(|(path, error)| output::tell_failure(path, error));
    Ok(ExitCode::from(if failures.is_empty() { u8::from(!has_match) } else { TROUBLE }))
}
