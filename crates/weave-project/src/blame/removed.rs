//! The lines that were deleted from a file.

use std::collections::BTreeMap;
use std::ops::Range;

use weave_engine::RemovedLine;
use weave_git::CommitHash;

use super::FileBlame;
use crate::Result;
use crate::places::across;

impl FileBlame<'_> {
    /// The deleted lines that stood within or next to one of `lines`, counted from 0, in the order in
    /// which they stood. `0..usize::MAX` asks for all.
    ///
    /// A line that was edited, or moved within the file, was not deleted. If the blame follows
    /// copies, nor was one that moved to another file. A range of revisions or a date leaves out what
    /// was deleted before it.
    ///
    /// # Errors
    ///
    /// If the other files of a commit cannot be read.
    pub fn removed_lines(&self, lines: &[Range<usize>]) -> Result<Vec<RemovedLine<'_>>> {
        let mut removed = self.file.version().removed_lines(lines, &self.policy);
        removed.retain(|line| self.boundaries.includes(line.removed_by()) != Some(true));
        let Some((git, _)) = self.file.loaded.git().filter(|_| self.follows_copies) else {
            return Ok(removed);
        };
        let (mut steps, mut reader) = (BTreeMap::<_, Vec<usize>>::new(), git.commit_reader()?);
        for (index, line) in removed.iter().enumerate() {
            steps
                .entry((line.removed_by().index(), line.holder().index()))
                .or_default()
                .push(index);
        }
        let mut has_moved = vec![false; removed.len()];
        for indices in steps.into_values() {
            let lines = Vec::from_iter(indices.iter().map(|&index| &removed[index]));
            let (remover, holder) = (lines[0].removed_by().commit(), lines[0].holder());
            let commit = CommitHash::from_bytes(remover.hash);
            let mut far = commit.map(|it| reader.new_files(it)).transpose()?.unwrap_or_default();
            far.retain(|file| file.path() != remover.path);
            if !far.is_empty() {
                let (text, ranges) = (holder.text(), RemovedLine::ranges_in(holder, &lines));
                let found = across::find(
                    (&mut reader, &self.file.loaded.project.surpluses),
                    (remover.path, &text),
                    &ranges,
                    &far,
                    None,
                )?;
                indices
                    .iter()
                    .zip(found)
                    .for_each(|(&index, found)| has_moved[index] = !found.is_empty());
            }
        }
        Ok(removed.into_iter().zip(has_moved).filter(|it| !it.1).map(|it| it.0).collect())
    }
}
