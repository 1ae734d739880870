//! Revisions, paths, settings and the working state.

use std::path::Path;
use std::process::Command;

use weave_git::{Error, Repository};

use crate::fixture::{Fixture, lines};

fn checked_out(files: &[(&str, &str)]) -> Fixture {
    let repo = Fixture::new();
    repo.commit("a", &[], files);
    repo.git(&["reset", "--hard"]);
    repo
}

#[test]
fn a_plain_directory_is_not_a_repository() {
    let dir = tempfile::tempdir().unwrap();
    assert!(matches!(Repository::discover(dir.path()), Err(Error::NotARepository(_))));
    assert!(matches!(
        Repository::discover(dir.path().join("absent")),
        Err(Error::Repository { .. })
    ));
}

#[test]
fn git_dir_names_the_repository_and_makes_the_current_directory_the_top() {
    if std::env::var_os("WEAVE_TEST_CHILD").is_some() {
        let repository = Repository::discover(".").unwrap();
        assert_eq!(repository.work_tree().unwrap(), Path::new(".").canonicalize().unwrap());
        let head = repository.resolve("HEAD").unwrap();
        return assert_eq!(repository.files(b"", head).unwrap(), [b"f"]);
    }
    // The environment belongs to the process, so the test runs itself in another.
    let (repo, elsewhere) = (checked_out(&[("f", "1")]), tempfile::tempdir().unwrap());
    let output = Command::new(std::env::current_exe().unwrap())
        .arg("git_dir_names_the_repository")
        .current_dir(&elsewhere)
        .env("WEAVE_TEST_CHILD", "1")
        .env("GIT_DIR", repo.dir.join(".git"))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}

#[test]
fn revisions_resolve_as_in_git() {
    let repo = checked_out(&[("f", "1")]);
    let b = repo.commit("b", &["a"], &[("f", "2")]);
    repo.git(&["tag", "-am", "inner", "inner", "a"]);
    repo.git(&["tag", "-am", "outer", "outer", "inner"]);
    repo.git(&["branch", "b", "a"]);
    repo.git(&["pack-refs", "--all"]);
    let repository = repo.open();
    for revision in ["HEAD", "@", "main", "main~1", "HEAD^", "outer", "b", "heads/b", &b, &b[..7]] {
        let expected = repo.git(&["rev-parse", &format!("{revision}^{{commit}}")]);
        assert_eq!(repository.resolve(revision).unwrap().to_string(), expected, "{revision}");
    }
    for revision in ["nope", "HEAD~9", "HEAD:f", "a..b", "", "config", "a b\n", &"1".repeat(40)] {
        let error = repository.resolve(revision).unwrap_err();
        assert!(matches!(error, Error::BadRevision { .. }), "{error}");
        assert_eq!(error.to_string().lines().count(), 1);
    }
}

#[test]
fn paths_start_at_the_directory_that_was_opened() {
    let repo = checked_out(&[("d/e/f", "1")]);
    let repository = Repository::discover(repo.dir.join("d")).unwrap();
    assert_eq!(repository.path_of("e/./f").unwrap(), b"d/e/f");
    assert_eq!(repository.path_of("../gone/file").unwrap(), b"gone/file");
    assert_eq!(repository.path_of(repo.dir.join("d/e/f")).unwrap(), b"d/e/f");
    assert_eq!(repository.path_of("..").unwrap(), b"");
    assert!(matches!(repository.path_of("../../f"), Err(Error::OutsideRepository(_))));
    repo.git(&["config", "core.precomposeUnicode", "true"]);
    assert_eq!(repo.open().path_of("e\u{301}").unwrap(), "é".as_bytes());
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&repo.dir, repo.beside("link")).unwrap();
        assert_eq!(repository.path_of(repo.beside("link/d/e/f")).unwrap(), b"d/e/f");
    }
}

#[test]
fn what_is_not_a_file_is_explained() {
    let repo = checked_out(&[("d/f", "1")]);
    repo.git(&["update-index", "--add", "--cacheinfo", &format!("160000,{},sub", "1".repeat(40))]);
    repo.git(&["commit", "-m", "submodule"]);
    let repository = repo.open();
    let head = repository.resolve("HEAD").unwrap();
    let why = |path: &[u8]| {
        assert_eq!(repository.history(path, &[head], None).unwrap().versions(), [None]);
        repository.why_absent(path, head)
    };
    assert!(matches!(why(b"d"), Error::Directory(_)));
    assert!(matches!(why(b""), Error::Directory(_)));
    assert!(matches!(why(b"sub"), Error::Submodule(_)));
    assert!(matches!(why(b"d/f/g"), Error::NoSuchPath { .. }));
    assert_eq!(repository.files(b"", head).unwrap(), [b"d/f"]);
    assert_eq!(repository.files(b"d", head).unwrap(), [b"d/f"]);
}

