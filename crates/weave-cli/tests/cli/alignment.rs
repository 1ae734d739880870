//! `--diff-algorithm`.

use bstr::ByteSlice;

use crate::fixture::Fixture;

/// Myers' algorithm keeps the two braces, and patience the line that is unique.
const TEXTS: [&str; 2] = ["unique();\n}\n}\n", "}\n}\nunique();\n"];

fn reordered() -> Fixture {
    let repo = Fixture::new();
    repo.commit("f.c", TEXTS[0], "First");
    repo.commit("f.c", TEXTS[1], "Second");
    repo
}

#[test]
fn each_algorithm_has_a_history_of_its_own() {
    let repo = reordered();
    let first_writer_has = |flags: &str| {
        let lines = repo.json(&format!("blame --json {flags} f.c"));
        Vec::from_iter(lines.iter().map(|line| line["author"]["name"] == "First"))
    };
    for _cold_and_warm in 0..2 {
        assert_eq!(first_writer_has("--diff-algorithm=patience"), [false, false, true]);
        assert_eq!(first_writer_has(""), [true, true, false]);
    }
    assert_eq!(first_writer_has("--patience --diff-algorithm myers"), [true, true, false]);
    repo.attempt("blame --diff-algorithm=other f.c").says(129, "patience");
}

#[test]
fn the_configured_algorithm_is_stored_extended_and_forgotten() {
    let repo = reordered();
    repo.git("config diff.algorithm Histogram");
    let authors = |flags: &str| {
        let lines = repo.json(&format!("blame --json {flags} f.c"));
        String::from_iter(lines.iter().map(|line| &line["author"]["name"].as_str().unwrap()[..1]))
    };
    assert_eq!([authors(""), authors("--minimal")], ["SSF", "FFS"]);
    repo.commit("f.c", TEXTS[0], "Third");
    assert_eq!([authors(""), authors("--no-store")], ["FTT", "FTT"]);
    assert!(repo.weave("log -s --format=%an -L 1,1:f.c").ends_with_str("First\n"));
    let stored = repo.json("stats --files --json");
    let stored =
        stored.iter().map(|it| format!("{} {} {}", it["path"], it["algorithm"], it["versions"]));
    assert_eq!(Vec::from_iter(stored), [r#""f.c" "histogram" 3"#, r#""f.c" "minimal" 2"#]);
    repo.weave("forget f.c");
    assert!(repo.json("stats --files --json").is_empty());
    assert!(repo.refusal("-c diff.algorithm=other blame f.c", 128).contains("diff.algorithm"));
}

#[test]
fn a_diff_is_gits_by_either_algorithm() {
    let repo = reordered();
    let hunks = |patch: &[u8]| patch[patch.find("@@").unwrap()..].as_bstr().to_owned();
    let [myers, patience] = ["myers", "patience"].map(|name| {
        let line = format!("diff --diff-algorithm={name} HEAD~ HEAD -- f.c");
        let patch = hunks(&repo.weave(&line));
        assert_eq!(patch, hunks(&repo.git(&line)));
        patch
    });
    assert_ne!(myers, patience);
    for (flags, expected) in [("", patience), ("--minimal", myers)] {
        let line = format!("-c diff.algorithm=histogram diff {flags} HEAD~ HEAD -- f.c");
        assert_eq!(hunks(&repo.weave(&line)), expected);
    }
}

#[test]
fn a_blob_takes_a_commit_by_patience() {
    let dir = Fixture::without_git();
    for (id, text) in (1..).zip(TEXTS) {
        dir.write("f.c", text);
        dir.weave(&format!("blob add w {id} f.c --diff-algorithm=patience"));
    }
    // A diff compares the changed lines afresh, so only the tokens show what was kept.
    assert!(dir.weave("blob dump w").contains_str("token\tS\t0\t-\t\"unique\"\n"));
}
