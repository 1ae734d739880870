//! The arguments `[REV…] [--] PATH`, which the reading commands share.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Result, bail};

use crate::project::Project;

#[derive(clap::Args)]
pub(crate) struct Target {
    /// Revisions, and then the file unless it follows `--`
    #[arg(value_name = "REV|PATH")]
    words: Vec<OsString>,
    /// The file
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<OsString>,
}

impl Target {
    /// The revisions, of which there may be `most`, and the path.
    pub(crate) fn split(&self, most: usize) -> Result<(&[OsString], &Path)> {
        let (revisions, path) = match (&self.words[..], &self.paths[..]) {
            (revisions, [path]) | ([revisions @ .., path], []) => (revisions, path),
            ([], []) => bail!("name a file"),
            _ => bail!("name one file only; each has a history of its own"),
        };
        if let Some(extra) = revisions.get(most) {
            bail!("unexpected argument '{}'; name one file, after the revisions", extra.display());
        }
        Ok((revisions, Path::new(path)))
    }

    /// The one revision, if it is given, and the path.
    pub(crate) fn single(&self, project: &Project) -> Result<(Option<&OsStr>, &Path)> {
        // Git also takes the path first.
        let is_revision = |word: &OsStr| {
            project
                .repository()
                .is_some_and(|repository| repository.resolve(word.as_encoded_bytes()).is_ok())
        };
        let (revision, path) = match (&self.words[..], &self.paths[..]) {
            ([], [path, revision]) => (Some(revision), Path::new(path)),
            ([path, revision], [])
                if Path::new(path).is_file() && !is_revision(path) && is_revision(revision) =>
            {
                (Some(revision), Path::new(path))
            }
            _ => self.split(1).map(|(revisions, path)| (revisions.first(), path))?,
        };
        Ok((revision.map(OsString::as_os_str), path))
    }

    /// Like [`Target::single`], for commands that read committed history alone.
    pub(crate) fn committed(&self, project: &Project) -> Result<(&OsStr, &Path)> {
        self.single(project).map(|(revision, path)| (revision.unwrap_or("HEAD".as_ref()), path))
    }
}
