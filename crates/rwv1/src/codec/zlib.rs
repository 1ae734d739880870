//! Branch 0: one zlib stream.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};

use super::Refusal;

/// Room for this many times the payload is enough for most blocks to inflate in one step.
const LIKELY_RATIO: usize = 16;

pub(super) fn encode(raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(level));
    encoder.write_all(raw)?;
    encoder.finish()
}

/// Inflates straight into spare capacity, so that no buffer is zeroed or copied.
pub(super) fn decode(payload: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
    let mut inflater = Decompress::new(true);
    let mut raw = Vec::new();
    let mut rest = payload;
    loop {
        // One byte past the limit lets the stream either reach its Adler-32 or prove too long.
        let room = raw.len().max(payload.len().saturating_mul(LIKELY_RATIO));
        raw.reserve_exact(room.min(limit - raw.len()) + 1);
        let status = inflater.decompress_vec(rest, &mut raw, FlushDecompress::None);
        rest = &payload[inflater.total_in() as usize..];
        match status.map_err(Refusal::corrupt)? {
            _ if raw.len() > limit => return Err(Refusal::OverLimit),
            Status::StreamEnd if rest.is_empty() => return Ok(raw),
            Status::StreamEnd => return Err(Refusal::corrupt("trailing bytes after the stream")),
            _ if raw.len() < raw.capacity() => {
                return Err(Refusal::corrupt("the stream is truncated"));
            }
            _ => {}
        }
    }
}
