//! Reading the command line, and explaining mistakes on it.

use std::env;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use crate::commands::{Cli, blame};
use crate::mistake::USAGE;
use crate::output::tell;

/// By command, the options of git's that weave lacks.
const ONLY_IN_GIT: &[(&str, &str)] = &[
    (
        "blame",
        "--until --before --show-stats --score-debug --no-follow \
         --indent-heuristic --no-indent-heuristic --ignore-space-change --find-copies-harder",
    ),
    (
        "diff",
        "-b -R -C -W --raw --check --no-index --color-words \
         --color-moved --word-diff-regex --ignore-space-change --ignore-blank-lines --diff-filter \
         --function-context --no-prefix --relative --merge-base --textconv --ext-diff",
    ),
    (
        "log",
        "-z -S -G --all --graph --numstat --name-only --name-status \
         --all-match --invert-grep --parents --abbrev --abbrev-commit --topo-order --date-order \
         --full-history",
    ),
    (
        "grep",
        "-a -c -f -o -p -q -v -z -A -B -C -G -H -I -L -P -W --cached --count --quiet --text --and \
         --or --not --invert-match --only-matching --context --after-context \
         --before-context --basic-regexp --perl-regexp --column --max-count",
    ),
    (
        "show",
        "-b -c -m -R -C -W --raw --check --color-words --color-moved --word-diff-regex --diff-filter \
         --diff-merges --no-prefix --relative --textconv --ext-diff \
         --abbrev --abbrev-commit --notes --show-signature",
    ),
];

/// Parses the arguments of this process, and names their command.
///
/// Clap cannot describe some of git's spellings. They are rewritten only once the arguments are
/// refused, so what parses as it stands is never touched.
pub(crate) fn parse() -> Result<(String, Cli), clap::Error> {
    let mut args: Vec<_> = env::args_os().collect();
    loop {
        let error = match Cli::command().try_get_matches_from(&args) {
            Ok(mut matches) => {
                let name = matches.subcommand_name().unwrap_or_default().to_owned();
                return Ok((name, Cli::from_arg_matches_mut(&mut matches)?));
            }
            Err(error) if error.use_stderr() => error,
            Err(help) => return Err(help),
        };
        let scored_at =
            args.iter().position(|arg| arg == "blame" || arg == "annotate" || arg == "log");
        if scored_at.is_some_and(|at| blame::respell_scores(&mut args[at..])) {
            continue;
        }
        let options = args.split(|arg| arg == "--").next().unwrap_or_default();
        let (at, spelling) = bare_color(options).or_else(|| log_count(options)).ok_or(error)?;
        args[at] = spelling.into();
    }
}

/// `--color` with no value is `--color=always`, unless it is itself a pattern, label or message.
fn bare_color(args: &[OsString]) -> Option<(usize, String)> {
    let is = |at: usize, words: &[&str]| {
        args.get(at).is_some_and(|arg| words.iter().any(|word| arg == word))
    };
    let at = (1..args.len()).find(|&at| {
        is(at, &["--color"])
            && !is(at + 1, &["auto", "always", "never"])
            && !is(at - 1, &["-e", "-L", "-m", "--message"])
    })?;
    Some((at, "--color=always".into()))
}

/// `log -3` is `log --max-count=3`.
fn log_count(args: &[OsString]) -> Option<(usize, String)> {
    command(args).filter(|command| command == "log")?;
    args.iter().enumerate().find_map(|(at, arg)| {
        let count = arg.to_str()?.strip_prefix('-').filter(|count| is_number(count))?;
        Some((at, format!("--max-count={count}")))
    })
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The command that `args` name, whatever is wrong with the rest.
fn command(args: &[OsString]) -> Option<String> {
    let matches = Cli::command().ignore_errors(true).try_get_matches_from(args).ok()?;
    matches.subcommand_name().map(str::to_owned)
}

/// Explains why the arguments were refused, or prints the help that they asked for.
pub(crate) fn report(error: &clap::Error) -> ExitCode {
    match lacking(error) {
        Some(message) => tell(message),
        None if is_main_help(error) => print_main_help(error.use_stderr()),
        None => drop(error.print()),
    }
    ExitCode::from(if error.use_stderr() { USAGE } else { 0 })
}

/// Whether clap would print the page that lists every command.
fn is_main_help(error: &clap::Error) -> bool {
    let kinds = [ErrorKind::DisplayHelp, ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand];
    let about = Cli::command().get_about().map(ToString::to_string).unwrap_or_default();
    kinds.contains(&error.kind()) && error.to_string().starts_with(&about)
}

fn print_main_help(to_stderr: bool) {
    let page = Cli::help().render_help();
    match to_stderr {
        true => write!(anstream::stderr(), "{}", page.ansi()).ok(),
        false => write!(anstream::stdout(), "{}", page.ansi()).ok(),
    };
}

/// Says so, if `error` is about something that only git has.
fn lacking(error: &clap::Error) -> Option<String> {
    let flag =
        error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
    let (flag, args) = (flag?.to_string(), Vec::from_iter(env::args_os()));
    let command = command(&args)?;
    let listed_as = if command == "annotate" { "blame" } else { &command };
    let (_, flags) = ONLY_IN_GIT.iter().find(|(name, _)| *name == listed_as)?;
    flags.split(' ').any(|known| known == flag).then(|| {
        format!("git {command} has the option {flag}, but weave {command} does not support it")
    })
}
