//! Files of git's that are mapped into memory, and the numbers in them.

use std::fs::File;

use memmap2::Mmap;

/// Maps a pack index, a commit-graph or a reftable.
///
/// A lookup touches a few pages of a file that has tens of megabytes in a large repository.
/// Reading it whole, or opening it through `gix`, which scans it, takes longer than a warm query.
#[allow(unsafe_code)]
pub(crate) fn map(file: &File) -> Option<Mmap> {
    // SAFETY: the map is sound while nobody changes the file. Git writes these files once, under a
    // temporary name, and afterwards only unlinks them, which leaves a map intact. Git and `gix`
    // map them on the same ground.
    unsafe { Mmap::map(file) }.ok()
}

/// The `index`-th big-endian `u32` of `bytes`.
#[inline]
pub(crate) fn word(bytes: &[u8], index: usize) -> Option<u32> {
    bytes.as_chunks().0.get(index).copied().map(u32::from_be_bytes)
}
