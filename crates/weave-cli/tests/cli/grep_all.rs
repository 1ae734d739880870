//! `weave grep` over many files.

use std::fs;

use bstr::ByteSlice;

use crate::fixture::Fixture;

/// Enough lines for a rename to be recognised after an edit.
const BULK: &str = "one line\nanother line\na third line\nand a fourth\n";

fn text(lines: &str) -> String {
    format!("{BULK}{lines}\n")
}

/// Each match as `path text +adder`, and then `-remover` or its line.
fn rows(repo: &Fixture, line: &str) -> Vec<String> {
    let outcome = repo.attempt(&line.replacen("grep", "grep --json", 1));
    assert_eq!(outcome.stderr, "");
    let row = |row: &serde_json::Value| {
        let fate = match row["removed"].get(0) {
            Some(commit) => format!("-{}", commit["author"]["name"]),
            None => row["line"].to_string(),
        };
        format!("{} {} +{} {fate}", row["path"], row["text"], row["added"]["author"]["name"])
            .replace('"', "")
    };
    outcome.json().iter().map(row).collect()
}

fn merge(repo: &Fixture, arguments: &str, name: &str, bytes: &str) {
    repo.run("git", &format!("merge -q --no-commit --no-ff {arguments}"), b"");
    repo.commit(name, bytes, "Merger");
}

#[test]
fn a_renamed_file_is_told_once_and_a_deleted_one_under_its_last_name() {
    let repo = Fixture::new();
    repo.commit("old/a", text("key 1\nkey 2"), "Ann");
    repo.commit("gone", "key 3\n", "Ann");
    repo.git("mv old new");
    repo.commit("new/a", text("key 1"), "Bob");
    repo.git("mv gone going");
    repo.commit("other", "", "Bob");
    repo.git("rm -q going");
    repo.commit("new/a", text("key 1\nkey 4"), "Cat");

    let all = [
        "going key 3 +Ann -Cat",
        "new/a key 1 +Ann 5",
        "new/a key 2 +Ann -Bob",
        "new/a key 4 +Cat 6",
    ];
    let sorted = |line| {
        let mut rows = rows(&repo, line);
        rows.sort();
        rows
    };
    assert_eq!(sorted("grep key"), all);
    assert_eq!(sorted("-C new grep key"), all);
    assert_eq!(sorted("grep key new"), all[1..]);
    assert_eq!(sorted("grep key -- old"), all[1..3], "what came after the move was never there");
    assert_eq!(sorted("grep key gone"), all[..1]);
    assert_eq!(sorted("grep --removed key"), [all[0], all[2]]);
    assert_eq!(
        sorted("grep key HEAD~3"),
        ["gone key 3 +Ann 1", "old/a key 1 +Ann 5", "old/a key 2 +Ann 6"]
    );

    assert_eq!(repo.weave("grep -l key"), "going\nnew/a\n");
    assert_eq!(repo.weave("grep -l --json key new/a"), "{\"path\":\"new/a\"}\n");
    assert_eq!(repo.attempt("grep -l --removed key.4").code, Some(1));
    let one = repo.weave("grep key.1 new/a");
    assert_eq!(repo.weave("grep key.1"), [b"new/a: ", &one[..]].concat().as_bstr());
    assert_eq!(repo.weave("grep --removed key new/a").lines().count(), 1);
}

#[test]
fn a_file_that_was_deleted_and_added_again_has_two_lives() {
    let repo = Fixture::new();
    repo.commit("f", "key\n", "Ann");
    assert_eq!(rows(&repo, "grep key"), ["f key +Ann 1"]);
    repo.git("rm -q f");
    repo.commit("other", "", "Bob");
    assert_eq!(rows(&repo, "grep key"), ["f key +Ann -Bob"]);
    repo.commit("f", "key\n", "Cat");
    assert_eq!(rows(&repo, "grep key"), ["f key +Cat 1", "f key +Ann -Bob"]);
}

