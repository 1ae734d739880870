//! Finding a repository's merges and cherry-picks, and the files that each had to merge.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitStatus;

use anyhow::Result;

use crate::product::{git, stdout, stdout_if};

/// What `git cherry-pick -x` writes before the id.
const PICKED_FROM: &str = "cherry picked from commit ";

/// A commit that brought `theirs` into `ours`.
pub(super) struct Event {
    pub(super) recorded: String,
    pub(super) ours: String,
    pub(super) theirs: String,
    pub(super) is_pick: bool,
}

/// The merges of two parents among the commits that the arguments of `git log` choose.
pub(super) fn merges(repo: &Path, range: &[String]) -> Result<Vec<Event>> {
    let commits = log(repo, &["--min-parents=2", "--max-parents=2"], range)?;
    Ok(commits.split('\0').filter_map(|commit| event(commit, false)).collect())
}

/// The same for commits whose message says which commit they were picked from.
pub(super) fn picks(repo: &Path, range: &[String]) -> Result<Vec<Event>> {
    let filter = ["--min-parents=1", "--max-parents=1", "--grep", PICKED_FROM];
    Ok(log(repo, &filter, range)?.split('\0').filter_map(|commit| event(commit, true)).collect())
}

fn log(repo: &Path, filter: &[&str], range: &[String]) -> Result<String> {
    let format = ["log", "-z", "--no-show-signature", "--format=%H %P%n%B"];
    let commits = stdout(git(repo).args(format).args(filter).args(range).arg("--"))?;
    Ok(String::from_utf8_lossy(&commits).into_owned())
}

fn event(commit: &str, is_pick: bool) -> Option<Event> {
    let (ids, message) = commit.split_once('\n')?;
    let mut ids = ids.split(' ').map(str::to_owned);
    let (recorded, ours) = (ids.next()?, ids.next()?);
    // A pick of a pick names the nearer one last.
    let picked =
        || message.rsplit_once(PICKED_FROM)?.1.split(|it: char| !it.is_ascii_hexdigit()).next();
    let theirs =
        if is_pick { picked().filter(|id| !id.is_empty())?.to_owned() } else { ids.next()? };
    Some(Event { recorded, ours, theirs, is_pick })
}

impl Event {
    /// The files that the sides changed in different ways, each with the blobs of ours, the base and theirs.
    pub(super) fn files(&self, repo: &Path) -> Result<Vec<(String, [String; 3])>> {
        let Some(base) = self.base(repo)? else { return Ok(Vec::new()) };
        let (ours, mut theirs) =
            (modified(repo, &base, &self.ours)?, modified(repo, &base, &self.theirs)?);
        let both = ours.into_iter().filter_map(|(path, [base, ours])| {
            let [_, theirs] = theirs.remove(&path)?;
            (ours != theirs).then_some((path, [ours, base, theirs]))
        });
        Ok(both.collect())
    }

    /// There is none for unrelated sides, or for a picked commit that was never published.
    fn base(&self, repo: &Path) -> Result<Option<String>> {
        let parent = format!("{}^", self.theirs);
        let args = match self.is_pick {
            true => vec!["rev-parse", "--quiet", "--verify", &parent],
            false => vec!["merge-base", &self.ours, &self.theirs],
        };
        // Both exit with 1, and without a word, where there is none.
        let is_answer = |status: &ExitStatus| matches!(status.code(), Some(0 | 1));
        let base = stdout_if(git(repo).args(args), is_answer)?;
        Ok(str::from_utf8(&base)?.lines().next().map(str::to_owned))
    }
}

/// By path, the old and the new blob of each regular file that was modified.
fn modified(repo: &Path, old: &str, new: &str) -> Result<BTreeMap<String, [String; 2]>> {
    let listing = stdout(git(repo).args(["diff-tree", "-r", "-z", "--diff-filter=M", old, new]))?;
    let listing = String::from_utf8_lossy(&listing);
    let fields: Vec<_> = listing.split('\0').collect();
    let files = fields.as_chunks().0.iter().filter_map(|[details, path]| {
        let [mode, _, old, new, _] = details.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_plain = mode.starts_with(":100") && !path.contains('\n');
        is_plain.then(|| (path.to_string(), [old, new].map(str::to_owned)))
    });
    Ok(files.collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pick_is_of_the_commit_that_its_message_names_last() {
        let message =
            "c p\nFix\n\n(cherry picked from commit a1)\n(cherry picked from commit b2)\n";
        let event = super::event(message, true).unwrap();
        assert_eq!([event.recorded, event.ours, event.theirs], ["c", "p", "b2"]);
        assert!(super::event("c p\nNot cherry picked from commit x.\n", true).is_none());
    }
}
