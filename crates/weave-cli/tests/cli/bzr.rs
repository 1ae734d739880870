//! `weave bzr …`.

use std::fs;
use std::path::Path;

use bstr::ByteSlice;
use serde_json::{Value, json};

use crate::fixture::{Fixture, Outcome, WEAVE};

/// A directory with `w.weave`, in which `a` and `b` conflict and `c` conflicts with neither.
fn with_weave() -> Fixture {
    let dir = Fixture::without_git();
    add(&dir, "base", "one\ntwo\nthree\n");
    add(&dir, "a --parent base", "ONE\ntwo\nthree\n");
    add(&dir, "b --parent base", "1\ntwo\nthree\n");
    add(&dir, "c --parent base", "one\ntwo\nthree\r\nfour");
    dir
}

fn add(dir: &Fixture, version: &str, text: &str) {
    dir.write("text", text);
    dir.weave(&format!("bzr add w.weave {version} text"));
}

fn golden(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/bzr").join(name)).unwrap()
}

#[test]
fn added_versions_can_be_listed_printed_and_annotated() {
    let dir = with_weave();
    add(&dir, "both --parent a --parent c", "ONE\ntwo\nthree\r\nfour");
    assert_eq!(dir.weave("bzr cat w.weave both"), "ONE\ntwo\nthree\r\nfour");
    assert_eq!(
        dir.weave("bzr annotate w.weave both"),
        "a    | ONE\nbase | two\nc    | three\r\nc    | four\n"
    );
    assert_eq!(
        dir.attempt("bzr annotate --json w.weave both").json()[2..],
        [
            json!({"line": 3, "version": "c", "text": "three\r\n"}),
            json!({"line": 4, "version": "c", "text": "four"})
        ]
    );
    let sha1 = "7c6cddca254acf4cca4dc124b9702f74d466c674";
    assert!(dir.weave("bzr log w.weave").ends_with_str(format!("\n{sha1}\tboth\ta\tc\n")));
    assert_eq!(
        dir.attempt("bzr log --json w.weave").json()[4],
        json!({"index": 4, "name": "both", "sha1": sha1, "parents": ["a", "c"]})
    );
    assert_eq!(
        dir.weave("inspect w.weave"),
        "format: Bazaar weave v5\nversions: 5\nroots: 1\nmerges: 1\ndamaged versions: 0\n"
    );
}

#[test]
fn a_merge_exits_with_1_only_when_it_conflicts() {
    let dir = with_weave();
    assert_eq!(dir.weave("bzr merge w.weave a c"), "ONE\ntwo\nthree\r\nfour");
    assert_eq!(
        dir.attempt("bzr merge w.weave a b").says(1, "1 conflict").stdout,
        "<<<<<<< \nONE\n=======\n1\n>>>>>>> \ntwo\nthree\n"
    );
}

#[test]
fn bytes_that_are_not_utf8_are_raw_in_a_pipe_and_base64_in_json() {
    let dir = with_weave();
    dir.write("bytes.weave", golden("bytes.weave"));
    let log = dir.attempt("bzr log bytes.weave").stdout;
    assert!(log.ends_with(b"\t\x1b[31m\xe2\x98\x83\t\n"));
    let log = dir.attempt("bzr log --json bytes.weave").json();
    assert_eq!(log[1]["name"], json!({"base64": "Y2Fm6SAN"}));
    assert_eq!(log[2]["name"], "\x1b[31m☃");
}

#[test]
fn a_dash_is_standard_input() {
    let dir = with_weave();
    let piped = |line, input| dir.run(WEAVE, line, &dir.read(input));
    piped("bzr add w.weave piped -", "text").success();
    assert_eq!(piped("bzr cat - piped", "w.weave").success(), dir.read("text"));
    assert_eq!(piped("bzr check -", "w.weave").success(), "standard input: ok, 5 versions\n");
    piped("bzr add - name text", "w.weave").says(128, "cannot be standard input");
}

#[test]
fn a_damaged_version_is_named_and_the_others_stay_readable() {
    let dir = with_weave();
    dir.write("w.weave", dir.read("w.weave").replace(". ONE", ". OWN"));
    let cause = "w.weave: line 7: version \"a\" is damaged";
    let check = dir.attempt("bzr check w.weave");
    assert_eq!(check.says(1, cause).stdout, "w.weave: 1 of 4 versions damaged\n");
    for args in ["bzr cat w.weave a", "bzr annotate w.weave a", "bzr merge w.weave c a"] {
        assert_eq!(dir.attempt(args).says(128, cause).stdout, "");
    }
    assert_eq!(dir.weave("bzr cat w.weave b"), "1\ntwo\nthree\n");
    let error = &dir.attempt("bzr check --json w.weave").json()[0]["errors"][0];
    assert_eq!((&error["line"], &error["version"]), (&json!(7), &json!("a")));
}

#[test]
fn checking_a_directory_reports_on_every_weave_under_it() {
    let dir = with_weave();
    dir.write(".bzr/README", "not a weave");
    dir.write(".bzr/inventory.weave", golden("criss-cross.weave"));
    dir.write(".bzr/weaves/3f/b.weave", golden("empty.weave"));
    assert_eq!(dir.weave("bzr check .bzr").lines().count(), 2);

    dir.write(".bzr/weaves/00/a.weave", dir.read("w.weave").replace("\n", "\r\n"));
    dir.attempt("bzr check .bzr").says(1, "converted to CRLF").says(1, "1 of 3 weaves");
    let reports = dir.attempt("bzr check --json .bzr").json();
    let verdicts = Value::from_iter(reports.iter().map(|r| json!([r["ok"], r["versions"]])));
    assert_eq!(verdicts, json!([[true, 7], [false, null], [true, 0]]));
}

#[test]
fn finding_nothing_to_check_is_an_error() {
    let dir = with_weave();
    dir.write("later/inventory.kndx", "# bzr knit index 8\n");
    dir.attempt("bzr check later").says(128, "no .weave file under later; it holds knits");
    dir.attempt("inspect later/inventory.kndx").says(128, "this is a knit index");
    dir.attempt("bzr check absent").says(128, "cannot read absent");
}

#[test]
fn a_refused_add_changes_no_file() {
    let dir = with_weave();
    let before = (dir.read("w.weave"), dir.read("text"));
    dir.attempt("bzr add w.weave d text --parent z").says(128, "no version named \"z\"");
    dir.attempt("bzr add w.weave a text").says(128, "version \"a\" exists");
    dir.attempt("bzr add w.weave d absent").says(128, "cannot read absent");
    dir.attempt("bzr add text d w.weave").says(128, "not a Bazaar weave");
    dir.attempt("bzr add new.weave null: text").says(128, "reserves");
    assert_eq!((dir.read("w.weave"), dir.read("text")), before);
    assert_eq!(dir.entries(), 2);
}

#[test]
fn simultaneous_adds_all_arrive() {
    let dir = with_weave();
    let start = |n| dir.start(&format!("bzr add w.weave v{n} text"));
    for child in Vec::from_iter((0..8).map(start)) {
        Outcome::wait(child).success();
    }
    assert_eq!(dir.weave("bzr check w.weave"), "w.weave: ok, 12 versions\n");
}

#[cfg(unix)]
#[test]
fn the_name_of_a_weave_that_was_found_cannot_control_a_terminal() {
    let dir = Fixture::without_git();
    dir.write("found/\x1b[2J.weave", "not a weave");
    let check = dir.attempt("bzr check found").says(1, "found/\\x1b[2J.weave: ");
    assert_eq!(check.stdout, "found/\\x1b[2J.weave: unreadable\n");
}
