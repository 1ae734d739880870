//! A store never changes an answer, whatever happens to it or to the repository.

use std::fs;

use weave_git::{Error, Warning};
use weave_store::Kind;

use crate::fixture::{Fixture, answer, snapshot};

fn commit(repo: &Fixture, path: &str, text: &str) {
    repo.write(path, text);
    repo.git(&["add", path]);
    repo.git(&["commit", "-m", text]);
}

fn stored() -> Fixture {
    let repo = Fixture::new();
    commit(&repo, "f", "1\n");
    commit(&repo, "f", "1\n2\n");
    repo.assert_store_agrees("f", &["HEAD"]);
    repo
}

fn remove_object(repo: &Fixture, name: &str) {
    let id = repo.git(&["rev-parse", name]);
    fs::remove_file(repo.dir.join(".git/objects").join(&id[..2]).join(&id[2..])).unwrap();
}

#[test]
fn a_warm_query_reads_no_object_and_writes_nothing() {
    let repo = stored();
    let (expected, before) =
        (answer(&repo.history("f", &["HEAD"], None)), snapshot(repo.store().dir()));
    fs::remove_dir_all(repo.dir.join(".git/objects")).unwrap();
    fs::create_dir(repo.dir.join(".git/objects")).unwrap();
    assert_eq!(answer(&repo.history("f", &["HEAD"], Some(&repo.store()))), expected);
    assert_eq!(snapshot(repo.store().dir()), before);
}

#[test]
fn only_new_versions_are_read() {
    let repo = stored();
    commit(&repo, "f", "1\n2\n3\n");
    let expected = answer(&repo.history("f", &["HEAD"], None));
    for name in ["HEAD~1:f", "HEAD~2:f", "HEAD~2"] {
        remove_object(&repo, name);
    }
    assert_eq!(answer(&repo.history("f", &["HEAD"], Some(&repo.store()))), expected);
    assert_eq!(repo.store().entry(Kind::Derived, b"f").unwrap().unwrap().versions(), 3);
}

#[test]
fn commits_to_other_files_are_recorded_only_once_there_are_many() {
    let repo = stored();
    let before = snapshot(repo.store().dir());
    for (commits, is_written) in [(2, false), (20, true)] {
        (0..commits).for_each(|_| drop(repo.git(&["commit", "--allow-empty", "-m", "nothing"])));
        repo.assert_store_agrees("f", &["HEAD"]);
        assert_eq!(snapshot(repo.store().dir()) != before, is_written);
    }
}

#[test]
fn amending_switching_rebasing_and_pruning_leave_nothing_stale() {
    let repo = stored();
    let check = || repo.assert_store_agrees("f", &["HEAD"]);
    repo.git(&["commit", "--amend", "-m", "reworded"]);
    check();
    repo.git(&["switch", "-c", "topic", "HEAD~1"]);
    check();
    commit(&repo, "f", "0\n1\n");
    check();
    repo.git(&["rebase", "main"]);
    check();
    repo.git(&["reflog", "expire", "--expire=now", "--all"]);
    repo.git(&["gc", "--prune=now"]);
    commit(&repo, "f", "last\n");
    check();
    repo.assert_store_agrees("f", &["main", "topic"]);
}

#[test]
fn a_version_added_afterwards_is_not_stored() {
    let repo = stored();
    let mut file = repo.history("f", &["HEAD"], Some(&repo.store()));
    let parent = file.versions()[0].unwrap();
    file.history_mut().add(weave_engine::CommitId::new(1), &[parent], b"working\n").unwrap();
    assert_eq!(repo.history("f", &["HEAD"], Some(&repo.store())).history().len(), 2);
}

#[test]
fn a_damaged_history_is_rebuilt_with_a_warning() {
    let repo = stored();
    let expected = answer(&repo.history("f", &["HEAD"], None));
    let files = snapshot(repo.store().dir());
    let (file, bytes) = files.iter().find(|(_, bytes)| bytes.starts_with(b"RWV1")).unwrap();
    fs::write(file, &bytes[..bytes.len() / 2]).unwrap();
    let rebuilt = repo.history("f", &["HEAD"], Some(&repo.store()));
    assert!(matches!(rebuilt.warnings(), [Warning::Rebuilt(_)]), "{rebuilt:?}");
    assert_eq!(answer(&rebuilt), expected);
    repo.assert_store_agrees("f", &["HEAD"]);
}

#[test]
fn a_store_that_cannot_be_used_gives_one_warning_and_fails_an_index() {
    let repo = Fixture::new();
    commit(&repo, "f", "1\n");
    // Permissions would not stop a test that runs as root; a file in the way does.
    let store = repo.store();
    fs::write(store.dir(), "").unwrap();
    let file = repo.history("f", &["HEAD"], Some(&store));
    assert!(matches!(file.warnings(), [Warning::NotRead(_) | Warning::NotWritten(_)]), "{file:?}");
    assert_eq!(answer(&file), answer(&repo.history("f", &["HEAD"], None)));

    let repository = repo.open();
    let report =
        repository.index(&[b"f".to_vec()], repository.resolve("HEAD").unwrap(), &store, |_| {});
    assert!(report.map_or(true, |report| report.failures().len() == 1));
}

#[test]
fn an_index_carries_on_past_a_file_that_fails() {
    let repo = Fixture::new();
    ["a", "b", "c"].iter().for_each(|name| commit(&repo, name, name));
    remove_object(&repo, "HEAD:b");
    let repository = repo.open();
    let head = repository.resolve("HEAD").unwrap();
    let files = repository.files(b"", head).unwrap();
    let report = repository.index(&files, head, &repo.store(), |_| {}).unwrap();
    let failures = Vec::from_iter(report.failures());
    assert!(matches!(failures[..], [(b"b", Error::MissingObject { .. })]));
    assert_eq!((report.updated(), repo.store().entries(Kind::Derived).unwrap().len()), (2, 2));
}
