//! Handing out a whole history.

use std::path::Path;

use bstr::ByteSlice;
use weave_engine::{History, Version};
use weave_git::CommitHash;

use crate::file::Loaded;
use crate::revisions::HEAD;
use crate::{Project, Result, Warning};

impl Project {
    /// Lends `visit` a history to export, and the versions to take of it: `revision` and its
    /// ancestors. Without a revision, that is `HEAD` in git, and otherwise every version.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`].
    pub fn with_versions<T>(
        &self,
        path: impl AsRef<Path>,
        revision: Option<&[u8]>,
        visit: impl FnOnce(&History, &[Version<'_>]) -> T,
    ) -> Result<(T, Vec<Warning>)> {
        let file = self.load_to_export(path.as_ref(), revision)?;
        let value = visit(file.history(), &versions(&file, revision)?);
        Ok((value, file.warnings))
    }

    /// Appends the versions that [`Project::with_versions`] takes, as [`History::export_full`]
    /// does. Commits from git have their whole messages.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`], or if the blob would be too large.
    pub fn export_full(
        &self,
        path: impl AsRef<Path>,
        revision: Option<&[u8]>,
        into: &mut Vec<u8>,
    ) -> Result<Vec<Warning>> {
        let file = self.load_to_export(path.as_ref(), revision)?;
        let versions = versions(&file, revision)?;
        let mut commits = vec![None; file.history().len()];
        if let Some((git, _)) = file.git() {
            let mut reader = git.commit_reader()?;
            for version in &versions {
                let hash = CommitHash::from_bytes(version.commit().hash);
                commits[version.index()] = hash.map(|hash| reader.commit(hash)).transpose()?;
            }
        }
        file.history().export_full_with(
            &Vec::from_iter(versions.iter().map(|version| version.id())),
            |version| match &commits[version.index()] {
                Some(commit) => from_summary_on(commit.details().message),
                None => version.commit().message,
            },
            into,
        )?;
        Ok(file.warnings)
    }

    fn load_to_export(&self, path: &Path, revision: Option<&[u8]>) -> Result<Loaded<'_>> {
        self.wherever(path, |found| {
            let (project, name) = (found.project, found.revision(revision.unwrap_or(HEAD))?);
            let path = project.path_of(found.path)?;
            match project.load(&path, &[&name]) {
                // An imported weave may have no versions, and so no HEAD.
                Err(error) if revision.is_none() => project.load_instead(&path, &[], error),
                loaded => loaded,
            }
        })
    }
}

fn versions<'f>(file: &'f Loaded<'_>, revision: Option<&[u8]>) -> Result<Vec<Version<'f>>> {
    Ok(match revision.is_some() || file.git().is_some() {
        true => file.version(0)?.ancestry().collect(),
        false => file.history().versions().collect(),
    })
}

/// Git passes over blank lines before the summary, which in a history is the first line.
pub(crate) fn from_summary_on(message: &[u8]) -> &[u8] {
    let blank = message.lines_with_terminator().take_while(|line| line.trim_ascii().is_empty());
    &message[blank.map(<[u8]>::len).sum()..]
}
