//! Which commits are versions, and what their parents are.

use std::collections::BTreeSet;

use crate::fixture::{Fixture, hex};

#[test]
fn only_commits_that_change_the_file_are_versions() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("other", "x")]);
    repo.commit("b", &["a"], &[("other", "x"), ("d/f", "1\n")]);
    let c = repo.commit("c", &["b"], &[("other", "y"), ("d/f", "1\n")]);
    let d = repo.commit("d", &["c"], &[("other", "y"), ("d/f", "1\n2\n")]);
    repo.commit("e", &["d"], &[("d/f", "1\n2\n")]);
    assert_eq!(repo.graph("d/f", "e"), "b:d/f< d:d/f<b");

    let file = repo.history("d/f", &["e", "a"], None);
    assert_eq!(file.versions()[1], None);
    let version = file.history().version(file.versions()[0].unwrap()).unwrap();
    let commit = version.commit();
    assert_eq!(version.text(), b"1\n2\n");
    assert_eq!((hex(commit.hash), hex(commit.previous), commit.is_root), (d, c, false));
    assert_eq!((commit.author.name, commit.author.email), (&b"Ada"[..], &b"ada@example.com"[..]));
    assert_eq!((commit.committer.seconds, commit.committer.offset_minutes), (1_700_000_000, 90));
}

#[test]
fn a_merge_that_takes_one_side_whole_hides_the_other() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "a")]);
    repo.commit("b", &["a"], &[("f", "b")]);
    repo.commit("c", &["a"], &[("f", "c")]);
    repo.commit("twin", &["a"], &[("f", "c")]);
    repo.commit("m", &["b", "c", "twin"], &[("f", "c")]);
    assert_eq!(repo.graph("f", "m"), "a:f< c:f<a");
}

#[test]
fn an_octopus_merge_has_each_parent_version_once() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "a")]);
    repo.commit("b", &["a"], &[("f", "b")]);
    repo.commit("c", &["a"], &[("f", "c")]);
    repo.commit("d", &["b"], &[("f", "b"), ("g", "d")]);
    repo.commit("m", &["c", "b", "d", "a"], &[("f", "m")]);
    assert_eq!(repo.graph("f", "m"), "a:f< b:f<a c:f<a m:f<c,b,a");
}

#[test]
fn unrelated_histories_give_several_roots() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "a\n")]);
    repo.commit("b", &[], &[("f", "b\n")]);
    repo.commit("m", &["a", "b"], &[("f", "a\nb\n")]);
    assert_eq!(repo.graph("f", "m"), "a:f< b:f< m:f<a,b");
}

#[test]
fn a_file_that_is_deleted_and_added_again_starts_anew() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "same")]);
    repo.commit("b", &["a"], &[]);
    repo.commit("c", &["b"], &[("f", "same")]);
    assert_eq!(repo.graph("f", "c"), "c:f<");
}

#[test]
fn a_file_owes_nothing_to_a_link_or_directory_of_the_same_name() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f/inner", "x")]);
    repo.commit("b", &["a"], &[("f", "-> target")]);
    let c = repo.commit("c", &["b"], &[("f", "target")]);
    assert_eq!(repo.graph("f", "b"), "b:f<");
    assert_eq!(repo.graph("f", "c"), "c:f<");
    assert!(repo.git(&["blame", "--porcelain", "c", "--", "f"]).starts_with(&c));
}

#[test]
fn odd_commits_are_read_as_git_reads_them() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "a")]);
    let tree = repo.git(&["rev-parse", "a^{tree}"]);
    let rest = b"author Zo\xeb  <z@example.com> 5 -0330\ncommitter <> never\nencoding ISO-8859-1\n\n\n \ncaf\xe9\nmore\n";
    let object = [format!("tree {tree}\n").as_bytes(), rest].concat();
    let id =
        repo.git_with_input(&["hash-object", "-tcommit", "-w", "--literally", "--stdin"], &object);

    let file = repo.history("f", &[&id], None);
    let commit = file.history().versions().next().unwrap().commit();
    assert_eq!((commit.author.name, commit.message), ("Zoë".as_bytes(), "café".as_bytes()));
    assert_eq!((commit.author.offset_minutes, commit.committer.seconds), (-210, 0));
    let blame = repo.git(&["blame", "--porcelain", &id, "--", "f"]);
    assert!(blame.contains("\nauthor Zoë\n") && blame.contains("\nsummary café\n"), "{blame}");
}

