//! The order in which a log lists versions.

use std::collections::BinaryHeap;

use crate::Version;

/// `head` and its ancestors by commit time, newest first, but never a parent before its child.
pub fn newest_first(head: Version<'_>) -> impl Iterator<Item = Version<'_>> {
    newest_first_of([head])
}

/// Like [`newest_first`], for any number of versions of one history.
pub fn newest_first_of<'h>(
    heads: impl IntoIterator<Item = Version<'h>>,
) -> impl Iterator<Item = Version<'h>> {
    let mut versions: Vec<_> = heads.into_iter().flat_map(Version::ancestry).collect();
    versions.sort_unstable_by_key(|version| version.index());
    versions.dedup();
    let history = versions.first().map(|version| version.history());
    let mut children = vec![0u32; history.map_or(0, |history| history.len())];
    versions.iter().flat_map(|each| each.parents()).for_each(|each| children[each.index()] += 1);
    let key = |version: Version<'_>| {
        (version.commit().committer.seconds, version.generation(), version.id())
    };
    let childless = versions.into_iter().filter(|version| children[version.index()] == 0);
    let mut ready: BinaryHeap<_> = childless.map(key).collect();
    std::iter::from_fn(move || {
        let version = history?.get(ready.pop()?.2)?;
        for parent in version.parents() {
            children[parent.index()] -= 1;
            ready.extend((children[parent.index()] == 0).then(|| key(parent)));
        }
        Some(version)
    })
}
