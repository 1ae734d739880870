//! `weave resolve`, after real git has stopped at conflicts.

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};
use crate::merge::with_branches;

pub(crate) const EASY: [&str; 3] = ["f(a, b);\n", "f(x, b);\n", "f(a, y);\n"];
/// A conflict for a person, and then one that can be settled.
const MIXED: [&str; 3] =
    ["b\n1\n2\n3\n4\nf(a, b);\n", "x\n1\n2\n3\n4\nf(x, b);\n", "y\n1\n2\n3\n4\nf(a, y);\n"];

/// A repository in which `command` has stopped, after `prepare`.
pub(crate) fn stopped(
    [base, ours, theirs]: [&str; 3],
    prepare: impl Fn(&Fixture),
    command: &str,
) -> Fixture {
    let dir = with_branches(base, ours, theirs);
    prepare(&dir);
    dir.run("git", command, b"").exits(1);
    dir
}

fn merging(texts: [&str; 3]) -> Fixture {
    stopped(texts, |_| {}, "merge topic")
}

#[test]
fn it_shows_what_it_settles_and_stages_only_when_asked() {
    let dir = merging(EASY);
    let shown = "f.c:1: settled\n-<<<<<<< HEAD\n-f(x, b);\n-=======\n-f(a, y);\n->>>>>>> topic\n\
                 +f(x, y);\nf.c: no conflict remains\n";
    let marked = dir.read("f.c");
    assert_eq!(dir.weave("resolve --dry-run"), shown);
    assert_eq!(dir.read("f.c"), marked);
    assert_eq!(dir.weave("resolve"), shown);
    assert_eq!(dir.read("f.c"), "f(x, y);\n");
    assert_eq!(dir.git("status --porcelain"), "UU f.c\n");
    dir.write(".git/index.lock", "");
    dir.attempt("resolve --stage").says(128, "cannot write the index");
    std::fs::remove_file(dir.path(".git/index.lock")).unwrap();
    assert_eq!(dir.weave("resolve --stage -q"), "");
    assert_eq!(dir.git("status --porcelain"), "M  f.c\n");
    dir.git("commit --no-edit");
    assert_eq!(dir.git("show HEAD:f.c"), "f(x, y);\n");
    dir.attempt("resolve").says(0, "no conflicts");
}

#[test]
fn it_follows_every_command_that_stops() {
    let with_patch = |dir: &Fixture| dir.write("patch", dir.git("diff main~ topic"));
    for command in ["rebase topic", "cherry-pick topic", "merge -s resolve topic", "apply -3 patch"]
    {
        let dir = with_branches(EASY[0], EASY[1], EASY[2]);
        with_patch(&dir);
        assert_ne!(dir.run("git", command, b"").code, Some(0));
        dir.weave("resolve --stage");
        assert_eq!(dir.git("show :f.c"), "f(x, y);\n", "{command}");
    }
}

#[test]
fn the_other_markers_stay_as_git_wrote_them() {
    for style in ["merge", "diff3", "zdiff3"] {
        let prepare = |dir: &Fixture| {
            dir.git(&format!("config merge.conflictStyle {style}"));
            dir.write(".git/info/attributes", "* conflict-marker-size=9\n");
        };
        let dir = stopped(MIXED, prepare, "merge topic");
        let before = dir.read("f.c");
        let expected = [&before[..before.rfind("<<<<<<<<< ").unwrap()], b"f(x, y);\n"].concat();
        for _ in 0..2 {
            let shown = dir.attempt("resolve --stage").exits(1).stdout;
            assert!(shown.ends_with(b"f.c: 1 conflict remains\n"), "{shown}");
            assert_eq!(dir.read("f.c"), expected);
        }
        assert_eq!(dir.git("status --porcelain"), "UU f.c\n");
    }
}

