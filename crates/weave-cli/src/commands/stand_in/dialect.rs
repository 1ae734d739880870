//! What differs between releases of git, for answering as the one that is stood in for.

use std::cell::OnceCell;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use weave_engine::Algorithm;
use weave_git::Repository;

use super::real_git;
use crate::commands::blame::Args;

/// A major and a minor version.
type Release = (u32, u32);

/// Porcelain has the lines `ignored` and `unblamable`.
const PORCELAIN_MARKS: Release = (2, 50);
/// A path among the settings may start with `:(optional)`.
const OPTIONAL_PATHS: Release = (2, 52);
/// Blame obeys `diff.algorithm` and `--diff-algorithm`.
const ALGORITHMS: Release = (2, 53);
/// `--color-lines` asks only whether the line above has the same commit.
const REPEATS_BY_COMMIT: Release = (2, 54);
/// Ids are longer only by the marks that are shown.
const EXACT_IDS: Release = (2, 56);
/// `includeIf` has the condition `worktree`.
const WORKTREE_INCLUDES: Release = (2, 56);

/// The real git. Asking for its release starts a process, so that waits until something depends on it.
#[derive(Default)]
pub(crate) struct Dialect(OnceCell<Option<Release>>);

impl Dialect {
    fn has(&self, since: Release) -> Result<bool> {
        let ask = || {
            // With no git to differ from, the newest that is known will do.
            let Some(mut git) = real_git::command(&["--version".into()]) else {
                return Some(EXACT_IDS);
            };
            parse(str::from_utf8(&git.stdin(Stdio::null()).output().ok()?.stdout).ok()?)
        };
        Ok(self.0.get_or_init(ask).context("cannot tell which release git is")? >= since)
    }

    pub(crate) fn has_porcelain_marks(&self) -> Result<bool> {
        self.has(PORCELAIN_MARKS)
    }

    pub(crate) fn has_repeats_by_commit(&self) -> Result<bool> {
        self.has(REPEATS_BY_COMMIT)
    }

    pub(crate) fn has_exact_ids(&self) -> Result<bool> {
        self.has(EXACT_IDS)
    }

    /// Fails if git would read other settings than `weave` has. Otherwise it returns the algorithm
    /// by which git would align lines.
    pub(crate) fn algorithm(&self, args: &Args, git: &Repository) -> Result<Algorithm> {
        ensure!(
            !git.has_worktree_includes() || self.has(WORKTREE_INCLUDES)?,
            "this git has no includeIf \"worktree:\""
        );
        let is_optional = |path: &[u8]| path.starts_with(b":(optional)");
        let paths = ["blame.ignoreRevsFile", "mailmap.file", "core.attributesFile"];
        ensure!(
            !paths.iter().flat_map(|key| git.config_values(key)).any(|path| is_optional(&path))
                || self.has(OPTIONAL_PATHS)?,
            "this git has no optional paths"
        );
        ensure!(
            !args.inputs().any(|path| is_optional(path.as_os_str().as_encoded_bytes())),
            "git takes an optional path only from its settings"
        );
        let flags = &args.alignment;
        ensure!(!flags.is_ignored_by_git(), "git blame ignores --patience and --histogram");
        let asked = flags.chosen().map_or_else(|| git.algorithm(), Ok)?;
        let is_obeyed =
            asked == Algorithm::default() || flags.is_minimal_flag() || self.has(ALGORITHMS)?;
        Ok(if is_obeyed { asked } else { Algorithm::default() })
    }
}

fn parse(line: &str) -> Option<Release> {
    let mut numbers = line.strip_prefix("git version ")?.split(|c: char| !c.is_ascii_digit());
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}

#[test]
fn a_release_is_read_whatever_its_vendor_adds() {
    assert_eq!(parse("git version 2.39.5 (Apple Git-154)\n"), Some((2, 39)));
    assert_eq!(parse("git version 2.56.0.windows.1\n"), Some((2, 56)));
    assert_eq!(parse("hub version 2.14\n"), None);
}
