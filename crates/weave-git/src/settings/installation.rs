//! Where the installed git has the system's settings. Asking it would cost more than a blame.

use std::env;
use std::path::{Path, PathBuf};

use super::environment;

/// `etc/gitconfig` under git's prefix, as with Homebrew or conda. Where there is no such file, or
/// git's variables name another, the usual place holds.
pub(crate) fn system_config() -> Option<PathBuf> {
    if cfg!(windows) || env::var_os("GIT_CONFIG_SYSTEM").is_some() {
        return None;
    }
    let path = env::var_os("PATH").unwrap_or_default();
    let on_path = env::split_paths(&path).map(|dir| dir.join("git"));
    // A relative directory would let a repository bring settings that count as the system's.
    let mut gits =
        environment::path("WEAVE_GIT").into_iter().chain(on_path).filter(|git| git.is_absolute());
    let prefixes = gits.find_map(|git| prefixes(&git))?;
    let own = prefixes.into_iter().filter(|prefix| prefix != Path::new("/usr"));
    own.map(|prefix| prefix.join("etc/gitconfig")).find(|file| file.is_file())
}

/// The prefix that `git` is installed under, and the one that it is linked into. A stand-in or a
/// wrapper has none: git's helpers do not lie beside it.
fn prefixes(git: &Path) -> Option<[PathBuf; 2]> {
    let prefix = |program: &Path| Some(program.parent()?.parent()?.to_owned());
    let own = git.is_file().then(|| prefix(&git.canonicalize().ok()?))??;
    let has_helpers = ["libexec/git-core", "lib/git-core"].iter().any(|dir| own.join(dir).is_dir());
    has_helpers.then_some([own, prefix(git)?])
}
