//! Memory follows the block size, not the input and not what a container claims.

mod support;

use std::io::{self, Read};

use peak_alloc::PeakAlloc;
use rwv1::{Codec, Encoder, ErrorKind};
use support::*;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const BUDGET: usize = 4 << 20;
const BOMB_LEN: usize = 3 * BUDGET;

#[track_caller]
fn within_budget<T>(work: impl FnOnce() -> T) -> T {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let value = work();
    let used = ALLOCATOR.peak_usage().saturating_sub(before);
    assert!(used < BUDGET, "{used} bytes");
    value
}

/// One test, because the allocator counts for the whole process.
#[test]
fn memory_is_bounded() {
    bombs_stop_at_the_declared_length();
    claims_allocate_nothing();
    let two_threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    two_threads.install(streams_hold_a_few_blocks);
}

fn bombs_stop_at_the_declared_length() {
    let zeros = vec![0; BOMB_LEN];
    let mut bombs: Vec<_> =
        Codec::ALL.iter().map(|&codec| (codec.branch(), payload(codec, &zeros))).collect();
    bombs.push((1, mo(&[(1, &zeros[..65_535])], &[1; 2000])));
    bombs.push((3, legacy_lzma(&zeros, u32::MAX)));
    for (branch, payload) in bombs {
        let error = within_budget(|| refusal(&single(branch, 1000, &payload)));
        assert!(matches!(error.kind(), ErrorKind::TooLong { .. }), "{error}");
    }
}

fn claims_allocate_nothing() {
    within_budget(|| refusal(&header(0, 64 << 20, u32::MAX)));
    for &codec in Codec::ALL {
        let mut container = single(codec.branch(), 64 << 20, &payload(codec, b"tiny"));
        within_budget(|| refusal(&container));
        container[19..23].copy_from_slice(&(200u32 << 20).to_be_bytes());
        within_budget(|| refusal(&container));
    }
    // These properties ask for 8 + 4 bits of context, which is a table of 6 MiB.
    let mut wide_contexts = legacy_lzma(b"", 0);
    wide_contexts[0] = 4 * 9 + 8;
    let error = within_budget(|| refusal(&single(3, 0, &wide_contexts)));
    assert!(error.to_string().contains("literal context"), "{error}");
    for payload in [xz_with_a_huge_dictionary(b"tiny"), legacy_lzma(b"tiny", u32::MAX)] {
        assert_eq!(within_budget(|| rwv1::decode(&single(3, 4, &payload))).unwrap(), b"tiny");
    }
}

fn xz_with_a_huge_dictionary(raw: &[u8]) -> Vec<u8> {
    // The block header follows the 12 bytes of the stream header, and ends in its own CRC-32.
    let mut stream = payload(Codec::Lzma, raw);
    assert_eq!(stream[12..16], [2, 0, 0x21, 1], "one LZMA2 filter with one byte of properties");
    stream[16] = 38; // 2 GiB
    let mut crc = flate2::Crc::new();
    crc.update(&stream[12..20]);
    stream[20..24].copy_from_slice(&crc.sum().to_le_bytes());
    stream
}

fn streams_hold_a_few_blocks() {
    let len = 10 * BUDGET as u64;
    let encoder = Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, 2).block_size(64 << 10);
    let mut container = io::Cursor::new(Vec::new());
    within_budget(|| encoder.encode_stream(io::repeat(7).take(len), &mut container)).unwrap();
    let summary = within_budget(|| rwv1::decode_stream(&container.get_ref()[..], io::sink()));
    assert_eq!(summary.unwrap().raw_len(), len);
}
