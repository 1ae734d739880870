//! `weave merge-file` beside `git merge-file` and as git's merge driver, and `weave merge`.

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

/// The command that the docs tell users to configure.
const DRIVER: &str =
    "weave merge-file --path=%P --marker-size=%L -L ours -L base -L theirs %A %O %B";

/// The files `o`, `b` and `t`.
fn with_files(base: &str, ours: &str, theirs: &str) -> Fixture {
    let dir = Fixture::without_git();
    [("b", base), ("o", ours), ("t", theirs)].iter().for_each(|(name, text)| dir.write(name, text));
    dir
}

/// A repository whose branches `main` and `topic` each changed `f.c`. It is on `main`.
pub(crate) fn with_branches(base: &str, ours: &str, theirs: &str) -> Fixture {
    let repo = Fixture::new();
    repo.commit("f.c", base, "Base");
    repo.git("checkout -q -b topic");
    repo.commit("f.c", theirs, "Theirs");
    repo.git("checkout -q main");
    repo.commit("f.c", ours, "Ours");
    repo
}

fn with_driver(repo: Fixture) -> Fixture {
    with_driver_named(repo, "weave-tokens")
}

fn with_driver_named(repo: Fixture, name: &str) -> Fixture {
    repo.git(&format!("config merge.{name}.driver {}", DRIVER.replace(' ', "·")));
    repo.git(&format!("config merge.default {name}"));
    repo
}

#[track_caller]
fn agrees_with_git(dir: &Fixture, flags: &str) {
    let line = format!("merge-file {flags}");
    let [ours, gits] = [dir.attempt(&line), dir.run("git", &line, b"")];
    assert_eq!((ours.code, ours.stdout), (gits.code, gits.stdout), "{line} on {:?}", dir.read("o"));
}

#[track_caller]
fn fails(dir: &Fixture, line: &str, code: i32, message: &str) {
    assert_eq!(dir.attempt(line).says(code, message).stdout, "");
}

#[test]
fn merge_file_prints_what_git_prints_with_every_flag() {
    let cases = [
        ["a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n"],
        ["a\nb", "a\nx", "a\ny"],
        ["a\r\nb", "a\r\nx", "a\r\ny"],
        ["b\r\n", "", "y\r\n"],
        ["", "x\n", "y\n"],
        ["0\nb\n9\n", "0\nk\nx\nm\n9\n", "0\nk\ny\nm\n9\n"],
        ["b\nk\nc\n", "x\nk\nz\n", "y\nk\nw\n"],
        ["b\n", "x\n1\n2\n3\n4\nz\n", "y\n1\n2\n3\n4\nw\n"],
        ["b\n", "x\n}\n}\n}\n}\nz\n", "y\n}\n}\n}\n}\nw\n"],
        ["b\nk\nm\nk\nc\n", "x\nk\nM\nk\nz\n", "y\nk\nm\nk\nw\n"],
    ];
    let flags = [
        "",
        "--diff3",
        "--zdiff3",
        "--ours",
        "--theirs",
        "--union",
        "--union --diff3",
        "--ours --theirs",
        "--ours --no-ours --zdiff3 --no-diff3",
        "--diff3 -L 1 -L -2",
        "--marker-size=3 -L 1 -L 2 -L 3 -q",
        "--marker 0 --diff-algorithm=histogram",
    ];
    for [base, ours, theirs] in cases {
        let dir = with_files(base, ours, theirs);
        flags.iter().for_each(|flags| agrees_with_git(&dir, &format!("-p {flags} o b t")));
    }
}

#[test]
fn merge_file_exits_as_git_does() {
    let many = |word: &str| {
        (0..130).map(|n| format!("{word}\n{n}a\n{n}b\n{n}c\n{n}d\n")).collect::<String>()
    };
    let dir = with_files(&many("b"), &many("x"), &many("y"));
    dir.write("binary", "a\0b");
    dir.attempt("merge-file --stdout o b t").exits(127);
    for flags in [
        "-p o b t",
        "o b",
        "o b absent",
        "o binary t",
        "-L1 -L2 -L3 -L4 o b t",
        "--diff-algorithm=x o b t",
    ] {
        agrees_with_git(&dir, flags);
    }
    fails(&dir, "merge-file o b binary", 255, "Cannot merge binary files: binary");
    fails(&dir, "merge-file o b absent", 255, "cannot read absent");
    fails(&dir, "merge-file --object-id o b t", 128, "not a git repository");
    assert_eq!(dir.attempt("merge-file -q o b binary").stderr, "");
    assert_eq!(dir.read("o"), many("x"));
}

#[test]
fn merge_file_replaces_our_file() {
    let dir = with_files("f(a, b);\n", "f(x, b);\n", "f(a, y);\n");
    assert_eq!(dir.weave("merge-file -q o b t"), "");
    assert_eq!(dir.read("o"), "f(x, y);\n");
}

