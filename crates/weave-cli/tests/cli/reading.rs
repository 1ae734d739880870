//! `weave show`, `diff`, `log`, `grep`, `export` and `inspect`.

use std::process::Stdio;

use bstr::ByteSlice;

use crate::fixture::{Fixture, WEAVE};

fn three_versions() -> (Fixture, [String; 3]) {
    let repo = Fixture::new();
    let texts = ["one\ntwo\nthree\n", "one\n2\nthree\n", "one\n2\nthree\nfour"];
    let commits = texts.map(|text| repo.commit("dir/f.txt", text, "Writer"));
    (repo, commits)
}

#[test]
fn show_and_log_equal_gits() {
    let (repo, commits) = three_versions();
    for line in [
        "show HEAD~2:dir/f.txt",
        "-C dir show HEAD:./f.txt",
        "log dir/f.txt",
        "-C dir log --oneline -n 2 HEAD -- f.txt",
    ] {
        repo.assert_same_as_git(line);
    }
    let log = repo.json("log --json dir/f.txt");
    assert_eq!(
        [&log[0]["commit"], &log[0]["parents"][0], &log[0]["path"]],
        [&commits[2], &commits[1], "dir/f.txt"]
    );
}

#[test]
fn a_diff_equals_gits_but_for_the_index_line() {
    let (repo, _) = three_versions();
    repo.write("dir/f.txt", "zero\none\n2\nthree\nfour");
    for line in [
        "diff HEAD~2 HEAD",
        "diff -U0 HEAD..HEAD~2",
        "diff HEAD~1",
        "diff",
        "diff HEAD HEAD",
        "diff --word-diff HEAD~2 HEAD~1",
    ] {
        let line = format!("{line} -- dir/f.txt");
        let gits = repo.git(&line);
        let expected: Vec<_> =
            gits.lines_with_terminator().filter(|line| !line.starts_with(b"index ")).collect();
        assert_eq!(repo.weave(&line), expected.concat().as_bstr(), "{line}");
    }
    assert_eq!(repo.run(WEAVE, "diff --exit-code dir/f.txt", b"").status.code(), Some(1));
    assert_eq!(repo.run(WEAVE, "diff --exit-code HEAD HEAD dir/f.txt", b"").status.code(), Some(0));
}

#[test]
fn colour_follows_the_flag_then_no_color_then_the_setting() {
    let (repo, _) = three_versions();
    let has_color = |flags: &str, no_color: &str| {
        let output = repo
            .command(WEAVE, &format!("diff {flags} HEAD~ HEAD dir/f.txt"))
            .env("NO_COLOR", no_color)
            .output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert!(!has_color("", ""));
    assert!(has_color("--color always", "1"));
    repo.git("config color.ui always");
    assert!(has_color("", ""));
    assert!(!has_color("", "1"));
}

#[test]
fn grep_says_who_added_and_who_removed() {
    let (repo, commits) = three_versions();
    let found = repo.json("grep --json -i ^T dir/f.txt");
    assert_eq!(
        [&found[0]["text"], &found[0]["added"]["commit"], &found[0]["removed"][0]["commit"]],
        ["two", &commits[0], &commits[1]]
    );
    assert_eq!(found[1]["line"], 3);
    let expected = format!("+{:.7} 2020-09-17 Writer  line 4  four\n", commits[2]);
    assert_eq!(repo.weave("grep -F four dir/f.txt"), expected);
    assert_eq!(repo.run(WEAVE, "grep two2 dir/f.txt", b"").status.code(), Some(1));
    assert!(repo.refusal("grep ( dir/f.txt", 128).contains("bad pattern"));
}

#[test]
fn exports_and_hunks_can_be_inspected_and_damage_has_an_offset() {
    let (repo, _) = three_versions();
    repo.weave("export HEAD~ -o f.w -- dir/f.txt");
    assert!(repo.weave("inspect f.w").starts_with(b"format: columnar weave\ncommits: 2\n"));
    repo.write("f.h", repo.weave("diff --tlv HEAD~2 HEAD~ dir/f.txt"));
    assert!(
        repo.weave("inspect f.h")
            .contains_str("diff:dir/f.txt#L1 (5 equal, 1 inserted and 1 removed tokens)")
    );
    for name in ["f.w", "f.h"] {
        repo.write("cut", &std::fs::read(repo.path(name)).unwrap()[..20]);
        assert!(repo.refusal("inspect cut", 128).contains("truncated at offset 0"));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let repo = Fixture::new();
    repo.commit("f", "a line of text\n".repeat(50_000), "Writer");
    for line in ["blame f", "show HEAD:f", "export -o - f"] {
        let mut child = repo
            .command(WEAVE, line)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}

#[test]
fn eight_blames_at_once_get_eight_right_answers() {
    let (repo, _) = three_versions();
    let spawn = || {
        repo.command(WEAVE, "blame dir/f.txt")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    for child in [(); 8].map(|()| spawn()) {
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.stdout.as_bstr(), output.stderr.as_bstr()),
            (repo.git("blame dir/f.txt").as_bstr(), b"".as_bstr())
        );
    }
}

#[test]
fn a_store_that_cannot_be_written_costs_one_warning() {
    let (repo, _) = three_versions();
    repo.write("a-file", "");
    let output = repo.run(WEAVE, "--store a-file/store blame dir/f.txt", b"");
    assert_eq!(output.stdout.as_bstr(), repo.git("blame dir/f.txt"));
    assert_eq!(output.stderr.lines().count(), 1);
}
