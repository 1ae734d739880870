//! Looking at files' texts before a history is built for them.

use gix::objs::Kind;
use weave_store::Store;

use crate::objects::Reader;
use crate::{CommitHash, Repository, stored_name};

impl Repository {
    /// Takes out of `files` those whose path and text in `commit` are `unwanted`, so that their
    /// histories need not be built. One that `store` has already, or that cannot be read, stays
    /// unexamined.
    #[doc(hidden)]
    pub fn drop_by_text(
        &self,
        files: &mut Vec<Vec<u8>>,
        commit: CommitHash,
        store: Option<&Store>,
        mut is_unwanted: impl FnMut(&[u8], &[u8]) -> bool,
    ) {
        let stored = store.and_then(|store| store.entries(weave_store::Kind::Derived).ok());
        let (stored, mut reader) = (stored.unwrap_or_default(), Reader::new(&self.objects));
        let mut judge = |path: &[u8]| {
            let entry = Self::entry(&mut reader, commit, path).ok()??;
            Some(is_unwanted(path, &reader.read(&entry.id, Kind::Blob).ok()?))
        };
        let algorithm = self.algorithm().unwrap_or_default();
        files.retain(|path| {
            let name = stored_name(path, algorithm);
            stored.binary_search_by(|entry| entry.path().cmp(&name)).is_ok()
                || judge(path) != Some(true)
        });
    }
}
