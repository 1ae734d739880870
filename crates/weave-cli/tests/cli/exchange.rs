//! `weave export --full`, `weave import` and `weave mv`.

use bstr::ByteSlice;

use crate::fixture::Fixture;

fn commit(project: &Fixture, dir: &str, text: &str) {
    project.write(&format!("{dir}/f"), text);
    project.weave(&format!("-C {dir} commit f --author {dir}"));
}

#[test]
fn a_history_from_git_keeps_its_log_and_blame() {
    let repo = Fixture::new();
    repo.commit("old.c", "a b\nc\nd\ne\nf\n", "First");
    repo.git("mv old.c f.c");
    repo.commit("f.c", "b\nc\nd\ne\nf\n", "Second");
    repo.weave("export --full f.c -o full");
    repo.weave("export f.c -o plain");
    assert_eq!(repo.weave("blob cat full"), repo.read("f.c"));

    let project = Fixture::without_git();
    project.weave("init");
    let import = |name| format!("import {} --as f.c", repo.path(name).display());
    assert!(project.refusal(&import("plain"), 128).contains("--full"));
    assert_eq!(project.weave(&import("full")), "f.c: 2 new versions, 2 in all\n");
    for question in ["blame -p HEAD -- f.c", "log f.c", "export --full f.c -o -"] {
        assert_eq!(project.weave(question), repo.weave(question), "{question}");
    }
}

#[test]
fn a_history_from_git_keeps_its_whole_messages() {
    let repo = Fixture::new();
    repo.commit("f", "one\n", "Writer");
    repo.write("message", "\nThe summary\n\nWhy it was done.\n");
    repo.git("commit -q --amend --cleanup=verbatim -F message");
    repo.weave("export --full f -o full");
    repo.weave("import full --as g");
    assert_eq!(repo.weave("log g"), repo.git("log f"));
    assert!(repo.weave("blame -p HEAD -- g").contains_str("\nsummary The summary\n"));
}

#[test]
fn stores_that_exchange_exports_end_alike() {
    let project = Fixture::without_git();
    let send = |from: &str, to: &str| {
        project.weave(&format!("-C {from} export --full f -o ../sent"));
        project.weave(&format!("-C {to} import ../sent --as f"))
    };
    for dir in ["a", "b", "c"] {
        project.write(&format!("{dir}/f"), "");
        project.weave(&format!("-C {dir} init"));
    }
    commit(&project, "a", "one\n");
    send("a", "b");
    commit(&project, "a", "one\nfrom a\n");
    commit(&project, "b", "one\nfrom b\n");
    send("b", "c");
    assert!(send("a", "b").contains_str("1 new version, 3 in all\nHEAD "));
    send("a", "c");
    send("b", "a");
    assert!(send("c", "a").starts_with(b"f: 0 new versions"));
    for question in ["blame -p HEAD -- f", "export --full f -o -"] {
        let [a, b, c] = ["a", "b", "c"].map(|dir| project.weave(&format!("-C {dir} {question}")));
        assert_eq!([&a, &a], [&b, &c], "{question}");
    }
}

#[test]
fn a_commit_that_comes_with_other_text_is_refused() {
    let repo = Fixture::new();
    repo.write("a", "one\n");
    repo.commit("b", "two\n", "Writer");
    repo.weave("export --full a -o a.w");
    repo.weave("export --full b -o b.w");
    repo.weave("import a.w --as own");
    assert!(repo.refusal("import b.w --as own", 128).contains("other text"));
    assert_eq!(repo.weave("show HEAD:own"), "one\n");
}

#[test]
fn a_moved_history_keeps_its_versions_and_takes_its_file_along() {
    let project = Fixture::without_git();
    project.weave("init");
    project.write("a", "one\n");
    project.weave("commit a");
    let before = project.weave("log --json a");
    project.weave("mv a dir/b");
    assert_eq!(project.weave("log --json dir/b"), before);
    assert!(!project.path("a").exists());
    project.refusal("log a", 128);

    project.write("dir/b", "one\ntwo\n");
    project.weave("commit dir/b");
    assert!(project.weave("blame -p dir/b").contains_str(" a\nfilename dir/b\n"));
    project.weave("mv dir other");
    project.weave("mv other/b .");
    assert_eq!((project.read("b"), project.json("log --json b").len()), ("one\ntwo\n".into(), 2));
}

#[test]
fn moving_overwrites_no_file_and_no_history_unasked() {
    let project = Fixture::without_git();
    project.weave("init");
    for name in ["a", "b"] {
        project.write(name, name);
        project.weave(&format!("commit {name}"));
    }
    assert!(project.refusal("mv a b", 128).contains("--force"));
    assert!(project.refusal("mv --force a ./a", 128).contains("itself"));
    assert!(project.refusal("mv c d", 128).contains("no committed or imported history of c"));
    project.write("other", "other");
    assert!(project.refusal("mv a other", 128).contains("another file"));
    assert!(project.refusal("mv --force a .weave/original/", 128).contains("inside the store"));
    project.weave("export --full a -o full");
    assert!(project.refusal("import full --as .", 128).contains("no file's path"));
    project.attempt("mv --force a b").says(0, "not the file");
    assert_eq!(
        [project.weave("show HEAD:b"), project.read("a"), project.read("b")],
        ["a", "a", "b"]
    );
}
