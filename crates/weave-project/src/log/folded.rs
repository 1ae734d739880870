//! A file's patch with its moves folded. They are sought in the whole commit.

use weave_engine::review::Review;
use weave_engine::{FileMode, Version};
use weave_git::CommitHash;

use super::{Change, FileLog, version_of};
use crate::review::{Reviewer, Selection, of_one_file};
use crate::{Result, ReviewOptions};

impl FileLog<'_> {
    /// A merge has none, as it has no patch.
    pub(super) fn folded(&self, change: &Change) -> Result<Option<Review>> {
        let (file, version) = (&self.files[change.file].loaded, version_of(&self.files, change));
        if version.parents().len() > 1 {
            return Ok(None);
        }
        let ignore_space = self.options.policy.ignores_space();
        let options = ReviewOptions::new().fold_moves(true).ignore_space(ignore_space);
        let options = options.first_parent(self.options.first_parent);
        let Some(((git, _), hash)) = file.git().zip(CommitHash::from_bytes(version.commit().hash))
        else {
            let side = |version: Version<'_>| (&file.path[..], FileMode::Regular, version.text());
            let sides = [version.parents().next().map(side), Some(side(version))];
            return Ok(Some(of_one_file(sides, &options)));
        };
        let commit = git.commit_reader()?.commit(hash)?;
        let mut shown = Selection::One(version.commit().path.to_vec());
        Reviewer::new(file.project, git, &options)?.of_commit(&commit, &mut shown).map(Some)
    }
}
