//! The catalogs that logs were last seen to give.
//!
//! A question about every file looks each one up, and a log grows with the number of files. To
//! replay it for every lookup would take time in the square of that number.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rapidhash::v3::rapidhash_v3;

use crate::Result;
use crate::catalog::Catalog;

/// The length and the hash of a log. It is read again for each lookup, so nothing here goes stale.
type Content = (usize, u64);

/// By the directory of the shelf.
#[derive(Default)]
pub(crate) struct Replayed(Mutex<HashMap<PathBuf, (Content, Arc<Catalog>)>>);

impl Replayed {
    /// What `replay` makes of `log`. It is not asked again while the log of `shelf` stays the same.
    pub(crate) fn catalog(
        &self,
        shelf: &Path,
        log: &[u8],
        replay: impl FnOnce() -> Result<Catalog>,
    ) -> Result<Arc<Catalog>> {
        let content = (log.len(), rapidhash_v3(log));
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, catalog)) = known().get(shelf).filter(|known| known.0 == content) {
            return Ok(catalog.clone());
        }
        let catalog = Arc::new(replay()?);
        known().insert(shelf.into(), (content, catalog.clone()));
        Ok(catalog)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_is_replayed_again_only_when_it_changes() {
        let (replayed, mut count) = (Replayed::default(), 0);
        let mut ask = |log: &[u8]| {
            let replay = || {
                count += 1;
                Ok(Catalog { snapshot: count, ..Catalog::default() })
            };
            replayed.catalog(Path::new("00"), log, replay).unwrap().snapshot
        };
        assert_eq!([ask(b"one"), ask(b"one"), ask(b"two"), ask(b"two")], [1, 1, 2, 2]);
    }
}
