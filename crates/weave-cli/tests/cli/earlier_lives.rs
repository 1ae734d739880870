//! A path that was deleted or renamed away, and made again.

use bstr::ByteSlice;

use crate::fixture::Fixture;

fn authors(repo: &Fixture, line: &str) -> String {
    repo.weave(&format!("log --format=%an {line}")).to_string().replace('\n', "")
}

/// Who added and who removed each match, as `A-C`.
fn fates(repo: &Fixture, line: &str) -> Vec<String> {
    let name =
        |commit: &serde_json::Value| commit["author"]["name"].as_str().unwrap_or("").to_owned();
    let fate = |found: &serde_json::Value| {
        format!("{}-{}", name(&found["added"]), name(&found["removed"][0]))
    };
    repo.json(&format!("grep --json {line}")).iter().map(fate).collect()
}

/// ```text
/// A adds ─ B edits ─ C deletes ─ D adds ─ E renames it away ─ 20 others ─ F adds
/// ```
fn three_lives() -> Fixture {
    let repo = Fixture::new();
    repo.commit("f", "port 80\n", "A");
    repo.commit("f", "port 80\nport 81\n", "B");
    repo.git("rm -q f");
    repo.commit("other", "", "C");
    repo.commit("f", "port 82\n", "D");
    repo.git("mv f g");
    (0..=20).for_each(|number| drop(repo.commit("other", number.to_string(), "E")));
    repo.commit("f", "port 80\n", "F");
    repo
}

#[test]
fn log_and_grep_go_on_to_the_earlier_lives_and_blame_does_not() {
    let repo = three_lives();
    // The second round reads the memo.
    for store in ["", "", "--no-store"] {
        assert_eq!(authors(&repo, &format!("{store} f")), "FEDCBA");
        assert_eq!(fates(&repo, &format!("{store} port f")), ["F-", "D-E", "A-C", "B-C"]);
        repo.assert_same_as_git("blame f");
    }
    for line in ["--oneline HEAD~24..", "--oneline -3 --skip=2", "--oneline --reverse"] {
        repo.assert_same_as_git(&format!("log {line} -- f"));
    }
    let theirs = repo.git("log -p f");
    let theirs = theirs.lines_with_terminator().filter(|line| !line.starts_with(b"index "));
    assert_eq!(repo.weave("log -p f"), Vec::from_iter(theirs).concat());
    assert_eq!(authors(&repo, "g"), "DCBA");
}

/// ```text
/// A ─ B edits ─────────── M
///  └─ C deletes ─ D adds ─┘
/// ```
#[test]
fn a_version_that_two_lives_share_is_told_of_once() {
    let repo = Fixture::new();
    repo.commit("f", "port 80\n", "A");
    repo.git("branch side");
    repo.commit("f", "port 80\nport 81\n", "B");
    repo.git("checkout -q side");
    repo.git("rm -q f");
    repo.commit("other", "", "C");
    repo.commit("f", "port 82\n", "D");
    repo.git("merge -q --no-commit -s ours main");
    repo.commit("f", "port 80\nport 81\nport 82\n", "M");
    assert_eq!(authors(&repo, "f"), "MDBCA");
    assert_eq!(fates(&repo, "port f"), ["A-", "B-", "D-"]);
}

#[test]
fn a_partial_clone_fetches_the_earlier_lives() {
    let repo = three_lives();
    repo.git("config uploadpack.allowFilter true");
    for filter in ["blob:none", "tree:0"] {
        repo.git(&format!(
            "clone -q --filter={filter} file://{} {}",
            repo.path("").display(),
            &filter[..4]
        ));
        assert_eq!(
            repo.weave(&format!("-C {} log --oneline f", &filter[..4])),
            repo.git("log --oneline f")
        );
    }
}
