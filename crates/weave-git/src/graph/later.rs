//! Reading commits forward: what they made, and what became of a file that they deleted.

use gix::bstr::ByteSlice;
use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashMap;

use super::range::commit_time;
use super::reader::{CommitReader, OldFile};
use crate::CommitHash;
use crate::error::Result;
use crate::graph::commits::Probe;
use crate::history::rename::{self, Deleted};
use crate::objects::tree::{self, Entry, Kind};

/// A walk that stops at a date reads that of one commit in this many, and not of the first. So a few
/// wrong clocks in a row do not stop it.
const DATED_EVERY: usize = 24;

impl CommitReader<'_> {
    /// The mirror of [`CommitReader::old_files`]: the files that `commit` changed or added, as it has
    /// them. Their [next text](CommitReader::next_text) is that of a parent.
    pub fn new_files(&mut self, commit: CommitHash) -> Result<Vec<OldFile>> {
        let mut files = Vec::new();
        for parent in self.commits.header(&commit.0)?.parents.clone() {
            files.extend(self.files_unlike(commit, CommitHash(parent))?);
        }
        Ok(self.list(files))
    }

    /// The files of `commit` that `other` lacks or has otherwise, in order. Their next text is that.
    pub fn files_unlike(&mut self, commit: CommitHash, other: CommitHash) -> Result<Vec<OldFile>> {
        let (tree, mut files) = (Some(self.commits.header(&commit.0)?.tree), Vec::new());
        let other = Some(self.commits.header(&other.0)?.tree);
        tree::diff(&mut self.commits.reader, tree, other, |path, own, other| {
            files.extend(OldFile::new(commit.0, path, own, other));
        })?;
        files.sort_by(|a, b| a.path().cmp(b.path()));
        Ok(self.list(files))
    }

    /// Like [`CommitReader::new_files`], for the commit that the index would make on top of `parent`.
    pub fn new_files_of_index(&mut self, parent: CommitHash) -> Result<Vec<OldFile>> {
        let old = self.old_files_of_index(parent, true)?;
        let old: RapidHashMap<_, _> = old.iter().map(|file| (file.path(), file.entry())).collect();
        let index = self.repository.read_index()?;
        let is_file = |mode| {
            [gix::index::entry::Mode::FILE, gix::index::entry::Mode::FILE_EXECUTABLE]
                .contains(&mode)
        };
        let files = index.entries().iter().filter(|it| is_file(it.mode)).filter_map(|staged| {
            let (path, new) =
                (staged.path(&index).as_bytes(), Entry { kind: Kind::File, id: staged.id });
            let old = old.get(path).copied();
            OldFile::new(parent.0, path, Some(new).filter(|_| old != Some(new)), old)
        });
        Ok(files.collect())
    }

    /// The one of `others` that `file` was renamed to or from, by the rule that a history follows.
    pub fn most_like<'o>(
        &mut self,
        file: &OldFile,
        others: &'o [OldFile],
    ) -> Result<Option<&'o OldFile>> {
        let alone = || others.iter().filter(|other| other.is_alone());
        let listed: Deleted = alone().map(|other| (other.path().to_vec(), other.entry())).collect();
        // A partial clone fetches what is compared.
        self.text(file)?;
        let (reader, entry) = (&mut self.commits.reader, file.entry());
        let found = rename::find(reader, &listed, file.path(), entry, |it| {
            it.read(&entry.id, ObjectKind::Blob)
        })?;
        Ok(found.and_then(|(path, _)| alone().find(|other| other.path() == path)))
    }

    /// [`CommitReader::deleted_file`] for each of `commits`, in one walk. A deletion that is older than
    /// `since`, in seconds, may be passed over.
    pub fn deletions(
        &mut self,
        path: &[u8],
        commits: &[CommitHash],
        since: i64,
    ) -> Result<Vec<Option<(OldFile, CommitHash)>>> {
        let (mut probe, mut seen) = (Probe::new(path), RapidHashMap::default());
        let mut found = Vec::<Option<(OldFile, CommitHash)>>::new();
        for (index, start) in commits.iter().enumerate() {
            let (mut child, mut steps) = (start.0, 0);
            let deletion = loop {
                if let Some(earlier) = seen.insert(child, index) {
                    break found.get(earlier).cloned().flatten();
                }
                let parent = self.commits.header(&child)?.parents.first().copied();
                let is_old = (steps + 1) % DATED_EVERY == 0
                    && commit_time(&mut self.commits, &child)? < since;
                let Some(parent) = parent.filter(|_| !is_old) else { break None };
                if (steps == 0 || !self.commits.is_unchanged(&child, &probe))
                    && self
                        .commits
                        .entry(&parent, &mut probe)?
                        .is_some_and(|it| it.kind == Kind::File)
                {
                    break self.deleted_file(path, CommitHash(child))?;
                }
                (child, steps) = (parent, steps + 1);
            };
            found.push(deletion);
        }
        Ok(found)
    }
}
