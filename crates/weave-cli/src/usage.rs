//! Mistakes on the command line.

use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};

use crate::output::tell;

/// The exit code for bad usage, as in git.
const USAGE: u8 = 129;

/// By command, the options of git's that weave lacks.
const ONLY_IN_GIT: &[(&str, &str)] = &[
    (
        "blame",
        "-C -S --reverse --first-parent --since --after --until --before --show-stats --score-debug \
         --color-lines --color-by-age --encoding --textconv --diff-algorithm --patience --histogram \
         --indent-heuristic --no-indent-heuristic --ignore-space-change --find-copies-harder",
    ),
    (
        "diff",
        "-b -w -p -u -R -M -C -W --cached --staged --stat --numstat --name-only --name-status --binary \
         --no-index --patience --histogram --minimal --color-words --color-moved --word-diff-regex \
         --ignore-all-space --ignore-space-change --diff-algorithm --no-prefix --merge-base",
    ),
    (
        "log",
        "-p -S -G -L --all --graph --stat --format --pretty --author --grep --since --until \
         --first-parent --merges --no-merges --decorate --parents --topo-order --full-history",
    ),
];

/// Explains why the arguments were refused, or prints the help that they asked for.
pub(crate) fn report(error: &clap::Error) -> ExitCode {
    let flag =
        error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
    let flag = flag.map(ToString::to_string).unwrap_or_default();
    let args: Vec<_> = std::env::args_os().filter_map(|arg| arg.into_string().ok()).collect();
    let has_score =
        |arg: &String| arg.strip_prefix("-M").is_some_and(|score| score.parse::<u32>().is_ok());
    match args.iter().find_map(|arg| ONLY_IN_GIT.iter().find(|(command, _)| command == arg)) {
        Some((command, flags)) if flags.split(' ').any(|known| known == flag) => {
            tell(format_args!(
                "git {command} has the option {flag}, but weave {command} does not support it"
            ));
        }
        Some(("blame", _)) if !flag.is_empty() && args.iter().any(has_score) => {
            tell(
                "weave blame does not support a score after -M; plain -M uses git's default of 20",
            );
        }
        _ => drop(error.print()),
    }
    ExitCode::from(if error.use_stderr() { USAGE } else { 0 })
}
