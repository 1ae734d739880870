//! Finding the versions that a history lacks, parents before children.

use gix::ObjectId;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::{Commit, CommitId, History};

use crate::CommitHash;
use crate::error::{Error, Result};
use crate::history::note::Tip;
use crate::history::step::{Node, PathId, Place, Step, Tracer};
use crate::objects::Reader;

/// A version that is ready to fold, since its parents have been found before it.
pub(crate) struct Found {
    pub(crate) id: CommitId,
    pub(crate) is_repeat: bool,
    pub(crate) commit: ObjectId,
    pub(crate) path: Vec<u8>,
    pub(crate) blob: ObjectId,
    pub(crate) parents: Vec<CommitId>,
    /// The first parent commit that has the file, and the file's path there.
    pub(crate) previous: Option<(ObjectId, Vec<u8>)>,
    pub(crate) is_root: bool,
}

/// Numbers a stretch: the places that one descent passed, which all have the same version.
type Stretch = usize;

/// A version whose parents are being walked.
struct Frame {
    stretch: Stretch,
    node: Node,
    is_root: bool,
    parents: Vec<Node>,
    entered: Vec<Stretch>,
}

/// A depth-first walk, first parent first, which yields versions in post-order.
pub(crate) struct Walk<'a> {
    tracer: Tracer<'a>,
    tips: Vec<Place>,
    /// The stretch of each tip that has been entered, unless it lacks the file.
    entered: Vec<Option<Stretch>>,
    stack: Vec<Frame>,
    visited: RapidHashMap<Place, Stretch>,
    /// Each stretch's version, once that has been yielded or is known to be in the history.
    stretches: Vec<Option<CommitId>>,
    /// The place of every version, in the history or found here.
    versions: RapidHashMap<CommitId, Place>,
    steps: usize,
}

impl<'a> Walk<'a> {
    /// Prepares a walk from `tips` that stops at the versions of `history`, and at the commits
    /// whose version is `known`.
    pub(crate) fn new(
        mut tracer: Tracer<'a>,
        tips: Vec<Place>,
        history: &History,
        known: &[Tip],
    ) -> Self {
        let mut versions = RapidHashMap::default();
        versions.reserve(history.len());
        versions.extend(history.versions().filter_map(|version| {
            let details = version.commit();
            let commit = CommitHash::from_bytes(details.hash)?.0;
            Some((version.id(), Place { commit, path: tracer.path_id(details.path) }))
        }));
        let known = known.iter().filter_map(|&(commit, version)| Some((commit, version?)));
        let places =
            known.clone().map(|(commit, _)| Place { commit: commit.0, path: PathId::QUERY });
        Self {
            tracer,
            tips,
            entered: Vec::new(),
            stack: Vec::new(),
            visited: places.zip(0..).collect(),
            stretches: known.map(|(_, version)| Some(version)).collect(),
            versions,
            steps: 0,
        }
    }

    /// The version of each tip, once the walk is over.
    pub(crate) fn tip_versions(&self) -> Vec<Option<CommitId>> {
        self.entered.iter().map(|&stretch| self.stretches[stretch?]).collect()
    }

    pub(crate) fn reader(&mut self) -> &mut Reader {
        &mut self.tracer.commits.reader
    }

    /// How many commits the walk has examined.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    pub(crate) fn next(&mut self) -> Result<Option<Found>> {
        loop {
            if let Some(frame) = self.stack.pop_if(|top| top.entered.len() == top.parents.len()) {
                // From here on the other core has versions to fold.
                self.tracer.commits.allow_scout(false);
                return Ok(Some(self.finish(frame)));
            } else if let Some(top) = self.stack.last() {
                let depth = self.stack.len() - 1;
                let stretch = self.descend(top.parents[top.entered.len()])?;
                self.stack[depth].entered.push(stretch);
            } else if let Some(&place) = self.tips.get(self.entered.len()) {
                let stretch = match self.visited.get(&place) {
                    Some(&stretch) => Some(stretch),
                    None => self.tracer.node(place)?.map(|node| self.descend(node)).transpose()?,
                };
                self.entered.push(stretch);
            } else {
                return Ok(None);
            }
        }
    }

    /// Follows the file back for as long as it is the same version, and pushes a frame for that
    /// version if it is a new one.
    fn descend(&mut self, mut node: Node) -> Result<Stretch> {
        let stretch = self.stretches.len();
        self.stretches.push(None);
        self.stretches[stretch] = loop {
            let commit = CommitHash(node.place.commit);
            let (id, _) = self.identify(node.place);
            if let Some(earlier) = self.visited.insert(node.place, stretch) {
                // A stretch without a version is still being walked, so it is a descendant.
                break Some(self.stretches[earlier].ok_or(Error::Cycle(commit))?);
            }
            if self.versions.get(&id) == Some(&node.place) {
                break Some(id);
            }
            self.steps += 1;
            match self.tracer.step(node)? {
                Step::Same(parent) => node = parent,
                Step::New { parents, is_root } => {
                    if let Some(other) = self.versions.insert(id, node.place) {
                        return Err(Error::Collision(CommitHash(other.commit), commit));
                    }
                    self.stack.push(Frame { stretch, node, is_root, parents, entered: Vec::new() });
                    break None;
                }
            }
        };
        self.tracer.confirm(node)?;
        Ok(stretch)
    }

    /// The id of the version at a place, if it is one, and whether it is a repeat: the first version
    /// that is met of each commit is known by the commit alone.
    fn identify(&self, place: Place) -> (CommitId, bool) {
        let mut details = Commit::default();
        (details.hash, details.path) = (place.commit.as_bytes(), self.tracer.path(place.path));
        let first = self.versions.get(&details.id());
        details.is_repeat =
            first.is_some_and(|first| first.commit == place.commit && *first != place);
        (details.id(), details.is_repeat)
    }

    fn finish(&mut self, frame: Frame) -> Found {
        let Node { place, entry, .. } = frame.node;
        let (id, is_repeat) = self.identify(place);
        self.stretches[frame.stretch] = Some(id);
        let mut parents = Vec::new();
        for version in frame.entered.iter().filter_map(|&stretch| self.stretches[stretch]) {
            if !parents.contains(&version) {
                parents.push(version);
            }
        }
        let locate = |place: Place| (place.commit, self.tracer.path(place.path).to_vec());
        let (commit, path) = locate(place);
        let previous = frame.parents.first().map(|parent| locate(parent.place));
        Found {
            id,
            is_repeat,
            commit,
            path,
            blob: entry.id,
            parents,
            previous,
            is_root: frame.is_root,
        }
    }
}

/// Whether a walk from `tips` alone would give the versions behind them the ids that they have.
///
/// Which of a commit's versions is the repeat depends on where the walk started. Ids decide the
/// order of a weave, so a history that got others from earlier queries could answer otherwise.
pub(crate) fn has_own_ids(history: &History, tips: &[Option<CommitId>]) -> bool {
    if !history.versions().any(|version| version.commit().is_repeat) {
        return true;
    }
    let mut pending: Vec<_> = tips.iter().rev().filter_map(|&id| history.get(id?)).collect();
    let (mut is_met, mut commits) = (vec![false; history.len()], RapidHashSet::default());
    while let Some(version) = pending.pop() {
        if !std::mem::replace(&mut is_met[version.index()], true) {
            let is_first = commits.insert(version.commit().hash);
            if is_first == version.commit().is_repeat {
                return false;
            }
            pending.extend(version.parents().rev());
        }
    }
    true
}
