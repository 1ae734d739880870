//! The repositories that are checked out within this one.

use gix::bstr::ByteSlice;

use crate::error::Result;
use crate::objects::Reader;
use crate::objects::tree::Kind;
use crate::{CommitHash, Repository};

impl Repository {
    /// The checked-out submodule that `path` leads into, and the submodule's own path.
    ///
    /// # Errors
    ///
    /// If the index or the submodule cannot be read.
    pub fn submodule_of<'p>(&self, path: &'p [u8]) -> Result<Option<(Self, &'p [u8])>> {
        for dir in path.find_iter("/").map(|end| &path[..end]) {
            let Some(top) = self.work_path(dir).filter(|top| top.join(".git").exists()) else {
                continue;
            };
            let index = self.read_index()?;
            let entries = &index.entries()[index.entry_range(dir.as_bstr()).unwrap_or_default()];
            if entries.iter().any(|entry| entry.mode.is_submodule()) {
                let inner = self.options.for_submodule().open(&top)?;
                // With a broken `.git`, the search has gone on upwards.
                return Ok((inner.work_tree() == Some(&top)).then_some((inner, dir)));
            }
        }
        Ok(None)
    }

    /// The commit that `commit` records for the submodule at `path`, if it has one there.
    ///
    /// # Errors
    ///
    /// If the commit or one of its trees cannot be read.
    pub fn submodule_commit(&self, path: &[u8], commit: CommitHash) -> Result<Option<CommitHash>> {
        let entry = Self::entry(&mut Reader::new(&self.objects), commit, path)?;
        Ok(entry.filter(|entry| entry.kind == Kind::Submodule).map(|entry| CommitHash(entry.id)))
    }
}
