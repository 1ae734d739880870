//! Finding the real git, and never this program again.

use std::env;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::commands::shim::is_shim;

/// Lists two digests that tell which call it is about, and the programs that were taken for git.
const TRIED: &str = "WEAVE_GIT_TRIED";
/// After this many choices for what seems to be one call, it is surely going round in circles.
const MAX_TRIES: usize = 32;

/// Git with `args`: the program that `WEAVE_GIT` names, or else the first on `PATH`.
///
/// A shim or a link to this program is passed over. A copy or a wrapper cannot be recognised until it leads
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

    let named = env::var_os("WEAVE_GIT").filter(|name| !name.is_empty()).map(PathBuf::from);
    let is_new = |git: &PathBuf| !tried.contains(git);
    let new = named.into_iter().filter(|git| !is_stand_in(git)).chain(installed()).find(is_new);
    // The last may have been the real one after all, and have started a program that calls it again.
    let git = new.or_else(|| tried.last().filter(|_| tried.len() < MAX_TRIES).cloned())?;

    let mut command = Command::new(&git);
    command
        .args(args)
        .envs(env::join_paths(call.iter().chain(&tried).chain([&git])).map(|list| (TRIED, list)));
    Some(command)
}

/// Each git on `PATH`, and then in the usual places: an editor that was started from a desktop may
/// have little on its `PATH`.
pub(in crate::commands) fn installed() -> impl Iterator<Item = PathBuf> {
    let on_path = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    // A relative directory would let a repository bring a program of its own.
    let dirs = on_path.into_iter().chain(usual_dirs()).filter(|dir| dir.is_absolute());
    let gits = dirs.map(|dir| dir.join(format!("git{}", env::consts::EXE_SUFFIX)));
    gits.filter(|git| is_executable(git) && !is_stand_in(git))
}

fn usual_dirs() -> Vec<PathBuf> {
    if !cfg!(windows) {
        return ["/usr/local/bin", "/opt/homebrew/bin", "/usr/bin"].map(PathBuf::from).into();
    }
    let places = [("ProgramFiles", r"Git\cmd"), ("LOCALAPPDATA", r"Programs\Git\cmd")];
    places.iter().filter_map(|(top, dir)| Some(Path::new(&env::var_os(top)?).join(dir))).collect()
}

fn digest(value: &impl Hash) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:x}", hasher.finish()).into()
}

fn is_stand_in(path: &Path) -> bool {
    let is_it = |this| same_file::is_same_file(this, path).unwrap_or(false);
    env::current_exe().is_ok_and(is_it) || is_shim(path)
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
