//! What changed in a file between two revisions, or since one.

use std::path::Path;

use bstr::ByteSlice;
use weave_engine::{Algorithm, Diff, FileMode, Syntax, Version};

use crate::error::lossy;
use crate::file::Loaded;
use crate::revisions::{HEAD, or_head};
use crate::{At, Error, Project, RequestError, Result, Warning};

/// Two sides of a file, compared.
#[derive(Debug)]
pub struct FileDiff {
    path: Vec<u8>,
    diff: Diff,
    algorithm: Algorithm,
    modes: [Option<FileMode>; 2],
    warnings: Vec<Warning>,
}

impl FileDiff {
    /// `diff` has the default alignment, and gets that of the file's history.
    fn new(file: Loaded<'_>, diff: Diff, modes: [Option<FileMode>; 2]) -> Self {
        let (algorithm, wanted) = (Algorithm::default(), file.history().algorithm());
        Self { path: file.path, diff, algorithm, modes, warnings: file.warnings }.aligned_by(wanted)
    }

    /// The file's path from the top of the project.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// The two texts, and the tokens in which they differ.
    pub fn diff(&self) -> &Diff {
        &self.diff
    }

    /// The same sides, with their lines aligned by `algorithm`.
    #[must_use]
    pub fn aligned_by(self, algorithm: Algorithm) -> Self {
        match algorithm == self.algorithm {
            true => self,
            false => Self { diff: self.diff.realigned(algorithm), algorithm, ..self },
        }
    }

    /// For the old and the new side, the file's mode if it has the file.
    pub fn modes(&self) -> [Option<FileMode>; 2] {
        self.modes
    }

    /// Whether the sides have the same text and mode.
    pub fn is_empty(&self) -> bool {
        self.diff.is_empty() && self.modes[0] == self.modes[1]
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Compares the file at `path` as `weave diff` does.
    ///
    /// | `revisions` | old side | new side |
    /// |---|---|---|
    /// | none | `HEAD` | the working file |
    /// | `A` | `A` | the working file |
    /// | `A`, `B`, or `A..B` | `A` | `B` |
    /// | `A...B` | their merge base | `B` |
    ///
    /// # Errors
    ///
    /// As for [`Project::file`], and if there are more than two revisions.
    pub fn diff(&self, path: impl AsRef<Path>, revisions: &[&[u8]]) -> Result<FileDiff> {
        let file = path.as_ref();
        let path = self.path_of(file)?;
        let between = |old: &[u8], new: &[u8]| between_revisions(self.load(&path, &[old, new])?);
        let is_unborn = || self.repository().is_some_and(|git| matches!(git.head(), Ok(None)));
        match *revisions {
            [old, new] => between(old, new),
            [range] if let Some((old, new)) = range.split_once_str("...") => {
                between(&self.merge_base(or_head(old), or_head(new))?, or_head(new))
            }
            [range] if let Some((old, new)) = range.split_once_str("..") => {
                between(or_head(old), or_head(new))
            }
            [] if self.is_bare() => between(HEAD, HEAD),
            [old] if self.is_bare() => between(old, HEAD),
            [] if is_unborn() => self.with_working_file(file, At::working()),
            [] => self.with_working_file(file, At::revision(HEAD)),
            [old] => self.with_working_file(file, At::revision(old)),
            _ => Err(Error::from(RequestError::TooManyRevisions)),
        }
    }

    pub(crate) fn merge_base(&self, a: &[u8], b: &[u8]) -> Result<Vec<u8>> {
        self.merge_bases_of(a, b)?
            .into_iter()
            .next()
            .ok_or_else(|| Error::from(RequestError::NoMergeBase(lossy(a), lossy(b))))
    }

    fn with_working_file(&self, path: &Path, old: At<'_>) -> Result<FileDiff> {
        let (file, after) = self.read_working(path, old, false)?;
        let before = file.ids().first().and_then(|&id| file.history().get(id?)).map(Version::text);
        let new_mode = match file.git() {
            _ if after.is_none() => None,
            Some((git, _)) => Some(git.working_mode(&file.path)?),
            None => Some(FileMode::Regular),
        };
        let [before, after] = [before, after].map(Option::unwrap_or_default);
        let syntax = Syntax::for_file(&file.path, if after.is_empty() { &before } else { &after });
        let diff = Diff::of_texts(before, after, syntax);
        let modes = [mode_at(&file, 0)?, new_mode];
        Ok(FileDiff::new(file, diff, modes))
    }
}

fn between_revisions(file: Loaded<'_>) -> Result<FileDiff> {
    let diff = match file.ids()[1] {
        Some(_) => file.version(1)?.diff_from(file.ids()[0])?,
        None => Diff::of_texts(file.version(0)?.text(), Vec::new(), Syntax::for_path(&file.path)),
    };
    let modes = [mode_at(&file, 0)?, mode_at(&file, 1)?];
    Ok(FileDiff::new(file, diff, modes))
}

/// The file's mode at a revision that has it. A history holds only text, so git is asked.
fn mode_at(file: &Loaded<'_>, index: usize) -> Result<Option<FileMode>> {
    let Some((git, commits)) = file.git() else { return Ok(Some(FileMode::Regular)) };
    let Some(&commit) = commits.get(index) else { return Ok(None) };
    Ok(git.mode(&file.path, commit)?)
}