#[test]
fn grafts_that_form_a_cycle_are_an_error() {
    let repo = Fixture::new();
    let a = repo.commit("a", &[], &[("f", "a"), ("same", "s")]);
    let b = repo.commit("b", &["a"], &[("f", "b"), ("same", "s")]);
    repo.write(".git/info/grafts", &format!("{a} {b}\n"));
    let repository = repo.open();
    for path in ["f", "same"] {
        let result = repository.history(path.as_bytes(), &[repository.resolve("b").unwrap()], None);
        assert!(matches!(result, Err(weave_git::Error::Cycle(_))), "{path}");
    }
}

#[test]
fn commits_are_converted_from_the_encoding_that_they_declare() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("f", "a")]);
    let tree = format!("tree {}\nauthor ", repo.git(&["rev-parse", "a^{tree}"]));
    let cases: [(&str, &[u8], &[u8]); 8] = [
        ("windows-1251", b"\xce\xe4\xe8\xed", "Один".as_bytes()),
        ("koi8-r", b"\xef\xc4\xc9\xce", "Один".as_bytes()),
        ("SJIS", b"\x8e\x52\x93\x63", "山田".as_bytes()),
        ("eucJP", b"\xbb\xb3\xc5\xc4", "山田".as_bytes()),
        ("ISO-2022-JP", b"\x1b$B;3ED\x1b(B", "山田".as_bytes()),
        ("EUC-JP", b"not \xff that", b"not \xff that"),
        ("no-such", b"Zo\xeb", b"Zo\xeb"),
        ("UTF-16LE", b"Even", b"Even"),
    ];
    for (encoding, name, expected) in cases {
        let rest = format!(" <> 5 +0000\ncommitter C <> 5 +0000\nencoding {encoding}\n\n");
        let object = [tree.as_bytes(), name, rest.as_bytes(), name].concat();
        let id = repo.git_with_input(&["hash-object", "-tcommit", "-w", "--stdin"], &object);
        let file = repo.history("f", &[&id], None);
        let commit = file.history().versions().next().unwrap().commit();
        assert_eq!((commit.author.name, commit.message), (expected, expected), "{encoding}");
    }
}

#[test]
fn merge_bases_are_gits_under_grafts_replace_refs_and_shallow_edges() {
    for how in ["nothing", "grafts", "replace", "shallow"] {
        let repo = crate::random::random_history(3, 30);
        repo.git(&["commit-graph", "write", "--reachable"]);
        let id = |name| repo.git(&["rev-parse", name]);
        let (child, parent) = (id("c27"), id("c12"));
        match how {
            "grafts" => repo.write(".git/info/grafts", &format!("{child} {parent}\n")),
            "replace" => drop(repo.git(&["replace", "--graft", &child, &parent])),
            "shallow" => repo.write(".git/shallow", &format!("{child}\n")),
            _ => {}
        }
        let repository = repo.open();
        let ancestry = |name: &str| -> BTreeSet<_> {
            repo.git(&["rev-list", name]).lines().map(str::to_owned).collect()
        };
        for (a, b) in [("c27", "c26"), ("c29", "c25"), ("c28", "c27"), ("c20", "c21")] {
            // `git merge-base` fails where there is none, which is one of the cases.
            let common = Vec::from_iter(&ancestry(a) & &ancestry(b));
            let expected = match common.is_empty() {
                true => String::new(),
                false => repo.git(&["merge-base", "--all", a, b]),
            };
            let [a, b] = [a, b].map(|name| repository.resolve(name).unwrap());
            let bases = repository.merge_bases(a, b).unwrap();
            let bases: BTreeSet<_> = bases.iter().map(ToString::to_string).collect();
            assert_eq!(bases, expected.lines().map(str::to_owned).collect(), "{how}");
        }
    }
}
