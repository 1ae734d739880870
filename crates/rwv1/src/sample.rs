//! A small stand-in for a large block.

use std::borrow::Cow;

/// Returns `len` bytes of `block` in evenly spread pieces, or all of a block that is no longer.
///
/// `piece_len` must divide `len`.
pub(crate) fn sample(block: &[u8], len: usize, piece_len: usize) -> Cow<'_, [u8]> {
    if block.len() <= len {
        return Cow::Borrowed(block);
    }
    let pieces = len / piece_len;
    let stride = block.len() / pieces;
    let middles = block.chunks_exact(stride).map(|part| &part[(stride - piece_len) / 2..]);
    middles.take(pieces).flat_map(|middle| &middle[..piece_len]).copied().collect()
}
