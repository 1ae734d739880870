//! The totals of a container.

use crate::header::Header;

/// The totals of a container that was written, decoded or indexed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Summary {
    pub(crate) header: Header,
    pub(crate) raw_len: u64,
    pub(crate) container_len: u64,
}

impl Summary {
    /// The most content that one block may hold, in bytes.
    pub fn block_size(&self) -> usize {
        self.header.block_size as usize
    }

    /// The number of blocks.
    pub fn block_count(&self) -> u32 {
        self.header.block_count
    }

    /// The SHA-256 of the content, if the header has one.
    pub fn sha256(&self) -> Option<[u8; 32]> {
        self.header.sha256
    }

    /// The length of the content, in bytes.
    pub fn raw_len(&self) -> u64 {
        self.raw_len
    }

    /// The length of the container, in bytes.
    pub fn container_len(&self) -> u64 {
        self.container_len
    }
}
