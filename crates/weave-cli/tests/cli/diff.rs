//! `weave diff`.

use bstr::ByteSlice;

use crate::fixture::Fixture;
use crate::reading::three_versions;

#[track_caller]
fn assert_same_but_for_the_index_line(repo: &Fixture, line: &str) {
    let gits = repo.git(line);
    let expected: Vec<_> =
        gits.lines_with_terminator().filter(|line| !line.starts_with(b"index ")).collect();
    assert_eq!(repo.weave(line), expected.concat().as_bstr(), "{line}");
}

#[test]
fn a_diff_equals_gits_but_for_the_index_line() {
    let (repo, _) = three_versions();
    repo.write("dir/f.txt", "zero\none\n2\nthree\nfour");
    for line in [
        "diff HEAD~2 HEAD",
        "diff -U0 HEAD..HEAD~2",
        "diff -p --no-ext-diff HEAD~1",
        "diff",
        "diff HEAD HEAD",
        "diff --word-diff HEAD~2 HEAD~1",
    ] {
        assert_same_but_for_the_index_line(&repo, &format!("{line} -- dir/f.txt"));
    }
    repo.attempt("diff --exit-code dir/f.txt").exits(1);
    repo.attempt("diff --exit-code HEAD HEAD dir/f.txt").exits(0);
}

#[test]
fn three_dots_start_from_the_merge_base() {
    let (repo, _) = three_versions();
    repo.git("checkout -q -b side HEAD~2");
    repo.commit("dir/f.txt", "1\ntwo\nthree\n", "Side");
    for range in ["main...side", "main...", "...main"] {
        assert_same_but_for_the_index_line(&repo, &format!("diff {range} -- dir/f.txt"));
    }
}

#[test]
fn committed_modes_are_shown_as_in_git() {
    let repo = Fixture::new();
    repo.commit("other", "", "Writer");
    repo.write("text", "text");
    let blob = repo.git("hash-object -w text");
    for mode in ["100755", "100644", "120000"] {
        repo.git(&format!("update-index --add --cacheinfo {mode},{blob}").replace('\n', ",dir/f"));
        repo.git("commit -q -m Mode");
        for range in ["HEAD~ HEAD", "HEAD HEAD~"] {
            assert_same_but_for_the_index_line(&repo, &format!("diff {range} -- dir/f"));
            repo.attempt(&format!("diff --quiet {range} -- dir/f")).exits(1);
        }
    }
}

#[cfg(unix)]
#[test]
fn the_working_files_mode_counts_where_git_trusts_it() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let repo = Fixture::new();
    repo.commit("f", "text\n", "Writer");
    fs::set_permissions(repo.path("f"), fs::Permissions::from_mode(0o755)).unwrap();
    for is_trusted in [true, false] {
        repo.git(&format!("config core.fileMode {is_trusted}"));
        assert_eq!(repo.weave("diff f").contains_str("new mode 100755"), is_trusted);
        assert_same_but_for_the_index_line(&repo, "diff f");
    }
    fs::remove_file(repo.path("f")).unwrap();
    symlink("elsewhere", repo.path("f")).unwrap();
    assert_same_but_for_the_index_line(&repo, "diff f");
}

#[test]
fn a_staged_file_is_new_on_a_branch_with_no_commits() {
    let repo = Fixture::new();
    repo.write("f", "one\n");
    repo.git("add f");
    let patch = repo.weave("diff f").to_string();
    assert!(patch.contains("new file mode 100644") && patch.ends_with("+one\n"), "{patch}");
}