#[test]
fn a_persons_edits_are_never_overwritten() {
    let dir =
        stopped(MIXED, |dir| drop(dir.git("config merge.conflictStyle diff3")), "merge topic");
    let marked = dir.read("f.c").to_string();
    let first_settled = format!("x\n{}", &marked[marked.find("1\n2\n").unwrap()..]);
    for (text, code) in [
        (marked.replace("3\n", "three\n"), 1),
        (marked.replace("f(x, b)", "f(x, c)"), 1),
        (marked.replace("f(a, b)", "f(a, c)"), 1),
        (marked.replace(">>>>>>> topic\n", ""), 1),
        (format!("{marked}\n"), 1),
        (first_settled, 1),
        (MIXED[1].into(), 0),
    ] {
        dir.write("f.c", &text);
        assert!(dir.attempt("resolve --stage").exits(code).stdout.starts_with(b"f.c: left alone"));
        assert_eq!(dir.read("f.c"), text);
        assert_eq!(dir.git("status --porcelain"), "UU f.c\n");
    }
    std::fs::remove_file(dir.path("f.c")).unwrap();
    dir.attempt("resolve").exits(1);
    assert!(!dir.path("f.c").exists());
}

#[test]
fn binary_files_and_those_of_other_drivers_are_left_alone() {
    for (attributes, why) in [("binary", "binary"), ("-merge", "binary"), ("merge=lock", "is lock")]
    {
        let prepare = |dir: &Fixture| {
            drop(dir.commit(".gitattributes", format!("*.c {attributes}\n"), "Writer"))
        };
        let dir = stopped(EASY, prepare, "merge topic");
        let before = dir.read("f.c");
        assert!(dir.attempt("resolve").exits(1).stdout.contains_str(why));
        assert_eq!(dir.read("f.c"), before);
    }
    let dir = merging(["\0\na\nb\n", "\0\nA\nb\n", "\0\na\nB\n"]);
    assert_eq!(dir.attempt("resolve").exits(1).stdout, "f.c: left alone: it is binary\n");
    let dir =
        stopped(EASY, |dir| drop((dir.git("rm f.c"), dir.git("commit -m Drop"))), "merge topic");
    assert!(dir.attempt("resolve").exits(1).stdout.contains_str("deleted"));
}

#[test]
fn the_working_file_keeps_the_line_ends_of_a_checkout() {
    let dir =
        stopped(EASY, |dir| dir.write(".git/info/attributes", "* text eol=crlf\n"), "merge topic");
    dir.weave("resolve --stage");
    assert_eq!(dir.read("f.c"), "f(x, y);\r\n");
    assert_eq!(dir.git("show :f.c"), "f(x, y);\n");
    dir.git("diff --exit-code");
}

#[test]
fn paths_choose_the_files() {
    let dir = Fixture::new();
    let commit = |text| {
        ["src/a.c", "src2/b.c"].iter().for_each(|name| dir.write(name, text));
        dir.commit("c.c", text, "Writer");
    };
    commit(EASY[0]);
    dir.git("checkout -q -b topic");
    commit(EASY[1]);
    dir.git("checkout -q main");
    commit(EASY[2]);
    dir.run("git", "merge topic", b"").exits(1);
    dir.attempt("resolve src absent").says(128, "no conflict in absent");
    dir.weave("-C src resolve --stage . ../c.c");
    assert_eq!(dir.git("status --porcelain"), "M  c.c\nM  src/a.c\nUU src2/b.c\n");
    Fixture::without_git().attempt("resolve").says(128, "needs a git repository");
}

#[test]
fn a_merge_can_be_given_up_after_staging() {
    let dir = merging(EASY);
    dir.weave("resolve --stage");
    dir.git("merge --abort");
    assert_eq!(dir.read("f.c"), EASY[1]);
}

#[test]
fn staging_hides_no_change_that_is_as_young_as_the_index() {
    let dir = merging(EASY);
    dir.git("config core.trustCtime false");
    let then = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
    let backdate = |name| {
        let file = std::fs::File::options().write(true).open(dir.path(name)).unwrap();
        file.set_modified(then).unwrap();
    };
    dir.write("g", "old\n");
    backdate("g");
    dir.git("add g");
    dir.write("g", "new\n");
    backdate("g");
    backdate(".git/index");
    dir.weave("resolve --stage");
    assert_eq!(dir.git("status --porcelain"), "M  f.c\nAM g\n");
}

