//! The attributes that a commit gives to paths.

use gix::AttributeStack;
use gix::bstr::ByteSlice;
use gix::index::entry::{Flags, Mode, Stat};
use gix::objs::Kind as ObjectKind;
use gix::worktree::stack::state::attributes::Source;

use crate::error::{Error, Result};
use crate::objects::{Reader, tree};
use crate::{CommitHash, Repository};

impl Repository {
    /// If `commit` is `HEAD`, the working tree's attributes come first.
    pub(super) fn attributes_at(&self, commit: CommitHash) -> Result<AttributeStack<'_>> {
        let is_checked_out = self.work_tree().is_some() && self.head()? == Some(commit);
        let mut reader = Reader::new(&self.objects);
        let top = Self::entry(&mut reader, commit, b"")?.map(|top| top.id);
        // An index of the whole tree would refuse every name that a checkout does.
        let mut index = gix::index::State::new(self.git.object_hash());
        let mut needed = Vec::new();
        tree::diff(&mut reader, None, top, |path, _, entry| {
            let is_named = path.rsplit_str("/").next() == Some(b".gitattributes");
            if let Some(entry) = entry.filter(|entry| is_named && entry.kind == tree::Kind::File) {
                let (stat, flags) = (Stat::default(), Flags::empty());
                index.dangerously_push_entry(stat, entry.id, flags, Mode::FILE, path.as_bstr());
                if !is_checked_out || !self.work_path(path).is_some_and(|file| file.is_file()) {
                    needed.push(entry.id);
                }
            }
        })?;
        index.sort_entries();

        // Later, a file that cannot be read would pass for one that says nothing.
        if self.may_fetch() {
            self.fetch_missing(needed.iter().copied())?;
        }
        for id in &needed {
            reader.read(id, ObjectKind::Blob)?;
        }
        let source = if is_checked_out { Source::WorktreeThenIdMapping } else { Source::IdMapping };
        self.git.attributes_only(&index, source).map_err(Error::during("read the attributes"))
    }
}
