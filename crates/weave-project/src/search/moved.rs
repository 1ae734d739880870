//! Which of the matches that are gone only moved to another file.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use bstr::ByteSlice;
use weave_engine::{Match, is_binary};
use weave_git::{CommitHash, Repository};

use super::Pattern;
use crate::Result;

/// By matching line, without the white space around it, the files that have it more often than before.
type Gained = HashMap<Vec<u8>, Vec<Vec<u8>>>;

/// What each commit that removed a match wrote. It is read once for all files.
#[derive(Debug, Default)]
pub(super) struct Arrivals(Mutex<HashMap<CommitHash, Arc<Gained>>>);

impl Arrivals {
    /// Another file to which a commit that removed the match added its line.
    pub(super) fn moved_to(
        &self,
        git: &Repository,
        pattern: &Pattern,
        found: &Match<'_>,
    ) -> Result<Option<Vec<u8>>> {
        for remover in found.removed_by().iter().map(|version| version.commit()) {
            // The working file is no commit, and has no whole hash.
            let Some(commit) = CommitHash::from_bytes(remover.hash) else { continue };
            let gained = self.of(git, pattern, commit)?;
            let mut paths = gained.get(found.line().trim_ascii()).into_iter().flatten();
            if let Some(path) = paths.find(|&path| path != remover.path) {
                return Ok(Some(path.clone()));
            }
        }
        Ok(None)
    }

    fn of(&self, git: &Repository, pattern: &Pattern, commit: CommitHash) -> Result<Arc<Gained>> {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = all().get(&commit) {
            return Ok(known.clone());
        }
        let (mut gained, matches) =
            (Gained::new(), |line: &&[u8]| pattern.find_all(line).next().is_some());
        git.commit_reader()?.for_each_written(commit, |path, old, new| {
            let mut counts = HashMap::<_, isize>::new();
            for (text, sign) in [(new, 1), (old, -1)].into_iter().filter(|_| !is_binary(new)) {
                let lines = text.lines().filter(matches);
                lines.for_each(|line| *counts.entry(line.trim_ascii()).or_default() += sign);
            }
            for (line, _) in counts.into_iter().filter(|&(_, count)| count > 0) {
                gained.entry(line.to_vec()).or_default().push(path.to_vec());
            }
        })?;
        Ok(all().entry(commit).or_insert(Arc::new(gained)).clone())
    }
}