#[test]
fn a_merge_removes_what_it_turns_down_but_not_what_both_sides_have() {
    let repo = Fixture::new();
    repo.commit("f", text("key base"), "Ann");
    repo.git("checkout -q -b side");
    repo.commit("g", "key in a new file\n", "Bob");
    repo.commit("f", text("key both\nkey side"), "Bob");
    repo.git("checkout -q main");
    repo.commit("f", text("key base\nkey both"), "Cat");
    merge(&repo, "-s ours side", "other", "");
    let expected = [
        "f key base +Ann 5",
        "f key both +Cat 6",
        "f key side +Bob -Merger",
        "g key in a new file +Bob -Merger",
    ];
    assert_eq!(rows(&repo, "grep key.[a-z]+"), expected);
}

#[test]
fn a_file_that_two_branches_renamed_shares_its_past() {
    let repo = Fixture::new();
    repo.commit("a", text("key kept\nkey early"), "Ann");
    repo.commit("a", text("key kept"), "Bob");
    repo.git("checkout -q -b side");
    repo.git("mv a c");
    repo.commit("c", text("key kept\nkey late"), "Cat");
    repo.git("checkout -q main");
    repo.git("mv a b");
    repo.commit("other", "", "Dan");
    merge(&repo, "-s ours side", "c", &text("key kept\nkey late"));
    let expected =
        ["b key kept +Ann 5", "b key early +Ann -Bob", "c key kept +Ann 5", "c key late +Cat 6"];
    assert_eq!(rows(&repo, "grep key"), expected);
    assert_eq!(rows(&repo, "grep early -- c*"), ["c key early +Ann -Bob"]);

    repo.git("rm -q b");
    repo.commit("other", "", "Eve");
    assert_eq!(rows(&repo, "grep key.[ke]"), ["c key kept +Ann 5", "c key early +Ann -Bob"]);
}

#[test]
fn what_one_search_ruled_out_is_found_once_it_is_committed() {
    let repo = Fixture::new();
    repo.commit("f", "plain\n", "Ann");
    repo.commit("other", "1", "Ann");
    assert_eq!(repo.attempt("grep needle_in_f").code, Some(1));
    repo.commit("f", "needle_in_f\n", "Bob");
    repo.commit("f", "plain\n", "Cat");
    for revision in ["HEAD", "HEAD~2", "HEAD"] {
        // A blame brings the history up to date behind the search's back.
        repo.weave(&format!("blame {revision} f"));
        let found = rows(&repo, &format!("grep needle_in_f {revision}"));
        assert_eq!(found, ["f needle_in_f +Bob -Cat"][..usize::from(revision == "HEAD")]);
    }
}

#[test]
fn pathspecs_choose_the_files_that_they_do_in_git() {
    let repo = Fixture::new();
    for name in ["a.c", "B.c", "sub/a.c", "sub/b.h", "sub/deep/c.c", "subway"].into_iter().chain([
        "[id]/a.c",
        "[id]/[x]/b.h",
        "i/a.c",
    ]) {
        repo.write(name, format!("key {name}\n"));
    }
    repo.commit(".gitattributes", "*.h header\n", "Ann");
    for (dir, specs) in [
        (".", "*.c"),
        (".", "."),
        (".", "sub"),
        (".", "sub/ a.c"),
        (".", ":(glob)*.c"),
        (".", ":(glob)**/c.c :(icase)b.C"),
        (".", ":!sub"),
        (".", "sub :^*.c"),
        (".", ":(attr:header)"),
        (".", ":(attr:!header)"),
        (".", "sub :(exclude,attr:header)"),
        ("[id]", "."),
        ("[id]", "*.c"),
        ("[id]", "a.c [x]"),
        ("[id]", ":!*.c"),
        ("[id]/[x]", "../*.c ../../sub/*.h"),
        ("sub", "."),
        ("sub", ".. :!deep"),
        ("sub", "*.c ../subway"),
        ("sub", ":/"),
        ("sub", ":/*.c :!deep"),
        ("sub", ":!deep"),
        ("sub", &repo.path("sub/deep").display().to_string()),
    ] {
        let gits = repo.git(&format!("-C {dir} grep --full-name -l key -- {specs}"));
        assert_eq!(repo.weave(&format!("-C {dir} grep -l key -- {specs}")), gits, "{specs}");
    }
    assert!(repo.refusal("grep key absent", 128).contains("no such path"));
    assert!(repo.refusal("grep key mian sub", 128).contains("'mian' is no revision"));
    assert!(repo.refusal("grep key mian -- sub", 128).contains("mian"));
    assert!(repo.refusal("grep key -- :(nonsense)a", 128).contains("pathspec"));
    repo.git("branch sub");
    assert!(repo.refusal("grep key sub", 129).contains("both a revision and a path"));
}

