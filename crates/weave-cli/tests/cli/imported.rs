//! Bazaar weaves in the store, and histories as Bazaar weaves.

use std::fs;
use std::path::Path;

use bstr::ByteSlice;

use crate::fixture::Fixture;

#[test]
fn import_then_export_keeps_every_name_parent_list_and_text() {
    let project = Fixture::without_git();
    project.weave("init");
    let goldens =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/bzr")).unwrap();
    let weaves = goldens
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("weave".as_ref()));
    let mut weaves: Vec<_> = weaves.map(|path| fs::read(path).unwrap()).collect();
    assert!(!weaves.is_empty());
    weaves.push(b"# bzr weave file v5\nw\nW\n".to_vec());
    let empty = "1 da39a3ee5e6b4b0d3255bfef95601890afd80709";
    weaves.push(
        format!("# bzr weave file v5\ni\n{empty}\nn \n\ni 0 0\n{empty}\nn odd:\n\nw\nW\n").into(),
    );
    for bytes in weaves {
        project.write("in.weave", &bytes);
        project.weave("bzr import in.weave --as f --force");
        project.weave("bzr export f -o out.weave");
        project.weave("bzr check out.weave");
        assert_eq!(project.weave("bzr log out.weave"), project.weave("bzr log in.weave"));
    }
    assert!(project.refusal("bzr import in.weave --as f", 128).contains("--force"));
}

#[test]
fn the_reading_commands_show_bazaars_names_also_inside_git() {
    let repo = Fixture::new();
    repo.commit("tracked", "x\n", "Writer");
    for (text, version) in [("a b\nc\n", "svn:1 text"), ("a B\nc\n", "second text --parent svn:1")]
    {
        repo.write("text", text);
        repo.weave(&format!("bzr add f.weave {version}"));
    }
    repo.weave("bzr import f.weave --as old.txt");
    assert_eq!(repo.weave("blame old.txt"), "second 1) a B\nsvn:1  2) c\n");
    assert_eq!(repo.weave("show svn:1:old.txt"), "a b\nc\n");
    assert!(repo.weave("diff --word-diff svn:1 second old.txt").contains_str("a [-b-]{+B+}"));
    assert_eq!(repo.json("log --json old.txt")[0]["parents"][0], "svn:1");
}

#[test]
fn a_git_history_exports_under_its_commit_ids() {
    let repo = Fixture::new();
    let first = repo.commit("f", "one\n", "Writer");
    let second = repo.commit("f", "one\ntwo", "Writer");
    repo.weave("bzr export f -o f.weave");
    assert_eq!(repo.weave(&format!("bzr cat f.weave {first}")), "one\n");
    assert_eq!(repo.weave(&format!("bzr cat f.weave {second}")), "one\ntwo");
    repo.weave("bzr export HEAD~ -o old.weave -- f");
    assert_eq!(repo.json("bzr log --json old.weave").len(), 1);
}

#[test]
fn the_ids_of_a_history_that_came_from_git_name_its_versions() {
    let repo = Fixture::new();
    let first = repo.commit("f", "a b\n", "Writer");
    let second = repo.commit("f", "a  b\n", "Formatter");
    repo.write("ignored", &second);
    for (export, import) in [("bzr export", "bzr import"), ("export --full", "import")] {
        repo.weave(&format!("{export} f -o exported"));
        repo.weave(&format!("{import} exported --as g"));
        assert_eq!(repo.weave(&format!("show {}:g", &first[..7])), "a b\n");
        for ignore in ["--ignore-revs-file ignored", &format!("--ignore-rev {}", &second[..7])] {
            assert!(
                repo.weave(&format!("blame -p {ignore} HEAD -- g")).starts_with(first.as_bytes())
            );
        }
        repo.weave("forget --force g");
    }
}
