//! `-L :NAME`, in `log`, in `blame` and in the stand-in.

use crate::fixture::Fixture;

const SOURCE: &str = "\
int close_all() {
  close();
}

// Closes one.
void Conn::close() {
}

class Pipe {
  Pipe() {}
  void close() {}
  void drain() {}
};
TEST(Pipe, Drains) {
}
";

/// The first and the last line that `log -L` takes.
fn logged(repo: &Fixture, range: &str) -> [u64; 2] {
    let hunk = &repo.json(&format!("log --json -L{range}"))[0]["hunks"][0];
    let [start, count] = ["new_start", "new_lines"].map(|key| hunk[key].as_u64().unwrap());
    [start, start + count - 1]
}

#[test]
fn a_log_takes_the_definition_that_fits_the_name_best() {
    let repo = Fixture::new();
    repo.commit("f.cc", SOURCE, "A");
    for (name, lines) in [
        ("close", [6, 7]),
        ("close_all", [1, 3]),
        ("Pipe::close", [11, 11]),
        ("Conn.close()", [6, 7]),
        (r"Conn\:\:close", [6, 7]),
        ("Pipe", [9, 13]),
        ("^void.*close", [6, 7]),
        ("dra", [12, 12]),
        ("Drains", [14, 15]),
    ] {
        assert_eq!(logged(&repo, &format!(":{name}:f.cc")), lines, "{name}");
    }
    assert!(repo.refusal("log -L:Pipe::open:f.cc", 128).contains("no match for 'Pipe::open'"));
    repo.commit("f.js", "a({ b: () => {} });\nfunction b() {}\n", "B");
    assert_eq!(logged(&repo, ":b:f.js"), [2, 2]);
    repo.commit("f.yml", "jobs:\n  # test\n  test:\n    run: test\n  lint:\n", "B");
    assert_eq!(logged(&repo, ":test:f.yml"), [3, 4]);
}

#[test]
fn a_pattern_that_the_user_has_set_comes_first() {
    let repo = Fixture::new();
    repo.commit("f.cc", SOURCE, "A");
    repo.write(".gitattributes", "*.cc diff=own\n");
    repo.git("config diff.own.xfuncname ^(//|class).*");
    assert_eq!(logged(&repo, ":Closes:f.cc"), [5, 8]);
    assert_eq!(logged(&repo, ":Pipe:f.cc"), [9, 15]);
}

#[test]
fn blame_keeps_gits_range_and_finds_what_git_cannot() {
    let repo = Fixture::new();
    repo.commit("f.cc", SOURCE, "A");
    repo.assert_same_as_git("blame -L:close f.cc");
    assert_eq!(repo.weave("blame -L:drain f.cc"), repo.git("blame -L12,12 f.cc"));
    assert!(repo.refusal("git blame -L:drain f.cc", 128).contains("no match"));
}
