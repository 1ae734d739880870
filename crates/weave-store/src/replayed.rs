//! The catalogs that long logs were last seen to give.
//!
//! A question about every file looks each one up, and a log grows with the number of files. To
//! read it for every lookup would take time in the square of that number.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crate::catalog::Catalog;
use crate::disk::Stamp;
use crate::shelf::Shelf;
use crate::{Kind, Result};

/// A shorter log is replayed in a few microseconds.
const LONG_LOG: u64 = 4 << 10;

/// By the directory of the shelf.
#[derive(Default)]
pub(crate) struct Replayed(Mutex<HashMap<PathBuf, (Stamp, Arc<Catalog>)>>);

impl Replayed {
    /// The catalog that `shelf` has now.
    pub(crate) fn catalog(&self, shelf: &Shelf<'_>) -> Result<Arc<Catalog>> {
        // The stamp is taken first, so that a write in between costs a replay and hides nothing.
        let stamp = shelf.disk.stamp(&shelf.log_file());
        // Whether a log of originals is whole also depends on the files beside it.
        let Some(stamp) = stamp.filter(|it| shelf.kind == Kind::Derived && it.len > LONG_LOG)
        else {
            return shelf.catalog().map(Arc::new);
        };
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, catalog)) = known().get(&shelf.dir).filter(|known| known.0 == stamp) {
            return Ok(catalog.clone());
        }
        let catalog = Arc::new(shelf.catalog()?);
        known().insert(shelf.dir.clone(), (stamp, catalog.clone()));
        Ok(catalog)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use weave_engine::History;

    use super::*;
    use crate::{Store, Update};

    #[test]
    fn a_long_log_is_replayed_again_only_when_it_changes() {
        let dir = tempfile::tempdir().unwrap();
        let (store, replayed) = (Store::open(dir.path()).unwrap(), Replayed::default());
        let ask = || replayed.catalog(&store.shelf(Kind::Derived, b"f")).unwrap();
        // Some of these appends lead to a compaction, which gives the same length each time.
        for byte in 0..10 {
            let note = [byte; LONG_LOG as usize];
            store.publish([Update::new(b"f", &History::new(), &note).unwrap()]).unwrap();
            assert_eq!(ask().entries[&b"f"[..]].note(), note);
            assert!(Arc::ptr_eq(&ask(), &ask()));
        }
    }
}
