//! What a log says of each commit: its whole message, and its patches.

use std::collections::HashMap;

use weave_engine::{Diff, FileMode, Syntax, Version};
use weave_git::{CommitHash, CommitReader};
use weave_render::diff::DiffFile;
use weave_render::log::{LogEntry, Patch};

use super::{Change, FileLog, version_of};
use crate::Result;

/// What is read of git once for a whole log: its commits, and by commit the names of its refs.
type Source<'a> = (CommitReader<'a>, HashMap<CommitHash, Vec<Vec<u8>>>);

impl FileLog<'_> {
    /// The commits, ready to print. Each is read, and its patches are made, when it is reached.
    pub fn entries(&self) -> impl Iterator<Item = Result<LogEntry<'_>>> {
        let mut source = None;
        self.commits.iter().map(move |changes| self.entry(changes, &mut source))
    }

    fn entry<'a>(
        &'a self,
        changes: &'a [Change],
        source: &mut Option<Source<'a>>,
    ) -> Result<LogEntry<'a>> {
        let version = version_of(&self.files, &changes[0]);
        let mut entry = LogEntry::new(version);
        // A history keeps only the first line of a message from git.
        if let Some((git, _)) = self.files[changes[0].file].loaded.git()
            && let Some(hash) = CommitHash::from_bytes(version.commit().hash)
        {
            let (reader, refs) = match source {
                Some(source) => source,
                None => {
                    let refs = self.options.decorations.then(|| git.decorations()).transpose()?;
                    source.insert((git.commit_reader()?, refs.unwrap_or_default()))
                }
            };
            let commit = reader.commit(hash)?;
            let parents = commit.parents().iter().map(|parent| parent.as_bytes().to_vec());
            entry = entry.message(commit.details().message).tree(commit.tree()).parents(parents);
            entry = entry.decorations(refs.get(&hash).into_iter().flatten().cloned());
        }
        for change in changes {
            let Some(lines) = &change.lines else { continue };
            let (file, path) =
                (&self.files[change.file], version_of(&self.files, change).commit().path);
            entry = entry.range(if path.is_empty() { file.path() } else { path }, lines.lines());
        }
        if self.options.counts {
            let patches = changes.iter().filter_map(|change| self.patch(change).transpose());
            entry = entry.counts(crate::review::of_patches(&patches.collect::<Result<Vec<_>>>()?));
        }
        for change in changes.iter().filter(|_| self.options.patches) {
            if self.options.fold_moves && change.lines.is_none() {
                return Ok(self.folded(change)?.into_iter().fold(entry, LogEntry::review));
            }
            entry = self.patch(change)?.into_iter().fold(entry, LogEntry::patch);
        }
        Ok(entry)
    }

    fn patch<'a>(&'a self, change: &'a Change) -> Result<Option<Patch<'a>>> {
        let version = version_of(&self.files, change);
        let path = version.commit().path;
        let Some(lines) = &change.lines else { return self.whole_patch(change, version) };
        let (old_path, old) = change.before.as_ref().map(|(path, old)| (path, old)).unzip();
        let before = old.map_or(Vec::new(), |old| old.text().to_vec());
        let diff = Diff::of_texts(before, lines.text().to_vec(), Syntax::for_path(path));
        let patch = Patch::new(diff, old_path.map(|path| DiffFile::new(path)), DiffFile::new(path));
        Ok(Some(patch.excerpt(old.map_or(0, |old| old.lines().start), lines.lines().start)))
    }

    /// As in git, a merge has none.
    fn whole_patch<'a>(
        &'a self,
        change: &Change,
        version: Version<'a>,
    ) -> Result<Option<Patch<'a>>> {
        let (file, commit) = (&self.files[change.file].loaded, version.commit());
        if version.parents().len() > 1 {
            return Ok(None);
        }
        let side = |path: &'a [u8], commit: &[u8]| -> Result<DiffFile<'a>> {
            let mode = match file.git().zip(CommitHash::from_bytes(commit)) {
                Some(((git, _), commit)) => git.mode(path, commit)?,
                None => None,
            };
            Ok(DiffFile::new(path).mode(mode.unwrap_or(FileMode::Regular)))
        };
        let parent = version.parents().next();
        let old = parent.map(|_| side(file.previous_path(version), commit.previous)).transpose()?;
        if let Some(old) = old.filter(|_| file.is_end(version)) {
            return Ok(Some(Patch::deletion(version.diff_from(parent.map(Version::id))?, old)));
        }
        let new = side(if file.git().is_some() { commit.path } else { &file.path }, commit.hash)?;
        Ok(Some(Patch::new(version.diff_from(parent.map(Version::id))?, old, new)))
    }
}