#[cfg(unix)]
#[test]
fn an_edit_that_a_filter_hides_is_not_overwritten() {
    let dir = merging(EASY);
    dir.write(".git/info/attributes", "*.c filter=local\n");
    let config = dir.read(".git/config");
    dir.write(".git/config", format!("{config}[filter \"local\"]\nclean = sed /LOCAL/d\n"));
    let edited = format!("{}LOCAL\n", dir.read("f.c"));
    dir.write("f.c", &edited);
    assert!(dir.attempt("resolve").exits(1).stdout.contains_str("edited"));
    assert_eq!(dir.read("f.c"), edited);
}

#[test]
fn a_dispute_over_a_files_place_or_mode_is_not_settled() {
    let leaves_alone = |dir: &Fixture| {
        dir.run("git", "merge topic", b"").exits(1);
        assert!(dir.attempt("resolve --stage").exits(1).stdout.contains_str("place or its mode"));
        assert_ne!(dir.git("ls-files --unmerged"), "");
    };
    let dir = Fixture::new();
    dir.write("old/a", "a\n");
    dir.commit("f.c", "f\n", "Writer");
    dir.git("checkout -q -b topic");
    dir.git("mv f.c old");
    dir.git("commit -m Move");
    dir.git("checkout -q main");
    dir.git("mv old new");
    dir.commit("f.c", "f\ng\n", "Writer");
    leaves_alone(&dir);

    let dir = Fixture::new();
    dir.commit("a", "a\n", "Writer");
    dir.git("config core.fileMode false");
    dir.git("checkout -q -b topic");
    dir.commit("f.c", "x\ny\n", "Writer");
    dir.git("update-index --chmod=+x f.c");
    dir.git("commit -m Mode");
    dir.git("checkout -q main");
    dir.commit("f.c", "x\n", "Writer");
    leaves_alone(&dir);
}

#[test]
fn markers_are_found_whatever_the_settings_say_now() {
    let dir = merging(EASY);
    let marked = dir.read("f.c").to_string();
    dir.write("f.c", marked.replace("<<<<<<< HEAD\n", ""));
    assert!(dir.attempt("resolve").exits(1).stdout.contains_str("edited"));
    dir.write("f.c", marked);
    dir.write(".git/info/attributes", "* conflict-marker-size=12\n");
    dir.weave("resolve");
    assert_eq!(dir.read("f.c"), "f(x, y);\n");

    let [ours, theirs] = [MIXED[1], MIXED[2]].map(|text| format!("same\n{text}"));
    for style in ["diff3", "zdiff3"] {
        let command = format!("-c merge.conflictStyle={style} merge topic");
        let dir = stopped([MIXED[0], &ours, &theirs], |_| {}, &command);
        assert!(!dir.attempt("resolve").exits(1).stdout.contains_str("still in conflict"));
    }
}

#[test]
fn what_an_option_of_git_settled_does_not_become_a_conflict() {
    let texts = [("a b", 0), ("a  b", 1), ("c d", 2)]
        .map(|(line, side)| format!("{line}\n1\n2\n3\n4\n{}", EASY[side]));
    let texts = texts.each_ref().map(String::as_str);
    let dir = stopped(texts, |_| {}, "merge -Xignore-space-change topic");
    dir.attempt("resolve");
    assert!(dir.read("f.c").starts_with(b"c d\n"));
}

#[test]
fn a_note_on_any_marker_is_an_edit() {
    for command in ["merge topic", "merge -s resolve topic"] {
        let dir = with_branches(MIXED[0], MIXED[1], MIXED[2]);
        assert_ne!(dir.run("git", command, b"").code, Some(0));
        let marked = dir.read("f.c").to_string();
        let lines = Vec::from_iter(marked.lines());
        for at in (0..lines.len()).filter(|&at| lines[at].starts_with(['<', '=', '>'])) {
            let note = |n| if n == at { " ask first" } else { "" };
            let noted = lines.iter().enumerate().map(|(n, line)| format!("{line}{}\n", note(n)));
            let noted = String::from_iter(noted);
            dir.write("f.c", &noted);
            dir.attempt("resolve").exits(1);
            assert_eq!(dir.read("f.c"), noted, "{command}");
        }
    }
}

