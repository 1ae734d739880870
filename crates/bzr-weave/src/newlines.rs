//! Finding every newline in a buffer.

/// The positions of the newlines in some bytes, in order.
///
/// Lines are short, and half the lines of a weave are instructions of a few bytes. A call to
/// `memchr` for each costs more than to mark the newlines of 64 bytes at a time.
pub(crate) struct Newlines<'a> {
    bytes: &'a [u8],
    /// Where the current block ends.
    scanned: usize,
    /// One bit for each newline of the current block that is still to be returned.
    pending: u64,
}

const BLOCK: usize = 64;

impl<'a> Newlines<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, scanned: 0, pending: 0 }
    }
}

impl Iterator for Newlines<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.pending == 0 {
            let rest = self.bytes.get(self.scanned..)?;
            self.pending = rest.first_chunk().map_or_else(|| mark_short(rest), mark);
            self.scanned += BLOCK;
        }
        let offset = self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        Some(self.scanned - BLOCK + offset)
    }
}

#[inline]
fn mark(block: &[u8; BLOCK]) -> u64 {
    // The comparison compiles to vector code. The product moves bit 0 of byte n to bit 56 + n,
    // and none of its other terms share a bit, so nothing carries.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags = block.map(|byte| u8::from(byte == b'\n'));
    let words = flags.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    words.rfold(0, |bits, word| bits << 8 | word.wrapping_mul(GATHER) >> 56)
}

#[cold]
fn mark_short(rest: &[u8]) -> u64 {
    let mut block = [0; BLOCK];
    block[..rest.len()].copy_from_slice(rest);
    mark(&block)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_a_plain_search_finds_at_every_length() {
        // Every pattern of newlines within a word, among bytes that are one bit from a newline.
        let byte = |pattern: u32, bit: u32| b'\n' ^ ((pattern >> bit & 1) << bit) as u8;
        let bytes = Vec::from_iter((0..256 * 8).map(|at| byte(at / 8, at % 8)));
        for start in 0..bytes.len() {
            let bytes = &bytes[start..];
            let expected = (0..bytes.len()).filter(|&at| bytes[at] == b'\n');
            assert!(Newlines::new(bytes).eq(expected), "from {start}");
        }
    }
}
