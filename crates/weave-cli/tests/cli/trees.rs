//! `weave show`, and `weave diff` of whole trees, beside git.

use bstr::ByteSlice;

use crate::fixture::{Fixture, WEAVE};

pub(crate) fn lines(word: &str, count: usize) -> String {
    (0..count).map(|at| format!("{word}_{at}(first, second);\n")).collect()
}

/// Stages `content` under any mode and name, whatever the file system allows.
fn stage(repo: &Fixture, mode: &str, path: &str, content: &str) {
    let id = match mode {
        "160000" => content.to_owned(),
        _ => repo.run("git", "hash-object -w --stdin", content.as_bytes()).success().to_string(),
    };
    let entry = format!("{mode} {}\t{path}\0", id.trim());
    repo.run("git", "update-index --add --replace -z --index-info", entry.as_bytes()).success();
}

/// Two commits that differ in every way that files can.
fn every_change() -> Fixture {
    let repo = Fixture::new();
    let long = "a/very/long/path/that/leaves/little/room/for/the/bar/of/the/chart/at/all/file.txt";
    let (text, renamed) = (lines("keep", 40), lines("renamed", 20));
    let edited = text.replace("keep_3(", "  edit(").replace("keep_30(first, ", "keep_30(first,");
    let files = [
        (Some(("100644", "edited.c", &*text)), Some(("100644", "edited.c", &*edited))),
        (Some(("100644", "spaced", "a b\n")), Some(("100644", "spaced", "a  b"))),
        (Some(("100644", "mode", "m\n")), Some(("100755", "mode", "m\n"))),
        (Some(("100644", "both", "1\n")), Some(("100755", "both", "2\n"))),
        (Some(("100644", "kind", "target")), Some(("120000", "kind", "target"))),
        (Some(("120000", "link", "here")), Some(("120000", "link", "there"))),
        (Some(("160000", "sub", &*"1".repeat(40))), Some(("160000", "sub", &*"2".repeat(40)))),
        (Some(("100644", "dir", "a file\n")), Some(("100644", "dir/f", "in a directory\n"))),
        (Some(("100644", "src/same", "moved\n")), Some(("100755", "src/deep/same", "moved\n"))),
        (
            Some(("100644", "src/a/name.c", &*renamed)),
            Some(("100644", "src/b/name.c", &*renamed.replace("renamed_7", "other"))),
        ),
        (Some(("100644", "data", "\0one")), Some(("100644", "data", &*"\0two".repeat(900)))),
        (Some(("100644", "icon", "\0icon")), Some(("100644", "icon2", "\0icon"))),
        (Some(("100644", "gone", "bye\r\n")), None),
        (None, Some(("100644", "empty", ""))),
        (None, Some(("100644", "with space", "x\n"))),
        (None, Some(("100644", "caf\u{e9}", "y\n"))),
        (None, Some(("100644", long, &*lines("many", 300)))),
    ];
    for side in [files.map(|file| file.0), files.map(|file| file.1)] {
        repo.git("read-tree --empty");
        side.iter().flatten().for_each(|(mode, path, content)| stage(&repo, mode, path, content));
        repo.git("commit -q -m Subject -m Body");
    }
    repo
}

#[test]
fn every_kind_of_change_is_shown_as_in_git() {
    let repo = every_change();
    for flags in [
        "",
        "-U0",
        "-U12 --full-index",
        "-w",
        "-a -- icon*",
        "--no-renames",
        "--stat",
        "--stat=50,20,5",
        "--stat=200 -p",
        "-w --stat",
        "--numstat --shortstat --summary",
        "--numstat -z",
        "--name-only",
        "--name-status",
        "--name-status -z",
        "-s",
        "-- src :!src/a *.c",
        "--word-diff -- both dir",
    ] {
        for command in ["show", "show HEAD~", "diff HEAD~ HEAD", "diff HEAD..HEAD~"] {
            repo.assert_same_as_git(&format!("{command} {flags}"));
        }
    }
    assert!(!repo.path(".git/weave").exists(), "no history is built");
}

