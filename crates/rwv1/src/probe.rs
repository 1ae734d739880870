//! Ruling hopeless codecs out of a block's race, by a trial on a sample.
//!
//! The verdict depends on the block's bytes and the entrants alone, so it is deterministic.

use std::collections::HashSet;

use crate::Codec;
use crate::block::Encoded;
use crate::error::Result;
use crate::race::{self, Entrant};
use crate::sample::sample;

const SAMPLE_LEN: usize = 64 << 10;
const PIECE_LEN: usize = 8 << 10;
/// On a shorter block, the trial costs about as much as it saves.
const MIN_BLOCK_LEN: usize = 8 * SAMPLE_LEN;
/// How far a codec may trail on the sample and still race.
const MARGIN_PERCENT: usize = 5;

/// Returns those of `entrants` that may win `block`, which is never none of them.
pub(crate) fn contenders(entrants: &[Entrant], block: &[u8]) -> Result<Vec<Entrant>> {
    if entrants.len() < 2 || block.len() < MIN_BLOCK_LEN {
        return Ok(entrants.to_vec());
    }
    let trial = race::results(entrants, &sample(block, SAMPLE_LEN, PIECE_LEN))?;
    if let Some(&zlib) = entrants.iter().find(|entrant| entrant.codec == Codec::Zlib)
        && !trial.iter().any(shrank)
        && is_noise(block)?
    {
        // Nothing will compress this, and zlib stores it soonest.
        return Ok(vec![zlib]);
    }
    let hopeful = entrants.iter().zip(&trial).filter(|(_, result)| !is_hopeless(result, &trial));
    Ok(hopeful.map(|(&entrant, _)| entrant).collect())
}

/// A sample hides distant repeats, so it flatters the codecs that cannot use them. A loss is
/// therefore final only against a codec that looks further back, which a higher branch does.
fn is_hopeless(result: &Encoded, trial: &[Encoded]) -> bool {
    let mut rivals = trial.iter().filter(|rival| rival.codec > result.codec);
    rivals.any(|rival| result.payload.len() * 100 > rival.payload.len() * (100 + MARGIN_PERCENT))
}

fn shrank(result: &Encoded) -> bool {
    result.payload.len() < result.raw_len
}

/// Whether all of `block`, and not only its sample, lacks both near and distant redundancy.
fn is_noise(block: &[u8]) -> Result<bool> {
    // Level 2 is the fastest that fits its Huffman codes to the data.
    let quick = Entrant { codec: Codec::Zlib, level: 2 };
    Ok(!has_repeats(block) && !shrank(&quick.encode(block)?))
}

/// Looks for a repeat at any distance. One eight-byte word in 256 is remembered, chosen by its
/// value, so that both copies of a passage offer the same words.
fn has_repeats(block: &[u8]) -> bool {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let words = block.array_windows().map(|&bytes| u64::from_le_bytes(bytes));
    let mut seen = HashSet::new();
    words.filter(|word| word.wrapping_mul(GOLDEN_RATIO) >> 56 == 0).any(|word| !seen.insert(word))
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;

    fn noise(len: usize) -> Vec<u8> {
        (0u32..).flat_map(|n| Sha256::digest(n.to_le_bytes())).take(len).collect()
    }

    fn survivors(codecs: &[Codec], block: &[u8]) -> Vec<Codec> {
        let entrant = |&codec: &Codec| Entrant { codec, level: codec.default_level() };
        let entrants: Vec<_> = codecs.iter().map(entrant).collect();
        contenders(&entrants, block).unwrap().iter().map(|entrant| entrant.codec).collect()
    }

    #[test]
    fn noise_is_left_to_zlib_if_zlib_races() {
        let block = noise(MIN_BLOCK_LEN);
        assert_eq!(survivors(Codec::ALL, &block), [Codec::Zlib]);
        assert_eq!(survivors(&[Codec::Bz2, Codec::Lzma], &block), [Codec::Bz2, Codec::Lzma]);
    }

    #[test]
    fn a_distant_repeat_outside_the_sample_keeps_lzma_in_the_race() {
        let mut block = noise(MIN_BLOCK_LEN);
        block.copy_within(..PIECE_LEN, MIN_BLOCK_LEN - PIECE_LEN);
        assert!(survivors(Codec::ALL, &block).contains(&Codec::Lzma));
    }

    #[test]
    fn skewed_bytes_outside_the_sample_keep_lzma_in_the_race() {
        let mut block = noise(MIN_BLOCK_LEN);
        block[..3 * PIECE_LEN].iter_mut().for_each(|byte| *byte &= 0x3f);
        assert!(survivors(Codec::ALL, &block).contains(&Codec::Lzma));
    }

    #[test]
    fn codecs_far_behind_are_dropped_from_large_blocks_only() {
        let counters: Vec<u8> = (0u32..).flat_map(u32::to_le_bytes).take(MIN_BLOCK_LEN).collect();
        assert_eq!(survivors(Codec::ALL, &counters), [Codec::Lzma]);
        assert_eq!(survivors(Codec::ALL, &counters[1..]), Codec::ALL);
    }
}