#[test]
fn what_was_settled_is_told_with_its_lines_unless_quiet() {
    let [base, ours, theirs] = ["b\n-\na\nz\n", "x\n-\nA\nz\n", "y\n-\na\nZ\n"];
    let dir = with_files(base, ours, theirs);
    let told = |dir: &Fixture, line| dir.attempt(line).exits(1).stderr;
    assert_eq!(told(&dir, "merge-file -p o b t"), "weave: o:7-8: settled a conflict\n");
    assert_eq!(
        told(&dir, "merge-file -p --diff3 --path=f o b t"),
        "weave: f:9-10: settled a conflict\n"
    );
    assert_eq!(told(&dir, "merge-file -p -q o b t"), "");
    let dir = with_driver(with_branches(base, ours, theirs));
    assert_eq!(told(&dir, "merge main topic -- f.c"), "weave: f.c:7-8: settled a conflict\n");
    dir.run("git", "merge topic", b"").says(1, "weave: f.c:7-8: settled a conflict");
}

#[test]
fn merge_file_takes_and_stores_blobs_as_git_does() {
    let dir = with_branches("a\n-\nb\n", "A\n-\nb\n", "y\n-\nB\n");
    let stored = dir.attempt("merge-file --object-id :f.c main~:f.c topic:f.c").exits(1).stdout;
    assert!(dir.git(&format!("cat-file blob {stored}")).ends_with(b">>>>>>> topic:f.c\n-\nB\n"));
    let empty = dir.git("hash-object --stdin").to_string();
    for names in [":f.c main~:f.c topic:f.c", &format!(":f.c {empty} {empty}"), ":f.c :f.c :absent"]
    {
        for flags in ["", "-p", "--theirs"] {
            dir.write("o", "");
            agrees_with_git(&dir, &format!("--object-id {flags} {names}"));
        }
    }
    fails(&dir, "merge-file --object-id :f.c main :f.c", 255, "not a blob");
}

#[test]
fn where_git_merges_cleanly_the_result_is_the_same_or_a_conflict() {
    let (dir, mut state, mut equal) = (Fixture::without_git(), 1_u64, 0);
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    // So few different lines leave a diff many choices.
    let lines = ["\n", "}\n", "\ta();\n", "\tb();\n", "if (c) {\n"];
    for _ in 0..150 {
        let base: Vec<_> = (0..30).map(|_| lines[below(5)]).collect();
        dir.write("b", base.concat());
        for name in ["o", "t"] {
            let mut side = base.clone();
            for _ in 0..2 {
                let (at, new) =
                    (below(side.len() - 3), Vec::from_iter((0..below(4)).map(|_| lines[below(5)])));
                side.splice(at..at + below(3), new);
            }
            dir.write(name, side.concat());
        }
        let [gits, ours] =
            ["git", WEAVE].map(|program| dir.run(program, "merge-file -p o b t", b""));
        if ours.code == Some(0) {
            assert_eq!(gits.code == Some(0), ours.stderr.is_empty(), "{ours:?}");
            assert!(gits.code != Some(0) || gits.stdout == ours.stdout, "{gits:?} {ours:?}");
            equal += usize::from(gits.code == Some(0));
        }
    }
    assert!(equal > 60, "{equal}");
}

#[test]
fn the_driver_leaves_a_projects_own_attributes_alone() {
    for (attributes, result) in [("binary", "A\nb\n"), ("merge=union", "A\nb\na\nB\n")] {
        let dir = with_driver(with_branches("a\nb\n", "A\nb\n", "a\nB\n"));
        dir.commit(".gitattributes", format!("f.c {attributes}\n"), "Writer");
        dir.run("git", "merge --no-edit topic", b"");
        assert_eq!(dir.read("f.c"), result);
    }
    let dir = with_driver(with_branches("b\n", "x\n", "y\n"));
    dir.git("-c merge.default=text merge --no-edit -Xours topic");
    assert_eq!(dir.read("f.c"), "x\n");
}

#[test]
fn merge_file_follows_the_configured_conflict_style() {
    let dir = with_files("b\n", "x\n", "y\n");
    dir.git("init -q");
    dir.git("config merge.conflictStyle diff3");
    assert!(dir.attempt("merge-file -p o b t").stdout.contains_str("||||||| b\n"));
    agrees_with_git(&dir, "-p o b t");
    agrees_with_git(&dir, "-p --no-diff3 o b t");
    dir.git("config merge.conflictStyle other");
    fails(&dir, "merge-file -p o b t", 255, "expected merge, diff3 or zdiff3");
}

#[test]
fn the_driver_resolves_in_merge_rebase_and_cherry_pick_what_git_alone_cannot() {
    assert!(include_str!("../../../../docs/merging.md").contains(DRIVER));
    for command in ["merge --no-edit topic", "rebase topic", "cherry-pick topic"] {
        let branches = || with_branches("f(a, b);\n", "f(x, b);\n", "f(a, y);\n");
        branches().run("git", command, b"").exits(1);
        let dir = with_driver(branches());
        dir.git(command);
        assert_eq!(dir.git("show HEAD:f.c"), "f(x, y);\n");
    }
}

