//! Which file of each target a file's history leads to.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rapidhash::RapidHashMap;
use weave_engine::{CommitBuf, CommitId, Version};
use weave_git::{CommitHash, OldFile};

use super::journey::{Journey, NOWHERE};
use crate::file::Loaded;
use crate::{Error, Result};

/// A commit's clock may be wrong by its time zone, or a little more.
const CLOCK_SKEW: i64 = 24 * 60 * 60;

/// A file as it last was, the commit that deleted it, and any that made a file at its path again.
type Deletion = (OldFile, CommitHash, Option<CommitHash>);

/// Where the way to some targets ends within one file.
pub(super) struct Goal {
    /// A history, and its version. With none, the targets never had the file.
    pub(super) version: Option<(usize, CommitId)>,
    /// If that version was deleted on the way: its file, the commit whose new files may have its text,
    /// and the commit that deleted it. The two differ if the file was brought back.
    pub(super) deletion: Option<(OldFile, CommitHash, CommitBuf)>,
    /// They ascend.
    pub(super) targets: Vec<usize>,
}

/// The first versions of a file. Two files have a past in common if they share one.
fn roots(version: Version<'_>) -> impl Iterator<Item = Version<'_>> {
    version.ancestry().filter(|each| each.parents().len() == 0)
}

#[derive(Default)]
struct Goals {
    all: Vec<Goal>,
    /// The commit and the path of each first version of the file.
    roots: Vec<(Vec<u8>, Vec<u8>)>,
    is_related: RapidHashMap<(usize, CommitId), bool>,
}

impl Goals {
    fn add(
        &mut self,
        target: usize,
        version: Option<(usize, CommitId)>,
        deletion: Option<(OldFile, CommitHash, CommitBuf)>,
    ) {
        let deleter = deletion.as_ref().map(|it| it.1);
        let is_same = |goal: &Goal| {
            (goal.version, goal.deletion.as_ref().map(|it| it.1)) == (version, deleter)
        };
        let index = self.all.iter().position(is_same).unwrap_or_else(|| {
            self.all.push(Goal { version, deletion, targets: Vec::new() });
            self.all.len() - 1
        });
        self.all[index].targets.push(target);
        self.all[index].targets.sort_unstable();
    }

    /// Settles the `wanted` targets that have the last of `files`, whose versions for them start at `first`.
    fn settle(&mut self, wanted: &mut Vec<usize>, files: &[Loaded<'_>], first: usize) {
        wanted.retain(|&target| {
            let version = self.related(files, files.len() - 1, first + target);
            version.map(|version| self.add(target, Some(version), None)).is_none()
        });
    }

    /// The version that `files[file]` has for its commit `at`, if that shares a past with the start.
    fn related(
        &mut self,
        files: &[Loaded<'_>],
        file: usize,
        at: usize,
    ) -> Option<(usize, CommitId)> {
        let version = files[file].history().get(files[file].ids()[at]?)?;
        let is_shared = |root: Version<'_>| {
            self.roots.iter().any(|it| it.0 == root.commit().hash && it.1 == root.commit().path)
        };
        let known = self.is_related.entry((file, version.id()));
        known.or_insert_with(|| roots(version).any(is_shared)).then_some((file, version.id()))
    }
}

impl<'p> Journey<'p, '_, '_> {
    /// The goals of the `wanted` targets, and the histories that have them, of which `loaded` is the
    /// first. A target has the file at the same path, or at an earlier one, or has lost it.
    pub(super) fn goals(
        &mut self,
        loaded: Loaded<'p>,
        mut wanted: Vec<usize>,
    ) -> Result<(Vec<Loaded<'p>>, Vec<Goal>)> {
        let (start, mut goals, mut paths) =
            (loaded.version(0)?, Goals::default(), vec![loaded.path.clone()]);
        goals
            .roots
            .extend(roots(start).map(|it| (it.commit().hash.to_vec(), it.commit().path.to_vec())));
        let born = roots(start).map(|root| root.commit().committer.seconds).min().unwrap_or(0);
        let mut files = vec![loaded];
        wanted.pop_if(|it| *it == NOWHERE).into_iter().for_each(|it| goals.add(it, None, None));
        goals.settle(&mut wanted, &files, 1);
        if !wanted.is_empty() && files[0].git().is_some() {
            for version in files[0].version(0)?.ancestry().rev() {
                for path in [version.commit().path, files[0].previous_path(version)] {
                    paths.extend((!paths.iter().any(|known| known == path)).then(|| path.to_vec()));
                }
            }
            let mut by_path = VecDeque::from([(0, 1)]);
            for path in &paths[1..] {
                if !wanted.is_empty() {
                    by_path.push_back((files.len(), 0));
                    files.push(self.load(path, &self.targets.clone())?);
                    goals.settle(&mut wanted, &files, 0);
                }
            }
            // A target may have it under a later name, which the file gets on the way to that target.
            let mut deletions = BTreeMap::new();
            while let Some((file, first)) = by_path.pop_front().filter(|_| !wanted.is_empty()) {
                let found = self.find_deletions(&files[file], first, born - CLOCK_SKEW, &wanted)?;
                let mut deleters = BTreeSet::new();
                for (&target, deletion) in wanted.clone().iter().zip(found) {
                    let Some((old, deleter)) = deletion else { continue };
                    let renamed = deleters
                        .insert(deleter)
                        .then(|| self.renamed(&old, deleter))
                        .transpose()?;
                    if let Some(path) = renamed.flatten().filter(|path| !paths.contains(path)) {
                        by_path.push_back((files.len(), 0));
                        files.push(self.load(&path, &self.targets.clone())?);
                        goals.settle(&mut wanted, &files, 0);
                        paths.push(path);
                    }
                    let restorer = first_commit(&files[file], first + target);
                    deletions.entry(target).or_insert_with(Vec::new).push((old, deleter, restorer));
                }
            }
            self.settle_deletions(deletions, &mut files, &mut goals, &mut wanted)?;
        }
        // Another file at the same path may have the text from a cherry-pick.
        for target in wanted {
            goals.add(target, files[0].ids()[1 + target].map(|id| (0, id)), None);
        }
        Ok((files, goals.all))
    }

    /// The targets that have in their past the version that `commit` has at `path`.
    pub(crate) fn descendants(&mut self, commit: CommitHash, path: &[u8]) -> Result<Vec<usize>> {
        let loaded = self.load_from(commit, path)?;
        let (files, goals) = self.goals(loaded, Vec::from_iter(0..self.targets.len()))?;
        let start = files[0].version(0)?.id();
        let descends = |goal: &Goal| {
            let version = goal.version.and_then(|(file, id)| files[file].history().get(id));
            version.is_some_and(|version| version.ancestry().any(|each| each.id() == start))
        };
        Ok(goals.into_iter().filter(descends).flat_map(|goal| goal.targets).collect())
    }

    /// For each of the `wanted` targets, where its past last deleted a file from the path of `file`, in
    /// which the targets' versions start at `first`.
    fn find_deletions(
        &mut self,
        file: &Loaded<'_>,
        first: usize,
        since: i64,
        wanted: &[usize],
    ) -> Result<Vec<Option<(OldFile, CommitHash)>>> {
        let Some(reader) = self.reader.as_mut() else { return Ok(Vec::new()) };
        // Where another file has the path now, the deletion was before that was made.
        let starts =
            wanted.iter().map(|&it| first_commit(file, first + it).unwrap_or(self.targets[it]));
        let starts = Vec::from_iter(starts.map(|start| (file.path.clone(), start)));
        let open = starts.iter().filter(|start| !self.deletions.contains_key(start));
        let open = Vec::from_iter(open.map(|start| start.1));
        let found = reader.deletions(&file.path, &open, since)?;
        self.deletions.extend(open.into_iter().map(|start| (file.path.clone(), start)).zip(found));
        Ok(starts.iter().map(|start| self.deletions[start].clone()).collect())
    }

    /// The path at which `commit` has a new file that is `old` under another name, or brought back.
    fn renamed(&mut self, old: &OldFile, commit: CommitHash) -> Result<Option<Vec<u8>>> {
        let Some(reader) = self.reader.as_mut() else { return Ok(None) };
        let new = reader.new_files(commit)?;
        Ok(reader.most_like(old, &new)?.map(|file| file.path().to_vec()))
    }

    /// Settles each of the `wanted` targets at the last of its `deletions` that was of this file.
    fn settle_deletions(
        &mut self,
        mut deletions: BTreeMap<usize, Vec<Deletion>>,
        files: &mut Vec<Loaded<'p>>,
        goals: &mut Goals,
        wanted: &mut Vec<usize>,
    ) -> Result<()> {
        let mut known = BTreeMap::new();
        for target in std::mem::take(wanted) {
            let mut goal = None;
            for (old, deleter, restorer) in deletions.remove(&target).into_iter().flatten().rev() {
                let key = (old.path().to_vec(), deleter, restorer);
                if !known.contains_key(&key) {
                    // With the targets, which the store would forget otherwise.
                    files.push(self.load_from(old.commit(), old.path())?);
                    let version = goals.related(files, files.len() - 1, 0);
                    let deletion =
                        version.map(|_| self.describe((old, deleter, restorer))).transpose()?;
                    known.insert(key.clone(), version.zip(deletion));
                }
                goal = known[&key].clone();
                if goal.is_some() {
                    break;
                }
            }
            match goal {
                Some((version, deletion)) => goals.add(target, Some(version), Some(deletion)),
                None => wanted.push(target),
            }
        }
        Ok(())
    }

    fn describe(
        &mut self,
        (old, deleter, restorer): Deletion,
    ) -> Result<(OldFile, CommitHash, CommitBuf)> {
        let restored = restorer.map(|restorer| self.renamed(&old, restorer)).transpose()?.flatten();
        let next = restorer.filter(|_| restored.as_deref() == Some(old.path())).unwrap_or(deleter);
        let reader = self.reader.as_mut().ok_or(Error::NeedsGit("following a deleted file"))?;
        let commit = reader.commit(deleter)?;
        let mut details = commit.details();
        details.path = old.path();
        let details = details.into();
        Ok((old, next, details))
    }
}

/// The commit that made the file which `file` has for its commit `at`.
fn first_commit(file: &Loaded<'_>, at: usize) -> Option<CommitHash> {
    CommitHash::from_bytes(roots(file.history().get(file.ids()[at]?)?).next()?.commit().hash)
}
