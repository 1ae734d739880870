//! Branch 0: one zlib stream.

use std::cell::Cell;
use std::io;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use sirocco::Format;
use sirocco::inflate::{Decoder, Error};

use super::Refusal;

/// Room for this many times the payload is enough for most blocks to inflate in one step.
const LIKELY_RATIO: usize = 16;

/// Inflates exactly one zlib stream, of at most so many bytes.
pub(crate) type Inflater = fn(&[u8], usize) -> Result<Vec<u8>, Refusal>;

thread_local! {
    /// The last deflater, and its level. Its state is a large aligned block, which glibc cannot use
    /// again for the next one: a process that made one for each small file would keep them all.
    static DEFLATER: Cell<Option<(u32, Compress)>> = const { Cell::new(None) };
}

pub(super) fn encode(raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
    let mut deflater = match DEFLATER.take() {
        Some((its_level, deflater)) if its_level == level => deflater,
        _ => Compress::new(Compression::new(level), true),
    };
    let (mut payload, mut status) = (Vec::new(), Status::Ok);
    while status != Status::StreamEnd {
        let rest = &raw[deflater.total_in() as usize..];
        payload.reserve(rest.len() / 2 + 64);
        status = deflater.compress_vec(rest, &mut payload, FlushCompress::Finish)?;
    }
    deflater.reset();
    DEFLATER.set(Some((level, deflater)));
    Ok(payload)
}

/// Inflates with `sirocco`, which takes 0.6 of the time that `flate2` does on a store's segments.
pub(crate) fn fast(payload: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
    let (mut inflater, mut rest) = (Decoder::new(Format::Zlib), payload);
    // One byte past the limit lets the stream either reach its Adler-32 or prove too long.
    let mut raw = vec![0; payload.len().saturating_mul(LIKELY_RATIO).min(limit) + 1];
    loop {
        match inflater.decompress(rest, &mut raw, true) {
            Ok(progress) if progress.done && progress.consumed < rest.len() => {
                return Err(Refusal::corrupt("trailing bytes after the stream"));
            }
            Ok(progress) if progress.done => break,
            Ok(progress) => rest = &rest[progress.consumed..],
            Err(Error::BufferFull) => {}
            Err(Error::Truncated) => return Err(Refusal::corrupt("the stream is truncated")),
            Err(error) => return Err(Refusal::corrupt(error)),
        }
        if raw.len() > limit {
            return Err(Refusal::OverLimit);
        }
        let room = raw.len().min(limit + 1 - raw.len());
        raw.reserve_exact(room);
        raw.resize(raw.len() + room, 0);
    }
    raw.truncate(inflater.total_out() as usize);
    if raw.len() > limit { Err(Refusal::OverLimit) } else { Ok(raw) }
}

/// Inflates with `flate2`, which has been in use far longer, and has the last word on damage.
pub(crate) fn proven(payload: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
    let mut inflater = Decompress::new(true);
    let mut raw = Vec::with_capacity(payload.len().saturating_mul(LIKELY_RATIO).min(limit) + 1);
    loop {
        let rest = &payload[inflater.total_in() as usize..];
        let status = inflater.decompress_vec(rest, &mut raw, FlushDecompress::None);
        match status.map_err(Refusal::corrupt)? {
            _ if raw.len() > limit => return Err(Refusal::OverLimit),
            Status::StreamEnd if inflater.total_in() == payload.len() as u64 => return Ok(raw),
            Status::StreamEnd => return Err(Refusal::corrupt("trailing bytes after the stream")),
            _ if raw.len() < raw.capacity() => {
                return Err(Refusal::corrupt("the stream is truncated"));
            }
            _ => raw.reserve_exact(raw.len().min(limit + 1 - raw.len())),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;

    use super::{encode, fast, proven};

    /// Noise, runs and repeats at every distance, so that each kind of block and match occurs.
    fn content() -> impl Strategy<Value = Vec<u8>> {
        let piece = (prop::collection::vec(any::<u8>(), 0..300), any::<Index>(), 0..9000usize);
        prop::collection::vec(piece, 0..24).prop_map(|pieces| {
            let mut raw = vec![0];
            for (noise, from, len) in pieces {
                raw.extend(noise);
                let from = from.index(raw.len());
                (from..from + len).for_each(|at| raw.push(raw[at]));
            }
            raw.split_off(1)
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            cases: 300,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_inflaters_agree_on_sound_and_damaged_streams(
            raw in content(),
            level in 0..=9u32,
            at in any::<Index>(),
            bit in 0..8u8,
        ) {
            let sound = encode(&raw, level).unwrap();
            for inflate in [fast, proven] {
                prop_assert!(inflate(&sound, raw.len()).ok().as_ref() == Some(&raw));
                prop_assert!(raw.is_empty() || inflate(&sound, raw.len() - 1).is_err());
            }
            let (at, mut flipped) = (at.index(sound.len()), sound.clone());
            flipped[at] ^= 1 << bit;
            for damaged in [&flipped, &sound[..at], &[&sound[..], &[0]].concat()] {
                prop_assert!(fast(damaged, raw.len()).ok() == proven(damaged, raw.len()).ok());
            }
        }
    }
}
