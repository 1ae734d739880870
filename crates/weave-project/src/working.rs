//! The working file, as one more version on top of a history. It is never stored.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

use weave_core::MAX_TEXT_LEN;
use weave_engine::{Commit, CommitId, Signature, Version};
use weave_git::WorkingOptions;

use crate::error::is_absent;
use crate::file::{Loaded, UNCOMMITTED};
use crate::{At, Error, Project, ProjectFile, Result};

/// The history that a working file continues, and its text if it exists.
pub(crate) type Working<'p> = (Loaded<'p>, Option<Vec<u8>>);

impl Project {
    pub(crate) fn working_file(&self, path: &Path, at: At<'_>) -> Result<ProjectFile<'_>> {
        match self.read_working(path, at, true)? {
            (mut loaded, Some(text)) => Ok(ProjectFile { head: loaded.add(&text, at)?, loaded }),
            (loaded, None) => loaded.into_first(),
        }
    }

    /// The history is that of the revision of `at`, or else of what the next commit would follow.
    /// For a file that is only staged it is empty.
    pub(crate) fn read_working(
        &self,
        file: &Path,
        at: At<'_>,
        follow_renames: bool,
    ) -> Result<Working<'_>> {
        let (path, parents) = (&self.path_of(file)?, &[at.revision.unwrap_or(b"HEAD")]);
        let Some(git) = self.answering_repository() else {
            return self.on_top_of(self.load_original(path, parents)?, file, at);
        };
        let refusal = match at.revision.map(|name| git.resolve(name)).transpose() {
            Err(error) => error.into(),
            Ok(parent) => {
                let options =
                    WorkingOptions::new().follow_renames(follow_renames).converted(at.is_converted);
                let options = parent.map_or(options, |parent| options.parent(parent));
                let options = at.contents.map_or(options, |bytes| options.contents(bytes));
                let mut warnings = Vec::new();
                let working =
                    git.working_file(path, options, self.cache(&mut warnings).as_ref())?;
                let previous_path = working.previous_path().to_vec();
                let (history, text) = working.into_parts();
                let loaded = Loaded::from_git(self, path, history, &previous_path, warnings);
                if loaded.exists() || text.is_some() {
                    return Ok((loaded, text));
                }
                loaded.why_absent(0)
            }
        };
        self.on_top_of(self.load_instead(path, parents, refusal)?, file, at)
    }

    /// Reads the working file of a committed or imported history, which git does not convert.
    fn on_top_of<'p>(&self, original: Loaded<'p>, file: &Path, at: At<'_>) -> Result<Working<'p>> {
        let text = match at.contents {
            Some(contents) => Some(contents.to_vec()),
            None if self.is_bare() => None,
            None => match read_text(&self.current_dir.join(file)) {
                Err(error) if is_absent(&error) => None,
                read => Some(read.map_err(Error::reading(file))?),
            },
        };
        Ok((original, text))
    }
}

/// Reads a file that is small enough to be a version. One that never ends is refused too.
pub(crate) fn read_text(path: &Path) -> io::Result<Vec<u8>> {
    let (file, limit, mut text) = (File::open(path)?, MAX_TEXT_LEN as u64, Vec::new());
    if file.metadata()?.len() > limit || file.take(limit + 1).read_to_end(&mut text)? > MAX_TEXT_LEN
    {
        return Err(io::Error::other("it is larger than the limit of 1 GiB"));
    }
    Ok(text)
}

impl Loaded<'_> {
    /// Returns the parent that has `text` already, or else adds it as a version.
    fn add(&mut self, text: &[u8], at: At<'_>) -> Result<CommitId> {
        let parents: Vec<_> =
            self.ids().iter().flatten().filter_map(|&id| self.history().get(id)).collect();
        if let Some(parent) = parents.iter().find(|parent| parent.text() == text) {
            return Ok(parent.id());
        }
        let previous = match self.git() {
            Some((_, commits)) => commits
                .iter()
                .zip(self.ids())
                .find_map(|(commit, id)| id.map(|_| commit.as_bytes())),
            None => parents.first().map(|parent| parent.commit().hash),
        };
        let previous = previous.unwrap_or_default().to_vec();
        let mut parents: Vec<_> = parents.into_iter().map(Version::id).collect();
        parents.dedup();

        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64);
        let offset = jiff::Zoned::now().offset().seconds() / 60;
        let author = match at.contents {
            Some(_) => Signature::new(b"External file (--contents)", b"external.file", now, offset),
            None => Signature::new(b"Not Committed Yet", b"not.committed.yet", now, offset),
        };
        let path = &self.path.clone()[..];
        let message = [b"Version of ", path, b" from ", at.contents_name.unwrap_or(path)].concat();
        let (hash, label) = (UNCOMMITTED.get().to_be_bytes(), b"00".repeat(previous.len().max(20)));
        let mut commit = Commit::default();
        (commit.hash, commit.label, commit.path, commit.previous) =
            (&hash, &label, path, &previous);
        (commit.author, commit.committer, commit.message) = (author, author, &message);
        Ok(self.history_mut().add_commit(&commit, &parents, text)?)
    }
}
