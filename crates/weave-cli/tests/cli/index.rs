//! `weave index`.

use std::fs;

use crate::fixture::Fixture;

fn repository() -> Fixture {
    let repo = Fixture::new();
    repo.write("sub/a", "a");
    repo.write("sub/b", "b");
    repo.commit("top", "top", "Writer");
    repo
}

#[test]
fn indexes_the_given_paths_or_everything_and_only_once() {
    let repo = repository();
    assert_eq!(repo.weave("-C sub index . a"), "2 updated, 0 already current, 0 failed\n");
    assert_eq!(repo.weave("-C sub index"), "1 updated, 2 already current, 0 failed\n");
    repo.commit("sub/a", "changed", "Writer");
    assert_eq!(repo.weave("-C sub index"), "1 updated, 2 already current, 0 failed\n");
}

#[test]
fn a_file_that_fails_is_named_and_the_others_are_kept() {
    let repo = repository();
    let blob = repo.git("rev-parse HEAD:sub/a").to_string();
    let (fan, rest) = blob.trim().split_at(2);
    fs::remove_file(repo.path(&format!(".git/objects/{fan}/{rest}"))).unwrap();
    let message = format!("weave: sub/a: blob {fan}{rest} is missing");
    let outcome = repo.attempt("index").says(1, &message);
    assert_eq!(outcome.stdout, "2 updated, 0 already current, 1 failed\n");
}

#[test]
fn what_cannot_be_indexed_gets_one_line() {
    let repo = repository();
    assert!(repo.refusal("index absent", 128).contains("no such path"));
    assert!(repo.refusal("index --no-store", 128).contains("--no-store"));
    assert!(Fixture::without_git().refusal("index", 128).contains("needs a git repository"));
}
