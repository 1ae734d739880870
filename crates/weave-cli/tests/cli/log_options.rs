//! The options of `git log` that people type from habit.

use bstr::ByteSlice;

use crate::fixture::Fixture;

/// ```text
/// Ann ── Cy ───── Merger ── Dee     main
///    ╲           ╱
///     Bob ───────                   topic
/// ```
fn merged() -> Fixture {
    let repo = Fixture::new();
    let text = |first, last| format!("{first}\n2\n3\n4\n5\n6\n7\n8\n{last}\n");
    repo.commit("f", text("one", "nine"), "Ann");
    repo.git("checkout -q -b topic");
    repo.commit("f", text("uno", "nine"), "Bob");
    repo.git("checkout -q main");
    repo.commit("f", text("one", "nueve"), "Cy");
    repo.git("merge -q --no-commit topic");
    repo.commit("f", text("uno", "nueve"), "Merger");
    repo.git("tag v1");
    repo.commit("f", text("eins", "nueve"), "Dee");
    repo
}

#[test]
fn the_filters_choose_gits_commits_for_a_file_and_for_its_lines() {
    let repo = merged();
    repo.write(".mailmap", "Robert <Bob@example.org>\n");
    for flags in [
        "--first-parent",
        "--no-merges",
        "--first-parent --no-merges",
        "--merges",
        "--author=Robert --author=Cy",
        r"--author=Ann\|Dee",
        "-E -i --author=ann|dee -n 1 --skip 1",
        "--committer=Nobody",
        "--grep=by.[AD]",
        "-F --grep=by.",
        "--since=2020-09-15T00:00:00Z --until=2020-09-18T00:00:00Z",
        "-M50",
    ] {
        repo.assert_same_as_git(&format!("log --format=%an·%p {flags} -- f"));
        repo.assert_same_as_git(&format!("log -s --format=%an {flags} -L 1,1:f"));
    }
    assert_eq!(
        repo.weave("log --format=%an --since 2020-09-14 --until 2020-09-15 f"),
        "Bob\nAnn\n"
    );
}

#[test]
fn refs_names_and_context_are_shown_as_in_git() {
    let repo = merged();
    repo.write(".mailmap", "Robert <Bob@example.org>\n");
    repo.assert_same_as_git("log --decorate f");
    repo.assert_same_as_git("log --decorate --oneline f");
    repo.assert_same_as_git("log --decorate --no-decorate --oneline f");
    repo.assert_same_as_git("-c log.mailmap=false log f");
    let hunk = "@@ -1,2 +1,2 @@\n-uno\n+eins\n 2\n";
    assert!(repo.weave("log -1 -U1 f").ends_with_str(hunk));
    assert!(repo.weave("log -1 -U1 -L 1,9:f").ends_with_str(hunk));
    assert!(repo.weave("log -1 -U0 -L 5,9:f").ends_with_str("@@ -9 +9 @@\n-nine\n+nueve\n"));
}

#[test]
fn lines_are_counted_as_in_git_and_within_a_range() {
    let repo = merged();
    repo.assert_same_as_git("log --stat --no-merges f");
    repo.assert_same_as_git("log --stat --oneline --first-parent f");
    let both = repo.weave("log -1 --stat -p f");
    assert!(
        both.contains_str("---\n f | 2 +-\n") && both.contains_str("(-)\n\ndiff --git"),
        "{both}"
    );
    let first = repo.weave("log --stat --oneline --author=Ann -L 7,9:f");
    assert!(first.ends_with_str("\n f | 3 +++\n 1 file changed, 3 insertions(+)\n"), "{first}");
}

#[test]
fn a_deleted_file_has_a_log() {
    let repo = merged();
    repo.git("rm -q f");
    repo.commit("g", "other\n", "Eve");
    repo.commit("g", "more\n", "Fay");
    repo.assert_same_as_git("log --format=%an -- f");
    let of_line = repo.attempt("log -s --format=%an -L 9,9:f").says(0, "took f away");
    assert_eq!(of_line.stdout, "Cy\nAnn\n");
    assert!(repo.refusal("log never", 128).contains("no such path"));
}

#[test]
fn lines_are_named_in_any_of_the_usual_ways() {
    let repo = merged();
    for words in ["-L 9,9 -- f", "-L /nueve/,+1 HEAD -- f", "f:9"] {
        assert_eq!(repo.weave(&format!("log {words}")), repo.weave("log -L 9,9:f"), "{words}");
    }
    assert_eq!(repo.weave("blame f:8-9"), repo.git("blame -L 8,9 f"));
    repo.commit("f:1", "a file of that name\n", "Eve");
    repo.assert_same_as_git("blame f:1");
    repo.write("f", "new\n");
    repo.attempt("log -L 1,1:f").says(0, "count as in HEAD");
    repo.weave("log -L 1,1:f HEAD");
}

#[test]
fn a_mistake_gets_a_message_about_that_mistake() {
    let repo = merged();
    repo.commit("d/g", "other\n", "Eve");
    for (line, code) in [("log f d/g", 129), ("log -- f d/g", 129), ("log d", 128)] {
        assert!(repo.refusal(line, code).contains("use `git log`"), "{line}");
    }
    assert!(repo.refusal("blame f d/g", 128).contains("f is a path"));
}

#[test]
fn the_settings_say_what_kind_of_pattern_is_meant() {
    let repo = Fixture::new();
    repo.commit("f", "1\n", "Ann");
    repo.commit("f", "2\n", "Bob");
    repo.assert_same_as_git("-c grep.patternType=extended log --format=%an --author=Ann|Bob f");
    repo.assert_same_as_git("-c grep.patternType=fixed log --format=%an --author=A.n|Bob f");
}