/// Git has stopped in a merge that takes away the `attributes` by which it merged.
fn losing(attributes: &str) -> Fixture {
    let dir = Fixture::new();
    dir.git("config merge.failing.driver false");
    dir.write(".gitattributes", format!("*.c {attributes}\n"));
    dir.commit("f.c", EASY[0], "Base");
    dir.git("checkout -q -b topic");
    dir.git("rm .gitattributes");
    dir.commit("f.c", EASY[2], "Theirs");
    dir.git("checkout -q main");
    dir.commit("f.c", EASY[1], "Ours");
    dir.run("git", "merge topic", b"").exits(1);
    dir
}

#[test]
fn a_file_as_git_left_it_never_counts_as_settled() {
    for attributes in ["-merge", "binary", "merge=failing"] {
        let dir = losing(attributes);
        assert!(dir.attempt("resolve --stage").exits(1).stdout.contains_str("did not merge it"));
        dir.git("update-ref -d AUTO_MERGE");
        dir.attempt("resolve --stage").exits(1);
        dir.write("f.c", "by_hand();\n");
        dir.attempt("resolve --stage").exits(0);
    }
}

#[test]
fn markers_keep_their_size_when_the_merge_takes_the_attribute_away() {
    for size in [3, 20] {
        let dir = losing(&format!("conflict-marker-size={size}"));
        dir.weave("resolve");
        assert_eq!(dir.read("f.c"), "f(x, y);\n");
    }
}

#[cfg(unix)]
#[test]
fn an_edit_that_is_saved_meanwhile_is_kept() {
    let dir = merging(EASY);
    let marked = dir.read("f.c");
    dir.write(".git/info/attributes", "*.c filter=editor\n");
    dir.git("config filter.editor.smudge echo·mine·>>f.c;·cat");
    assert!(dir.attempt("resolve --stage").exits(1).stdout.contains_str("changed meanwhile"));
    assert_eq!(dir.read("f.c"), format!("{marked}mine\n"));
    assert_ne!(dir.git("ls-files --unmerged"), "");
}

#[cfg(unix)]
#[test]
fn a_path_is_quoted_as_git_quotes_it() {
    let dir = Fixture::new();
    dir.commit("a\nb.c", EASY[0], "Base");
    dir.git("checkout -q -b topic");
    dir.commit("a\nb.c", EASY[1], "Theirs");
    dir.git("checkout -q main");
    dir.commit("a\nb.c", EASY[2], "Ours");
    dir.run("git", "merge topic", b"").exits(1);
    assert!(dir.weave("resolve").ends_with(b"\n\"a\\nb.c\": no conflict remains\n"));
}

#[test]
fn a_relative_index_file_counts_from_the_top() {
    let dir = merging(EASY);
    dir.write("sub/g", "");
    std::fs::rename(dir.path(".git/index"), dir.path(".git/other")).unwrap();
    let mut command = dir.command(WEAVE, "resolve --stage");
    Outcome::of(command.current_dir(dir.path("sub")).env("GIT_INDEX_FILE", ".git/other")).success();
    std::fs::rename(dir.path(".git/other"), dir.path(".git/index")).unwrap();
    assert_eq!(dir.git("show :f.c"), "f(x, y);\n");
}

#[test]
fn staging_leaves_the_index_as_git_add_would() {
    for form in
        ["--index-version=2", "--index-version=4", "--split-index", "--skip-worktree dir/kept"]
    {
        let [by_weave, by_git] = [true, false].map(|is_weave| {
            let prepare = |dir: &Fixture| {
                dir.write("dir/kept-too", "");
                dir.commit("dir/kept", "kept\n", "Writer");
            };
            let dir = stopped(EASY, prepare, "merge topic");
            dir.git(&format!("update-index {form}"));
            if is_weave {
                dir.weave("resolve --stage");
            } else {
                dir.write("f.c", "f(x, y);\n");
                dir.git("add f.c");
            }
            let index = dir.read(".git/index");
            let questions =
                ["ls-files -t --stage", "ls-files --resolve-undo", "diff-files", "write-tree"];
            (index[..8].to_vec(), index.contains_str("link"), questions.map(|line| dir.git(line)))
        });
        assert_eq!(by_weave, by_git, "{form}");
    }
    let dir = merging(EASY);
    dir.weave("resolve --stage");
    dir.git("checkout --merge f.c");
    assert!(dir.read("f.c").starts_with(b"<<<<<<<"));
}