#[test]
fn revisions_and_commits_take_gits_forms() {
    let repo = every_change();
    repo.git("tag -a -m Release v1");
    repo.git("checkout -q -f -b side HEAD~");
    repo.commit("src/extra", "side\n", "Writer");
    for line in [
        "show v1 side main~",
        "show --oneline --stat main side",
        "show --format=%h%d%n%s -p main",
        "show --format= main",
        "show --format=fuller --date=iso --stat -p v1",
        "show -s main~..side",
        "show main side -- src/extra",
        "show main:both side:both",
        "show :/Change",
        "diff main...side",
        "diff main^!",
        "diff main side src",
        "-C src diff main side .",
        "diff main~^{tree} main^{tree}",
        "diff main~:src main:src",
        "diff 4b825dc642cb6eb9a060e54bf8d69288fbee4904 main --stat",
        "diff main~ main --stat -- edited.c",
        "-c diff.renames=false -c core.abbrev=12 -c core.quotePath=false show main",
    ] {
        repo.assert_same_as_git(line);
    }
    assert!(repo.refusal("show nothing", 128).contains("bad revision"));
    assert!(repo.refusal("show main src nothing", 128).contains("no path in the working tree"));
    assert!(repo.refusal("show --stat=x", 129).contains("three numbers"));
    repo.attempt("diff --quiet main side").exits(1);
    repo.attempt("diff --exit-code -w main~ main -- spaced").exits(0);
}

#[test]
fn a_binary_patch_makes_the_new_tree_and_back() {
    let repo = every_change();
    let patch = repo.weave("diff --binary HEAD~ HEAD");
    for (start, flag, end) in [("HEAD~", "", "HEAD"), ("HEAD", "-R", "HEAD~")] {
        repo.git(&format!("read-tree {start}"));
        repo.run("git", &format!("apply --cached {flag}"), &patch).exits(0);
        let differing = repo.git(&format!("diff --cached --name-only {end}"));
        // Git cannot take back its own patch of a file that became a link.
        assert!(differing.is_empty() || flag == "-R" && differing == "kind\n", "{differing}");
    }
}

#[test]
fn the_index_and_the_working_tree_are_read_as_git_reads_them() {
    let repo = Fixture::new();
    for name in ["staged", "both", "unstaged", "deleted", "dir/renamed", "touched", "crlf.txt"] {
        repo.write(name, lines(name, 9));
    }
    repo.write(".gitattributes", "*.txt text\n*.lock -diff\n");
    repo.git("add -A");
    repo.assert_same_as_git("diff --cached");
    repo.commit("a.lock", "1\n", "Writer");
    for name in ["staged", "both", "new"] {
        repo.write(name, lines(name, 10));
    }
    repo.git("add -A");
    repo.git("mv dir/renamed dir/moved");
    repo.write("both", lines("both", 11));
    // The size stays, and on a coarse clock so does the time.
    repo.write("unstaged", lines("UNSTAGED", 9));
    repo.write("touched", lines("touched", 9));
    repo.write("crlf.txt", lines("crlf.txt", 10).replace('\n', "\r\n"));
    repo.write("a.lock", "2\n");
    repo.write("untracked", "nothing\n");
    repo.write("intended", "soon\n");
    repo.git("add -N intended");
    std::fs::remove_file(repo.path("deleted")).unwrap();
    for line in ["diff", "diff HEAD", "diff --cached", "diff --staged HEAD", "diff HEAD dir both"] {
        repo.assert_same_as_git(line);
        repo.assert_same_as_git(&line.replace("diff", "diff --stat --summary"));
    }
    assert_eq!(repo.weave("diff --numstat both"), "2\t0\tboth\n", "one file starts at HEAD");
}

