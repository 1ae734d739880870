//! Who owns the lines of many files.

mod count;
mod survival;

use std::ops::ControlFlow;
use std::path::Path;

use bstr::ByteSlice;
use weave_engine::owners::{Ownership, Survival, Tally};
use weave_git::{CommitHash, Progress};

use crate::many::{self, People};
use crate::{At, BlameOptions, Error, Project, Result, Warning, parallel};

/// Files with one of these attributes are nobody's.
const LEFT_OUT: [&str; 3] = ["binary", "linguist-generated", "linguist-vendored"];

/// What [`Project::owners`] counts.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct OwnersOptions {
    blame: BlameOptions,
    since: Option<i64>,
    survival: bool,
}

impl OwnersOptions {
    /// Every line, as a plain blame credits it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how each file is blamed. Tokens are counted, so they are always followed.
    pub fn blame(self, blame: BlameOptions) -> Self {
        Self { blame: blame.lines_only(false), ..self }
    }

    /// Counts only what has an author date of at least this many seconds since 1970.
    pub fn since(self, seconds: i64) -> Self {
        Self { since: Some(seconds), ..self }
    }

    /// Whether to find out how each year's code survived. That reads the deleted files too.
    pub fn survival(self, survival: bool) -> Self {
        Self { survival, ..self }
    }
}

/// The answer of [`Project::owners`].
#[derive(Debug, Default)]
pub struct Owners {
    ownership: Ownership,
    survival: Survival,
    failures: Vec<(Vec<u8>, Error)>,
    warnings: Vec<Warning>,
}

impl Owners {
    /// The lines and tokens of each author.
    pub fn ownership(&self) -> &Ownership {
        &self.ownership
    }

    /// How each year's code survived. It is empty unless [it was asked for](OwnersOptions::survival).
    pub fn survival(&self) -> &Survival {
        &self.survival
    }

    /// The files that are not counted because they cannot be read, in order of path, and why.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = (&[u8], &Error)> {
        self.failures.iter().map(|(path, error)| (&path[..], error))
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Blames each file that `revision` has within git's `pathspecs`, or all if there are none, and
    /// counts by author. Binary, generated and vendored files are left out.
    ///
    /// It uses every core, with one history in memory for each. `progress` may be called from any thread.
    ///
    /// # Errors
    ///
    /// If there is no repository, no such revision or no such path, or the attributes or a list of
    /// commits to ignore cannot be read. A file that fails is in the answer.
    pub fn owners(
        &self,
        revision: impl AsRef<[u8]>,
        pathspecs: &[&[u8]],
        options: &OwnersOptions,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<Owners> {
        let (git, commit) = self.commit_for("owners", revision.as_ref())?;
        let (mut pathspec, mut files) = (git.pathspec(pathspecs, commit)?, git.files(b"", commit)?);
        files.retain(|path| pathspec.matches(path));
        many::ensure_some(files.len(), pathspecs)?;
        let mut pathspec = pathspec.without(&LEFT_OUT)?;
        files.retain(|path| pathspec.matches(path));

        let mut answer = Owners::default();
        let store = self.cache(&mut answer.warnings);
        git.drop_binary(&mut files, commit, store.as_ref());
        if options.survival {
            let past =
                self.prepare_past((git, commit), &mut pathspec, &mut answer.warnings, &progress)?;
            survival::measure(&past, options.since, &mut answer, &progress);
        } else if let Some(store) = &store {
            many::note_indexing(git.index(&files, commit, store, &progress), &mut answer.warnings)?;
        }

        let rules = count::Rules { people: People(git.mailmap()), since: options.since };
        let top = git.work_tree().unwrap_or(Path::new(""));
        let work = |index: usize| {
            self.tally(&top.join(files[index].to_path_lossy()), commit, &options.blame, &rules)
        };
        let flow = parallel::in_order(files.len(), work, |index, outcome| {
            progress(Progress::Reading { done: index, total: files.len() });
            match outcome {
                Ok((tally, warnings)) => {
                    answer.ownership.insert(&files[index], tally);
                    warnings.into_iter().for_each(|each| many::note(&mut answer.warnings, each));
                }
                // These come of the commits to ignore, and would be the same for every file.
                Err(
                    error @ (Error::Read { .. } | Error::Git(weave_git::Error::BadRevision { .. })),
                ) => {
                    return ControlFlow::Break(error);
                }
                Err(error) => answer.failures.push((files[index].clone(), error)),
            }
            ControlFlow::Continue(())
        });
        flow.break_value().map_or(Ok(()), Err)?;
        answer.failures.sort_by(|a, b| a.0.cmp(&b.0));
        answer.failures.dedup_by(|a, b| a.0 == b.0);
        Ok(answer)
    }

    fn tally(
        &self,
        path: &Path,
        commit: CommitHash,
        options: &BlameOptions,
        rules: &count::Rules,
    ) -> Result<(Tally, Vec<Warning>)> {
        let answer = self.blame(path, At::revision(&commit.to_string()), options)?;
        Ok((count::tally(&answer, rules), answer.file.loaded.warnings))
    }
}
