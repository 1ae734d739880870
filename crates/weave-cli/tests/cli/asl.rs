//! `weave asl`, and `weave inspect` on a log.

use std::io::{BufRead, BufReader};

use bstr::ByteSlice;
use serde_json::json;

use crate::fixture::{Fixture, Outcome, WEAVE};

const HASH: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191aff";

/// A directory with a file `log` of four records, at the offsets 32, 104, 168 and 240.
fn with_log() -> Fixture {
    let dir = Fixture::without_git();
    dir.write("note", "hi");
    let records = [
        "add 7 120 --snapshot 1",
        "seal 7 --snapshot 2",
        &format!("tombstone {HASH} --snapshot 3"),
        "custom note --type 5000",
    ];
    for (record, id) in records.into_iter().zip(1..) {
        let printed = dir.weave(&format!("asl append log {record} --timestamp {id}0"));
        assert_eq!(printed, format!("{id}\n"));
    }
    dir
}

#[test]
fn dump_lists_what_was_appended_from_a_file_or_a_pipe() {
    let dir = with_log();
    let expected = format!(
        "offset=32 id=1 timestamp_ns=10 snapshot=1 record=add segment=7 entries=120\n\
         offset=104 id=2 timestamp_ns=20 snapshot=2 record=seal segment=7 seal_snapshot=2 \
         seal_time_ns=20\n\
         offset=168 id=3 timestamp_ns=30 snapshot=3 record=tombstone artifact={HASH}\n\
         offset=240 id=4 timestamp_ns=40 snapshot=3 record=custom type=5000 data=6869\n"
    );
    assert_eq!(dir.weave("asl dump log"), expected);
    assert_eq!(dir.json("asl dump log --json")[3]["data"], "6869");
    assert_eq!(dir.run(WEAVE, "asl dump -", &dir.read("log")).success(), expected);
}

#[test]
fn replay_gives_the_state_at_a_snapshot() {
    let dir = with_log();
    assert_eq!(dir.weave("asl replay log --snapshot 0"), "");
    assert_eq!(dir.weave("asl replay log --snapshot 1"), "segment=7 entries=120\n");
    let current = [
        json!({"segment": 7, "entries": 120, "visible_from": 2}),
        json!({"artifact": HASH, "hidden_from": 3}),
    ];
    assert_eq!(dir.json("asl replay log --json"), current);
}

#[test]
fn inspect_and_verify_describe_a_log_and_its_footer() {
    let dir = with_log();
    dir.weave("asl append log add 8 0 --finish");
    let expected = "format: ASL log, version 1\nchecksums: each record\nrecords: 5\n\
                    snapshots: 1 to 3\nend: footer\n";
    assert_eq!(dir.weave("inspect log"), expected);
    assert_eq!(dir.weave("asl verify log"), expected);
    assert_eq!(dir.weave("asl append log seal 8"), "6\n");
    assert!(dir.weave("asl verify log").ends_with(b"end: no footer\n"));
}

#[test]
fn a_torn_tail_is_reported_and_the_next_append_sets_it_aside() {
    let dir = with_log();
    let log = dir.read("log");
    dir.write("log", &log[..250]);
    let verdict = dir.attempt("asl verify log").exits(1).stdout;
    assert!(verdict.contains_str("torn tail of 10 bytes at offset 240"));
    assert_eq!(
        dir.attempt("asl dump log").says(0, "torn tail").stdout.to_string().lines().count(),
        3
    );
    assert_eq!(dir.attempt("asl append log seal 9").says(0, "kept in log.cut-240").stdout, "4\n");
    assert_eq!(dir.read("log.cut-240"), log[240..250]);
}

#[test]
fn damage_stops_every_command_until_it_is_repaired() {
    let dir = with_log();
    let mut log = dir.read("log");
    log[150] ^= 1;
    dir.write("log", &log);
    let message = "weave: log: the log is damaged at offset 104";
    for line in ["asl dump log", "asl replay log", "asl append log seal 9", "inspect log"] {
        dir.attempt(line).says(128, message);
    }
    dir.attempt("asl verify log").says(1, message);
    assert!(dir.weave("asl repair log").contains_str("kept in log.cut-104"));
    assert_eq!([dir.read("log"), dir.read("log.cut-104")], [&log[..104], &log[104..]]);
    assert_eq!(dir.weave("asl repair log"), "log: nothing to repair\n");
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    let dir = with_log();
    let log = dir.read("log");
    let cases = [
        (128, "asl append note seal 1", "note: not an ASL log"),
        (128, "asl repair note", "note: not an ASL log"),
        (128, "asl dump missing", "missing: "),
        (128, "asl verify missing", "missing: "),
        (128, "asl append new custom missing", "cannot read missing"),
        (128, "asl append - seal 1", "must be a file"),
        (129, "asl append log tombstone abc", "56 hexadecimal digits"),
        (129, "asl append log custom note --type 3", "4096"),
        (129, "asl dump log --magic short", "exactly 8 bytes"),
    ];
    for (code, line, cause) in cases {
        dir.attempt(line).says(code, cause);
    }
    assert_eq!((dir.read("log"), dir.read("note")), (log, "hi".into()));
    assert_eq!(dir.entries(), 2);
}

#[test]
fn a_log_can_have_another_magic_and_no_checksums() {
    let dir = with_log();
    dir.weave("asl append other seal 1 --magic MYFORMAT --no-checksums");
    assert_eq!(dir.read("other").len(), 32 + 32 + 24);
    assert!(dir.weave("asl verify other --magic MYFORMAT").contains_str("checksums: footer only"));
    dir.attempt("asl verify other").says(1, "not an ASL log");
}

#[test]
fn a_second_writer_says_that_it_waits_and_then_appends() {
    let dir = with_log();
    let mut first = asl_log::Options::new().open(dir.path("log")).unwrap();
    let mut second = dir.start("asl append log seal 9");
    let notice = BufReader::new(second.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(notice, "weave: log: waiting for another writer");
    first.append(asl_log::Entry::new(3, asl_log::AddSegment::new(9, 1))).unwrap();
    drop(first);
    assert_eq!(Outcome::wait(second).success(), "6\n");
}