#[cfg(unix)]
#[test]
fn links_modes_and_submodules_in_the_working_tree_are_gits() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let repo = Fixture::new();
    repo.git("init -q sub");
    repo.write("sub/f", "1\n");
    repo.git("-C sub add f");
    repo.git("-C sub commit -q -m One");
    ["tool", "file", "dir/f", "other/f"].iter().for_each(|name| repo.write(name, "text\n"));
    repo.commit("last", "", "Writer");
    repo.assert_same_as_git("diff");
    fs::set_permissions(repo.path("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::remove_file(repo.path("file")).unwrap();
    symlink("tool", repo.path("file")).unwrap();
    fs::remove_dir_all(repo.path("dir")).unwrap();
    symlink("other", repo.path("dir")).unwrap();
    repo.write("sub/f", "2\n");
    repo.assert_same_as_git("diff");
    repo.git("-C sub commit -q -a -m Two");
    repo.assert_same_as_git("diff HEAD");
    repo.assert_same_as_git("-c core.fileMode=false diff");
}

/// A merge that has stopped at one conflict. The sides also changed other lines, and other files.
fn conflicted() -> Fixture {
    let (repo, text) = (Fixture::new(), lines("line", 40));
    repo.write("calm", &text);
    repo.commit("f", &text, "Base");
    repo.git("checkout -q -b side");
    repo.write("calm", text.replace("line_2(", "side("));
    repo.commit("f", text.replace("line_20(", "side(").replace("line_2(", "early("), "Side");
    repo.git("checkout -q main");
    repo.write("calm", text.replace("line_30(", "main("));
    repo.commit("f", text.replace("line_20(", "main(").replace("line_38(", "late("), "Main");
    repo.run("git", "merge side", b"").exits(1);
    repo
}

#[test]
fn a_merge_shows_only_what_it_did_beyond_merging() {
    let repo = conflicted();
    for line in ["diff", "diff --cached", "diff --cached --name-status", "diff HEAD"] {
        repo.assert_same_as_git(line);
    }
    let text = lines("line", 40).replace("line_2(", "early(").replace("line_38(", "late(");
    repo.write("smuggled", "in\n");
    repo.commit("f", text.replace("line_20(", "settled(").replace("line_10(", "evil("), "Merger");
    for flags in ["", "-U0", "-U1", "-U9", "--oneline", "--stat", "--stat -p", "--name-status"] {
        repo.assert_same_as_git(&format!("show {flags}"));
    }
    repo.assert_same_as_git("show --first-parent");
    let folded = repo.weave("show --format= --fold-moves -U0 -- f calm");
    let changed = folded.lines().filter(|line| matches!(line, [b'+' | b'-', b'a'..=b'z', ..]));
    let changed = Vec::from_iter(changed.map(|line| line.split_str("(").next().unwrap().as_bstr()));
    assert_eq!(changed, ["-line_10", "+evil", "-main", "-side", "+settled"]);
}

#[test]
fn a_merge_done_again_shows_what_it_dropped() {
    let repo = conflicted();
    repo.git("merge --abort");
    repo.git("mv calm renamed");
    repo.commit("f", repo.git("show side:f"), "Main");
    repo.git("merge -q side");
    assert_eq!(repo.weave("show --remerge-diff --format="), "");
    repo.git("reset -q --hard HEAD~");
    repo.git("merge -q -s ours side");
    assert!(!repo.weave("show").contains_str("diff"));
    let dropped = repo.weave("show --remerge-diff -U0 -- renamed");
    assert!(dropped.ends_with(b"\n-side(first, second);\n+line_2(first, second);\n"), "{dropped}");
}

#[test]
fn colour_follows_gits_settings() {
    let repo = Fixture::new();
    repo.commit("f.c", "return 1;\nsame\n", "Writer");
    repo.commit("f.c", "return 2;\nsame\n", "Writer");
    let own = repo.weave("-c color.diff=always show");
    assert!(
        own.contains_str("\x1b[38;5;134mreturn\x1b[m \x1b[38;5;231;48;5;28m2\x1b[m;"),
        "{own:?}"
    );
    assert!(!repo.weave("-c color.ui=always -c color.diff=never show").contains(&0x1b));
    for (slot, color) in [("old", "blue"), ("meta", "yellow"), ("frag", "ul"), ("context", "dim")] {
        repo.git(&format!("config color.diff.{slot} {color}"));
    }
    for line in ["show", "diff HEAD~ f.c", "log -p f.c"] {
        let out = repo.weave(&format!("{line} --color=always"));
        for part in ["\x1b[34mreturn \x1b[m\x1b[34;7m1", "\x1b[33mdiff", "\x1b[4m@@", "\x1b[2msame"]
        {
            assert!(out.contains_str(part), "{part:?} in {out:?}");
        }
    }
    assert!(repo.refusal("-c color.diff.new=plaid show --color=always", 128).contains("plaid"));
}

#[test]
fn records_are_those_of_each_file_alone() {
    let repo = Fixture::new();
    repo.write("a", "one two\n");
    repo.commit("b", "three\n", "Writer");
    repo.write("a", "one 2\n");
    let commit = repo.commit("b", "three\nfour\n", "Writer");
    for flag in ["--json", "--tlv"] {
        let [a, b, all] =
            ["a", "b", ""].map(|it| repo.weave(&format!("diff {flag} HEAD~ HEAD {it}")));
        assert_eq!(all, [a.as_slice(), &b].concat().as_bstr());
    }
    assert_eq!(repo.weave("show --tlv"), repo.weave("diff --tlv HEAD~ HEAD"));
    let shown = &repo.json("show --json")[0];
    assert_eq!(shown["commit"], *commit);
    assert_eq!(shown["parents"][0], repo.git("rev-parse HEAD~").to_string().trim());
    assert_eq!(shown["hunks"], serde_json::Value::from(repo.json("diff --json HEAD~ HEAD")));
}

#[test]
fn a_partial_clone_fetches_what_a_commit_changed() {
    let repo = every_change();
    repo.git("config uploadpack.allowFilter true");
    let mut clone = repo.command("git", "clone -q --bare --no-local --filter=blob:none . part");
    assert!(clone.output().unwrap().status.success());
    assert_eq!(repo.run(WEAVE, "-C part show", b"").success(), repo.git("show"));
}
