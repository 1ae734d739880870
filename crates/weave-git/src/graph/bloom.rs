//! The changed-path Bloom filters of a commit-graph, as described in gitformat-commit-graph(5).

use std::ops::Range;

use memmap2::Mmap;

use crate::objects::mapped::word;

const SEEDS: [u32; 2] = [0x293a_e76f, 0x7e64_6e2c];
const FILE_HEADER_LEN: usize = 8;
const TABLE_ROW_LEN: usize = 12;
const DATA_HEADER_LEN: usize = 12;
/// Git uses 7. Many more would mean a damaged header, and a slow test.
const MAX_PROBES: u32 = 64;

/// The hashes of a path and of each directory above it. A commit that changes the path has them
/// all in its filter.
pub(crate) struct Key {
    hashes: Vec<[u32; 2]>,
    is_ascii: bool,
}

impl Key {
    pub(crate) fn new(path: &[u8]) -> Self {
        let ends = std::iter::once(path.len()).chain(memchr::memrchr_iter(b'/', path));
        let hashes = ends.map(|end| SEEDS.map(|seed| murmur3(seed, &path[..end]))).collect();
        Self { hashes, is_ascii: path.is_ascii() }
    }
}

/// The filters of one commit-graph file.
pub(crate) struct Filters {
    file: Mmap,
    /// The chunk that tells where each commit's filter ends.
    ends: Range<usize>,
    data: Range<usize>,
    version: u32,
    probes: u32,
}

impl Filters {
    /// Finds the two chunks that `gix` skips.
    pub(crate) fn new(file: Mmap) -> Option<Self> {
        let rows = file.get(FILE_HEADER_LEN..)?.as_chunks::<TABLE_ROW_LEN>().0;
        let rows = rows.get(..=usize::from(file[6]))?;
        let chunk = |name: &[u8]| {
            let pair = rows.windows(2).find(|pair| pair[0].starts_with(name))?;
            let offset = |row: &[u8]| usize::try_from(u64::from_be_bytes(*row.last_chunk()?)).ok();
            Some(offset(&pair[0])?..offset(&pair[1])?)
        };
        let (ends, data) = (chunk(b"BIDX")?, chunk(b"BDAT")?);
        let header = file.get(data.clone())?;
        let (version, probes) = (word(header, 0)?, word(header, 1)?);
        let data = data.start + DATA_HEADER_LEN..data.end;
        let is_known = matches!(version, 1 | 2) && probes <= MAX_PROBES;
        is_known.then_some(Self { file, ends, data, version, probes })
    }

    /// Whether the filter of the file's `commit`-th commit proves that the path did not change.
    pub(crate) fn excludes(&self, commit: u32, key: &Key) -> bool {
        // Version 1 hashed bytes above 127 in a way that depends on the machine that wrote it.
        if self.version == 1 && !key.is_ascii {
            return false;
        }
        let Some(filter) = self.filter(commit as usize) else { return false };
        key.hashes.iter().any(|&[first, step]| {
            (0..self.probes).any(|probe| {
                let bit = u64::from(first.wrapping_add(probe.wrapping_mul(step)))
                    % (8 * filter.len() as u64);
                filter[(bit / 8) as usize] >> (bit % 8) & 1 == 0
            })
        })
    }

    /// An empty filter is one that git has not computed.
    fn filter(&self, commit: usize) -> Option<&[u8]> {
        let (ends, data) = (self.file.get(self.ends.clone())?, self.file.get(self.data.clone())?);
        let start = commit.checked_sub(1).map_or(Some(0), |before| word(ends, before))?;
        data.get(start as usize..word(ends, commit)? as usize).filter(|filter| !filter.is_empty())
    }
}

/// MurmurHash3, in its 32-bit form.
fn murmur3(seed: u32, bytes: &[u8]) -> u32 {
    let scramble = |k: u32| k.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
    let (blocks, tail) = bytes.as_chunks();
    let mut hash = blocks.iter().fold(seed, |hash, block| {
        let mixed = (hash ^ scramble(u32::from_le_bytes(*block))).rotate_left(13);
        mixed.wrapping_mul(5).wrapping_add(0xe654_6b64)
    });
    hash ^= scramble(tail.iter().rfold(0, |k, &byte| k << 8 | u32::from(byte)));
    hash ^= bytes.len() as u32;
    hash = (hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b);
    hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
    hash ^ hash >> 16
}