#[test]
fn a_path_that_is_also_a_revision_is_never_silently_taken_for_one() {
    let repo = Fixture::new();
    repo.write("docs/d", "key\n");
    repo.write("src/s", "key\n");
    repo.write("f", "key\n");
    repo.git("add .");
    repo.git("commit -q -m docs");
    repo.git("branch docs");
    repo.git("branch old");
    for paths in ["-- f docs", "f docs", "-- f :/docs", "f :/docs", "-- docs f", "./docs f"] {
        assert_eq!(repo.weave(&format!("grep -l key {paths}")), "docs/d\nf\n", "{paths}");
    }
    for one in ["docs -- f", "old f", "f old", "-- f old"] {
        let outcome = repo.attempt(&format!("grep -l key {one}"));
        assert_eq!(outcome.stderr, "", "{one}");
        assert_eq!(outcome.stdout, "f\n", "{one}");
    }
    assert_eq!(repo.attempt("grep -l key docs f").says(0, "taken for a revision").stdout, "f\n");
    for command in ["grep key HEAD src", "grep key HEAD f", "owners HEAD"] {
        assert_eq!(repo.weave(&format!("-C .git {command}")), repo.weave(command));
    }
    for command in ["grep key docs src", "owners docs src"] {
        assert!(repo.refusal(command, 129).contains("both a revision and a path"));
    }
}

#[test]
fn an_unreadable_file_is_named_and_the_rest_answer() {
    let repo = Fixture::new();
    repo.write("bad", "key lost\n");
    repo.commit("good", "key\n", "Ann");
    let blob = repo.git("rev-parse HEAD:bad").to_string();
    fs::remove_file(repo.path(&format!(".git/objects/{}/{}", &blob[..2], blob[2..].trim())))
        .unwrap();
    assert_eq!(repo.attempt("grep -l key").says(2, "weave: bad: blob").stdout, "good\n");
    assert_eq!(repo.attempt("owners --json").says(1, "weave: bad: blob").json()[0]["lines"], 1);
}

#[test]
fn a_store_from_another_clone_answers_without_old_objects() {
    let repo = Fixture::new();
    repo.commit("gone", "key of old\n", "Ann");
    repo.git("rm -q gone");
    repo.commit("f", "key 1\n", "Bob");
    repo.commit("f", "key 2\n", "Cat");
    repo.git("clone -q . .git/clone");
    assert_eq!(
        repo.weave("--store .git/built index --all"),
        "2 updated, 0 already current, 0 failed\n"
    );
    fs::rename(repo.path(".git/built"), repo.path(".git/clone/.git/weave")).unwrap();

    // Had the clone to survey or fold anything, it would miss these.
    for name in ["HEAD~2:gone", "HEAD~1:f", "HEAD~2^{tree}"] {
        let id = repo.git(&format!("rev-parse {name}")).to_string();
        fs::remove_file(repo.path(&format!(
            ".git/clone/.git/objects/{}/{}",
            &id[..2],
            id[2..].trim()
        )))
        .unwrap();
    }
    for command in ["grep key", "owners", "blame f"] {
        assert_eq!(repo.weave(&format!("-C .git/clone {command}")), repo.weave(command));
    }
    repo.write(".git/clone/f", "key 3\n");
    repo.git("-C .git/clone commit -q -a -m More");
    assert_eq!(repo.weave("-C .git/clone grep key.[0-9o]").lines().count(), 4);
}
