//! RWV1 beside the bare codecs, on the same bytes. Each group's first entry is the peer.

use std::io::{Read, Write};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;
use lzma_rust2::{XzOptions, XzWriter};
use rwv1::{Codec, Encoder, Index};
use weave_benches::Rng;

/// Lines of invented words, a few of them common and most of them rare.
fn text(len: usize) -> Vec<u8> {
    let mut rng = Rng::new(1);
    let mut word = || (0..2 + rng.below(8)).map(|_| b'a' + rng.below(26) as u8).collect();
    let words: Vec<Vec<u8>> = (0..4096).map(|_| word()).collect();
    let mut text = Vec::new();
    while text.len() < len {
        let commonest = words.len() >> rng.below(10);
        text.extend(&words[rng.below(commonest)]);
        text.push(if rng.below(10) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(len);
    text
}

fn deflate(raw: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(raw).unwrap();
    encoder.finish().unwrap()
}

fn inflate(stream: &[u8]) -> Vec<u8> {
    let mut raw = Vec::new();
    ZlibDecoder::new(stream).read_to_end(&mut raw).unwrap();
    raw
}

fn xz(raw: &[u8]) -> Vec<u8> {
    let mut writer = XzWriter::new(Vec::new(), XzOptions::with_preset(6)).unwrap();
    writer.write_all(raw).unwrap();
    writer.finish().unwrap()
}

fn one_block(c: &mut Criterion) {
    let raw = text(256 << 10);
    let mut group = c.benchmark_group("rwv1/encode 256 KiB");
    group.sample_size(10).throughput(Throughput::Bytes(raw.len() as u64));
    group.bench_function("bare zlib", |b| b.iter(|| deflate(&raw)));
    for &codec in Codec::ALL {
        let encoder = Encoder::new().codecs([codec]);
        group.bench_function(codec.to_string(), |b| b.iter(|| encoder.encode(&raw).unwrap()));
    }
}

fn race(c: &mut Criterion) {
    let raw = text(4 << 20);
    let mut group = c.benchmark_group("rwv1/race 4 MiB");
    group.sample_size(10).throughput(Throughput::Bytes(raw.len() as u64));
    group.bench_function("bare xz", |b| b.iter(|| xz(&raw)));
    for (name, probe) in [("with probe", true), ("without probe", false)] {
        group
            .bench_function(name, |b| b.iter(|| Encoder::new().probe(probe).encode(&raw).unwrap()));
    }
}

fn decode(c: &mut Criterion) {
    let raw = text(4 << 20);
    let stream = deflate(&raw);
    let mut group = c.benchmark_group("rwv1/decode 4 MiB");
    group.sample_size(10).throughput(Throughput::Bytes(raw.len() as u64));
    group.bench_function("bare zlib", |b| b.iter(|| inflate(&stream)));
    for &codec in Codec::ALL {
        let container = Encoder::new().codecs([codec]).encode(&raw).unwrap();
        group.bench_function(codec.to_string(), |b| b.iter(|| rwv1::decode(&container).unwrap()));
    }
}

fn range(c: &mut Criterion) {
    const BLOCK: usize = 16 << 10;
    let raw = text(64 * BLOCK);
    let stream = deflate(&raw[..BLOCK]);
    let container = Encoder::new().codecs([Codec::Zlib]).block_size(BLOCK).encode(&raw).unwrap();
    let mut group = c.benchmark_group("rwv1/one 16 KiB block of 64");
    group.bench_function("bare zlib", |b| b.iter(|| inflate(&stream)));
    group.bench_function("index and range", |b| {
        b.iter(|| Index::parse(&container).unwrap().decode_range(&container, 100..200).unwrap());
    });
}

criterion_group!(benches, one_block, race, decode, range);
criterion_main!(benches);
