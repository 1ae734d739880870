//! What changed in whole trees. Only the trees are read, and no history is built or stored.

mod options;
mod reviewer;
mod show;

use std::path::Path;

use bstr::ByteSlice;
use weave_engine::FileMode;
use weave_engine::review::{FileChange, FileSide, Review};
use weave_git::{Repository, Snapshot};

pub use self::options::ReviewOptions;
pub(crate) use self::reviewer::{Reviewer, Selection};
pub use self::show::{Shown, ShownCommit};
use crate::revisions::{HEAD, or_head};
use crate::{Error, FileDiff, Project, RequestError, Result};

impl Project {
    /// Compares whole trees as `git diff` does, or the files in them that `pathspecs` choose.
    ///
    /// | `revisions` | old side | new side |
    /// |---|---|---|
    /// | none | the index | the working tree |
    /// | `A` | `A` | the working tree |
    /// | `A`, `B`, or `A..B` | `A` | `B` |
    /// | `A...B` | their merge base | `B` |
    ///
    /// A revision may name a tree. In a bare repository, `HEAD` stands for what is not committed.
    ///
    /// # Errors
    ///
    /// If there is no git repository, a revision or a pathspec is bad, or a file cannot be read.
    pub fn review(
        &self,
        revisions: &[&[u8]],
        pathspecs: &[&[u8]],
        options: &ReviewOptions,
    ) -> Result<Review> {
        let git = self.repository_for_trees()?;
        let uncommitted = |place| if self.is_bare() { snapshot(git, HEAD) } else { Ok(place) };
        let sides = match *revisions {
            [range] if let Some((old, new)) = range.split_once_str("...") => {
                let (old, new) = (or_head(old), or_head(new));
                [snapshot(git, &self.merge_base(old, new)?)?, snapshot(git, new)?]
            }
            _ => {
                let all = self.revisions(revisions)?;
                match (&all.excluded[..], &all.tips[..]) {
                    ([], []) => [uncommitted(Snapshot::INDEX)?, uncommitted(Snapshot::WORK_TREE)?],
                    ([], [old]) => [snapshot(git, old)?, uncommitted(Snapshot::WORK_TREE)?],
                    ([], [old, new]) | ([old], [new]) => [snapshot(git, old)?, snapshot(git, new)?],
                    _ => return Err(RequestError::TooManyRevisions.into()),
                }
            }
        };
        Reviewer::new(self, git, options)?.between(sides, &mut chosen_by(git, pathspecs)?)
    }

    /// Like [`Project::review`], from `revision` or else `HEAD` to the index, as for `--cached`.
    ///
    /// # Errors
    ///
    /// As for [`Project::review`], and if the repository is bare.
    pub fn review_staged(
        &self,
        revision: Option<&[u8]>,
        pathspecs: &[&[u8]],
        options: &ReviewOptions,
    ) -> Result<Review> {
        let git = self.repository_for_trees()?;
        if self.is_bare() {
            return Err(Error::Refused("a bare repository has no index".into()));
        }
        let sides = [snapshot(git, revision.unwrap_or(HEAD))?, Snapshot::INDEX];
        Reviewer::new(self, git, options)?.between(sides, &mut chosen_by(git, pathspecs)?)
    }

    /// Whether `path` is no pattern, and no directory on disk or in one of `revisions`.
    pub fn names_one_file(&self, path: &Path, revisions: &[&[u8]]) -> bool {
        let Some(git) = self.answering_repository() else { return true };
        let bytes = path.as_os_str().as_encoded_bytes();
        let on_disk =
            self.current_dir.join(path).symlink_metadata().ok().filter(|_| !self.is_bare());
        let (Ok(from_top), Ok(all)) = (self.path_of(path), self.revisions(revisions)) else {
            return !bytes.starts_with(b":");
        };
        let is_alone = all.tips.len() + all.excluded.len() < 2;
        let names = all.tips.iter().chain(&all.excluded).map(Vec::as_slice);
        let mut is_file = on_disk.as_ref().is_some_and(|found| !found.is_dir());
        for name in names.chain(is_alone.then_some(HEAD)) {
            let Ok(commit) = git.resolve(name) else {
                // Only a diff of trees takes a tree.
                if git.snapshot(name).is_ok() {
                    return false;
                }
                continue;
            };
            match git.why_absent(&from_top, commit) {
                weave_git::Error::Directory(_) | weave_git::Error::Submodule(_) => return false,
                _ => is_file |= git.mode(&from_top, commit).is_ok_and(|mode| mode.is_some()),
            }
        }
        is_file
            || on_disk.is_none() && !bytes.starts_with(b":") && bytes.find_byteset("*?[").is_none()
    }

    fn repository_for_trees(&self) -> Result<&Repository> {
        self.answering_repository().ok_or(Error::NeedsGit("comparing whole trees"))
    }
}

/// Before the first commit, `HEAD` has no files.
fn snapshot(git: &Repository, revision: &[u8]) -> Result<Snapshot> {
    match revision == HEAD && git.head()?.is_none() {
        true => Ok(Snapshot::EMPTY),
        false => Ok(git.snapshot(revision)?),
    }
}

fn chosen_by<'r>(git: &'r Repository, pathspecs: &[&[u8]]) -> Result<Selection<'r>> {
    Ok(match pathspecs {
        [] => Selection::All,
        _ => Selection::Matching(git.pathspec_at_head(pathspecs)?.into()),
    })
}

impl FileDiff {
    /// The same two sides as a review of one file.
    pub fn review(&self, options: &ReviewOptions) -> Review {
        let texts = [self.diff().old_text(), self.diff().new_text()];
        let sides = [0, 1].map(|at| Some((self.path(), self.modes()[at]?, texts[at].to_vec())));
        if self.is_empty() { Review::default() } else { of_one_file(sides, options) }
    }
}

/// A path, a mode and a text.
type PlainFile<'a> = (&'a [u8], FileMode, Vec<u8>);

/// The path, mode and text before and after, where there is a file.
type Sides<'a> = [Option<(&'a [u8], FileMode, Vec<u8>)>; 2];

/// The review of a file that git does not have.
pub(crate) fn of_one_file(sides: [Option<PlainFile<'_>>; 2], options: &ReviewOptions) -> Review {
    reviewer::finished(vec![compared(sides, options)], options)
}

/// The review of a log's patches, which may be of some lines only.
pub(crate) fn of_patches(patches: &[weave_render::log::Patch<'_>]) -> Review {
    let options = ReviewOptions::new();
    let files = patches.iter().map(|patch| {
        let ([old, new], diff) = (patch.paths(), patch.diff());
        let sides = [(old, diff.old_text()), (new, diff.new_text())];
        compared(
            sides.map(|(path, text)| Some((path?, FileMode::Regular, text.to_vec()))),
            &options,
        )
    });
    reviewer::finished(files.collect(), &options)
}

fn compared(sides: Sides<'_>, options: &ReviewOptions) -> FileChange {
    let [old, new] =
        sides.map(|side| side.map(|(path, mode, text)| FileSide::new(path, mode.into(), text)));
    let is_binary = !options.text
        && [&old, &new].into_iter().flatten().any(|it| weave_engine::is_binary(it.text()));
    let mut file = if is_binary {
        FileChange::uncompared(old, new)
    } else {
        FileChange::new(old, new, options.rules())
    };
    file.is_binary = is_binary;
    file
}
