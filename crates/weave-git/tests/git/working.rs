//! The working file, and the history that it continues.

use weave_git::{FileMode, WorkingFile, WorkingOptions};

use crate::fixture::{Fixture, checked_out, lines};

fn working(repo: &Fixture, path: &str, options: WorkingOptions<'_>) -> WorkingFile {
    repo.open().working_file(path.as_bytes(), options, Some(&repo.store())).unwrap()
}

fn with_contents(repo: &Fixture, path: &str, contents: impl AsRef<[u8]>) -> WorkingFile {
    working(repo, path, WorkingOptions::new().contents(contents.as_ref()))
}

#[test]
fn working_files_are_converted_as_git_adds_them() {
    let attributes = "*.txt text\n*.raw -text\n*.up filter=up\n*.win working-tree-encoding=CP1252\n\
         *.jp working-tree-encoding=SHIFT-JIS\n";
    let repo = checked_out(&[(".gitattributes", attributes)]);
    repo.git(&["config", "core.autocrlf", "true"]);
    repo.git(&["config", "core.safecrlf", "true"]);
    repo.git(&["config", "filter.up.clean", "tr a-z A-Z"]);
    let cases: [(_, &[u8], _); 6] = [
        ("f.txt", b"a\r\nb\n", "a\nb\n"),
        ("f", b"a\r\n", "a\n"),
        ("f.raw", b"a\r\n", "a\r\n"),
        ("f.up", b"a\n", "A\n"),
        ("f.win", b"\x80\n", "€\n"),
        ("f.jp", b"\x82\xa0\n", "あ\n"),
    ];
    for (path, bytes, stored) in cases {
        repo.write(path, "");
        repo.git(&["add", "--intent-to-add", path]);
        assert_eq!(with_contents(&repo, path, bytes).text().unwrap(), stored.as_bytes(), "{path}");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("target", repo.dir.join("link.up")).unwrap();
        repo.git(&["add", "link.up"]);
        assert_eq!(working(&repo, "link.up", WorkingOptions::new()).text().unwrap(), b"target");
    }
}

#[test]
fn the_working_state_has_no_parent_at_first_and_two_in_a_merge() {
    let repo = Fixture::new();
    let parents = || working(&repo, "f", WorkingOptions::new()).history().commits().to_vec();
    assert_eq!(parents(), []);
    assert!(!repo.open().is_tracked(b"f").unwrap());
    repo.commit("a", &[], &[("f", "1")]);
    let b = repo.commit("b", &["a"], &[("f", "1"), ("g", "2")]);
    let c = repo.commit("c", &["a"], &[("f", "3")]);
    repo.git(&["reset", "--hard"]);
    repo.git(&["merge", "--no-commit", "b"]);
    assert_eq!(parents(), [c, b].map(|hex| hex.parse().unwrap()));
}

#[test]
fn a_staged_rename_is_traced_to_its_old_path_after_cleaning() {
    let text = lines("OLD", 0..10).to_uppercase();
    let repo = checked_out(&[("old", &text), ("kept", &text), (".gitattributes", "new filter=up")]);
    repo.git(&["mv", "old", "new"]);
    repo.git(&["config", "filter.up.clean", "tr a-z A-Z"]);
    for similar in [text.clone(), text.to_lowercase() + "more\n"] {
        let file = with_contents(&repo, "new", similar);
        assert!(file.previous_path() == b"old" && file.history().versions()[0].is_some());
    }
    assert_eq!(with_contents(&repo, "new", "something else\n").history().versions(), [None]);
    let unfollowed = working(&repo, "new", WorkingOptions::new().follow_renames(false));
    assert_eq!(unfollowed.history().versions(), [None]);
}

#[test]
fn a_merge_in_progress_continues_the_file_under_each_parents_name() {
    let (repo, text) = (Fixture::new(), lines("old", 0..10));
    repo.commit("a", &[], &[("old", &text)]);
    repo.commit("renamed", &["a"], &[("new", &format!("{text}last\n"))]);
    repo.commit("edited", &["a"], &[("old", &format!("first\n{text}"))]);
    repo.git(&["reset", "--hard"]);
    repo.git(&["merge", "--no-commit", "renamed"]);
    let file = working(&repo, "new", WorkingOptions::new());
    let history = file.history().history();
    let parents = file.history().versions().iter().map(|id| history.version(id.unwrap()).unwrap());
    assert!(parents.map(|version| version.commit().message).eq([&b"edited"[..], b"renamed"]));
    assert_eq!((history.len(), file.previous_path()), (3, &b"old"[..]));
    repo.assert_store_agrees("new", &["edited", "renamed"]);
}

#[test]
fn a_file_outside_a_sparse_checkout_is_not_deleted() {
    for index in ["--no-sparse-index", "--sparse-index"] {
        let repo = checked_out(&[("a/f", "1"), ("b/c/f", "2")]);
        repo.git(&["sparse-checkout", "set", index, "a"]);
        std::fs::remove_file(repo.dir.join("a/f")).unwrap();
        let text = |path| working(&repo, path, WorkingOptions::new()).into_parts().1;
        assert_eq!(["b/c/f", "b/c", "a/f"].map(text), [Some(b"2".to_vec()), None, None]);
    }
}

#[test]
fn a_filter_that_fails_matters_only_if_it_is_required_and_the_file_is_tracked() {
    let repo = checked_out(&[(".gitattributes", "*.x filter=x"), ("f.x", "old")]);
    repo.git(&["config", "filter.x.clean", "no-such-program"]);
    assert_eq!(with_contents(&repo, "f.x", "new").text().unwrap(), b"new");
    repo.git(&["config", "filter.x.required", "true"]);
    assert_eq!(with_contents(&repo, "untracked.x", "new").text(), None);
    assert!(
        repo.open().working_file(b"f.x", WorkingOptions::new().contents(b"new"), None).is_err()
    );
}

#[test]
fn the_index_gives_the_mode_that_the_file_system_cannot() {
    let repo = checked_out(&[("f", "1")]);
    repo.git(&["config", "core.fileMode", "false"]);
    repo.git(&["update-index", "--chmod=+x", "f"]);
    let repository = repo.open();
    assert_eq!(repository.working_mode(b"f").unwrap(), FileMode::Executable);
    assert_eq!(
        repository.mode(b"f", repository.resolve("HEAD").unwrap()).unwrap(),
        Some(FileMode::Regular)
    );
}
