//! The working file, as one more version on top of a history. It is never stored.

use std::ffi::OsStr;
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use anyhow::{Context, Result};
use weave_engine::{Commit, CommitId, Signature, Version};
use weave_git::Repository;

use crate::files;
use crate::project::Project;
use crate::source::Source;

/// The id of the working version. Output shows it as zeros, which a weave reserves.
pub(crate) const UNCOMMITTED: CommitId = CommitId::new(u64::MAX);

/// Loads the history of `path` at `revision`, or else up to the working file, and names the version.
///
/// `contents` takes the place of the working file, and then stands on top of `revision`.
pub(crate) fn load<'p>(
    project: &'p Project,
    path: &Path,
    revision: Option<&OsStr>,
    contents: Option<&Path>,
) -> Result<(Source<'p>, CommitId)> {
    let key = project.key(path)?;
    let text = match contents {
        Some(file) => Some(files::read(file)?),
        None if revision.is_none() => read(project, path, &key)?,
        None => None,
    };
    let mut source = match (project.repository(), revision, &text) {
        (Some(repository), None, Some(text)) => load_parents(project, repository, &key, text)?,
        _ => Source::load(project, path, &[revision.unwrap_or("HEAD".as_ref())])?,
    };
    let id = match text {
        Some(text) => add(&mut source, &key, text, contents)?,
        None => source.version(0)?.id(),
    };
    Ok((source, id))
}

/// What the working tree has at `path`. As in git, a symbolic link's content is its target.
pub(crate) fn read(project: &Project, path: &Path, key: &[u8]) -> Result<Option<Vec<u8>>> {
    let file = match project.repository() {
        Some(repository) => repository.work_file(key),
        None => Some(path.to_owned()),
    };
    let Some(file) = file else { return Ok(None) };
    let read = match fs::read_link(&file) {
        Ok(target) if project.repository().is_some() => {
            Ok(target.into_os_string().into_encoded_bytes())
        }
        _ => fs::read(&file),
    };
    use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
    match read {
        Err(error) if matches!(error.kind(), NotFound | IsADirectory | NotADirectory) => Ok(None),
        read => read.map(Some).with_context(|| format!("cannot read {}", path.display())),
    }
}

/// The history that the next commit would continue, which for a file that is only staged is empty.
fn load_parents<'p>(
    project: &'p Project,
    repository: &Repository,
    key: &[u8],
    text: &[u8],
) -> Result<Source<'p>> {
    let parents = repository.working_parents()?;
    let source = Source::from_git(project, repository, key.to_vec(), parents.clone())?;
    if source.ids().iter().any(Option::is_some) {
        return Ok(source);
    }
    if !repository.is_in_index(key)? {
        return Source::original(project, key.to_vec(), &[b"HEAD"])?
            .ok_or_else(|| source.why_absent(0));
    }
    match parents
        .first()
        .map(|&head| repository.staged_rename(key, text, head))
        .transpose()?
        .flatten()
    {
        Some(old_key) => Source::from_git(project, repository, old_key, parents),
        None => Ok(source),
    }
}

/// Returns the parent that has `text` already, or else adds it as a version of the file at `key`.
fn add(
    source: &mut Source<'_>,
    key: &[u8],
    text: Vec<u8>,
    contents: Option<&Path>,
) -> Result<CommitId> {
    let parents: Vec<_> =
        source.ids().iter().flatten().filter_map(|&id| source.history().get(id)).collect();
    let parent_with =
        |text: &[u8]| parents.iter().find(|parent| parent.text() == text).map(|parent| parent.id());
    if let Some(id) = parent_with(&text) {
        return Ok(id);
    }
    let text = cleaned(source, key, text)?;
    if let Some(id) = parent_with(&text) {
        return Ok(id);
    }
    let previous = match source.git() {
        Some((_, _, commits)) => {
            commits.iter().zip(source.ids()).find_map(|(commit, id)| id.map(|_| commit.as_bytes()))
        }
        None => parents.first().map(|parent| parent.commit().hash),
    };
    let previous = previous.unwrap_or_default().to_vec();
    let mut parents: Vec<_> = parents.into_iter().map(Version::id).collect();
    parents.dedup();

    let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64);
    let offset = jiff::Zoned::now().offset().seconds() / 60;
    let author = match contents {
        Some(_) => Signature::new(b"External file (--contents)", b"external.file", now, offset),
        None => Signature::new(b"Not Committed Yet", b"not.committed.yet", now, offset),
    };
    let from = contents.map_or(key, |file| {
        if files::is_pipe(file) { b"standard input" } else { file.as_os_str().as_encoded_bytes() }
    });
    let message = [b"Version of ", key, b" from ", from].concat();
    let (hash, label) = (UNCOMMITTED.get().to_be_bytes(), b"00".repeat(previous.len().max(20)));
    let mut commit = Commit::default();
    (commit.hash, commit.label, commit.path, commit.previous) = (&hash, &label, key, &previous);
    (commit.author, commit.committer, commit.message) = (author, author, &message);
    Ok(source.history_mut().add_commit(&commit, &parents, &text)?)
}

/// Working bytes as git would commit them, with line ends converted and filters run.
pub(crate) fn cleaned(source: &Source<'_>, key: &[u8], text: Vec<u8>) -> Result<Vec<u8>> {
    match source.git() {
        Some((repository, ..)) => Ok(repository.clean(key, &text)?),
        None => Ok(text),
    }
}
