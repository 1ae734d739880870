//! Finding the real git, and never this program again.

use std::env;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Searched after `PATH`, of which an editor that was started from a desktop may have little.
const USUAL_DIRS: [&str; 3] = ["/usr/local/bin", "/opt/homebrew/bin", "/usr/bin"];
/// Lists two digests that tell which call it is about, and the programs that were taken for git.
const TRIED: &str = "WEAVE_GIT_TRIED";
/// After this many choices for what seems to be one call, it is surely going round in circles.
const MAX_TRIES: usize = 32;

/// Git with `args`: the program that `WEAVE_GIT` names, or else the first on `PATH`.
///
/// A link to this program is passed over. A copy or a wrapper cannot be recognised until it leads
/// back here, so each choice is noted in the environment and is not made twice while there is another.
pub(super) fn command(args: &[OsString]) -> Option<Command> {
    let path = env::var_os("PATH").unwrap_or_default();
    // The real git sets this variable, so the first hook or editor that it starts makes a new call.
    let is_below_git = env::var_os("GIT_EXEC_PATH").is_some();
    let call = [digest(&(&path, is_below_git)), digest(&(args, is_below_git))];
    let noted = env::var_os(TRIED).unwrap_or_default();
    let mut noted = env::split_paths(&noted);
    // What the real git starts, such as a hook, has another `PATH` and its own arguments.
    let matching = noted.by_ref().take(call.len()).zip(&call).filter(|(a, b)| a == *b).count();
    let tried: Vec<_> = noted.filter(|_| matching > 0).collect();

    // A relative directory would let a repository bring a program of its own.
    let dirs = env::split_paths(&path).filter(|dir| dir.is_absolute());
    let name = format!("git{}", env::consts::EXE_SUFFIX);
    let on_path = dirs.chain(USUAL_DIRS.map(PathBuf::from)).map(|dir| dir.join(&name));
    let named = env::var_os("WEAVE_GIT").filter(|name| !name.is_empty()).map(PathBuf::from);
    let is_new = |git: &PathBuf| !tried.contains(git) && !is_this_program(git);
    let new =
        named.filter(is_new).or_else(|| on_path.filter(|git| is_executable(git)).find(is_new));
    // The last may have been the real one after all, and have started a program that calls it again.
    let git = new.or_else(|| tried.last().filter(|_| tried.len() < MAX_TRIES).cloned())?;

    let mut command = Command::new(&git);
    command
        .args(args)
        .envs(env::join_paths(call.iter().chain(&tried).chain([&git])).map(|list| (TRIED, list)));
    Some(command)
}

fn digest(value: &impl Hash) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:x}", hasher.finish()).into()
}

fn is_this_program(path: &Path) -> bool {
    env::current_exe().is_ok_and(|this| same_file::is_same_file(this, path).unwrap_or(false))
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| {
        #[cfg(unix)]
        let may_run = std::os::unix::fs::MetadataExt::mode(&found) & 0o111 != 0;
        #[cfg(not(unix))]
        let may_run = true;
        found.is_file() && may_run
    })
}
