//! `weave owners`.

use bstr::ByteSlice;
use serde_json::{Value, json};

use crate::fixture::Fixture;

/// Each author's name, lines and tokens, after the group if there is one.
fn counts(repo: &Fixture, arguments: &str) -> Vec<String> {
    let row = |row: &Value| {
        let members = ["path", "year", "name", "lines", "tokens"]
            .into_iter()
            .filter_map(|name| row.get(name));
        Vec::from_iter(members.map(Value::to_string)).join(" ").replace('"', "")
    };
    repo.json(&format!("owners --json {arguments}")).iter().map(row).collect()
}

/// Ann writes in September 2020, and Bob two days later.
fn two_authors() -> Fixture {
    let repo = Fixture::new();
    repo.write("top.c", "x\n");
    repo.commit("src/a.c", "a = 1;\nb = 2;\nc = 3;\n", "Ann");
    repo.commit("src/a.c", "a = 1;\nb = 5;\n  c = 3;\n", "Bob");
    repo
}

#[test]
fn lines_go_to_who_changed_them_and_tokens_to_who_wrote_them() {
    let repo = two_authors();
    let table = "lines  share  tokens  files  last change  last commit  author\n    \
                 2  50.0%      12      2   2020-09-14   2020-09-14  Ann  <Ann@example.org>\n    \
                 2  50.0%       1      1   2020-09-16   2020-09-16  Bob  <Bob@example.org>\n";
    assert_eq!(repo.weave("owners"), table);
    assert_eq!(counts(&repo, "-w"), ["Ann 3 12", "Bob 1 1"]);
    assert_eq!(counts(&repo, "HEAD~ src"), ["Ann 3 12"]);
    assert_eq!(counts(&repo, "--by dir"), [". Ann 1 1", "src Bob 2 1", "src Ann 1 11"]);
    assert_eq!(counts(&repo, "--by year -- top.c"), ["2020 Ann 1 1"]);
    assert_eq!(counts(&repo, "--since 2020-09-15"), ["Bob 2 1"]);
    assert_eq!(counts(&repo, "--since 2020").len(), 2);
    assert_eq!(repo.weave("owners --since 2021"), "");
    assert!(repo.refusal("owners --since soon", 129).contains("invalid date"));
    assert!(repo.refusal("owners absent", 128).contains("no such path"));
    assert!(Fixture::without_git().refusal("owners", 128).contains("needs a git repository"));
}

#[test]
fn the_mailmap_and_the_ignore_lists_apply() {
    let repo = two_authors();
    repo.write(".git/ignored", repo.git("rev-parse HEAD"));
    repo.git("config blame.ignoreRevsFile .git/ignored");
    assert_eq!(counts(&repo, ""), ["Ann 4 13"]);
    repo.git("config --unset blame.ignoreRevsFile");
    assert!(repo.refusal("owners --ignore-rev nothing", 128).contains("nothing"));
    repo.write(
        ".mailmap",
        "One <one@example.org> <Ann@example.org>\nOne <one@example.org> <Bob@example.org>\n",
    );
    assert_eq!(counts(&repo, ""), ["One 4 13"]);
}

#[test]
fn binary_generated_and_vendored_files_are_left_out() {
    let repo = Fixture::new();
    for name in ["made.c", "vendor/a.c", "vendor/ours.c", "declared"] {
        repo.write(name, format!("{name}\n"));
    }
    repo.write("image", b"\0\n\x01\n");
    let attributes = "made.c linguist-generated=true\nvendor/** linguist-vendored\n\
                      vendor/ours.c linguist-vendored=false\ndeclared binary\n";
    repo.commit(".gitattributes", attributes, "Ann");
    let files = |arguments: &str| {
        let rows = repo.json(&format!("owners --json --by file {arguments}"));
        Vec::from_iter(rows.iter().map(|row| row["path"].clone()))
    };
    assert_eq!(files(""), [".gitattributes", "vendor/ours.c"]);
    repo.weave("index");
    repo.commit(".gitattributes", "", "Bob");
    assert_eq!(files("HEAD~"), [".gitattributes", "vendor/ours.c"]);
    assert_eq!(files(""), ["declared", "made.c", "vendor/a.c", "vendor/ours.c"]);
}

#[test]
fn a_partial_clone_never_answers_without_its_attributes() {
    let repo = Fixture::new();
    repo.write("src/made.c", "made\n");
    repo.commit("src/.gitattributes", "made.c linguist-generated\n", "Ann");
    repo.git("config uploadpack.allowFilter true");
    repo.git("clone -q --bare --no-local --filter=blob:none . .git/partial");
    let refusal = repo.refusal("-C .git/partial --no-lazy-fetch owners src/made.c", 128);
    assert!(refusal.contains("is missing"));
    assert_eq!(repo.json("-C .git/partial owners --json"), repo.json("owners --json"));
}

#[test]
fn a_name_that_no_checkout_takes_is_counted() {
    let repo = Fixture::new();
    repo.git("config core.protectNTFS false");
    repo.commit("git~1", "a\n", "Ann");
    repo.git("config core.protectNTFS true");
    assert_eq!(counts(&repo, ""), ["Ann 1 1"]);
}

#[test]
fn the_page_counts_deleted_files_for_as_long_as_they_were_there() {
    let repo = Fixture::new();
    repo.write("gone", "one two three\n");
    repo.commit("kept", "a b\n", "Ann");
    repo.git("rm -q gone");
    repo.commit("kept", "a b\nc\n", "Bob");
    let page = repo.weave("owners --html");
    let data =
        page.split_once_str("id=\"data\">").unwrap().1.split_once_str("</script>").unwrap().0;
    let data: Value = serde_json::from_slice(data).unwrap();
    assert_eq!(data["files"], json!([["kept", [0, 2020, 1, 2, 1, 2020, 1, 1]]]));
    assert_eq!(data["years"], json!([[2020, [18519, 5, 18520, -2]]]));
    assert!(repo.weave("owners --html --since 2020-09").contains_str(" since 2020-09\","));
    assert!(repo.weave("owners --html ./kept").contains_str("/kept\",\"people"));
    assert!(repo.weave("owners --html kept gone*").contains_str(": kept, gone*\",\"people"));
}
