//! Revisions, paths and settings.

use weave_git::{Error, Repository};

use crate::fixture::{Fixture, checked_out};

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
fn revisions_resolve_as_in_git() {
    let repo = checked_out(&[("f", "1")]);
    let b = repo.commit("b", &["a"], &[("f", "2")]);
    repo.git(&["tag", "-am", "inner", "inner", "a"]);
    repo.git(&["tag", "-am", "outer", "outer", "inner"]);
    repo.git(&["branch", "b", "a"]);
    repo.git(&["pack-refs", "--all"]);
    let repository = repo.open();
    for revision in [
        "HEAD",
        "@",
        "main",
        "main~1",
        "HEAD^",
        "HEAD^0~",
        "@^1^0",
        "outer~0",
        "main^{commit}~",
        "outer",
        "b",
        "heads/b",
        &b,
        &b[..7],
    ] {
        let expected = repo.git(&["rev-parse", &format!("{revision}^{{commit}}")]);
        assert_eq!(repository.resolve(revision).unwrap().to_string(), expected, "{revision}");
    }
    for revision in [
        "nope",
        "HEAD~9",
        "HEAD^2",
        "HEAD^!",
        "@{u}",
        "~1",
        "HEAD~99999999999",
        "HEAD:f",
        "a..b",
        "",
        "config",
        "a b\n",
        &"1".repeat(40),
    ] {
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
fn a_mailmap_that_only_names_someone_keeps_the_case_of_their_address() {
    let repo = Fixture::new();
    repo.write(".mailmap", "Ada L <ada@example.com>\n");
    assert_eq!(repo.git(&["check-mailmap", "a <ADA@example.com>"]), "Ada L <ADA@example.com>");
    let mailmap = repo.open().mailmap();
    assert_eq!(mailmap.resolve(b"a", b"ADA@example.com"), (&b"Ada L"[..], &b"ADA@example.com"[..]));
}
