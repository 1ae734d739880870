//! `weave show`, `log`, `grep`, `export` and `inspect`.

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

pub(crate) fn three_versions() -> (Fixture, [String; 3]) {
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
        "log -2 dir/f.txt",
        "log --oneline -10 --skip=1 --reverse -- dir/f.txt",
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
    assert!(has_color("--color", "1") && has_color("--color -U1", "1"));
    assert!(!has_color("--color --color never", ""));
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
    assert_eq!(repo.attempt("grep two2 dir/f.txt").code, Some(1));
    assert!(repo.refusal("grep ( dir/f.txt", 128).contains("bad pattern"));
}

#[test]
fn grep_takes_patterns_that_start_with_a_dash_as_git_does() {
    let repo = Fixture::new();
    repo.commit("f", "ls -n --color\nrm -r\n", "Writer");
    let found = |flags: &str| -> Vec<_> {
        let matches = repo.json(&format!("grep --json {flags} f"));
        matches.iter().map(|one| one["match"].as_str().unwrap().to_owned()).collect()
    };
    assert_eq!(found("-n rm"), ["rm"]);
    assert_eq!(found("-e -n HEAD"), ["-n"]);
    assert_eq!(found("-e --color --color -e ls"), ["ls", "--color"]);
    assert_eq!(found("-- -r"), ["-r"]);
    assert_eq!(found("-w -e ls -e m -e r --"), ["ls", "r"]);
    assert!(repo.refusal("grep -w l)|(s f", 128).contains("bad pattern"));
}

#[test]
fn grep_puts_the_matches_of_a_long_line_in_one_row() {
    let repo = Fixture::new();
    repo.commit("f", format!("{:16}", "x").repeat(400_000), "Writer");
    assert_eq!(repo.weave("grep x f").lines().count(), 1);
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
        repo.write("cut", &repo.read(name)[..20]);
        assert!(repo.refusal("inspect cut", 128).contains("truncated at offset 0"));
    }
    assert!(repo.refusal("inspect -", 128).contains("cannot take a pipe"));
}

#[test]
fn an_export_does_not_overwrite_the_file_itself() {
    let (repo, _) = three_versions();
    repo.write("dir/f.txt", "not committed");
    for command in ["export", "bzr export"] {
        let line = format!("{command} -o ./dir/f.txt dir/f.txt");
        assert!(repo.refusal(&line, 128).contains("the same file"));
    }
    assert_eq!(repo.read("dir/f.txt"), "not committed");
}

#[test]
fn eight_blames_at_once_get_eight_right_answers() {
    let (repo, _) = three_versions();
    for child in [(); 8].map(|()| repo.start("blame dir/f.txt")) {
        assert_eq!(Outcome::wait(child).success(), repo.git("blame dir/f.txt"));
    }
}

#[test]
fn a_store_that_cannot_be_written_costs_one_warning() {
    let (repo, _) = three_versions();
    repo.write("a-file", "");
    let output = repo.attempt("--store a-file/store blame dir/f.txt");
    assert_eq!(output.stdout, repo.git("blame dir/f.txt"));
    assert_eq!(output.stderr.lines().count(), 1);
}
