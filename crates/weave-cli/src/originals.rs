//! Where a file has, or would have, a history that was committed or imported.

use std::path::Path;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;
use weave_git::Repository;
use weave_store::{Kind, Store};

use crate::project::Project;

/// The name in `store` of the original history of the file at `key`.
///
/// A `.weave` counts paths from the directory that holds it, even once git has moved in above it.
/// So it has no name for a file outside that directory.
pub(crate) fn name(project: &Project, store: &Store, key: &[u8]) -> Option<Vec<u8>> {
    let top = project.repository().and_then(|repository| repository.work_tree());
    let Some(top) = top.filter(|_| store.dir().ends_with(Store::DIR_NAME)) else {
        return Some(key.to_vec());
    };
    let beside = store.dir().parent()?.canonicalize().ok()?;
    Some(Project::key_of(top.join(key.to_path().ok()?).strip_prefix(beside).ok()?))
}

/// Like [`name`], but refuses to overlook a history in a `.weave` from before `git init`.
pub(crate) fn locate(project: &Project, store: &Store, key: &[u8]) -> Result<Vec<u8>> {
    let own = name(project, store, key).with_context(|| {
        format!("{:?} is outside the directory that holds {}", key.as_bstr(), store.dir().display())
    })?;
    if project.globals().store.is_none()
        && let Some(top) = project.repository().and_then(|repository| repository.work_tree())
        && let Some(dir) = Store::find_dir(&top.join(key.to_path().unwrap_or(Path::new(""))))
        && store.entry(Kind::Original, &own)?.is_none()
    {
        let older = Store::open(&dir)?;
        if let Some(name) = name(project, &older, key)
            && older.entry(Kind::Original, &name)?.is_some()
        {
            bail!(
                "{:?} has a history of its own; to use it, pass --store {}",
                key.as_bstr(),
                dir.display()
            );
        }
    }
    Ok(own)
}

/// Warns that what was just stored for `key` is hidden, if it is.
pub(crate) fn warn_if_tracked(project: &Project, key: &[u8]) {
    let has_file = |repository: &Repository| {
        let committed =
            repository.head().ok().flatten().and_then(|head| repository.mode(key, head).ok()?);
        committed.is_some() || repository.is_tracked(key).unwrap_or(false)
    };
    if project.repository().is_some_and(has_file) {
        crate::output::tell(format_args!(
            "warning: git tracks {}, so other commands reach this history only by id or with --original",
            key.as_bstr()
        ));
    }
}
