//! `weave rwv1`, and `weave inspect` on a container.

use std::fs::{self, File};

use crate::fixture::{Fixture, Outcome, WEAVE};

fn text() -> Vec<u8> {
    (0..500).flat_map(|n| format!("line {n} of the text\n").into_bytes()).collect()
}

/// A directory that holds the file `text`.
fn with_text() -> Fixture {
    let dir = Fixture::without_git();
    dir.write("text", text());
    dir
}

#[test]
fn by_default_all_codecs_race_and_the_hash_is_written() {
    let dir = with_text();
    dir.weave("rwv1 compress text packed");
    assert_eq!(dir.read("packed"), rwv1::Encoder::new().encode(&text()).unwrap());
    assert_eq!(dir.weave("rwv1 verify packed"), "packed: ok, 10390 bytes, SHA-256 matches\n");
    dir.weave("rwv1 decompress packed restored");
    assert_eq!(dir.read("restored"), text());
}

#[test]
fn every_command_works_through_pipes() {
    let dir = with_text();
    dir.weave("rwv1 compress text packed --block-size 4K");
    let pipe = |line, input: &[u8]| dir.run(WEAVE, line, input).success();
    let packed = pipe("rwv1 compress - - --block-size 4096", &text());
    assert_eq!(packed, dir.read("packed"));
    assert_eq!(pipe("rwv1 decompress - -", &packed), text());
    assert_eq!(pipe("rwv1 decompress - - --range 4000..5000", &packed), text()[4000..5000]);
    assert_eq!(pipe("rwv1 info -", &packed), dir.weave("rwv1 info packed"));
    assert!(pipe("rwv1 verify -", &packed).starts_with(b"standard input: ok"));
}

#[test]
fn a_range_may_be_open_at_either_end() {
    let dir = with_text();
    dir.weave("rwv1 compress text packed --block-size 1K --codecs zlib");
    assert_eq!(dir.weave("rwv1 decompress packed - --range ..6"), "line 0");
    assert_eq!(dir.weave("rwv1 decompress packed - --range 10K.."), &text()[10_240..]);
    dir.attempt("rwv1 decompress packed - --range ..1M").says(128, "not within the 10390 bytes");
}

#[test]
fn info_and_inspect_show_the_winners() {
    let dir = with_text();
    dir.weave("rwv1 compress text packed --block-size 8K --codecs bz2 --no-sha256");
    let size = dir.read("packed").len();
    let summary = format!(
        "format: RWV1 container\nsize: {size} bytes\ncontent: 10390 bytes\nsha256: none\n\
         block size: 8192 bytes\nblocks: 2\nbz2 blocks: 2\n"
    );
    assert_eq!(dir.weave("inspect packed"), summary);
    let info = dir.weave("rwv1 info packed").to_string();
    let rows: Vec<_> = info.strip_prefix(&summary).unwrap().lines().skip(2).collect();
    assert_eq!(rows.len(), 2);
    assert!(rows[0].split_whitespace().take(4).eq(["0", "14", "bz2", "8192"]));

    let last = dir.json("rwv1 info packed --json").pop().unwrap();
    let field = |name: &str| last[name].as_u64().unwrap();
    assert_eq!(last["codec"], "bz2");
    assert_eq!([field("block"), field("raw_offset"), field("raw_len")], [1, 8192, 2198]);
    assert_eq!(field("offset") + 9 + field("payload_len"), size as u64);
}

#[test]
fn a_failure_names_its_cause_and_leaves_no_output() {
    let dir = with_text();
    dir.weave("rwv1 compress text packed");
    let mut packed = dir.read("packed");
    dir.write("cut", &packed[..100]);
    packed[14] ^= 1;
    dir.write("packed", &packed);

    dir.attempt("rwv1 decompress packed new").says(128, "packed: at offset 14: SHA-256 mismatch");
    dir.attempt("rwv1 decompress cut text").says(128, "cut: block 0 at offset 46: truncated");
    dir.attempt("rwv1 verify packed").says(1, "SHA-256 mismatch");
    dir.attempt("rwv1 verify missing").says(128, "missing");
    dir.attempt("rwv1 info text").says(128, "text: at offset 0: wrong magic");
    dir.attempt("inspect cut").says(128, "truncated");
    dir.attempt("rwv1 compress missing new").says(128, "cannot compress missing");
    dir.attempt("rwv1 compress text new --block-size 65M").says(128, "expected 1 KiB to 64 MiB");
    dir.attempt("rwv1 compress text new --block-size lots").says(129, "expected a number of bytes");
    dir.attempt("rwv1 compress text new --codecs zlib,zstd").says(129, "unknown codec \"zstd\"");
    assert_eq!(dir.entries(), 3);
    assert_eq!(dir.read("text"), text());
}

#[test]
fn the_input_is_never_overwritten() {
    let dir = with_text();
    let path = dir.path("text");
    fs::hard_link(&path, dir.path("link")).unwrap();
    for line in ["compress text text", "compress text link", "decompress text ./text"] {
        dir.attempt(&format!("rwv1 {line}")).says(128, "the same file");
    }
    let reading = File::open(&path).unwrap();
    Outcome::of(dir.command(WEAVE, "rwv1 compress - text").stdin(reading))
        .says(128, "the same file");
    let appending = File::options().append(true).open(&path).unwrap();
    Outcome::of(dir.command(WEAVE, "rwv1 compress text -").stdout(appending))
        .says(128, "the same file");
    assert_eq!(dir.read("text"), text());
}
