//! Who owns the lines of many files.

mod count;
mod left_out;
mod survival;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use bstr::ByteSlice;
use weave_engine::owners::{Ownership, Survival, Tally};
use weave_git::{CommitHash, Progress};
use weave_render::Lookup;

pub use self::left_out::LeftOut;
use crate::many::{self, People};
use crate::{At, BlameOptions, Error, Gap, Project, Result, Warning, parallel};

/// Files with one of these attributes are nobody's.
const LEFT_OUT: [&str; 3] = ["binary", "linguist-generated", "linguist-vendored"];

/// What [`Project::owners`] counts.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct OwnersOptions {
    blame: BlameOptions,
    since: Option<i64>,
    survival: bool,
    last_commits: bool,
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

    /// Whether to find each owner's last commit to any file. That reads every commit.
    pub fn last_commits(self, last_commits: bool) -> Self {
        Self { last_commits, ..self }
    }
}

/// The answer of [`Project::owners`].
#[derive(Debug, Default)]
pub struct Owners {
    ownership: Ownership,
    survival: Survival,
    failures: Vec<(Vec<u8>, Error)>,
    warnings: Vec<Warning>,
    left_out: BTreeMap<Vec<u8>, LeftOut>,
    gaps: Vec<Gap>,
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

    /// The files that are nobody's, in order of path, and why.
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = (&[u8], LeftOut)> + Clone {
        self.left_out.iter().map(|(path, &why)| (&path[..], why))
    }

    /// What else the counts leave out.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Blames each file that `revision` has within git's `pathspecs`, or all if there are none, and
    /// counts by author. Files that no person wrote are [left out](LeftOut), but for one whose very
    /// path is among the pathspecs.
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
        let named =
            Vec::from_iter(pathspecs.iter().filter_map(|spec| match spec.strip_prefix(b":/") {
                Some(from_top) => Some(from_top.to_vec()),
                None => self.path_of(spec.to_path().ok()?).ok(),
            }));
        let is_named = |path: &[u8]| named.iter().any(|name| name == path);
        let mut pathspec = pathspec.without(&LEFT_OUT)?;
        let mut by_path = |path: &[u8]| match is_named(path) {
            true => None,
            false if !pathspec.matches(path) => Some(LeftOut::ByAttribute),
            false => LeftOut::for_name(path),
        };

        let mut answer =
            Owners { gaps: Vec::from_iter(Gap::of_repository(git)), ..Owners::default() };
        files.retain(|path| {
            by_path(path).map(|why| answer.left_out.insert(path.clone(), why)).is_none()
        });
        let store = self.cache(&mut answer.warnings);
        git.drop_by_text(&mut files, commit, store.as_ref(), |path, text| {
            let Some(why) = LeftOut::for_text(text, is_named(path)) else { return false };
            Gap::of_text(path, text).into_iter().for_each(|gap| gap.add_to(&mut answer.gaps));
            answer.left_out.insert(path.to_vec(), why);
            true
        });
        if options.survival {
            let is_wanted = |path: &[u8]| by_path(path).is_none();
            let past =
                self.prepare_past((git, &[commit]), is_wanted, &mut answer.warnings, &progress)?;
            survival::measure(&past, options.since, is_named, &mut answer, &progress);
        } else if let Some(store) = &store {
            many::note_indexing(git.index(&files, commit, store, &progress), &mut answer.warnings)?;
        }

        let rules = count::Rules { people: People(git.mailmap()), since: options.since };
        let top = git.work_tree().unwrap_or(Path::new(""));
        let work = |index: usize| {
            let (path, is_named) =
                (top.join(files[index].to_path_lossy()), is_named(&files[index]));
            self.tally((&path, is_named), commit, &options.blame, &rules)
        };
        let flow = parallel::in_order(files.len(), work, |index, outcome| {
            progress(Progress::Reading { done: index, total: files.len() });
            match outcome {
                Ok(Counted { tally, gap, warnings }) => {
                    match tally {
                        Ok(tally) => answer.ownership.insert(&files[index], tally),
                        Err(why) => _ = answer.left_out.insert(files[index].clone(), why),
                    }
                    gap.into_iter().for_each(|gap| gap.add_to(&mut answer.gaps));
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
        if options.last_commits {
            git.commit_reader()?.for_each_ancestor(commit, |each| {
                let mut author = each.author;
                (author.name, author.email) = rules.people.person(author.name, author.email);
                answer.ownership.note_commit(author);
            })?;
        }
        answer.failures.sort_by(|a, b| a.0.cmp(&b.0));
        answer.failures.dedup_by(|a, b| a.0 == b.0);
        Ok(answer)
    }

    fn tally(
        &self,
        (path, is_named): (&Path, bool),
        commit: CommitHash,
        options: &BlameOptions,
        rules: &count::Rules,
    ) -> Result<Counted> {
        let answer = self.blame(path, At::revision(&commit.to_string()), options)?;
        let (tally, gap) = {
            let blame = answer.blame();
            let left_out = LeftOut::for_text(blame.text(), is_named);
            let tally = left_out.map_or_else(|| Ok(count::tally(&answer, &blame, rules)), Err);
            (tally, Gap::of_text(answer.file().path(), blame.text()))
        };
        Ok(Counted { tally, gap, warnings: answer.file.loaded.warnings })
    }
}

/// What became of one file.
struct Counted {
    tally: Result<Tally, LeftOut>,
    gap: Option<Gap>,
    warnings: Vec<Warning>,
}
