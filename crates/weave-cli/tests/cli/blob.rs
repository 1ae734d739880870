//! `weave blob`.

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

/// A root `a0` with the branches `b1` and `c2`, in `f.c.w`. They conflict in the last line.
fn branched() -> Fixture {
    let dir = Fixture::without_git();
    let add = |line: &str, text: &str| dir.run(WEAVE, line, text.as_bytes()).success();
    add("blob add root a0 -", "one two\nkept\nend\n");
    add("blob add root b1 - -o left", "ONE two\nkept\nleft\n");
    add("blob add root c2 - -o right", "one TWO\nkept\nright\n");
    dir.weave("blob merge left right -o f.c.w");
    dir
}

#[test]
fn adding_and_merging_give_the_bytes_of_an_export_across_a_criss_cross_merge() {
    let project = Fixture::without_git();
    project.weave("init");
    let versions: [(&[usize], &str); 7] = [
        (&[], "int a = 1;\n/* two */\nint c;\n"),
        (&[0], "int a = 2;\n/* two */\nleft();\nint c;\n"),
        (&[0], "long a = 1;\n/* two */\nright();\n"),
        (&[1, 2], "long a = 2;\n/* two */\nleft();\nright();\nint c;\n"),
        (&[2, 1], "long a = 2;\nright();\nleft();\n"),
        (&[3, 4], "long a = 3;\nleft();\nright();\n"),
        (&[5], ""),
    ];
    let mut ids: Vec<String> = Vec::new();
    for (index, (parents, text)) in versions.into_iter().enumerate() {
        project.write("f.c", text);
        let flags: String = parents.iter().map(|&at| format!(" --parent {}", ids[at])).collect();
        ids.push(project.weave(&format!("commit f.c{flags}")).to_string().trim().into());
        match parents {
            [] => {}
            [only] => project.write(&index.to_string(), project.read(&only.to_string())),
            [a, b, ..] => _ = project.weave(&format!("blob merge {a} {b} -o {index}")),
        }
        project.weave(&format!("blob add {index} {} f.c", ids[index]));
        assert_eq!(project.read(&index.to_string()), project.weave("export f.c -o -"));
        assert_eq!(project.weave(&format!("blob cat {index}")), text);
    }
    project.write("scope", format!("{}\n{}\n", &ids[0][..6], ids[2]));
    assert_eq!(project.weave("blob cat 6 @scope"), versions[2].1);
}

#[test]
fn a_scope_names_known_commits_and_their_ancestors() {
    let dir = branched();
    assert_eq!(dir.weave("blob cat f.c.w a0,b1"), "ONE two\nkept\nleft\n");
    assert!(dir.refusal("blob cat f.c.w a0 d3", 128).contains("no commit d3"));
    assert_eq!(dir.weave("blob cat f.c.w --ignore-missing a0 d3"), "one two\nkept\nend\n");
    assert!(dir.refusal("blob cat f.c.w HEAD", 128).contains("not a commit id"));
    for (list, cause) in [("", "no commit"), ("a\x000\x00", "UTF-16")] {
        dir.write("list", list);
        assert!(dir.refusal("blob cat f.c.w @list", 128).contains(cause));
    }
    dir.weave("blob merge left right --commit d3 -o merged");
    dir.attempt("blob cat merged d3").says(0, "ancestors of 00000000000000d3");
}

#[test]
fn a_diff_is_a_patch_or_hunk_records_that_dump_reads() {
    let dir = branched();
    let patch = dir.attempt("blob diff --exit-code --word-diff f.c.w a0 a0,b1").exits(1).stdout;
    assert!(patch.contains_str("+++ b/f.c\n@@ -1,3 +1,3 @@\n[-one-]{+ONE+} two\n"), "{patch}");
    dir.weave("blob diff --quiet f.c.w a0 a0");

    let records = dir.weave("blob diff --tlv --full --scheme cat f.c.w a0 a0,b1");
    let listed = dir.run(WEAVE, "blob dump -", &records).success();
    assert!(
        listed.starts_with(b"hunk\t\"cat:f.c#L1\"\ntoken\tS\t-\t\"one\"\ntoken\tS\t+\t\"ONE\"\n")
    );
    assert_eq!(dir.run(WEAVE, "blob dump --json -", &records).json()[2]["side"], "inserted");
}

#[test]
fn a_diff_can_be_aligned_by_patience() {
    let dir = Fixture::without_git();
    for (id, text) in [(1, "unique\n}\n}\n"), (2, "}\n}\nunique\n")] {
        dir.write("text", text);
        dir.weave(&format!("blob add w {id} text"));
    }
    assert!(dir.weave("blob diff w 1").contains_str("\n-unique\n"));
    assert!(dir.weave("blob diff --diff-algorithm=patience w 1").contains_str("\n unique\n"));
}

#[test]
fn dump_lists_who_inserted_and_removed_each_token() {
    let dir = branched();
    assert!(dir.weave("blob dump f.c.w").contains_str("token\tS\t0\t1,2\t\"end\"\n"));
    let objects = dir.json("blob dump --json f.c.w");
    let end = objects.iter().find(|object| object["text"] == "end").unwrap();
    assert_eq!(end["removers"], serde_json::json!(["00000000000000b1", "00000000000000c2"]));
}

#[test]
fn merged_marks_conflicts_and_counts_them() {
    let merged = branched().attempt("blob merged f.c.w a0,b1 a0,c2").exits(1).stdout;
    assert_eq!(merged, "ONE TWO\nkept\n<<<<<<< b1\nleft\n=======\nright\n>>>>>>> c2\n");
}

#[test]
fn blobs_pass_through_pipes() {
    let dir = branched();
    dir.write("text", "new\n");
    let union = dir.run(WEAVE, "blob merge - left", &dir.read("right")).success();
    assert_eq!(union, dir.read("f.c.w"));
    let next = dir.run(WEAVE, "blob add - d3 text", &union).success();
    assert_eq!(dir.run(WEAVE, "blob cat -", &next).success(), "new\n");
    dir.refusal("blob add - d3 -", 128);
}

#[test]
fn what_is_refused_changes_no_file() {
    let dir = branched();
    dir.write("text", "other\n");
    dir.weave("blob add root b1 text -o twin");
    dir.weave("init");
    dir.weave("commit text");
    dir.weave("export --full text -o full");
    let state = || (["left", "text", "full"].map(|name| dir.read(name)), dir.entries());
    let before = state();
    for line in [
        "blob add left b1 text",
        "blob add left 0 text",
        "blob add text d3 left",
        "blob add left d3 text -o text",
        "blob add missing d3 text -o left",
        "blob merge left twin -o left",
        "blob add full d3 text",
        "blob merge left full -o full",
    ] {
        dir.refusal(line, 128);
        assert_eq!(state(), before, "{line}");
    }
}

#[test]
fn adds_at_the_same_time_all_count() {
    let dir = Fixture::without_git();
    dir.write("text", "one\n");
    let running = [1, 2, 3, 4].map(|id| dir.start(&format!("blob add w {id} text")));
    running.into_iter().for_each(|child| drop(Outcome::wait(child).success()));
    assert!(dir.weave("inspect w").contains_str("commits: 4"));
}
