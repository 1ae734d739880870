//! Random access through an index.

mod support;

use std::io::Cursor;
use std::ops::Range;

use rwv1::{Codec, Encoder, Error, ErrorKind, Index};
use support::*;

fn container(raw: &[u8], level: u32) -> (Vec<u8>, Index) {
    let encoder = Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, level).block_size(1024);
    let container = encoder.encode(raw).unwrap();
    let index = Index::parse(&container).unwrap();
    (container, index)
}

/// Decodes `range` from a slice and from a reader, which must agree.
fn decode_range(index: &Index, container: &[u8], range: Range<u64>) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    let read = index.read_range(Cursor::new(container), range.clone(), &mut output);
    let decoded = index.decode_range(container, range);
    assert_eq!(format!("{:?}", read.map(|()| output)), format!("{decoded:?}"));
    decoded
}

#[test]
fn ranges_around_every_block_boundary_are_exact() {
    let raw = prose(3000);
    let (container, index) = container(&raw, 6);
    let ends = [0, 1, 1023, 1024, 1025, 2047, 2048, 2049, 2999, 3000];
    for (at, &start) in ends.iter().enumerate() {
        for &end in &ends[at..] {
            let decoded = decode_range(&index, &container, start as u64..end as u64).unwrap();
            assert_eq!(decoded, raw[start..end]);
        }
    }
}

#[test]
fn a_range_touches_only_its_blocks() {
    let raw = prose(5000);
    let (mut container, index) = container(&raw, 6);
    container.truncate(index.blocks()[3].offset() as usize);
    container[..index.blocks()[1].offset() as usize].fill(0xff);
    assert_eq!(decode_range(&index, &container, 1024..3072).unwrap(), raw[1024..3072]);
    assert_eq!(decode_range(&index, &container, 1023..3072).unwrap_err().block(), Some(0));
    assert_eq!(decode_range(&index, &container, 1024..3073).unwrap_err().block(), Some(3));
}

#[test]
fn adler32_catches_damage_in_the_part_of_a_block_after_the_range() {
    // At level 0 the content is stored as it is, so only the checksum can notice.
    let (mut container, index) = container(&prose(3000), 0);
    container[index.blocks()[1].payload_range().start as usize + 900] ^= 1;
    let error = decode_range(&index, &container, 1030..1040).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Corrupt { codec: Codec::Zlib, .. }));
    assert_eq!(error.block(), Some(1));
}

#[test]
fn a_range_outside_the_content_is_refused() {
    let (container, index) = container(&prose(3000), 6);
    for (start, end) in [(0, 3001), (3001, 3001), (20, 10), (0, u64::MAX)] {
        let error = decode_range(&index, &container, start..end).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Range(_, 3000)));
    }
}
