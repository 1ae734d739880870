//! The header that opens a container.

use std::io::Read;

use crate::error::{ErrorKind, Result};
use crate::input::{read_array, read_up_to};

/// The four bytes that every container starts with.
pub const MAGIC: [u8; 4] = *b"RWV1";

pub(crate) const MIN_BLOCK_SIZE: u32 = 1 << 10;
pub(crate) const MAX_BLOCK_SIZE: u32 = 64 << 20;

const VERSION: u8 = 1;
const FLAG_SHA256: u8 = 1;

const VERSION_OFFSET: u64 = 4;
const FLAGS_OFFSET: u64 = 5;
const BLOCK_SIZE_OFFSET: u64 = 6;
pub(crate) const SHA256_OFFSET: u64 = 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) block_size: u32,
    pub(crate) block_count: u32,
    pub(crate) sha256: Option<[u8; 32]>,
}

impl Header {
    pub(crate) fn read(mut input: impl Read) -> Result<Self> {
        let fixed = read_up_to(&mut input, SHA256_OFFSET as usize)?;
        if !MAGIC.starts_with(&fixed[..fixed.len().min(MAGIC.len())]) {
            return Err(ErrorKind::Magic.at(0));
        }
        let [_, _, _, _, version, flags, s0, s1, s2, s3, c0, c1, c2, c3] = fixed[..] else {
            return Err(ErrorKind::truncated("header", SHA256_OFFSET as usize, fixed.len()).at(0));
        };
        if version != VERSION {
            return Err(ErrorKind::Version(version).at(VERSION_OFFSET));
        }
        if flags & !FLAG_SHA256 != 0 {
            return Err(ErrorKind::ReservedFlags(flags).at(FLAGS_OFFSET));
        }
        // Only the upper limit protects a reader, so blocks smaller than we write are accepted.
        let block_size = u32::from_be_bytes([s0, s1, s2, s3]);
        if block_size > MAX_BLOCK_SIZE {
            return Err(ErrorKind::BlockSize(block_size.into()).at(BLOCK_SIZE_OFFSET));
        }
        let sha256 = (flags & FLAG_SHA256 != 0).then(|| read_array(input, "SHA-256"));
        let sha256 = sha256.transpose().map_err(|kind| kind.at(SHA256_OFFSET))?;
        Ok(Self { block_size, block_count: u32::from_be_bytes([c0, c1, c2, c3]), sha256 })
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let flags = if self.sha256.is_some() { FLAG_SHA256 } else { 0 };
        let mut bytes = MAGIC.to_vec();
        bytes.extend([VERSION, flags]);
        bytes.extend(self.block_size.to_be_bytes());
        bytes.extend(self.block_count.to_be_bytes());
        bytes.extend(self.sha256.iter().flatten());
        bytes
    }

    /// The offset of the first block's record.
    pub(crate) fn len(&self) -> u64 {
        SHA256_OFFSET + self.sha256.map_or(0, |hash| hash.len() as u64)
    }
}
