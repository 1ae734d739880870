//! Decoding whole containers, with their SHA-256.

use std::io::{Read, Write};

use sha2::{Digest, Sha256};

use crate::block::Records;
use crate::error::{Error, ErrorKind, Result};
use crate::header::{Header, SHA256_OFFSET};
use crate::input::read_up_to;
use crate::pipeline::{self, Schedule};
use crate::{Index, Summary};

/// Decodes a container, and checks its SHA-256 if it has one.
///
/// # Errors
///
/// Fails unless `container` is exactly one intact container.
pub fn decode(container: &[u8]) -> Result<Vec<u8>> {
    let index = Index::parse(container)?;
    let summary = index.summary();
    let raw = index.decode_blocks(container, index.blocks(), 0..summary.raw_len())?;
    if let Some(expected) = summary.sha256() {
        check_sha256(expected, Sha256::new_with_prefix(&raw))?;
    }
    Ok(raw)
}

/// Decodes a container from `input` to `output`, and checks its SHA-256 if it has one.
///
/// With [`io::sink`](std::io::sink) as the output, this verifies a container.
///
/// ```
/// let container = rwv1::Encoder::new().encode(b"hello")?;
/// let summary = rwv1::decode_stream(container.as_slice(), std::io::sink())?;
/// assert_eq!(summary.raw_len(), 5);
/// # Ok::<(), rwv1::Error>(())
/// ```
///
/// # Errors
///
/// Fails unless `input` is exactly one intact container, or if reading or writing fails. The
/// blocks before the fault have been written by then, and the SHA-256 can only be checked after
/// the last, so discard the output on error.
pub fn decode_stream(mut input: impl Read, mut output: impl Write) -> Result<Summary> {
    let header = Header::read(&mut input)?;
    let mut records = Records::after(&header);
    let blocks = (0..header.block_count).map(|_| {
        let block = records.read(&mut input)?;
        Ok((block, block.read_payload(&mut input)?))
    });
    let most = u64::from(header.block_count) * u64::from(header.block_size);
    let mut hasher = header.sha256.map(|_| Sha256::new());
    let mut raw_len = 0;
    pipeline::run(
        Schedule::for_decoding(header.block_size as usize, most),
        blocks,
        |(block, payload)| block.decode(&payload),
        |raw| {
            raw_len += raw.len() as u64;
            if let Some(hasher) = &mut hasher {
                hasher.update(&raw);
            }
            output.write_all(&raw).map_err(Error::write)
        },
    )?;
    if !read_up_to(input, 1)?.is_empty() {
        return Err(ErrorKind::TrailingBytes.at(records.offset()));
    }
    if let Some((expected, hasher)) = header.sha256.zip(hasher) {
        check_sha256(expected, hasher)?;
    }
    output.flush().map_err(Error::write)?;
    Ok(Summary { header, raw_len, container_len: records.offset() })
}

fn check_sha256(expected: [u8; 32], hasher: Sha256) -> Result<()> {
    let actual = hasher.finalize().into();
    if actual != expected {
        return Err(ErrorKind::Sha256Mismatch { expected, actual }.at(SHA256_OFFSET));
    }
    Ok(())
}
