//! Where `weave grep` looks, and where it says that a match is.

use bstr::ByteSlice;

use crate::fixture::Fixture;

/// Lines enough for a rename to be recognised through an edit.
const BODY: &str = "one line that stays\nanother that stays\na third that stays\n";

#[test]
fn every_branch_and_tag_adds_to_what_the_revision_has() {
    let repo = Fixture::new();
    repo.write("gone", "key_deleted\n");
    repo.commit("a", "key_shared\n", "A");
    repo.git("tag old");
    repo.git("checkout -q -b topic");
    repo.commit("a", "key_shared\nkey_dropped\n", "B");
    repo.commit("a", "key_shared\nkey_topic\n", "C");
    repo.git("checkout -q --detach old");
    repo.commit("tagged", "key_tag\n", "D");
    repo.git("tag -a -m tag v1");
    repo.git("checkout -q main");
    repo.git("rm -q gone");
    repo.commit("a", "first\nkey_shared\n", "E");
    for _cold_and_warm in 0..2 {
        let row = |found: &serde_json::Value| {
            let by = &found["removed"][0]["author"]["name"];
            format!("{} {} {} {by}", found["match"], found["line"], found["ref"]).replace('"', "")
        };
        let rows = Vec::from_iter(repo.json("grep --json --all key_.*").iter().map(row));
        let expected = [
            "key_shared 2 null null",
            "key_dropped null null C",
            "key_topic 2 topic null",
            "key_deleted null null E",
            "key_tag 1 v1 null",
        ];
        assert_eq!(sorted(rows), sorted(expected.map(String::from).into()));
        assert_eq!(repo.json("grep --json key_.*").len(), 2);
    }
    assert!(repo.weave("grep --all key_topic a").contains_str("line 2 of topic"));
    repo.git("branch -q -D topic");
    repo.attempt("grep --all key_topic").exits(1);
}

fn sorted(mut rows: Vec<String>) -> Vec<String> {
    rows.sort();
    rows
}

#[test]
fn show_takes_the_commit_and_the_path_of_a_row() {
    let repo = Fixture::new();
    let first = repo.commit("old", format!("{BODY}key_gone\nkey_kept\n"), "A");
    repo.git("mv old new");
    let second = repo.commit("new", format!("{BODY}key_kept\n"), "B");
    let (first, second) = (&first[..7], &second[..7]);
    let gone = repo.weave("grep key_gone");
    assert!(gone.starts_with_str(format!("old: +{first} ")), "{gone}");
    assert!(gone.contains_str(format!("-{second}:new ")), "{gone}");
    assert!(repo.weave("grep key_kept").starts_with_str(format!("new: +{first}:old ")));
    assert!(repo.weave("grep key_kept new").starts_with_str(format!("+{first}:old ")));
    assert!(repo.weave(&format!("show {first}:old")).contains_str("key_gone"));
}

#[test]
fn text_that_only_moved_is_marked() {
    let repo = Fixture::new();
    repo.write("b", "key_deleted()\n");
    repo.commit("a", format!("{BODY}key_moved()\nkey_deleted()\n"), "A");
    repo.write("b", "key_deleted()\n    key_moved()\n");
    repo.commit("a", BODY, "B");
    for paths in ["", "a"] {
        let found = repo.json(&format!("grep --json --removed key_ {paths}"));
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| it["moved_to"].as_str())),
            [Some("b"), None]
        );
    }
    assert!(repo.weave("grep --removed key_moved").contains_str("(moved to b)"));
}

#[test]
fn a_partial_clone_fetches_what_a_search_needs() {
    let repo = Fixture::new();
    repo.write(".git/info/exclude", "/part*\n");
    repo.write("d/gone", "key_1\n");
    repo.commit("old", format!("{BODY}key_2\n"), "A");
    repo.git("rm -q d/gone");
    repo.git("mv old new");
    repo.commit("new", format!("{BODY}key_3\n"), "B");
    repo.commit("new", BODY, "C");
    repo.git("config uploadpack.allowFilter true");
    let questions = ["grep key_", "--no-store grep key_", "grep --removed key_ -- :/new"];
    let cases = ["blob:none", "tree:0"].into_iter().flat_map(|it| questions.map(|line| (it, line)));
    for (index, (filter, line)) in cases.enumerate() {
        repo.git(&format!(
            "clone -q --filter={filter} file://{} part{index}",
            repo.path("").display()
        ));
        assert_eq!(repo.weave(&format!("-C part{index} {line}")), repo.weave(line), "{filter}");
    }
}

#[test]
fn a_pattern_means_the_same_in_any_encoding_and_has_one_line() {
    let repo = Fixture::new();
    repo.write("marked", "\u{feff}using Shop;\r\n");
    repo.write("utf8", "title = \"caf\u{e9}\"\n");
    repo.commit("latin", b"title = \"caf\xe9\"\n", "A");
    assert_eq!(repo.weave("grep -l ^using·Shop;$"), "marked\n");
    assert_eq!(repo.weave("grep -l \u{feff}using"), "marked\n");
    for pattern in [r#""caf.""#, r#""[^"]*""#] {
        assert_eq!(repo.weave(&format!("grep -l {pattern}")), "latin\nutf8\n");
    }
    repo.attempt(r#"grep "caf.."$"#).exits(1);
    assert!(repo.refusal(r"grep one\ntwo", 128).contains("within one line"));
}

#[test]
fn what_one_branch_removed_is_said_to_be_in_another() {
    let repo = Fixture::new();
    repo.commit("a", BODY, "A");
    repo.git("checkout -q -b release");
    repo.commit("a", format!("{BODY}password\n"), "B");
    repo.git("checkout -q -b cleanup");
    repo.commit("a", BODY, "C");
    repo.git("checkout -q main");
    assert!(repo.weave("grep --all --removed password").contains_str("(still in release)"));
    repo.git("branch -D release");
    assert!(repo.json("grep --all --json password")[0]["still_in"].is_null());
}