#[test]
fn settings_may_have_several_values() {
    let repo = Fixture::new();
    for value in ["dropped", "", "one", "two"] {
        repo.git(&["config", "--add", "blame.ignoreRevsFile", value]);
    }
    repo.git(&["config", "core.quotePath", "off"]);
    let repository = repo.open();
    assert_eq!(repository.config("blame.ignorerevsfile").unwrap(), b"two");
    assert_eq!(
        repository.config_paths("blame.ignoreRevsFile"),
        ["one", "two"].map(|f| repo.dir.join(f))
    );
    assert_eq!(repository.config_bool("core.quotePath"), Some(false));
    assert_eq!(repository.config("no.such"), None);
}

#[test]
fn the_mailmap_agrees_with_git() {
    let map = "# comment\nOne <ONE@x>\n<new@x> <two@x>\nTwo <two@x>\nBoth <both@x> Old <one@x>\n";
    let repo = checked_out(&[(".mailmap", map)]);
    let bare = repo.clone_with(&["--bare"]);
    repo.write("extra", "Extra <three@x>\n");
    repo.git(&["config", "mailmap.file", "extra"]);
    for repo in [repo, bare] {
        let mailmap = repo.open().mailmap();
        for (name, email) in [("N", "one@x"), ("old", "One@x"), ("N", "two@x"), ("N", "three@x")] {
            let (new_name, new_email) = mailmap.resolve(name.as_bytes(), email.as_bytes());
            let expected = repo.git(&["check-mailmap", &format!("{name} <{email}>")]);
            assert_eq!([new_name, b" <", new_email, b">"].concat(), expected.as_bytes());
        }
    }
}

#[test]
fn abbreviations_are_as_long_as_gits() {
    let repo = crate::random::random_history(3, 400);
    assert_eq!(repo.open().abbreviation_len([]), 7);
    repo.git(&["config", "core.abbrev", "4"]);
    let repository = repo.open();
    let short = repo.git(&["log", "--all", "--format=%h"]);
    assert!(short.lines().any(|short| short.len() > 4));
    for short in short.lines() {
        assert_eq!(repository.abbreviation_len([repository.resolve(short).unwrap()]), short.len());
    }
    repo.git(&["config", "core.abbrev", "no"]);
    assert_eq!(repo.open().abbreviation_len([]), 40);
}

#[test]
fn working_files_are_converted_as_git_adds_them() {
    let repo = checked_out(&[(".gitattributes", "*.txt text\n*.raw -text\n*.up filter=up\n")]);
    repo.git(&["config", "core.autocrlf", "true"]);
    repo.git(&["config", "core.safecrlf", "true"]);
    repo.git(&["config", "filter.up.clean", "tr a-z A-Z"]);
    let repository = repo.open();
    assert_eq!(repository.clean(b"f.txt", b"a\r\nb\n").unwrap(), b"a\nb\n");
    assert_eq!(repository.clean(b"f", b"a\r\n").unwrap(), b"a\n");
    assert_eq!(repository.clean(b"f.raw", b"a\r\n").unwrap(), b"a\r\n");
    assert_eq!(repository.clean(b"f.up", b"a\n").unwrap(), b"A\n");
}

#[test]
fn the_working_state_has_no_parent_at_first_and_two_in_a_merge() {
    let repo = Fixture::new();
    assert_eq!(repo.open().working_parents().unwrap(), []);
    assert!(!repo.open().is_in_index(b"f").unwrap());
    repo.commit("a", &[], &[("f", "1")]);
    let b = repo.commit("b", &["a"], &[("f", "1"), ("g", "2")]);
    let c = repo.commit("c", &["a"], &[("f", "3")]);
    repo.git(&["reset", "--hard"]);
    repo.git(&["merge", "--no-commit", "b"]);
    let parents = repo.open().working_parents().unwrap();
    assert_eq!(Vec::from_iter(parents.iter().map(ToString::to_string)), [c, b]);
}

#[test]
fn a_staged_rename_is_traced_to_its_old_path() {
    let text = lines("old", 0..10);
    let repo = checked_out(&[("old", &text), ("kept", &text)]);
    repo.git(&["mv", "old", "new"]);
    let repository = repo.open();
    let head = repository.resolve("HEAD").unwrap();
    assert!(repository.is_in_index(b"new").unwrap() && !repository.is_in_index(b"old").unwrap());
    let source = |text: &str| repository.staged_rename(b"new", text.as_bytes(), head).unwrap();
    assert_eq!(source(&text).unwrap(), b"old");
    assert_eq!(source(&(text + "more\n")).unwrap(), b"old");
    assert_eq!(source("something else\n"), None);
}