/// Two branches from `n = 1`, each of which gives `n` these values in turn. It is on `main`.
fn with_values(ours: &str, theirs: &str) -> Fixture {
    let dir = Fixture::new();
    dir.commit("f.c", "n = 1;\n", "Base");
    dir.git("branch topic");
    for (branch, values) in [("topic", theirs), ("main", ours)] {
        dir.git(&format!("checkout -q {branch}"));
        values.split(' ').for_each(|n| drop(dir.commit("f.c", format!("n = {n};\n"), branch)));
    }
    dir
}

#[test]
fn a_side_that_went_on_from_the_others_text_has_its_way() {
    for (ours, theirs, command, result) in [
        ("2 3", "2", "merge", Some(3)),
        ("2", "2 3", "merge", Some(3)),
        ("2 3", "2", "cherry-pick", Some(3)),
        ("2", "2 3", "rebase --reapply-cherry-picks", Some(3)),
        ("2 3", "2 3 2", "merge", None),
        ("2 1 3", "2", "merge", None),
        ("2 4", "2 3 2", "cherry-pick", None),
        ("2", "2 3 4", "cherry-pick", None),
    ] {
        let (dir, expected) =
            (with_values(ours, theirs), result.map(|n| format!("n = {n};\n").into()));
        if command == "merge" {
            let merged = dir.attempt("merge main topic -- f.c");
            assert_eq!((merged.code == Some(0)).then_some(merged.stdout), expected);
        }
        dir.run("git", &format!("{command} topic"), b"").exits(1);
        let is_settled = dir.attempt("resolve").code == Some(0);
        assert_eq!(is_settled.then(|| dir.read("f.c")), expected, "{ours}; {theirs}; {command}");
    }
}

#[test]
fn every_command_takes_the_higher_version_only_when_asked() {
    let dir = merging(["V = \"1.0.0\";\n", "V = \"1.9.0\";\n", "V = \"1.10.0\";\n"]);
    for command in
        ["merge main topic f.c", "merge-file -p --object-id :2:f.c :1:f.c :3:f.c", "resolve"]
    {
        dir.attempt(command).exits(1);
        let shown = dir.attempt(&format!("{command} --higher-version"));
        assert!(shown.exits(0).stdout.contains_str("1.10.0"));
    }
    dir.weave("resolve --stage");
    assert_eq!(dir.git("show :f.c"), "V = \"1.10.0\";\n");
}

#[test]
fn markers_that_an_editor_indented_or_recoded_are_still_a_conflict() {
    let dir = merging(EASY);
    let marked = dir.read("f.c");
    dir.write("f.c", marked.replace("\n", "\n  ").replace("<<<<<<<", "  <<<<<<<"));
    dir.attempt("resolve").exits(1);
    dir.write("f.c", Vec::from_iter(marked.iter().flat_map(|&byte| [byte, 0])));
    dir.attempt("resolve").exits(1);
}

#[test]
fn a_file_at_a_path_that_git_made_up_is_not_staged() {
    let dir = Fixture::new();
    let text = |last: &str| format!("{}{last}", "a line that stays as it is\n".repeat(9));
    dir.commit("f", text(EASY[0]), "A");
    dir.git("checkout -q -b topic");
    dir.git("mv f g");
    dir.commit("g", text(EASY[2]), "B");
    dir.git("checkout -q main");
    dir.write("g/x", "1\n");
    dir.commit("f", text(EASY[1]), "C");
    dir.run("git", "merge topic", b"").exits(1);
    dir.attempt("resolve --stage").exits(1);
    assert!(dir.git("ls-files -u").contains_str("g~topic"));
}
