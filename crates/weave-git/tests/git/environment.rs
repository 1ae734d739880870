//! Git's environment. It belongs to the process, so each test runs itself again in another.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use weave_git::{Error, Repository};

use crate::fixture::{Fixture, checked_out};

fn is_child() -> bool {
    std::env::var_os("WEAVE_TEST_CHILD").is_some()
}

fn run_child(dir: &Path, variables: &[(&str, &OsStr)]) {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap()])
        .current_dir(dir)
        .env("WEAVE_TEST_CHILD", "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}

fn files(repository: &Repository, revision: &str) -> Vec<Vec<u8>> {
    repository.files(b"", repository.resolve(revision).unwrap()).unwrap()
}

#[test]
fn git_dir_names_the_repository_to_discover_but_not_to_open() {
    if is_child() {
        let (named, opened) = (Repository::discover(".").unwrap(), Repository::open(".").unwrap());
        assert_eq!(named.work_tree().unwrap(), Path::new(".").canonicalize().unwrap());
        assert_eq!(files(&named, "HEAD"), [b"f"]);
        assert_eq!(files(&opened, "HEAD"), [b"g"]);
        return assert!(opened.is_tracked(b"g").unwrap());
    }
    let (named, here) = (checked_out(&[("f", "1")]), checked_out(&[("g", "1")]));
    let (dir, index) = (named.dir.join(".git"), named.dir.join(".git/index"));
    run_child(&here.dir, &[("GIT_DIR", dir.as_ref()), ("GIT_INDEX_FILE", index.as_ref())]);
}

#[test]
fn a_hook_sees_quarantined_objects_and_settings_but_no_namespace() {
    if is_child() {
        let repository = Repository::discover(".").unwrap();
        assert_eq!(files(&repository, &std::env::var("PUSHED").unwrap()), [b"pushed"]);
        assert_eq!(files(&repository, "HEAD"), [b"f"]);
        return assert_eq!(repository.config("blame.date").unwrap(), b"short");
    }
    let (repo, pushed) = (checked_out(&[("f", "1")]), Fixture::new());
    let commit = pushed.commit("p", &[], &[("pushed", "2")]);
    let variables = [
        ("PUSHED", commit.as_ref()),
        ("GIT_NAMESPACE", "other".as_ref()),
        ("GIT_CONFIG_PARAMETERS", "'blame.date'='short'".as_ref()),
        ("GIT_OBJECT_DIRECTORY", &*pushed.dir.join(".git/objects").into_os_string()),
    ];
    run_child(&repo.dir, &variables);
}

#[test]
fn the_search_stops_below_a_ceiling() {
    if is_child() {
        assert!(matches!(Repository::discover("d"), Err(Error::NotARepository(_))));
        return assert!(Repository::discover(".").is_ok());
    }
    let repo = checked_out(&[("d/f", "1")]);
    run_child(&repo.dir, &[("GIT_CEILING_DIRECTORIES", repo.dir.as_ref())]);
}
