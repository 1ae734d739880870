//! The commits that `weave blame` is told to ignore.

use bstr::ByteSlice;

use crate::fixture::Fixture;

fn authors(repo: &Fixture, flags: &str) -> String {
    let blame = repo.weave(&format!("blame --line-porcelain {flags} f.py"));
    let names = blame.lines().filter_map(|line| line.strip_prefix(b"author "));
    names.map(|name| name.to_str_lossy()).collect()
}

fn reformatted() -> (Fixture, String) {
    let repo = Fixture::new();
    repo.commit("f.py", "total=1\n", "A");
    let format = repo.commit("f.py", "total = 1\n", "B");
    (repo, format)
}

#[test]
fn a_missing_list_is_an_error_only_if_the_command_requires_it() {
    let (repo, format) = reformatted();
    assert!(repo.refusal("blame --ignore-revs-file list f.py", 128).contains("cannot read list"));
    for expected in ["B", "A"] {
        for value in ["list", ":(optional)list"] {
            repo.git(&format!("config blame.ignoreRevsFile {value}"));
            assert_eq!(authors(&repo, ""), expected, "{value}");
        }
        repo.git("config --unset blame.ignoreRevsFile");
        assert_eq!(authors(&repo, "--ignore-revs-file :(optional)list"), expected);
        repo.write("list", &format);
    }
}

#[test]
fn a_short_id_must_name_a_commit() {
    let (repo, format) = reformatted();
    repo.write("list", &format[..10]);
    assert_eq!(authors(&repo, "--ignore-revs-file list"), "A");
    for line in ["0123456789", "main"] {
        repo.write("list", line);
        assert!(repo.refusal("blame --ignore-revs-file list f.py", 128).contains("line 1"));
    }
}

#[test]
fn a_tag_stands_for_its_commit_and_other_objects_for_nothing() {
    let (repo, _) = reformatted();
    repo.git("tag -a -m inner inner");
    repo.git("tag -a -m outer outer inner");
    let others =
        format!("{}{}\n{}\n", repo.git("rev-parse HEAD:f.py"), "1".repeat(40), "2".repeat(64));
    repo.write("list", &others);
    assert_eq!(authors(&repo, "--ignore-revs-file list"), "B");
    repo.write("list", others + &repo.git("rev-parse outer").to_string().to_uppercase());
    assert_eq!(authors(&repo, "--ignore-revs-file list"), "A");
}

#[test]
fn a_commit_is_ignored_under_both_of_its_paths() {
    let repo = Fixture::new();
    repo.commit("x.py", "first=1\n", "A");
    repo.commit("y.py", "second=2\n", "B");
    repo.write("x.py", "first = 1\n");
    repo.git("add x.py");
    let format = repo.commit("y.py", "second = 2\n", "F");
    repo.git("checkout -q -b side");
    repo.git("mv y.py f.py");
    repo.commit("f.py", "second = 2\n", "S");
    repo.git("checkout -q main");
    repo.git("mv x.py f.py");
    repo.commit("f.py", "first = 1\n", "T");
    repo.git("merge -q --no-commit -s ours side");
    repo.commit("f.py", "first = 1\nsecond = 2\n", "M");
    assert_eq!(authors(&repo, ""), "FF");
    assert_eq!(authors(&repo, &format!("--ignore-rev {format}")), "AB");
}
