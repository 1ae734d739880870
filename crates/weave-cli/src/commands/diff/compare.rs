//! Finding the two sides that the arguments name.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context, Result};
use weave_engine::{Diff, Syntax, Version};
use weave_render::diff::FileMode;

use super::mode;
use crate::project::Project;
use crate::source::Source;
use crate::working;

pub(super) struct Compared {
    pub(super) diff: Diff,
    /// For the old and the new side, the file's mode if it has the file.
    pub(super) modes: [Option<FileMode>; 2],
}

pub(super) fn compare(
    project: &Project,
    path: &Path,
    key: &[u8],
    revisions: &[OsString],
) -> Result<Compared> {
    match &expand(project, revisions)?[..] {
        [] => with_working_file(project, path, key, "HEAD".as_ref()),
        [old] => with_working_file(project, path, key, old),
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
    let repository = project.repository().context("A...B needs a git repository")?;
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
    Ok(Compared { diff, modes: mode::committed(source)? })
}

fn with_working_file(project: &Project, path: &Path, key: &[u8], old: &OsStr) -> Result<Compared> {
    let source = match project.repository() {
        Some(repository) if repository.work_tree().is_none() => {
            return between_revisions(&Source::load(project, path, &[old, "HEAD".as_ref()])?);
        }
        // A file that is new since `old` has no history there, and is no mistake.
        Some(repository) => Source::load(project, path, &[old]).or_else(|error| {
            match (repository.resolve(old.as_encoded_bytes()), repository.is_in_index(key)?) {
                (Ok(commit), true) => {
                    Source::from_git(project, repository, key.to_vec(), vec![commit])
                }
                _ => Err(error),
            }
        })?,
        None => Source::load(project, path, &[old])?,
    };
    let before = source.ids()[0].and_then(|id| source.history().get(id)).map(Version::text);
    let after = match working::read(project, path, key)? {
        Some(text) if before.as_ref() != Some(&text) => Some(working::cleaned(&source, key, text)?),
        same_or_absent => same_or_absent,
    };
    let [old_mode] = mode::committed(&source)?;
    let new_mode = after.as_ref().map(|_| mode::working(&source, old_mode.unwrap_or_default()));
    let [before, after] = [before, after].map(Option::unwrap_or_default);
    let diff = Diff::of_texts(before, after, Syntax::for_path(key));
    Ok(Compared { diff, modes: [old_mode, new_mode] })
}
