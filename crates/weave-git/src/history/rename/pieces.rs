//! How alike two files are: the bytes of the lines that they share, in any order.

use std::cmp::Ordering;

use gix::bstr::ByteSlice;

use super::IDENTICAL;

/// Longer lines are compared in pieces of this many bytes.
const PIECE_LEN: usize = 64;

/// A text, reduced to what its similarity to another depends on.
pub(super) struct Pieces {
    len: u64,
    /// The hash of each distinct line or piece of a line, ascending, and the bytes that it makes up.
    counts: Box<[(u64, u64)]>,
}

impl Pieces {
    /// In text, the carriage return of a CRLF does not count.
    pub(super) fn of(text: &[u8]) -> Self {
        let is_binary = weave_engine::is_binary(text);
        let (mut counts, mut unix_line) = (Vec::new(), Vec::new());
        for mut line in text.lines_with_terminator() {
            if !is_binary && let Some(content) = line.strip_suffix(b"\r\n") {
                content.clone_into(&mut unix_line);
                unix_line.push(b'\n');
                line = &unix_line;
            }
            for piece in line.chunks(PIECE_LEN) {
                // Short lines that repeat would otherwise take many times the memory of the text.
                if counts.len() == counts.capacity() && counts.len() >= 1 << 16 {
                    add_up(&mut counts);
                    counts.reserve(counts.len());
                }
                counts.push((rapidhash::v3::rapidhash_v3(piece), piece.len() as u64));
            }
        }
        add_up(&mut counts);
        Self { len: text.len() as u64, counts: counts.into() }
    }

    /// The length of the text.
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn counts(&self) -> &[(u64, u64)] {
        &self.counts
    }

    /// How many bytes the two texts share.
    fn shared(&self, other: &Self) -> u64 {
        let (mut ours, mut theirs, mut shared) = (0, 0, 0);
        while let Some((a, b)) = self.counts.get(ours).zip(other.counts.get(theirs)) {
            let order = a.0.cmp(&b.0);
            shared += if order == Ordering::Equal { a.1.min(b.1) } else { 0 };
            ours += usize::from(order.is_le());
            theirs += usize::from(order.is_ge());
        }
        shared
    }
}

/// A text that many others are compared with.
pub(super) struct Wanted {
    pub(super) pieces: Pieces,
    /// Whether any of its pieces has a hash that ends in these bits.
    may_have: Vec<bool>,
}

impl Wanted {
    pub(super) fn new(text: &[u8]) -> Self {
        let pieces = Pieces::of(text);
        let len = (32 * pieces.counts.len()).next_power_of_two().min(1 << 22);
        let mut may_have = vec![false; len];
        pieces.counts.iter().for_each(|&(hash, _)| may_have[hash as usize & (len - 1)] = true);
        Self { pieces, may_have }
    }

    /// The most that a text of `len` bytes can be like it, if they share no more than `shared`.
    pub(super) fn ceiling(&self, shared: u64, len: u64) -> u64 {
        shared.min(len).min(self.pieces.len) * IDENTICAL / self.pieces.len.max(len).max(1)
    }

    /// The similarity of `offered`. If that is less than `needed`, so is the result.
    pub(super) fn rate(&self, offered: &Pieces, needed: u64) -> u64 {
        // Most texts fail this test, which is several times quicker than counting.
        let mask = self.may_have.len() - 1;
        let bytes =
            |&(hash, bytes): &(u64, u64)| bytes * u64::from(self.may_have[hash as usize & mask]);
        match self.ceiling(offered.counts.iter().map(bytes).sum(), offered.len) {
            ceiling if ceiling < needed => ceiling,
            _ => self.ceiling(self.pieces.shared(offered), offered.len),
        }
    }
}

fn add_up(counts: &mut Vec<(u64, u64)>) {
    counts.sort_unstable_by_key(|&(hash, _)| hash);
    counts.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        kept.1 += if is_same { next.1 } else { 0 };
        is_same
    });
}
