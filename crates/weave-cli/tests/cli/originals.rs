//! Committed histories beside git's: which of them answers, and that none gets lost.

use crate::fixture::Fixture;

#[test]
fn gits_revisions_never_name_a_draft_of_a_file_that_git_tracks() {
    let repo = Fixture::new();
    repo.commit("other", "", "Writer");
    let ids = ["one\n", "two\n"].map(|draft| {
        repo.write("f", draft);
        repo.weave("commit f").to_string()
    });
    assert_eq!(repo.weave("show HEAD~1:f"), "one\n");
    repo.commit("f", "final\n", "Writer");
    assert!(repo.refusal("show HEAD~1:f", 128).contains("no such path"));
    assert!(repo.weave("diff HEAD~1 f").to_string().contains("new file"));
    assert_eq!(repo.weave(&format!("show {}:f", ids[1].trim())), "two\n");
    assert_eq!(repo.weave("--original show HEAD~1:f"), "one\n");
    assert_eq!(repo.json("log --original --json f").len(), 2);
}

#[test]
fn a_store_keeps_its_histories_when_git_moves_in_above_it() {
    let project = Fixture::without_git();
    project.write("notes/f", "one\n");
    project.weave("-C notes init");
    project.weave("-C notes commit f");
    project.git("init -q");
    project.write("notes/f", "two\n");
    assert!(project.refusal("commit notes/f", 128).contains("--store"));
    project.weave("--store notes/.weave commit notes/f");
    assert_eq!(project.json("-C notes --store .weave log --json f").len(), 2);
}

#[cfg(unix)]
#[test]
fn a_path_may_lead_through_a_link_and_a_link_is_committed_as_its_content() {
    let project = Fixture::without_git();
    project.write("real/f", "one\n");
    std::os::unix::fs::symlink("real", project.path("link")).unwrap();
    project.weave("-C real init");
    project.weave(&format!("-C link commit {}", project.path("link/f").display()));
    assert_eq!(project.weave("-C real show HEAD:f"), "one\n");

    let repo = Fixture::new();
    repo.commit("target", "text\n", "Writer");
    std::os::unix::fs::symlink("target", repo.path("link")).unwrap();
    repo.weave("commit link");
    assert_eq!(repo.weave("diff link"), "");
}

#[test]
fn a_nested_store_knows_each_file_by_one_name_and_no_file_outside_it() {
    for project in [Fixture::without_git(), Fixture::new()] {
        project.write("s/f", "inner\n");
        project.write("f", "outer\n");
        project.weave("-C s --store .weave commit f");
        project.weave("--store s/.weave commit s/f");
        assert!(project.refusal("--store s/.weave commit f", 128).contains("outside"));
        project.refusal("--store s/.weave forget --force f", 128);
        assert_eq!(project.json("--store s/.weave log --json s/f").len(), 2);
    }
}

#[test]
fn original_versions_merge_inside_git() {
    let repo = Fixture::new();
    repo.commit("other", "", "Writer");
    for text in ["old\n", "new\n"] {
        repo.write("f", text);
        repo.weave("commit f");
    }
    assert_eq!(repo.weave("--original merge HEAD HEAD -- f"), "new\n");
}

#[test]
fn a_bare_repository_has_no_working_file_for_an_original() {
    let repo = Fixture::without_git();
    repo.git("init -q --bare");
    repo.write("text", "imported\n");
    repo.weave("bzr add f.weave first text");
    repo.weave("bzr import f.weave --as config");
    assert_eq!(repo.weave("blame config"), "first 1) imported\n");
}
