//! Repositories that keep their refs in reftables. Git makes those from version 2.45 on.

use std::fs;

use weave_git::{Error, Repository};

use crate::fixture::{Fixture, snapshot};

fn with_reftable(object_format: &str) -> Option<Fixture> {
    let repo = Fixture::new();
    if !repo.git(&["init", "--git-completion-helper"]).contains("--ref-format") {
        eprintln!("skipped: this git has no reftables");
        return None;
    }
    let repo = Fixture::by(&[
        "init",
        "-b",
        "main",
        "--ref-format=reftable",
        "--object-format",
        object_format,
    ]);
    assert_eq!(repo.open().head().unwrap(), None);
    repo.commit("a", &[], &[("f", "1\n")]);
    repo.commit("b", &["a"], &[("f", "2\n")]);
    repo.commit("c", &["b"], &[("f", "3\n")]);
    Some(repo)
}

#[test]
fn revisions_resolve_across_many_blocks_and_tables() {
    for repo in ["sha1", "sha256"].into_iter().filter_map(with_reftable) {
        let many =
            (0..1500).map(|n| format!("create refs/heads/topic-{n} {}\n", ["a", "b", "c"][n % 3]));
        repo.git_with_input(&["update-ref", "--stdin"], many.collect::<String>().as_bytes());
        repo.git(&["tag", "-am", "note", "annotated", "b"]);
        repo.git(&["update-ref", "refs/heads/topic-7", "c"]);
        repo.git(&["update-ref", "-d", "refs/heads/topic-8"]);
        repo.git(&["symbolic-ref", "refs/remotes/origin/HEAD", "refs/heads/topic-1"]);

        let repository = repo.open();
        let topics: Vec<_> = (0..1500).filter(|&n| n != 8).map(|n| format!("topic-{n}")).collect();
        let short = repo.git(&["rev-parse", "--short", "b"]);
        let others = ["HEAD", "@~2", "main^", "annotated", "tags/a", "origin", &short];
        let names: Vec<_> = topics.iter().map(String::as_str).chain(others).collect();
        let queries: String = names.iter().map(|name| format!("{name}^{{commit}}\n")).collect();
        for (names, queries) in names.chunks(200).zip(Vec::from_iter(queries.lines()).chunks(200)) {
            let expected = repo.git(&[&["rev-parse"], queries].concat());
            let ours: Vec<_> =
                names.iter().map(|name| repository.resolve(name).unwrap().to_string()).collect();
            assert_eq!(ours.join("\n"), expected);
        }
        for name in ["topic-8", "topic", "HEAD@{1}"] {
            assert!(matches!(repository.resolve(name), Err(Error::BadRevision { .. })), "{name}");
        }
    }
}

#[test]
fn worktrees_working_files_and_replace_refs_work() {
    let Some(repo) = with_reftable("sha1") else { return };
    let linked = repo.beside("linked");
    repo.git(&["worktree", "add", "-b", "side", linked.to_str().unwrap(), "b"]);
    let repository = Repository::discover(&linked).unwrap();
    assert_eq!(repository.head().unwrap(), repository.resolve("b").ok());
    let options = weave_git::WorkingOptions::new().contents(b"text\n");
    assert_eq!(repository.working_file(b"f", options, None).unwrap().text().unwrap(), b"text\n");

    repo.assert_store_agrees("f", &["HEAD"]);
    repo.git(&["replace", "--graft", "c", "a"]);
    assert_eq!(repo.graph("f", "HEAD"), "a:f< c:f<a");
    repo.assert_store_agrees("f", &["HEAD"]);
}

#[test]
fn a_damaged_table_never_panics_and_a_short_one_is_an_error() {
    let Some(repo) = with_reftable("sha1") else { return };
    repo.git(&["pack-refs"]);
    let repository = repo.open();
    let tables = snapshot(&repo.dir.join(".git/reftable"));
    let (file, bytes) = tables.iter().find(|(_, bytes)| bytes.starts_with(b"REFT")).unwrap();
    for at in 0..150 {
        fs::write(file, [&bytes[..at], &[bytes[at] ^ 0xc3], &bytes[at + 1..]].concat()).unwrap();
        repository.resolve("c").ok();
        fs::write(file, &bytes[..at]).unwrap();
        assert!(repository.head().is_err(), "cut to {at} bytes");
    }
}

#[test]
fn settings_are_included_for_the_branch_that_is_checked_out() {
    let Some(repo) = with_reftable("sha1") else { return };
    for (name, test) in [("main", "main"), ("topic", "topic/"), ("any", "**")] {
        repo.write(&format!(".git/{name}"), &format!("[on]\n{name} = yes\nlast = {name}\n"));
        repo.git(&["config", &format!("includeIf.onbranch:{test}.path"), name]);
    }
    repo.write(".git/always", "[on]\nfile = once\n");
    repo.git(&["config", "include.path", "always"]);
    repo.git(&["config", "on.last", "own"]);
    let cases: [(&[&str], _); 3] = [
        (&["checkout", "main"], [true, false, true]),
        (&["checkout", "-b", "topic/x"], [false, true, true]),
        (&["checkout", "--detach"], [false; 3]),
    ];
    for (checkout, expected) in cases {
        repo.git(checkout);
        let repository = repo.open();
        let is_set = |key| repository.config(key).is_some();
        assert_eq!(["on.main", "on.topic", "on.any"].map(is_set), expected);
        assert_eq!(repository.config("on.last").unwrap(), b"own");
        assert_eq!(repository.config_paths("on.file"), [repo.dir.join("once")]);
    }
}
