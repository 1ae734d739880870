//! Finding the versions that a history lacks, parents before children.

use gix::ObjectId;
use rapidhash::RapidHashMap;
use weave_engine::{CommitId, History};

use crate::CommitHash;
use crate::error::Error;
use crate::history::note::Tip;
use crate::history::step::{Node, PathId, Place, Step, Tracer};
use crate::objects::Reader;

/// A version that is ready to fold, since its parents have been found before it.
pub(crate) struct Found {
    pub(crate) commit: ObjectId,
    pub(crate) path: Vec<u8>,
    pub(crate) blob: ObjectId,
    pub(crate) parents: Vec<CommitId>,
    /// The first parent commit that has the file, and the file's path there.
    pub(crate) previous: Option<(ObjectId, Vec<u8>)>,
    pub(crate) is_root: bool,
}

/// Why a walk cannot go on.
pub(crate) enum Stop {
    Failed(Error),
    /// One commit makes a version under two paths, which a weave cannot tell apart. This is the
    /// one to do without; it is never the path that was asked about.
    TwoPaths(Vec<u8>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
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

    pub(crate) fn next(&mut self) -> Result<Option<Found>, Stop> {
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
    fn descend(&mut self, mut node: Node) -> Result<Stretch, Stop> {
        let stretch = self.stretches.len();
        self.stretches.push(None);
        self.stretches[stretch] = loop {
            let commit = CommitHash(node.place.commit);
            let id = CommitId::from_hash(commit.as_bytes());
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
                        return Err(self.clash(other, node.place));
                    }
                    self.stack.push(Frame { stretch, node, is_root, parents, entered: Vec::new() });
                    break None;
                }
            }
        };
        self.tracer.confirm(node)?;
        Ok(stretch)
    }

    fn clash(&self, first: Place, second: Place) -> Stop {
        if first.commit != second.commit {
            return Error::Collision(CommitHash(first.commit), CommitHash(second.commit)).into();
        }
        let spare = if second.path == PathId::QUERY { first.path } else { second.path };
        Stop::TwoPaths(self.tracer.path(spare).to_vec())
    }

    fn finish(&mut self, frame: Frame) -> Found {
        let Node { place, entry, .. } = frame.node;
        self.stretches[frame.stretch] = Some(CommitId::from_hash(place.commit.as_bytes()));
        let mut parents = Vec::new();
        for version in frame.entered.iter().filter_map(|&stretch| self.stretches[stretch]) {
            if !parents.contains(&version) {
                parents.push(version);
            }
        }
        let locate = |place: Place| (place.commit, self.tracer.path(place.path).to_vec());
        let (commit, path) = locate(place);
        let previous = frame.parents.first().map(|parent| locate(parent.place));
        Found { commit, path, blob: entry.id, parents, previous, is_root: frame.is_root }
    }
}