#[test]
fn the_driver_works_under_the_name_weave_too() {
    let dir = with_driver_named(with_branches("a\nb\n", "A\nb\n", "a\nB\n"), "weave");
    dir.git("merge --no-edit topic");
    assert_eq!(dir.read("f.c"), "A\nB\n");
}

#[test]
fn outside_a_repository_merge_file_follows_the_users_conflict_style() {
    let dir = with_files("b\n", "x\n", "y\n");
    dir.write("settings", "[merge]\nconflictStyle = diff3\n");
    let mut command = dir.command(WEAVE, "merge-file -p o b t");
    let outcome = Outcome::of(command.env("GIT_CONFIG_GLOBAL", dir.path("settings")));
    assert!(outcome.exits(1).stdout.contains_str("||||||| b\n"));
}

#[test]
fn merge_file_fetches_the_objects_that_a_partial_clone_lacks() {
    let dir = with_branches("a\nb\n", "A\nb\n", "a\nB\n");
    dir.git("config uploadpack.allowFilter true");
    for (clone, filter) in [("blobless", "blob:none"), ("treeless", "tree:0")] {
        dir.git(&format!("clone -q --no-local --filter={filter} . {clone}"));
        let blobs = "HEAD:f.c HEAD~:f.c origin/topic:f.c";
        let merged = dir.attempt(&format!("-C {clone} merge-file -q -p --object-id {blobs}"));
        assert_eq!(merged.exits(0).stdout, "A\nB\n");
    }
}

#[test]
fn the_driver_leaves_conflicts_and_binary_files_to_the_user() {
    let marked = "<<<<<<< ours\nx\n=======\ny\n>>>>>>> theirs\n";
    for ([base, ours, theirs], left) in
        [(["b\n", "x\n", "y\n"], marked), (["\0b", "\0x", "\0y"], "\0x")]
    {
        let dir = with_driver(with_branches(base, ours, theirs));
        dir.run("git", "merge topic", b"").exits(1);
        assert_eq!(dir.git("status --porcelain"), "UU f.c\n");
        assert_eq!(dir.read("f.c"), left);
    }
}

#[test]
fn merge_takes_any_number_of_revisions() {
    let dir = with_branches("f(a, b, c);\n", "f(x, b, c);\n", "f(a, y, c);\n");
    dir.git("checkout -q -b third main~");
    dir.commit("f.c", "f(a, b, z);\n", "Writer");
    assert_eq!(dir.weave("merge -q main topic third -- f.c"), "f(x, y, z);\n");
    assert_eq!(dir.weave("merge main~ main f.c"), "f(x, b, c);\n");
    assert_eq!(dir.read("f.c"), "f(a, b, z);\n");
}

#[test]
fn merge_labels_conflicts_and_counts_them() {
    let dir = with_branches("b\n", "x\n", "y\n");
    let marked = |[ours, base, theirs]: [&str; 3]| {
        format!("<<<<<<< {ours}\nx\n||||||| {base}\nb\n=======\ny\n>>>>>>> {theirs}\n")
    };
    let merge = |flags| dir.attempt(&format!("merge --diff3 {flags} main topic -- f.c"));
    assert_eq!(merge("").exits(1).stdout, marked(["main", "base", "topic"]));
    assert_eq!(merge("-L 1 -L 2").exits(1).stdout, marked(["1", "base", "2"]));
    assert_eq!(merge("-L 1 -L 2 -L 3").exits(1).stdout, marked(["1", "2", "3"]));
    assert_eq!(merge("--theirs").success(), "y\n");
}

#[test]
fn merge_does_not_bring_back_what_an_earlier_merge_turned_down() {
    let dir = with_branches("a\n-\nm\n-\nz\n", "x\n-\nm\n-\nz\n", "y\n-\nM\n-\nz\n");
    dir.git("merge -q --no-edit -s ours topic");
    assert_eq!(dir.weave("merge main topic -- f.c"), "x\n-\nm\n-\nz\n");
    dir.git("checkout -q topic");
    dir.commit("f.c", "y\n-\nM\n-\nZ\n", "Writer");
    assert_eq!(dir.weave("merge topic main -- f.c"), "x\n-\nm\n-\nZ\n");
}

#[test]
fn merge_conflicts_where_a_criss_cross_kept_different_sides() {
    let dir = with_branches("b\n", "x\n", "y\n");
    dir.git("merge -q --no-edit -s ours topic");
    dir.git("checkout -q topic");
    dir.git("merge -q --no-edit -s ours main~");
    let marked = "<<<<<<< main\nx\n=======\ny\n>>>>>>> topic\n";
    assert_eq!(dir.attempt("merge main topic -- f.c").exits(1).stdout, marked);
}

#[test]
fn merge_fails_with_codes_that_count_no_conflicts() {
    let dir = with_branches("b\n", "x\n", "\0y\n");
    fails(&dir, "merge main -- f.c", 129, "at least two revisions");
    fails(&dir, "merge main absent -- f.c", 255, "absent");
    fails(&dir, "merge main topic -- absent.c", 255, "absent.c");
    fails(&dir, "merge main topic -- f.c", 255, "Cannot merge binary files: f.c");
}
