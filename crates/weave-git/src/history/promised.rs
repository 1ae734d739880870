//! Fetching all of a file's history that a partial clone lacks, in a few batches.
//!
//! The walk needs only trees until it meets a rename, which takes blobs to recognise. So each round
//! walks as far as it can, and then fetches the versions that it passed along with what stopped it.

use std::collections::VecDeque;
use std::sync::Arc;

use gix::ObjectId;
use rapidhash::RapidHashSet;
use weave_engine::History;

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Source};
use crate::history::step::{Place, Step, Tracer};
use crate::objects::fetch::promised_id;
use crate::objects::{Reader, tree};
use crate::{CommitHash, Repository};

/// In a clone without trees, the first round fetches those of this many commits. A young file needs
/// few, so the number starts low, and grows by this factor.
const FIRST_TREES: usize = 256;
const TREES_GROWTH: usize = 8;

impl Repository {
    /// Fetches what the file has been in each tip and its ancestors, as far as the versions of
    /// `stored`.
    pub(crate) fn fetch_history<'a>(
        &self,
        tips: impl Iterator<Item = (CommitHash, &'a [u8])>,
        stored: Option<&History>,
    ) -> Result<()> {
        let versions = stored.into_iter().flat_map(History::versions);
        let stored: RapidHashSet<_> = versions.map(|version| version.commit().hash).collect();
        let mut commits = Commits::new(&Source::of(self)?);
        let mut tracer = Tracer::new(&mut commits, None, b"");
        let mut pending: Vec<_> =
            tips.map(|(tip, path)| Place { commit: tip.0, path: tracer.path_id(path) }).collect();
        let (mut seen, mut tree_count) = (RapidHashSet::default(), FIRST_TREES);
        while !pending.is_empty() {
            let (mut wanted, mut blocked, mut treeless) = (Vec::new(), Vec::new(), Vec::new());
            while let Some(place) = pending.pop() {
                if stored.contains(place.commit.as_bytes()) {
                    continue;
                }
                match visit(&mut tracer, place, &mut wanted) {
                    Ok(parents) => pending.extend(parents.into_iter().filter(|&p| seen.insert(p))),
                    Err(error) => {
                        let Some(id) = promised_id(&error) else { return Err(error) };
                        wanted.push(id);
                        blocked.push(place);
                        match error {
                            Error::MissingObject { kind: "tree", .. } => {
                                treeless.push(place.commit)
                            }
                            _ => rename_candidates(tracer.commits, place.commit, &mut wanted)?,
                        }
                    }
                }
            }
            if !treeless.is_empty() {
                nearest_trees(tracer.commits, treeless, tree_count, &mut wanted)?;
                tree_count = tree_count.saturating_mul(TREES_GROWTH);
            }
            if !self.fetch_missing(wanted)? {
                break;
            }
            tracer.commits.reader = Reader::new(&Arc::new(self.objects.reopened()));
            pending = blocked;
        }
        Ok(())
    }
}

/// Adds the blob at `place` to `wanted`, and returns the places that it came from.
fn visit(tracer: &mut Tracer<'_>, place: Place, wanted: &mut Vec<ObjectId>) -> Result<Vec<Place>> {
    let Some(node) = tracer.node(place)? else { return Ok(Vec::new()) };
    wanted.push(node.entry.id);
    Ok(match tracer.step(node)? {
        Step::Same(parent) => vec![parent.place],
        Step::New { parents, .. } => parents.iter().map(|parent| parent.place).collect(),
    })
}

/// Adds the files that `commit` deleted to `wanted`.
pub(crate) fn rename_candidates(
    commits: &mut Commits,
    commit: ObjectId,
    wanted: &mut Vec<ObjectId>,
) -> Result<()> {
    let header = commits.header(&commit)?.clone();
    for parent in &header.parents {
        let old = commits.header(parent)?.tree;
        let listed =
            tree::diff(&mut commits.reader, Some(old), Some(header.tree), |_, old, new| {
                wanted.extend(old.filter(|_| new.is_none()).map(|entry| entry.id));
            });
        // The trees of a later parent may be missing too.
        listed.or_else(|error| promised_id(&error).map(|id| wanted.push(id)).ok_or(error))?;
    }
    Ok(())
}

/// Adds the top trees of `starts` and their nearest ancestors to `wanted`. Their subtrees come along.
pub(crate) fn nearest_trees(
    commits: &mut Commits,
    starts: Vec<ObjectId>,
    count: usize,
    wanted: &mut Vec<ObjectId>,
) -> Result<()> {
    let mut seen: RapidHashSet<_> = starts.iter().copied().collect();
    let mut queue = VecDeque::from(starts);
    for _ in 0..count {
        let Some(commit) = queue.pop_front() else { break };
        let header = commits.header(&commit)?;
        wanted.push(header.tree);
        queue.extend(header.parents.iter().filter(|&&parent| seen.insert(parent)));
    }
    Ok(())
}
