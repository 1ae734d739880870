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

#[test]
fn purging_gits_text_spares_the_original() {
    let repo = Fixture::new();
    repo.write("f", "draft\n");
    repo.weave("commit f");
    repo.commit("f", "secret\n", "Writer");
    for forget in ["forget f", "forget --all"] {
        repo.weave("blame f");
        assert_eq!(repo.json("stats --files --json").len(), 2);
        repo.attempt(forget).exits(0);
        let kept = repo.json("stats --files --json");
        assert_eq!((kept.len(), kept[0]["kind"].as_str()), (1, Some("original")));
    }
}

#[test]
fn verify_checks_the_stores_that_git_has_displaced() {
    let project = Fixture::without_git();
    project.write("notes/f", "one\n");
    project.weave("-C notes init");
    project.weave("-C notes commit f");
    project.git("init -q");
    assert!(project.weave("verify").to_string().contains("1 history with 1 version in order in "));
    project.write("notes/.weave/original/00000001.rwv1", "");
    project.attempt("verify --repair").says(1, "notes/.weave");
    let repaired = project.attempt("verify --repair --store notes/.weave").exits(0);
    assert!(repaired.stdout.starts_with(b"set aside 1 version of f, which keeps 0\n"));
}

#[test]
fn each_working_tree_has_its_own_originals() {
    let repo = Fixture::new();
    repo.commit("tracked", "", "Writer");
    repo.git("worktree add -q linked");
    for (dir, text) in [(".", "main\n"), ("linked", "other\n"), ("linked", "another\n")] {
        repo.write(&format!("{dir}/notes"), text);
        repo.weave(&format!("-C {dir} commit notes"));
    }
    assert_eq!(repo.weave("show HEAD:notes"), "main\n");
    assert_eq!(repo.weave("-C linked show HEAD~:notes"), "other\n");
    assert_eq!(repo.json("-C linked log --json notes")[0]["path"], "notes");

    repo.git("worktree remove --force linked");
    repo.weave("mv .git/weave/trees/linked/notes rescued");
    assert_eq!(repo.weave("show HEAD:rescued"), "another\n");
}

#[test]
fn a_working_tree_that_takes_the_name_of_a_removed_one_is_warned() {
    let repo = Fixture::new();
    repo.commit("tracked", "", "Writer");
    repo.git("worktree add -q --detach old/linked");
    repo.write("old/linked/notes", "one\n");
    repo.weave("-C old/linked commit notes");
    repo.git("worktree remove --force old/linked");
    repo.git("worktree add -q --detach new/linked");
    repo.write("new/linked/notes", "other\n");
    repo.attempt("-C new/linked commit notes").says(0, "until now");
}

#[test]
fn files_of_one_name_in_two_directories_do_not_share_a_history_unasked() {
    let project = Fixture::without_git();
    project.write("a/notes", "first\n");
    project.write("b/notes", "second\n");
    project.weave("-C a --store ../store commit notes");
    assert!(project.refusal("-C b --store ../store commit notes", 128).contains("a/notes"));
    project.attempt("-C b --store ../store commit notes --parent HEAD").says(0, "a/notes");
    project.weave("-C b --store ../store commit notes");
    std::fs::rename(project.path("b"), project.path("c")).unwrap();
    project.attempt("-C c --store ../store commit notes").says(0, "b/notes");
}

#[cfg(unix)]
#[test]
fn going_up_from_a_link_commits_the_file_that_is_there() {
    let project = Fixture::without_git();
    project.weave("init");
    project.write("deep/er/empty", "");
    project.write("deep/f", "deep\n");
    std::os::unix::fs::symlink("deep/er", project.path("link")).unwrap();
    project.weave("commit link/../f");
    assert_eq!(project.weave("show HEAD:deep/f"), "deep\n");
    project.refusal("show HEAD:f", 128);
}
