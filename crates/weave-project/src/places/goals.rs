//! Which file of each target a file's history leads to.

use rapidhash::RapidHashMap;
use weave_engine::{CommitBuf, CommitId, Version};
use weave_git::{CommitHash, OldFile};

use super::journey::{Journey, NOWHERE};
use crate::Result;
use crate::file::Loaded;

/// A commit's clock may be wrong by its time zone, or a little more.
const CLOCK_SKEW: i64 = 24 * 60 * 60;

/// Where the way to some targets ends within one file.
pub(super) struct Goal {
    /// A history, and its version. With none, the targets never had the file.
    pub(super) version: Option<(usize, CommitId)>,
    /// If that version was deleted or renamed on the way: its file, and the commit that did it.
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
        let mut settle = |wanted: &mut Vec<usize>, files: &[Loaded<'_>], first: usize| {
            wanted.retain(|&target| {
                let version = goals.related(files, files.len() - 1, first + target);
                version.map(|version| goals.add(target, Some(version), None)).is_none()
            });
        };
        settle(&mut wanted, &files, 1);
        if !wanted.is_empty() && files[0].git().is_some() {
            for version in files[0].version(0)?.ancestry().rev() {
                for path in [version.commit().path, files[0].previous_path(version)] {
                    paths.extend((!paths.iter().any(|known| known == path)).then(|| path.to_vec()));
                }
            }
            let mut by_path = vec![(0, 1)];
            for path in &paths[1..] {
                if !wanted.is_empty() {
                    by_path.push((files.len(), 0));
                    files.push(self.load(path, &self.targets.clone())?);
                    settle(&mut wanted, &files, 0);
                }
            }
            for (file, first) in by_path {
                self.find_deletions(
                    (file, first),
                    born - CLOCK_SKEW,
                    &mut files,
                    &mut goals,
                    &mut wanted,
                )?;
            }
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

    /// Settles the `wanted` targets whose past deleted the file from the path of `files[file]`, in
    /// which the targets' versions start at `first`.
    fn find_deletions(
        &mut self,
        (file, first): (usize, usize),
        since: i64,
        files: &mut Vec<Loaded<'p>>,
        goals: &mut Goals,
        wanted: &mut Vec<usize>,
    ) -> Result<()> {
        let (Some(reader), path) = (self.reader.as_mut(), files[file].path.clone()) else {
            return Ok(());
        };
        // Where another file has the path now, the deletion was before that was made.
        let starts = wanted.iter().map(|&target| {
            let root = files[file].version(first + target).ok().and_then(|it| roots(it).next());
            root.and_then(|it| CommitHash::from_bytes(it.commit().hash))
                .unwrap_or(self.targets[target])
        });
        let starts = Vec::from_iter(starts.map(|start| (path.clone(), start)));
        let open = starts.iter().filter(|start| !self.deletions.contains_key(start));
        let open = Vec::from_iter(open.map(|start| start.1));
        let found = reader.deletions(&path, &open, since)?;
        self.deletions.extend(open.into_iter().map(|start| (path.clone(), start)).zip(found));
        let deletions = Vec::from_iter(starts.iter().map(|start| self.deletions[start].clone()));
        let mut holders = Vec::from_iter(deletions.iter().flatten().map(|it| it.0.commit()));
        holders.sort_unstable();
        holders.dedup();
        if holders.is_empty() {
            return Ok(());
        }
        // With the targets, which the store would forget otherwise.
        files.push(self.load(&path, &[&holders[..], &self.targets].concat())?);
        for (target, deletion) in std::mem::take(wanted).into_iter().zip(deletions) {
            let at = deletion.as_ref().and_then(|it| holders.binary_search(&it.0.commit()).ok());
            let version = at.and_then(|at| goals.related(files, files.len() - 1, at));
            let (Some((old, deleter)), Some(_), Some(reader)) =
                (deletion, version, &mut self.reader)
            else {
                wanted.push(target);
                continue;
            };
            let commit = reader.commit(deleter)?;
            let mut details = commit.details();
            details.path = &path;
            goals.add(target, version, Some((old, deleter, details.into())));
        }
        Ok(())
    }
}
