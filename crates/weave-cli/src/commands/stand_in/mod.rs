//! `weave git`, and the program under the name `git` or `git-blame`.
//!
//! It answers `blame` and `annotate`, and hands everything else over to the real git. So it does
//! whenever it cannot answer, which is safe for as long as nothing has been printed.

mod dialect;
mod hand_over;
pub(super) mod real_git;
mod refusal;
#[cfg(windows)]
mod windows;

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, panic, process};

use anyhow::{Result, anyhow};
use clap::Parser;

pub(super) use self::dialect::Dialect;
use self::hand_over::Call;
use super::blame;
use crate::app::{App, Globals};
use crate::git_flags::{GitFlags, command_position};
use crate::{files, heap, output};

/// The names under which the program stands in, and the command that each implies.
pub(super) const NAMES: [(&str, Option<&str>); 2] = [("git", None), ("git-blame", Some("blame"))];

#[derive(Parser)]
struct Line {
    #[command(flatten)]
    git: GitFlags,
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    Blame(blame::Args),
    Annotate(blame::Args),
}

/// The arguments that git would get, if this process is to stand in for it.
pub(crate) fn arguments() -> Option<Vec<OsString>> {
    let mut args = env::args_os();
    let program = args.next()?;
    // Windows and macOS start the same file for `Git`.
    let name = Path::new(&program).file_stem().unwrap_or_default();
    if let Some((_, command)) = NAMES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)) {
        return Some(command.map(OsString::from).into_iter().chain(args).collect());
    }
    let mut args: Vec<_> = args.collect();
    let at = command_position(&args).filter(|&at| args[at] == "git")?;
    args.remove(at);
    (!args[..at].iter().any(Globals::is_unknown_to_git)).then_some(args)
}

pub(crate) fn run(args: Vec<OsString>) -> ExitCode {
    let position = command_position(&args);
    let Some(at) = position.filter(|&at| args[at] == "blame" || args[at] == "annotate") else {
        return Call::new(args).hand_over(None).into();
    };
    #[cfg(not(unix))]
    if let Some(program) = super::shim::successor() {
        let mut newer = process::Command::new(program);
        newer.arg("git").args(&args);
        if let Ok(code) = hand_over::replace_process(newer) {
            return code.into();
        }
    }
    heap::prepare();
    let call = Arc::new(Call::new(args));
    let give_up = {
        let call = call.clone();
        move |reason: &anyhow::Error| {
            trace(&call.args, &format!("git\t{reason:#}"));
            call.hand_over(Some(reason))
        }
    };
    // Even a fault of this program should cost the user no answer.
    let (report, after_panic) = (panic::take_hook(), give_up.clone());
    panic::set_hook(Box::new(move |info| match output::has_begun() {
        true => report(info),
        false => process::exit(after_panic(&anyhow!("{info}")).into()),
    }));
    match answer(&call, at) {
        Err(error) if !output::has_begun() && !error.is::<refusal::Fatal>() => give_up(&error),
        outcome => {
            trace(&call.args, "weave\t");
            outcome.map_or_else(|error| refusal::fatal(format_args!("{error:#}")), |()| 0)
        }
    }
    .into()
}

/// Answers for the command at `at` among the arguments.
fn answer(call: &Call, at: usize) -> Result<()> {
    let mut words = call.args.clone();
    blame::respell_scores(&mut words[at..]);
    let parsed = Line::try_parse_from([OsString::from("git")].into_iter().chain(words));
    let line = parsed.map_err(|error| {
        let message = error.to_string();
        anyhow!("{}", message.lines().next().unwrap_or_default().trim_start_matches("error: "))
    })?;
    let (name, args) = match line.command {
        Command::Blame(args) => ("blame", args),
        Command::Annotate(args) => ("annotate", args.annotating()),
    };
    line.git.enter()?;
    let app = App::open_as_git(name, &line.git, &line.globals)?;
    let top = refusal::check(&args, &app)?;
    let from_file;
    let contents = match args.contents.as_deref() {
        Some(path) if files::is_pipe(path) => Some(call.read_input()?),
        // Git looks for this file from the top, wherever it was started.
        Some(path) => {
            from_file = files::read_text(&top.join(path))?;
            Some(&from_file[..])
        }
        None => None,
    };
    blame::answer(&args, &app, contents).map_err(|error| refusal::in_gits_words(error, &args, &app))
}

/// Adds a line to the file that `WEAVE_TRACE` names: who answered, why, and to what.
fn trace(args: &[OsString], outcome: &str) {
    let Some(path) = env::var_os("WEAVE_TRACE") else { return };
    let words: Vec<_> = args.iter().map(|arg| arg.to_string_lossy()).collect();
    let line = format!("{outcome}\t{}", words.join(" ")).replace('\n', " ") + "\n";
    // A trace that cannot be written is no reason to withhold the answer.
    let file = File::options().append(true).create(true).open(path);
    file.and_then(|mut file| file.write_all(line.as_bytes())).ok();
}
