//! A pack index of version 2, as described in gitformat-pack(5).
//!
//! Not `gix`'s reader, with which a warm blame in git/git takes a sixth longer.

use std::cmp::Ordering;
use std::fs::File;
use std::path::Path;

use gix::oid;
use memmap2::Mmap;

use crate::objects::mapped::{map, word};

const MAGIC: &[u8] = b"\xfftOc\0\0\0\x02";
const IDS_START: usize = MAGIC.len() + 4 * 256;
/// Marks an offset that is really a position in the table of 64-bit offsets.
const LARGE: u32 = 1 << 31;

pub(crate) struct PackIndex {
    bytes: Mmap,
    len: usize,
    id_len: usize,
}

impl PackIndex {
    /// Opens an index, reading only its first page.
    pub(super) fn open(path: &Path, hash: gix::hash::Kind) -> Option<Self> {
        let bytes = map(&File::open(path).ok()?)?;
        let len = word(bytes.strip_prefix(MAGIC)?, 255)? as usize;
        let id_len = hash.len_in_bytes();
        // Each object has an id, a checksum and an offset.
        let is_whole = bytes.len().checked_sub(IDS_START)? / (id_len + 8) >= len;
        is_whole.then_some(Self { bytes, len, id_len })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Where in the pack the object starts.
    pub(super) fn offset(&self, id: &oid) -> Option<u64> {
        let position = self.position(id);
        if self.id(position)? != id.as_bytes() {
            return None;
        }
        let offsets = &self.bytes[IDS_START + self.len * (self.id_len + 4)..];
        let offset = word(offsets, position)?;
        if offset < LARGE {
            return Some(offset.into());
        }
        let large = offsets[4 * self.len..].as_chunks().0;
        large.get((offset - LARGE) as usize).copied().map(u64::from_be_bytes)
    }

    /// The ids around the place of `id`. No other shares a longer prefix with it.
    pub(crate) fn neighbours(&self, id: &oid) -> impl Iterator<Item = &[u8]> {
        let position = self.position(id);
        (position.saturating_sub(1)..=position + 1).filter_map(|position| self.id(position))
    }

    fn id(&self, position: usize) -> Option<&[u8]> {
        (position < self.len)
            .then(|| &self.bytes[IDS_START + position * self.id_len..][..self.id_len])
    }

    /// How many ids are less than `id`.
    ///
    /// Ids are uniform, so their value tells where to look. Searching outwards from there stays
    /// within a page or two, where bisecting from the start would fault in several.
    fn position(&self, id: &oid) -> usize {
        let id = id.as_bytes();
        let fan_out = |byte: usize| {
            word(&self.bytes[MAGIC.len()..], byte).map_or(0, |count| self.len.min(count as usize))
        };
        let end = fan_out(id[0].into());
        let start = usize::from(id[0]).checked_sub(1).map_or(0, fan_out).min(end);
        let rest = |id: &[u8]| i64::from(word(id, 0).unwrap_or(0) & 0xff_ffff);
        let ids_in = |distance: i64| ((end - start) as i64 * distance) >> 24;
        let rough = start + ids_in(rest(id)) as usize;
        // How far that id is from the one wanted gives a second guess, which is seldom off by three.
        let error = self.id(rough).map_or(0, |other| ids_in(rest(id) - rest(other)));
        let guess = rough.saturating_add_signed(error as isize).clamp(start, end);
        let is_less = |position| {
            self.id(position).is_some_and(|other| match word(other, 0).cmp(&word(id, 0)) {
                Ordering::Equal => other < id,
                order => order.is_lt(),
            })
        };

        let (mut low, mut high, mut stride) = (guess, guess, 1);
        while low > start && !is_less(low - 1) {
            (low, high, stride) = (low.saturating_sub(stride).max(start), low, 2 * stride);
        }
        while high < end && is_less(high) {
            (low, high, stride) = (high, end.min(high + stride), 2 * stride);
        }
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_less(middle) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }
}
