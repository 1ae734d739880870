//! `weave index`, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code, standard output and standard error of a program, away from the user's settings.
fn run(program: &str, dir: &Path, args: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(program);
    command.current_dir(dir).args(args).env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
    command.env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_CONFIG_GLOBAL", dir.join("no-such-file"));
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn git(dir: &Path, args: &[&str]) -> String {
    let identity = ["-c", "user.name=Ada", "-c", "user.email=ada@example.com"];
    let (code, stdout, stderr) = run("git", dir, &[&identity, args].concat());
    assert_eq!(code, 0, "{stderr}");
    stdout
}

fn index(dir: &Path, args: &[&str]) -> (i32, String, String) {
    run(env!("CARGO_BIN_EXE_weave"), dir, &[&["index"], args].concat())
}

fn repository() -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    fs::create_dir(dir.path().join("sub")).unwrap();
    for name in ["top", "sub/a", "sub/b"] {
        fs::write(dir.path().join(name), name).unwrap();
    }
    for args in [&["init"][..], &["add", "."], &["commit", "-m", "Start"]] {
        git(dir.path(), args);
    }
    dir
}

#[test]
fn indexes_the_given_paths_or_everything_and_only_once() {
    let dir = repository();
    let sub = dir.path().join("sub");
    assert_eq!(index(&sub, &[".", "a"]).1, "2 updated, 0 already current, 0 failed\n");
    assert_eq!(index(&sub, &[]).1, "1 updated, 2 already current, 0 failed\n");
    fs::write(sub.join("a"), "changed").unwrap();
    git(&sub, &["commit", "-am", "Change"]);
    assert_eq!(index(&sub, &[]), (0, "1 updated, 2 already current, 0 failed\n".into(), "".into()));
}

#[test]
fn a_file_that_fails_is_named_and_the_others_are_kept() {
    let dir = repository();
    let blob = git(dir.path(), &["rev-parse", "HEAD:sub/a"]);
    let (fan, rest) = blob.trim().split_at(2);
    fs::remove_file(dir.path().join(".git/objects").join(fan).join(rest)).unwrap();
    let (code, stdout, stderr) = index(dir.path(), &[]);
    assert_eq!((code, &stdout[..]), (1, "2 updated, 0 already current, 1 failed\n"));
    assert!(stderr.starts_with(&format!("weave: sub/a: blob {fan}{rest} is missing")), "{stderr}");
}

#[test]
fn what_cannot_be_indexed_gets_one_line() {
    let (dir, plain) = (repository(), tempfile::tempdir().unwrap());
    for (dir, args, message) in [
        (&dir, &["absent"][..], "no such path"),
        (&dir, &["--no-store"], "--no-store"),
        (&plain, &[], "needs a git repository"),
    ] {
        let (code, _, stderr) = index(dir.path(), args);
        assert!(code == 128 && stderr.contains(message) && stderr.lines().count() == 1, "{stderr}");
    }
}
