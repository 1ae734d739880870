//! Where a file has, or would have, a history that was committed or imported.

use std::path::Path;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_store::{Kind, Store};

use crate::project::Project;

/// The name in `store` of the original history of the file at `key`.
///
/// A `.weave` counts paths from the directory that holds it, even once git has moved in above it.
pub(crate) fn name(project: &Project, store: &Store, key: &[u8]) -> Vec<u8> {
    let below = || {
        let dir = store.dir().canonicalize().ok().filter(|dir| dir.ends_with(Store::DIR_NAME))?;
        let file = project.repository()?.work_tree()?.join(key.to_path().ok()?);
        Some(Project::key_of(file.strip_prefix(dir.parent()?).ok()?))
    };
    below().unwrap_or_else(|| key.to_vec())
}

/// Like [`name`], but refuses to overlook a history in a `.weave` from before `git init`.
pub(crate) fn locate(project: &Project, store: &Store, key: &[u8]) -> Result<Vec<u8>> {
    let own = name(project, store, key);
    if project.globals().store.is_none()
        && let Some(top) = project.repository().and_then(|repository| repository.work_tree())
        && let Some(dir) = Store::find_dir(&top.join(key.to_path().unwrap_or(Path::new(""))))
        && store.entry(Kind::Original, &own)?.is_none()
    {
        let older = Store::open(&dir)?;
        if older.entry(Kind::Original, &name(project, &older, key))?.is_some() {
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
    if project.repository().is_some_and(|repository| repository.is_tracked(key).unwrap_or(false)) {
        crate::output::tell(format_args!(
            "warning: git tracks {}, so other commands reach this history only by id or with --original",
            key.as_bstr()
        ));
    }
}
