//! Decoding whole containers, with their SHA-256.

use std::io::{Read, Write};

use sha2::{Digest, Sha256};

use crate::block::Records;
use crate::codec::zlib::{self, Inflater};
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
    decode_by(container, zlib::fast)
}

fn decode_by(container: &[u8], first: Inflater) -> Result<Vec<u8>> {
    let index = Index::parse(container)?;
    let summary = index.summary();
    let attempt = |first| {
        let raw = index.decode_blocks(container, index.blocks(), 0..summary.raw_len(), first)?;
        if let Some(expected) = summary.sha256() {
            check_sha256(expected, Sha256::new_with_prefix(&raw))?;
        }
        Ok(raw)
    };
    attempt(first).or_else(|error: Error| match error.kind() {
        ErrorKind::Sha256Mismatch { .. } => attempt(zlib::proven),
        _ => Err(error),
    })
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
pub fn decode_stream(input: impl Read, output: impl Write) -> Result<Summary> {
    decode_stream_by(input, output, zlib::fast)
}

/// Like [`decode_stream`], with only the slower and longer proven of the two inflaters of zlib.
///
/// The other functions turn to that one for a block that fails, and [`decode`] does for a wrong
/// SHA-256 too. A stream cannot go back, so after [`ErrorKind::Sha256Mismatch`] a caller that can
/// should start again with this, before it calls the container damaged.
///
/// # Errors
///
/// As for [`decode_stream`].
pub fn decode_stream_cautiously(input: impl Read, output: impl Write) -> Result<Summary> {
    decode_stream_by(input, output, zlib::proven)
}

fn decode_stream_by(
    mut input: impl Read,
    mut output: impl Write,
    first: Inflater,
) -> Result<Summary> {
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
        |(block, payload)| block.decode(&payload, first),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::Refusal;
    use crate::{Codec, Encoder};

    const FAILS: Inflater = |_, _| Err(Refusal::OverLimit);
    const STOPS_EARLY: Inflater = |_, _| Ok(Vec::new());
    const GARBLES: Inflater = |payload, limit| {
        let mut raw = zlib::fast(payload, limit)?;
        *raw.last_mut().unwrap() ^= 1;
        Ok(raw)
    };

    #[test]
    fn a_faulty_inflater_does_not_pass_for_damage() {
        let text = b"one line after another\n".repeat(500);
        for codec in [Codec::Zlib, Codec::Mo] {
            let container = Encoder::new().codecs([codec]).block_size(4096).encode(&text).unwrap();
            for faulty in [FAILS, STOPS_EARLY, GARBLES] {
                assert!(decode_by(&container, faulty).unwrap() == text);
            }
            let (mut first, mut second) = (Vec::new(), Vec::new());
            decode_stream_by(container.as_slice(), &mut first, FAILS).unwrap();
            decode_stream_cautiously(container.as_slice(), &mut second).unwrap();
            assert!(first == text && second == text);
        }
    }
}
