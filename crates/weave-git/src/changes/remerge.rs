//! A merge beside what merging its parents by lines would have given, conflict markers and all.

use std::collections::BTreeMap;

use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashMap;
use weave_engine::review::EntryMode;
use weave_engine::{MergeOptions, Merger, Syntax, is_binary};

use super::listing::differ;
use super::{Snapshot, TreeChange, TreeFile};
use crate::error::{Error, Result};
use crate::objects::Data;
use crate::{CommitHash, Repository};

#[doc(hidden)]
impl Repository {
    /// The files in which `merged` differs from the automatic merge of two commits, in order of
    /// path. There is no such merge here for commits with several merge bases.
    ///
    /// # Errors
    ///
    /// If a commit, a tree or a blob cannot be read.
    pub fn changes_beyond_merging(
        &self,
        parents: [CommitHash; 2],
        merged: Snapshot,
    ) -> Result<Option<Vec<TreeChange>>> {
        let base = match self.merge_bases(parents[0], parents[1])?[..] {
            [] => Snapshot::EMPTY,
            [base] => self.snapshot_of(base)?,
            _ => return Ok(None),
        };
        let (first, second) = (self.snapshot_of(parents[0])?, self.snapshot_of(parents[1])?);
        let ours = self.with_renames(self.changes(base, first, None)?)?;
        let theirs = self.with_renames(self.changes(base, second, None)?)?;
        let by_path = |side: fn(&TreeChange) -> Option<&TreeFile>| {
            RapidHashMap::from_iter(ours.iter().filter_map(|it| Some((side(it)?.path(), it))))
        };
        let (by_old, by_new) = (by_path(|it| it.old.as_ref()), by_path(|it| it.new.as_ref()));

        // What the second parent's changes take out of the first, and what they put in.
        let (mut taken, mut put) = (Vec::new(), Vec::new());
        for change in &theirs {
            let own = match &change.old {
                Some(base) => by_old.get(base.path()).map_or(Some(base), |own| own.new.as_ref()),
                None => by_new.get(change.path()).and_then(|own| own.new.as_ref()),
            };
            taken.extend(own);
            put.extend(self.merged([change.old.as_ref(), own, change.new.as_ref()], parents)?);
        }
        let actual = self.changes(first, merged, None)?.into_iter();
        let mut all = BTreeMap::from_iter(actual.map(|change| (change.path().to_vec(), change)));
        for file in taken {
            let kept = || TreeChange { new: Some(file.clone()), ..TreeChange::default() };
            all.entry(file.path.clone()).or_insert_with(kept).old = None;
        }
        for file in put {
            let kept = by_new.get(file.path()).and_then(|own| own.new.clone());
            let change = all.entry(file.path.clone());
            change.or_insert(TreeChange { new: kept, ..TreeChange::default() }).old = Some(file);
        }
        Ok(Some(all.into_values().filter(|change| differ(&change.old, &change.new)).collect()))
    }

    /// Merges a file's path, mode and content. Where that cannot be done, ours stays, and a file
    /// that one side deleted and the other changed stays too.
    fn merged(
        &self,
        [base, ours, theirs]: [Option<&TreeFile>; 3],
        parents: [CommitHash; 2],
    ) -> Result<Option<TreeFile>> {
        let is_base = |file: &TreeFile| {
            base.is_some_and(|it| (&it.path, it.mode, it.id) == (&file.path, file.mode, file.id))
        };
        let (Some(ours), Some(theirs)) = (ours, theirs) else {
            return Ok(ours.or(theirs).filter(|file| !is_base(file)).cloned());
        };
        let chosen = |is_same: fn(&TreeFile, &TreeFile) -> bool| {
            if base.is_some_and(|base| is_same(base, ours)) { theirs } else { ours }
        };
        let (path, mode) =
            (&chosen(|a, b| a.path == b.path).path, chosen(|a, b| a.mode == b.mode).mode);
        let file = TreeFile::new(path, mode, chosen(|a, b| a.id == b.id).id);
        let files = || base.into_iter().chain([ours, theirs]);
        let is_settled =
            ours.id == theirs.id || base.is_some_and(|it| [ours.id, theirs.id].contains(&it.id));
        if is_settled || !files().all(|it| it.mode.is_kind_of(EntryMode::Regular)) {
            return Ok(Some(file));
        }
        self.fetch_contents(files())?;
        let mut contents = self.contents();
        let base = base.map(|base| contents.read(base)).transpose()?.unwrap_or_default();
        let (ours, theirs) = (contents.read(ours)?, contents.read(theirs)?);
        if [&base, &ours, &theirs].into_iter().any(|text| is_binary(text)) {
            return Ok(Some(file));
        }
        let (merger, mut text) = (Merger::new(Syntax::for_path(path)).lines_only(true), Vec::new());
        let options = MergeOptions::new().labels(parents.map(|parent| format!("{parent:.12}")));
        merger.merge(&base, &ours, &theirs).write(&mut text, &options);
        let id = gix::objs::compute_hash(file.id.kind(), ObjectKind::Blob, &text)
            .map_err(Error::during("hash a merged file"))?;
        Ok(Some(TreeFile { id, content: Some(Data::new(text)), ..file }))
    }
}
