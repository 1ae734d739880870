//! The working file, as one more version on top of a history. It is never stored.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};
use weave_engine::{Commit, CommitId, Signature, Version};
use weave_git::WorkingOptions;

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
    let bytes = contents.map(files::read_text).transpose()?;
    let (mut source, text) = match (revision, &bytes) {
        (Some(revision), None) => (Source::load(project, path, &[revision])?, None),
        _ => read(project, path, revision, bytes.as_deref(), true)?,
    };
    let id = match text {
        Some(text) => add(&mut source, &text, contents)?,
        None => source.version(0)?.id(),
    };
    Ok((source, id))
}

/// The history that the working file continues, and its text if it exists.
///
/// The history is that of `parent`, or else of what the next commit would follow. For a file that is
/// only staged it is empty.
pub(crate) fn read<'p>(
    project: &'p Project,
    path: &Path,
    parent: Option<&OsStr>,
    contents: Option<&[u8]>,
    follow_renames: bool,
) -> Result<(Source<'p>, Option<Vec<u8>>)> {
    let (key, parent) = (project.key(path)?, parent.map(OsStr::as_encoded_bytes));
    let mut refusal = None;
    if let Some(repository) = project.answering_repository() {
        match parent.map(|name| repository.resolve(name)).transpose() {
            Err(error) => refusal = Some(error.into()),
            Ok(parent) => {
                let options = WorkingOptions::new().follow_renames(follow_renames);
                let options = parent.map_or(options, |parent| options.parent(parent));
                let options = contents.map_or(options, |bytes| options.contents(bytes));
                let file =
                    repository.working_file(&key, options, Source::cache(project).as_ref())?;
                let previous_path = file.previous_path().to_vec();
                let (history, text) = file.into_parts();
                let source = Source::from_git(project, key.clone(), history, previous_path);
                let is_committed = source.ids().iter().any(Option::is_some);
                if is_committed || text.is_some() {
                    return Ok((source, text));
                }
                refusal = Some(source.why_absent(0));
            }
        }
    }
    let source = Source::fall_back(project, key, &[parent.unwrap_or(b"HEAD")], refusal)?;
    let is_bare = project.repository().is_some_and(|repository| repository.work_tree().is_none());
    if is_bare && contents.is_none() {
        return Ok((source, None));
    }
    use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
    let text =
        match contents.map_or_else(|| files::read_text_file(path), |bytes| Ok(bytes.to_vec())) {
            Err(error) if matches!(error.kind(), NotFound | IsADirectory | NotADirectory) => None,
            read => Some(read.with_context(|| format!("cannot read {}", path.display()))?),
        };
    Ok((source, text))
}

/// Returns the parent that has `text` already, or else adds it as a version.
fn add(source: &mut Source<'_>, text: &[u8], contents: Option<&Path>) -> Result<CommitId> {
    let parents: Vec<_> =
        source.ids().iter().flatten().filter_map(|&id| source.history().get(id)).collect();
    if let Some(parent) = parents.iter().find(|parent| parent.text() == text) {
        return Ok(parent.id());
    }
    let key = &source.key().to_vec()[..];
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
    Ok(source.history_mut().add_commit(&commit, &parents, text)?)
}
