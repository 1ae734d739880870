//! Where a file's history leaves a range of commits.

use gix::ObjectId;
use rapidhash::{RapidHashMap, RapidHashSet};

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Source};
use crate::graph::range::{Member, commit_time};
use crate::history::step::{Node, Place, Step, Tracer};
use crate::{CommitHash, Repository};

/// A commit just outside a range, which need not have changed the file.
#[derive(Debug, Clone)]
pub struct Boundary {
    place: (CommitHash, Vec<u8>),
    origin: (CommitHash, Vec<u8>),
}

impl Boundary {
    /// The commit, and the file's path there.
    pub fn place(&self) -> (CommitHash, &[u8]) {
        (self.place.0, &self.place.1)
    }

    /// The commit that made the version which this one has, and the file's path there.
    pub fn origin(&self) -> (CommitHash, &[u8]) {
        (self.origin.0, &self.origin.1)
    }
}

/// The answer of [`Repository::file_range`].
pub struct FileRange {
    /// `None` if no commit is excluded.
    members: Option<RapidHashMap<ObjectId, Member>>,
    since: Option<i64>,
    passed: RapidHashSet<ObjectId>,
    boundaries: Vec<Boundary>,
}

impl FileRange {
    /// Where the file's history leaves the range, in the order in which a line is offered to them:
    /// depth first, and first parent first.
    pub fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }

    /// Whether the file's history comes to `commit` before it leaves the range.
    pub fn passes(&self, commit: CommitHash) -> bool {
        self.passed.contains(&commit.0)
    }

    /// Whether an ancestor of the tips with this commit time is in the range.
    pub fn contains(&self, commit: CommitHash, seconds: i64) -> bool {
        self.members.as_ref().is_none_or(|members| members.contains_key(&commit.0))
            && self.since.is_none_or(|since| seconds >= since)
    }
}

impl std::fmt::Debug for FileRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FileRange").field("boundaries", &self.boundaries).finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl Repository {
    /// Follows the file at `path` back from `tips`, up to the commits that one of `excluded` reaches
    /// and those that were committed before `since`, in seconds since 1970.
    ///
    /// # Errors
    ///
    /// If an object is missing or damaged.
    pub fn file_range(
        &self,
        path: &[u8],
        tips: &[CommitHash],
        excluded: &[CommitHash],
        since: Option<i64>,
    ) -> Result<FileRange> {
        let members = (!excluded.is_empty()).then(|| self.range(tips, excluded)).transpose()?;
        let mut range =
            FileRange { members, since, passed: RapidHashSet::default(), boundaries: Vec::new() };
        let mut commits = Commits::new(&Source::of(self)?);
        let mut tracer = Tracer::new(&mut commits, None, path);
        let (mut pending, mut seen, mut origins) =
            (Vec::new(), RapidHashSet::default(), Default::default());
        for tip in tips.iter().rev() {
            let path = tracer.path_id(path);
            pending.extend(tracer.node(Place { commit: tip.0, path })?);
        }
        while let Some(node) = pending.pop() {
            let commit = node.place.commit;
            if !seen.insert(node.place) {
                continue;
            }
            let seconds = since.map(|_| commit_time(tracer.commits, &commit)).transpose()?;
            if !range.contains(CommitHash(commit), seconds.unwrap_or_default()) {
                let origin = origin_of(&mut tracer, node, &mut origins)?;
                let [place, origin] = [node.place, origin]
                    .map(|place| (CommitHash(place.commit), tracer.path(place.path).to_vec()));
                range.boundaries.push(Boundary { place, origin });
                continue;
            }
            range.passed.insert(commit);
            match tracer.step(node)? {
                Step::Same(parent) => pending.push(parent),
                Step::New { parents, .. } => pending.extend(parents.into_iter().rev()),
            }
        }
        Ok(range)
    }
}

/// The place that made the version at `node`. `known` has that for the places passed before.
fn origin_of(
    tracer: &mut Tracer<'_>,
    mut node: Node,
    known: &mut RapidHashMap<Place, Place>,
) -> Result<Place> {
    let mut passed = RapidHashSet::default();
    let origin = loop {
        if let Some(&origin) = known.get(&node.place) {
            break origin;
        }
        if !passed.insert(node.place) {
            return Err(Error::Cycle(CommitHash(node.place.commit)));
        }
        match tracer.step(node)? {
            Step::Same(parent) => node = parent,
            Step::New { .. } => break node.place,
        }
    };
    known.extend(passed.into_iter().map(|place| (place, origin)));
    Ok(origin)
}
