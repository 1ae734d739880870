//! Finding the two sides that the arguments name.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context, Result};
use weave_engine::{Diff, Syntax, Version};
use weave_render::diff::FileMode;

use crate::project::Project;
use crate::source::Source;
use crate::working;

pub(super) struct Compared {
    pub(super) diff: Diff,
    /// For the old and the new side, the file's mode if it has the file.
    pub(super) modes: [Option<FileMode>; 2],
}

pub(super) fn compare(project: &Project, path: &Path, revisions: &[OsString]) -> Result<Compared> {
    match &expand(project, revisions)?[..] {
        [] if project
            .repository()
            .is_some_and(|repository| matches!(repository.head(), Ok(None))) =>
        {
            with_working_file(project, path, None)
        }
        [] => with_working_file(project, path, Some("HEAD".as_ref())),
        [old] => with_working_file(project, path, Some(old)),
        both => between_revisions(&Source::load(project, path, both)?),
    }
}

/// `A..B` is `A B`, and `A...B` starts from their merge base. A side that is left out is `HEAD`.
fn expand(project: &Project, revisions: &[OsString]) -> Result<Vec<OsString>> {
    let range = revisions.first().filter(|_| revisions.len() == 1);
    let Some((old, new)) = range.and_then(|range| range.to_str()?.split_once("..")) else {
        return Ok(revisions.to_vec());
    };
    let forked = new.strip_prefix('.');
    let [old, new] =
        [old, forked.unwrap_or(new)].map(|side| if side.is_empty() { "HEAD" } else { side });
    if forked.is_none() {
        return Ok(vec![old.into(), new.into()]);
    }
    let repository = project.answering_repository().context("A...B needs a history from git")?;
    let bases = repository.merge_bases(repository.resolve(old)?, repository.resolve(new)?)?;
    let base = bases.first().with_context(|| format!("{old} and {new} have no merge base"))?;
    Ok(vec![base.to_string().into(), new.into()])
}

fn between_revisions(source: &Source<'_>) -> Result<Compared> {
    let diff = match source.ids()[1] {
        Some(_) => source.version(1)?.diff_from(source.ids()[0])?,
        None => {
            Diff::of_texts(source.version(0)?.text(), Vec::new(), Syntax::for_path(source.key()))
        }
    };
    Ok(Compared { diff, modes: [mode_at(source, 0)?, mode_at(source, 1)?] })
}

/// There is no `old` revision on a branch that has no commits yet.
fn with_working_file(project: &Project, path: &Path, old: Option<&OsStr>) -> Result<Compared> {
    if project.repository().is_some_and(|repository| repository.work_tree().is_none()) {
        let head = OsStr::new("HEAD");
        return between_revisions(&Source::load(project, path, &[old.unwrap_or(head), head])?);
    }
    let (source, after) = working::read(project, path, old, None, false)?;
    let before = source.ids().first().and_then(|&id| source.history().get(id?)).map(Version::text);
    let new_mode = match source.git() {
        _ if after.is_none() => None,
        Some((repository, ..)) => Some(repository.working_mode(source.key())?),
        None => Some(FileMode::Regular),
    };
    let [before, after] = [before, after].map(Option::unwrap_or_default);
    let diff = Diff::of_texts(before, after, Syntax::for_path(source.key()));
    Ok(Compared { diff, modes: [mode_at(&source, 0)?, new_mode] })
}

/// The file's mode at a revision that has it. A history holds only text, so git is asked.
fn mode_at(source: &Source<'_>, index: usize) -> Result<Option<FileMode>> {
    let Some((repository, _, commits)) = source.git() else { return Ok(Some(FileMode::Regular)) };
    let Some(&commit) = commits.get(index) else { return Ok(None) };
    Ok(repository.mode(source.key(), commit)?)
}
