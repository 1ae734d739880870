//! `weave rwv1` and `weave inspect`, run as a user runs them.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A directory that holds the file `text`.
struct Sandbox(TempDir);

fn text() -> Vec<u8> {
    (0..500).flat_map(|n| format!("line {n} of the text\n").into_bytes()).collect()
}

impl Sandbox {
    fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("text", &text());
        sandbox
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weave"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        String::from_utf8(success(self.command(line).output().unwrap())).unwrap()
    }

    #[track_caller]
    fn pipe(&self, line: &str, input: &[u8]) -> Vec<u8> {
        let mut command = self.command(line);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        success(std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input).unwrap());
            child.wait_with_output().unwrap()
        }))
    }

    #[track_caller]
    fn assert_fails(&self, line: &str, cause: &str) {
        assert_failure(&mut self.command(line), cause);
    }
}

#[track_caller]
fn success(output: Output) -> Vec<u8> {
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    output.stdout
}

#[track_caller]
fn assert_failure(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(128 | 129)) && message.contains(cause),
        "{message}"
    );
}

#[test]
fn by_default_all_codecs_race_and_the_hash_is_written() {
    let dir = Sandbox::new();
    dir.run("rwv1 compress text packed");
    assert_eq!(dir.read("packed"), rwv1::Encoder::new().encode(&text()).unwrap());
    assert_eq!(dir.run("rwv1 verify packed"), "packed: ok, 10390 bytes, SHA-256 matches\n");
    dir.run("rwv1 decompress packed restored");
    assert_eq!(dir.read("restored"), text());
}

#[test]
fn every_command_works_through_pipes() {
    let dir = Sandbox::new();
    dir.run("rwv1 compress text packed --block-size 4K");
    let packed = dir.pipe("rwv1 compress - - --block-size 4096", &text());
    assert_eq!(packed, dir.read("packed"));
    assert_eq!(dir.pipe("rwv1 decompress - -", &packed), text());
    assert_eq!(dir.pipe("rwv1 decompress - - --range 4000..5000", &packed), text()[4000..5000]);
    assert_eq!(dir.pipe("rwv1 info -", &packed), dir.run("rwv1 info packed").as_bytes());
    assert!(dir.pipe("rwv1 verify -", &packed).starts_with(b"standard input: ok"));
}

#[test]
fn a_range_may_be_open_at_either_end() {
    let dir = Sandbox::new();
    dir.run("rwv1 compress text packed --block-size 1K --codecs zlib");
    assert_eq!(dir.run("rwv1 decompress packed - --range ..6"), "line 0");
    assert_eq!(dir.run("rwv1 decompress packed - --range 10K..").as_bytes(), &text()[10_240..]);
    dir.assert_fails("rwv1 decompress packed - --range ..1M", "not within the 10390 bytes");
}

#[test]
fn info_and_inspect_show_the_winners() {
    let dir = Sandbox::new();
    dir.run("rwv1 compress text packed --block-size 8K --codecs bz2 --no-sha256");
    let size = dir.read("packed").len();
    let summary = format!(
        "format: RWV1 container\nsize: {size} bytes\ncontent: 10390 bytes\nsha256: none\n\
         block size: 8192 bytes\nblocks: 2\nbz2 blocks: 2\n"
    );
    assert_eq!(dir.run("inspect packed"), summary);
    let info = dir.run("rwv1 info packed");
    let rows: Vec<_> = info.strip_prefix(&summary).unwrap().lines().skip(2).collect();
    assert_eq!(rows.len(), 2);
    assert!(rows[0].split_whitespace().take(4).eq(["0", "14", "bz2", "8192"]));

    let json = dir.run("rwv1 info packed --json");
    let last: Value = serde_json::from_str(json.lines().last().unwrap()).unwrap();
    let field = |name: &str| last[name].as_u64().unwrap();
    assert_eq!(last["codec"], "bz2");
    assert_eq!([field("block"), field("raw_offset"), field("raw_len")], [1, 8192, 2198]);
    assert_eq!(field("offset") + 9 + field("payload_len"), size as u64);
}

#[test]
fn a_failure_names_its_cause_and_leaves_no_output() {
    let dir = Sandbox::new();
    dir.run("rwv1 compress text packed");
    let mut packed = dir.read("packed");
    dir.write("cut", &packed[..100]);
    packed[14] ^= 1;
    dir.write("packed", &packed);

    dir.assert_fails("rwv1 decompress packed new", "packed: at offset 14: SHA-256 mismatch");
    dir.assert_fails("rwv1 decompress cut text", "cut: block 0 at offset 46: truncated");
    dir.assert_fails("rwv1 verify packed", "SHA-256 mismatch");
    dir.assert_fails("rwv1 info text", "text: at offset 0: wrong magic");
    dir.assert_fails("inspect cut", "truncated");
    dir.assert_fails("rwv1 compress missing new", "cannot compress missing");
    dir.assert_fails("rwv1 compress text new --block-size 65M", "expected 1 KiB to 64 MiB");
    dir.assert_fails("rwv1 compress text new --block-size lots", "expected a number of bytes");
    dir.assert_fails("rwv1 compress text new --codecs zlib,zstd", "unknown codec \"zstd\"");
    assert_eq!(fs::read_dir(dir.0.path()).unwrap().count(), 3);
    assert_eq!(dir.read("text"), text());
}

#[test]
fn the_input_is_never_overwritten() {
    let dir = Sandbox::new();
    let path = dir.0.path().join("text");
    fs::hard_link(&path, dir.0.path().join("link")).unwrap();
    for line in ["compress text text", "compress text link", "decompress text ./text"] {
        dir.assert_fails(&format!("rwv1 {line}"), "the same file");
    }
    let reading = File::open(&path).unwrap();
    assert_failure(dir.command("rwv1 compress - text").stdin(reading), "the same file");
    let appending = File::options().append(true).open(&path).unwrap();
    assert_failure(dir.command("rwv1 compress text -").stdout(appending), "the same file");
    assert_eq!(dir.read("text"), text());
}
