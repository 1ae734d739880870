//! `weave asl`, and `weave inspect` on a log.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const HASH: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191aff";

/// A directory with a file `log` of four records, at the offsets 32, 104, 168 and 240.
struct Sandbox(TempDir);

impl Sandbox {
    fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("note", b"hi");
        let records = [
            "add 7 120 --snapshot 1",
            "seal 7 --snapshot 2",
            &format!("tombstone {HASH} --snapshot 3"),
            "custom note --type 5000",
        ];
        for (record, id) in records.into_iter().zip(1..) {
            let printed = sandbox.ok(&format!("asl append log {record} --timestamp {id}0"));
            assert_eq!(printed, format!("{id}\n"));
        }
        sandbox
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weave"));
        command.current_dir(&self.0).args(line.split(' '));
        command
    }

    /// Requires the exit `code`, and returns standard output and standard error.
    fn exits(&self, code: i32, line: &str) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        assert_eq!(output.status.code(), Some(code), "{line}: {err}");
        (out, err)
    }

    fn ok(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    fn json(&self, line: &str) -> Vec<Value> {
        self.ok(line).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }
}

#[test]
fn dump_lists_what_was_appended_from_a_file_or_a_pipe() {
    let sandbox = Sandbox::new();
    let expected = format!(
        "offset=32 id=1 timestamp_ns=10 snapshot=1 record=add segment=7 entries=120\n\
         offset=104 id=2 timestamp_ns=20 snapshot=2 record=seal segment=7 seal_snapshot=2 \
         seal_time_ns=20\n\
         offset=168 id=3 timestamp_ns=30 snapshot=3 record=tombstone artifact={HASH}\n\
         offset=240 id=4 timestamp_ns=40 snapshot=3 record=custom type=5000 data=6869\n"
    );
    assert_eq!(sandbox.ok("asl dump log"), expected);
    assert_eq!(sandbox.json("asl dump log --json")[3]["data"], "6869");

    let log = File::open(sandbox.0.path().join("log")).unwrap();
    let piped = sandbox.command("asl dump -").stdin(log).output().unwrap();
    assert_eq!(piped.stdout, expected.as_bytes());
}

#[test]
fn replay_gives_the_state_at_a_snapshot() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("asl replay log --snapshot 0"), "");
    assert_eq!(sandbox.ok("asl replay log --snapshot 1"), "segment=7 entries=120\n");
    let current = [
        json!({"segment": 7, "entries": 120, "visible_from": 2}),
        json!({"artifact": HASH, "hidden_from": 3}),
    ];
    assert_eq!(sandbox.json("asl replay log --json"), current);
}

#[test]
fn inspect_and_verify_describe_a_log_and_its_footer() {
    let sandbox = Sandbox::new();
    sandbox.ok("asl append log add 8 0 --finish");
    let expected = "format: ASL log, version 1\nchecksums: each record\nrecords: 5\n\
                    snapshots: 1 to 3\nend: footer\n";
    assert_eq!(sandbox.ok("inspect log"), expected);
    assert_eq!(sandbox.ok("asl verify log"), expected);
    assert_eq!(sandbox.ok("asl append log seal 8"), "6\n");
    assert!(sandbox.ok("asl verify log").ends_with("end: no footer\n"));
}

#[test]
fn a_torn_tail_is_reported_and_the_next_append_sets_it_aside() {
    let sandbox = Sandbox::new();
    let log = sandbox.read("log");
    sandbox.write("log", &log[..250]);
    assert!(sandbox.exits(1, "asl verify log").0.contains("torn tail of 10 bytes at offset 240"));
    let (records, warning) = sandbox.exits(0, "asl dump log");
    assert!(records.lines().count() == 3 && warning.contains("torn tail"));

    let (id, warning) = sandbox.exits(0, "asl append log seal 9");
    assert!(id == "4\n" && warning.contains("kept in log.cut-240"));
    assert_eq!(sandbox.read("log.cut-240"), log[240..250]);
}

#[test]
fn damage_stops_every_command_until_it_is_repaired() {
    let sandbox = Sandbox::new();
    let mut log = sandbox.read("log");
    log[150] ^= 1;
    sandbox.write("log", &log);
    for line in
        ["asl dump log", "asl replay log", "asl verify log", "asl append log seal 9", "inspect log"]
    {
        let message = sandbox.exits(128, line).1;
        assert!(message.starts_with("weave: log: the log is damaged at offset 104"), "{message}");
    }
    assert!(sandbox.ok("asl repair log").contains("kept in log.cut-104"));
    assert_eq!([sandbox.read("log"), sandbox.read("log.cut-104")], [&log[..104], &log[104..]]);
    assert_eq!(sandbox.ok("asl repair log"), "log: nothing to repair\n");
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    let sandbox = Sandbox::new();
    let log = sandbox.read("log");
    let cases = [
        (128, "asl append note seal 1", "note: not an ASL log"),
        (128, "asl repair note", "note: not an ASL log"),
        (128, "asl dump missing", "missing: "),
        (128, "asl append new custom missing", "cannot read missing"),
        (128, "asl append - seal 1", "must be a file"),
        (129, "asl append log tombstone abc", "56 hexadecimal digits"),
        (129, "asl append log custom note --type 3", "4096"),
        (129, "asl dump log --magic short", "exactly 8 bytes"),
    ];
    for (code, line, cause) in cases {
        let message = sandbox.exits(code, line).1;
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert_eq!((sandbox.read("log"), sandbox.read("note")), (log, b"hi".to_vec()));
    assert_eq!(fs::read_dir(&sandbox.0).unwrap().count(), 2);
}

#[test]
fn a_log_can_have_another_magic_and_no_checksums() {
    let sandbox = Sandbox::new();
    sandbox.ok("asl append other seal 1 --magic MYFORMAT --no-checksums");
    assert_eq!(sandbox.read("other").len(), 32 + 32 + 24);
    assert!(sandbox.ok("asl verify other --magic MYFORMAT").contains("checksums: footer only"));
    sandbox.exits(128, "asl verify other");
}

#[test]
fn a_second_writer_says_that_it_waits_and_then_appends() {
    let sandbox = Sandbox::new();
    let mut first = asl_log::Options::new().open(sandbox.0.path().join("log")).unwrap();
    let mut second = sandbox.command("asl append log seal 9");
    let mut second = second.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let notice = BufReader::new(second.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(notice, "weave: log: waiting for another writer");
    first.append(asl_log::Entry::new(3, asl_log::AddSegment::new(9, 1))).unwrap();
    drop(first);
    assert_eq!(second.wait_with_output().unwrap().stdout, b"6\n");
}
