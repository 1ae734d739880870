//! Merging revisions of a file with their whole history.

use std::path::Path;

use weave_engine::{Commit, CommitId, History, Merge, MergePolicy, is_binary};
use weave_git::CommitHash;

use crate::{Error, Project, Result, Warning};

/// Revisions of a file, merged.
#[derive(Debug)]
pub struct FileMerge {
    merge: Merge,
    warnings: Vec<Warning>,
}

impl FileMerge {
    /// The merged text and its conflicts.
    pub fn merge(&self) -> &Merge {
        &self.merge
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Merges the file at `path` as `revisions` have it. Nothing is written to the working tree.
    ///
    /// # Errors
    ///
    /// If a revision lacks the file or has it as binary, and as for [`Project::file`].
    pub fn merge(&self, path: impl AsRef<Path>, revisions: &[&[u8]]) -> Result<FileMerge> {
        self.merge_with(path, revisions, MergePolicy::new())
    }

    /// Like [`Project::merge`], with a policy.
    ///
    /// # Errors
    ///
    /// As for [`Project::merge`].
    pub fn merge_with(
        &self,
        path: impl AsRef<Path>,
        revisions: &[&[u8]],
        policy: MergePolicy,
    ) -> Result<FileMerge> {
        let bases = self.merge_bases(revisions)?;
        let base_names: Vec<_> = bases.iter().map(|(_, base)| base.to_string()).collect();
        let names = revisions.iter().copied().chain(base_names.iter().map(String::as_bytes));
        let mut file = self.load(&self.path_of(&path)?, &Vec::from_iter(names))?;
        let base_ids = file.ids()[revisions.len()..].to_vec();
        let mut sides = Vec::new();
        for side in 0..revisions.len() {
            let version = file.version(side)?;
            ensure_mergeable(&version.text(), path.as_ref())?;
            let (id, own) = (version.id(), bases.iter().zip(&base_ids));
            let own = own.filter(|((pair, _), _)| pair.contains(&side)).filter_map(|(_, &id)| id);
            sides.push(descend_from(file.history_mut(), id, own.collect())?);
        }
        Ok(FileMerge { merge: file.history().merge_with(&sides, policy)?, warnings: file.warnings })
    }

    /// The merge bases of each pair of revisions, if git knows the revisions.
    fn merge_bases(&self, revisions: &[&[u8]]) -> Result<Vec<([usize; 2], CommitHash)>> {
        let Some(git) = self.answering_repository() else { return Ok(Vec::new()) };
        let commits = revisions.iter().map(|name| git.resolve(name).ok());
        let commits = commits.collect::<Option<Vec<_>>>().unwrap_or_default();
        let mut bases = Vec::new();
        for [a, b] in (0..commits.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
            let of_pair = git.merge_bases(commits[a], commits[b])?;
            bases.extend(of_pair.into_iter().map(|base| ([a, b], base)));
        }
        Ok(bases)
    }
}

/// Refuses a binary text, in git's words. `name` is for the message.
///
/// # Errors
///
/// [`Error::Refused`] if the text is binary.
pub fn ensure_mergeable(text: &[u8], name: &Path) -> Result<()> {
    if !is_binary(text) {
        return Ok(());
    }
    let is_utf16 = text.starts_with(b"\xff\xfe") || text.starts_with(b"\xfe\xff");
    let hint = if is_utf16 { " (it looks like UTF-16; convert it to UTF-8)" } else { "" };
    Err(Error::Refused(format!("Cannot merge binary files: {}{hint}", name.display())))
}

/// A version with the text of `id` that has all of `ancestors`.
///
/// A merge that turned down a branch's changes to the file left no edge in the file's graph. Without
/// that edge the changes would come back, or conflict again.
fn descend_from(
    history: &mut History,
    id: CommitId,
    mut ancestors: Vec<CommitId>,
) -> Result<CommitId> {
    let version = history.version(id)?;
    version.ancestry().for_each(|known| ancestors.retain(|&id| id != known.id()));
    if ancestors.is_empty() {
        return Ok(id);
    }
    let mut unused = (1..=u64::MAX).map(CommitId::new).filter(|&id| history.get(id).is_none());
    let stand_in = unused.next().ok_or(weave_engine::Error::TooLarge)?;
    let (text, hash, path) =
        (version.text(), stand_in.get().to_be_bytes(), version.commit().path.to_vec());
    let mut commit = Commit::default();
    (commit.hash, commit.path) = (&hash, &path);
    ancestors.insert(0, id);
    Ok(history.add_commit(&commit, &ancestors, &text)?)
}
