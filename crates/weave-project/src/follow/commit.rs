//! The other files of a commit, indexed for the search for blocks. A commit that changed many files
//! is asked about once for each of them, and is read only the first time.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use weave_engine::BlockIndex;
use weave_git::{CommitHash, OldFile};

/// How many lines are kept beside the largest commit. Each takes about 32 bytes.
const MAX_LINES: usize = 1 << 20;

pub(super) struct CommitFiles {
    pub(super) files: Vec<Arc<OldFile>>,
    /// Its texts are those of `files`.
    pub(super) index: BlockIndex,
}

impl CommitFiles {
    fn size(&self) -> usize {
        /// What a file or a commit costs beside its lines, counted in lines.
        const OVERHEAD: usize = 64;
        self.index.lines() + OVERHEAD * (self.files.len() + 1)
    }
}

/// A commit, and whether the files that it left alone are there too.
type Key = (CommitHash, bool);

/// The commits that were last asked about, the newest last.
#[derive(Default)]
pub(crate) struct CommitCache(Mutex<VecDeque<(Key, Arc<CommitFiles>)>>);

impl CommitCache {
    fn lock(&self) -> MutexGuard<'_, VecDeque<(Key, Arc<CommitFiles>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, key: Key) -> Option<Arc<CommitFiles>> {
        let mut kept = self.lock();
        let at = kept.iter().rposition(|each| each.0 == key)?;
        let found = kept.remove(at)?;
        Some(kept.push_back_mut(found).1.clone())
    }

    pub(super) fn insert(&self, key: Key, files: Arc<CommitFiles>) {
        let mut kept = self.lock();
        kept.push_back((key, files));
        let sizes = kept.iter().map(|each| each.1.size());
        let Some((largest, most)) = sizes.clone().enumerate().max_by_key(|size| size.1) else {
            return;
        };
        let (mut rest, mut at) = (sizes.sum::<usize>() - most, 0..);
        kept.retain(|each| {
            let stays = at.next() == Some(largest) || rest <= MAX_LINES;
            rest -= if stays { 0 } else { each.1.size() };
            stays
        });
    }
}
