//! What the questions about many files share: choosing the files, and filling the store.

use weave_engine::CommitBuf;
use weave_git::{CommitHash, IndexReport, Mailmap, Past, Progress, Repository};
use weave_render::Lookup;

use crate::error::lossy;
use crate::{Error, Project, Result, Warning};

impl Project {
    /// What printers ask about people. This reads the mailmap.
    pub fn people(&self) -> impl Lookup + use<> {
        People(self.repository().map(Repository::mailmap).unwrap_or_default())
    }

    /// The digits to which git would shorten the ids of `commits`.
    pub fn abbreviation_len<'c>(&self, commits: impl IntoIterator<Item = &'c CommitBuf>) -> usize {
        let hashes = commits.into_iter().filter_map(|it| CommitHash::from_bytes(it.details().hash));
        self.repository().map_or(7, |git| git.abbreviation_len(hashes))
    }

    /// The repository and the commit for a question that `command` names in messages.
    pub(crate) fn commit_for(
        &self,
        command: &'static str,
        revision: &[u8],
    ) -> Result<(&Repository, CommitHash)> {
        let git = self.answering_repository().ok_or(Error::NeedsGit(command))?;
        Ok((git, git.resolve(revision)?))
    }

    /// Lists the files that ever had a path that `is_wanted`, and stores the histories that are missing.
    pub(crate) fn prepare_past(
        &self,
        (git, tips): (&Repository, &[CommitHash]),
        is_wanted: impl FnMut(&[u8]) -> bool,
        warnings: &mut Vec<Warning>,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Past> {
        let store = self.cache(warnings);
        let mut past = git.past(tips, is_wanted, store.as_ref(), &progress)?;
        warnings.extend(past.take_warnings().into_iter().map(Warning::Git));
        let mut indexed = past.index(&progress);
        if let Ok(report) = &indexed
            && past.fetch_versions(git, report, &progress)?
        {
            indexed = past.index(&progress);
        }
        note_indexing(indexed, warnings)?;
        Ok(past)
    }
}

/// Keeps the warnings of an index that only prepares an answer. A file that failed in it fails
/// again in the answer, and is named there.
pub(crate) fn note_indexing(
    indexed: weave_git::Result<IndexReport>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    match indexed {
        Ok(report) => {
            report.into_warnings().into_iter().for_each(|each| note(warnings, Warning::Git(each)))
        }
        Err(weave_git::Error::Store(error)) => {
            note(warnings, Warning::Git(weave_git::Warning::NotWritten(error)));
        }
        Err(error) => return Err(error.into()),
    }
    Ok(())
}

/// Adds a warning unless one of its kind is there: a store in trouble is so for every file.
pub(crate) fn note(warnings: &mut Vec<Warning>, new: Warning) {
    use std::mem::discriminant;
    let is_alike = |old: &Warning| match (old, &new) {
        (Warning::Git(old), Warning::Git(new)) => discriminant(old) == discriminant(new),
        (old, new) => discriminant(old) == discriminant(new),
    };
    if !warnings.iter().any(is_alike) {
        warnings.push(new);
    }
}

/// An answer about no file at all would hide a mistyped path.
pub(crate) fn ensure_some(files: usize, pathspecs: &[&[u8]]) -> Result<()> {
    match pathspecs.first() {
        Some(first) if files == 0 => Err(Error::NoSuchPath(lossy(first))),
        _ => Ok(()),
    }
}

/// The mailmap, as printers ask for it.
pub(crate) struct People(pub(crate) Mailmap);

impl Lookup for People {
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        self.0.resolve(name, email)
    }
}
