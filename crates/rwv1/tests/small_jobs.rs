//! Small jobs start no threads. This is a binary of its own, as a process has one global pool.

mod support;

use std::io::{self, Cursor};

use rwv1::{Codec, Encoder, Index};
use support::*;

#[test]
fn small_jobs_leave_the_global_pool_unstarted() {
    let raw = prose(16 << 10);
    for &codec in Codec::ALL {
        let encoder = Encoder::new().codecs([codec]).block_size(raw.len());
        encoder.encode(&raw).unwrap();
        encoder.encode_stream(raw.as_slice(), Cursor::new(Vec::new())).unwrap();
    }
    let container =
        [header(0, 16 << 10, 128), record(0, 16 << 10, &zlib(&raw)).repeat(128)].concat();
    rwv1::decode(&container).unwrap();
    rwv1::decode_stream(container.as_slice(), io::sink()).unwrap();
    let index = Index::parse(&container).unwrap();
    index.decode_range(&container, 100..100_000).unwrap();
    index.read_range(Cursor::new(&container), 100..100_000, io::sink()).unwrap();

    let started_now = rayon::ThreadPoolBuilder::new().build_global();
    assert!(started_now.is_ok(), "the pool was already running");
}
