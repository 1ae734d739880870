//! Branch 2: bzip2 streams.

use std::io::{self, Write};

use bzip2::Compression;
use bzip2::bufread::MultiBzDecoder;
use bzip2::write::BzEncoder;

use super::Refusal;
use super::bounded::Bounded;

pub(super) fn encode(raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
    let mut encoder = BzEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(raw)?;
    encoder.finish()
}

pub(super) fn decode(payload: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
    Bounded::collect(limit, |output| io::copy(&mut MultiBzDecoder::new(payload), output))
}
