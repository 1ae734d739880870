//! Short ids, where the environment adds object directories that `gix` knows nothing of.

use std::collections::HashSet;

use gix::ObjectId;
use gix::hash::Prefix;

use super::Objects;

impl Objects {
    /// The objects whose ids start with `hex`, if there are added directories. Two stand for more.
    pub(crate) fn starting_with(&self, hex: &[u8]) -> Vec<ObjectId> {
        let prefix = str::from_utf8(hex).ok().and_then(|hex| Prefix::from_hex(hex).ok());
        let Some(prefix) = prefix.filter(|_| self.loose.len() > 1) else { return Vec::new() };
        let mut lowest = ObjectId::null(self.hash_kind());
        let digits = lowest.as_mut_slice().iter_mut().zip(prefix.as_oid().as_bytes());
        digits.for_each(|(byte, wanted)| *byte = *wanted);
        let near = self.pack_indexes().flat_map(|index| index.neighbours(&lowest));
        let packed = near.filter_map(|id| ObjectId::try_from(id).ok());
        let mut found: HashSet<_> = packed.filter(|id| prefix.cmp_oid(id).is_eq()).collect();
        for loose in &self.loose {
            let mut own = HashSet::new();
            // A directory that cannot be listed has no object to offer.
            loose.lookup_prefix(prefix, Some(&mut own)).ok();
            found.extend(own);
        }
        found.into_iter().collect()
    }
}
