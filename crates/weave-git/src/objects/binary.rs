//! Telling binary files apart before a history is built for them.

use gix::objs::Kind;
use weave_store::Store;

use crate::objects::Reader;
use crate::{CommitHash, Repository};

impl Repository {
    /// Takes out of `files` those that are binary in `commit`, so that their histories need not be
    /// built. One that `store` has already, or that cannot be read, stays unexamined.
    #[doc(hidden)]
    pub fn drop_binary(&self, files: &mut Vec<Vec<u8>>, commit: CommitHash, store: Option<&Store>) {
        let stored = store.and_then(|store| store.entries(weave_store::Kind::Derived).ok());
        let (stored, mut reader) = (stored.unwrap_or_default(), Reader::new(&self.objects));
        let mut is_binary = |path: &[u8]| {
            let entry = Self::entry(&mut reader, commit, path).ok()??;
            Some(weave_engine::is_binary(&reader.read(&entry.id, Kind::Blob).ok()?))
        };
        files.retain(|path| {
            stored.binary_search_by(|entry| entry.path().cmp(path)).is_ok()
                || is_binary(path) != Some(true)
        });
    }
}
