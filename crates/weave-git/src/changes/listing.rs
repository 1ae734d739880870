//! Comparing two trees by walking both, and any other snapshots by listing them.

use std::collections::BTreeMap;

use gix::ObjectId;
use gix::index::entry::{Flags, Mode};
use weave_engine::review::EntryMode;

use super::working::WorkTree;
use super::{Place, TreeChange, TreeFile};
use crate::Repository;
use crate::error::{Error, Result};
use crate::objects::Reader;
use crate::objects::tree::{self, Kind, MAX_PATH_LEN, Record};

type Filter<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

pub(super) fn between_trees(
    reader: &mut Reader,
    old: Option<ObjectId>,
    new: Option<ObjectId>,
    is_wanted: Filter<'_>,
) -> Result<Vec<TreeChange>> {
    let mut changes = walk(reader, (Vec::new(), old, new), is_wanted)?;
    changes.sort_by(|a, b| a.path().cmp(b.path()));
    Ok(changes)
}

/// The changes below a directory, whose path is empty or ends in a slash.
fn walk(
    reader: &mut Reader,
    start: (Vec<u8>, Option<ObjectId>, Option<ObjectId>),
    is_wanted: Filter<'_>,
) -> Result<Vec<TreeChange>> {
    let (mut pending, mut changes) = (vec![start], Vec::new());
    while let Some((dir, old_id, new_id)) = pending.pop() {
        let Some(either) = old_id.or(new_id).filter(|_| old_id != new_id) else { continue };
        if dir.len() > MAX_PATH_LEN {
            return Err(Error::bad_object(&either, "its directories are nested without end"));
        }
        tree::diff_records(reader, old_id, new_id, |name, old, new| {
            let path = [&dir, name].concat();
            if old.or(new).is_some_and(|record| record.kind() == Kind::Directory) {
                let id = |record: Option<Record<'_>>| record.map(|record| record.entry().id);
                return pending.push(([&path[..], b"/"].concat(), id(old), id(new)));
            }
            let [old, new] = [old, new].map(|record| {
                record.map(|record| TreeFile::new(&path, mode_of(record), record.entry().id))
            });
            if differ(&old, &new) && is_wanted(&path) {
                changes.push(TreeChange { old, new, ..TreeChange::default() });
            }
        })?;
    }
    Ok(changes)
}

fn mode_of(record: Record<'_>) -> EntryMode {
    match record.kind() {
        Kind::Link => EntryMode::Link,
        Kind::Submodule => EntryMode::Submodule,
        _ if record.is_executable() => EntryMode::Executable,
        _ => EntryMode::Regular,
    }
}

pub(super) fn differ(old: &Option<TreeFile>, new: &Option<TreeFile>) -> bool {
    match (old, new) {
        (Some(old), Some(new)) => old.mode != new.mode || !old.has_content_of(new),
        _ => old.is_some() || new.is_some(),
    }
}

pub(super) fn between_listings(
    git: &Repository,
    old: Place,
    new: Place,
    is_wanted: Filter<'_>,
) -> Result<Vec<TreeChange>> {
    let mut all = BTreeMap::<Vec<u8>, TreeChange>::new();
    for (place, is_new) in [(old, false), (new, true)] {
        for (stage, file) in list(git, place, is_wanted)? {
            let change = all.entry(file.path.clone()).or_default();
            match stage {
                0 if is_new => change.new = Some(file),
                0 => change.old = Some(file),
                1 => drop(change.conflict.get_or_insert_default()),
                _ => change.conflict.get_or_insert_default()[usize::from(stage > 2)] = Some(file),
            }
        }
    }
    let is_change = |change: &TreeChange| {
        change.conflict.is_some() && change.files().next().is_some()
            || differ(&change.old, &change.new)
    };
    Ok(all.into_values().filter(is_change).collect())
}

/// The files of a snapshot, each with its stage. That is 0, but in a conflict of the index.
fn list(git: &Repository, place: Place, is_wanted: Filter<'_>) -> Result<Vec<(u32, TreeFile)>> {
    let mut reader = Reader::new(&git.objects);
    let mut below = |dir: &[u8], tree, is_wanted: Filter<'_>| {
        let files = walk(&mut reader, (dir.to_vec(), None, tree), is_wanted)?.into_iter();
        Ok(Vec::from_iter(files.filter_map(|change| Some((0, change.new?)))))
    };
    if let Place::Tree(tree) = place {
        return below(b"", tree, is_wanted);
    }
    let (index, mut files) = (git.read_index()?, Vec::new());
    let work_tree = (place == Place::WorkTree).then(|| WorkTree::new(git, &index));
    let (mut work_tree, mut last_path) = (work_tree.transpose()?, None);
    for entry in index.entries() {
        let path: &[u8] = entry.path(&index);
        let is_repeat = last_path.replace(path) == Some(path);
        let mode = match entry.mode {
            // A sparse index has one entry for a whole directory.
            Mode::DIR => {
                files.extend(below(path, Some(entry.id), is_wanted)?);
                continue;
            }
            _ if !is_wanted(path) => continue,
            Mode::SYMLINK => EntryMode::Link,
            Mode::COMMIT => EntryMode::Submodule,
            Mode::FILE_EXECUTABLE => EntryMode::Executable,
            _ => EntryMode::Regular,
        };
        let staged = TreeFile::new(path, mode, entry.id);
        match &mut work_tree {
            Some(_) if is_repeat => {}
            Some(work_tree) => files.extend(work_tree.read(entry, staged)?.map(|file| (0, file))),
            None if entry.flags.contains(Flags::INTENT_TO_ADD) => {}
            None => files.push((entry.stage_raw(), staged)),
        }
    }
    Ok(files)
}
