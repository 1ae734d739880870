//! Renames are followed where `git blame` follows them.

use crate::fixture::{Files, Fixture, answer, commit_command, hex, lines};

/// Commits `before`, then `after`, and returns the path that `dir/new` came from, having checked
/// that git's blame reaches the same one.
#[track_caller]
fn source(before: &[(&str, &str)], after: &[(&str, &str)]) -> Option<String> {
    let repo = Fixture::new();
    repo.commit("a", &[], before);
    repo.commit("b", &["a"], after);
    let blame = repo.git(&["blame", "--line-porcelain", "b", "--", "dir/new"]);
    let mut names = blame.lines().filter_map(|line| line.strip_prefix("filename "));
    let theirs = names.find(|&name| name != "dir/new").map(str::to_owned);
    let graph = repo.graph("dir/new", "b");
    let ours = graph.strip_prefix("a:").map(|rest| rest.split('<').next().unwrap().to_owned());
    assert_eq!(ours, theirs);
    ours
}

/// A hundred lines, of which `kept` are those of `kept(100)`.
fn kept(kept: usize) -> String {
    lines("kept", 0..kept) + &lines("other", kept..100)
}

#[test]
fn half_of_the_larger_file_must_be_shared() {
    assert!(source(&[("old", &kept(50))], &[("dir/new", &kept(100))]).is_some());
    assert!(source(&[("old", &kept(49))], &[("dir/new", &kept(100))]).is_none());
    assert!(source(&[("old", &lines("kept", 0..200))], &[("dir/new", &kept(100))]).is_some());
    assert!(source(&[("old", &lines("kept", 0..201))], &[("dir/new", &kept(100))]).is_none());
}

#[test]
fn a_copy_is_not_followed() {
    assert!(
        source(&[("old", &kept(100))], &[("old", &kept(100)), ("dir/new", &kept(100))]).is_none()
    );
}

#[test]
fn one_file_may_be_the_source_of_two() {
    let after = [("dir/exact", &kept(100)[..]), ("dir/new", &kept(60))];
    assert!(source(&[("old", &kept(100))], &after).is_some());
}

#[test]
fn the_most_similar_file_wins_and_then_the_first() {
    let new = [("dir/new", &kept(100)[..])];
    assert_eq!(source(&[("a", &kept(60)), ("b", &kept(90)), ("c", &kept(70))], &new).unwrap(), "b");
    assert_eq!(source(&[("a", &kept(90)), ("b", &kept(90))], &new).unwrap(), "a");
    assert_eq!(source(&[("a", &kept(100)), ("b", &kept(100))], &new).unwrap(), "a");
}

#[test]
fn the_same_file_name_is_preferred() {
    let new = [("dir/new", &kept(100)[..])];
    assert_eq!(source(&[("a", &kept(100)), ("z/new", &kept(100))], &new).unwrap(), "z/new");
    assert_eq!(source(&[("a", &kept(100)), ("z/new", &kept(99))], &new).unwrap(), "a");
    assert_eq!(source(&[("a", &kept(60)), ("z/new", &kept(60))], &new).unwrap(), "z/new");
    assert_eq!(source(&[("a", &kept(95)), ("z/new", &kept(75))], &new).unwrap(), "z/new");
    assert_eq!(source(&[("a", &kept(95)), ("z/new", &kept(74))], &new).unwrap(), "a");
    let two = [("a", &kept(95)[..]), ("y/new", &kept(80)), ("z/new", &kept(80))];
    assert_eq!(source(&two, &new).unwrap(), "a");
}

#[test]
fn line_ends_hardly_count_and_long_lines_count_in_pieces() {
    let dos = kept(100).replace('\n', "\r\n") + "shared\n";
    assert!(source(&[("old", &dos)], &[("dir/new", &(kept(100) + "shared\n"))]).is_some());
    let long = |end: &str| format!("shared\n{}{end}\n", kept(100).replace('\n', " "));
    assert!(source(&[("old", &long("a"))], &[("dir/new", &long("b"))]).is_some());
}

#[test]
fn a_pure_rename_makes_no_version() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("x", &kept(100))]);
    repo.commit("b", &["a"], &[("y", &kept(100))]);
    repo.commit("c", &["a"], &[("x", &kept(90))]);
    repo.commit("m", &["b", "c"], &[("y", &kept(80))]);
    assert_eq!(repo.graph("y", "m"), "a:x< c:x<a m:y<a,c");
}

#[test]
fn the_previous_path_is_the_one_in_the_parent_commit() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("x", &kept(100))]);
    repo.commit("b", &["a"], &[("y", &kept(100))]);
    repo.commit("changed", &["b"], &[("y", &kept(90))]);
    repo.commit("back", &["b"], &[("x", &kept(90))]);
    for (revision, path) in [("changed", "y"), ("back", "x")] {
        let file = repo.history(path, &[revision], None);
        assert_eq!(file.previous_path(file.history().versions().last().unwrap()), b"y");
        assert!(repo.git(&["blame", "--porcelain", revision, "--", path]).contains(" y\nfilename"));
        repo.assert_store_agrees(path, &[revision]);
    }
}

#[test]
fn a_parent_with_the_same_path_comes_before_an_earlier_one_with_a_rename() {
    let repo = Fixture::new();
    repo.commit("a", &[], &[("x", "text\n")]);
    let b = repo.commit("b", &[], &[("y", "text\n")]);
    repo.commit("m", &["a", "b"], &[("y", "text\n")]);
    assert_eq!(repo.graph("y", "m"), "b:y<");
    assert!(repo.git(&["blame", "--porcelain", "m", "--", "y"]).starts_with(&b));
}

#[test]
fn a_commit_reached_under_two_paths_gives_one_answer_whatever_the_store_holds() {
    let repo = Fixture::new();
    let (x, y) = (lines("x", 0..9), lines("y", 0..9));
    repo.commit("a", &[], &[("x", &x), ("y", &y)]);
    repo.commit("b", &["a"], &[("z", &x), ("y", &y)]);
    repo.commit("c", &["a"], &[("x", &x), ("z", &y)]);
    repo.commit("m", &["b", "c"], &[("z", &(x.clone() + &y))]);
    assert_eq!(repo.graph("z", "c"), "a:y<");
    assert_eq!(repo.graph("z", "m"), "a:x< a:y< m:z<a,a");
    for revisions in [&["b"][..], &["c"], &["m"], &["c"], &["b", "c"], &["c", "b"], &["m"], &["b"]]
    {
        repo.assert_store_agrees("z", revisions);
    }
}

#[test]
fn a_commit_has_the_same_ids_whichever_of_its_paths_was_asked_about_before() {
    let repo = Fixture::new();
    let (x, y) = (lines("x", 0..9), lines("y", 0..9));
    let a = repo.commit("a", &[], &[("x", &x), ("y", &y)]);
    repo.commit("b", &["a"], &[("z", &x), ("y", &y)]);
    repo.commit("c", &["a"], &[("x", &x), ("z", &y)]);
    repo.commit("bc", &["b", "c"], &[("z", &(x.clone() + &y))]);
    repo.commit("cb", &["c", "b"], &[("z", &(x.clone() + &y))]);
    repo.commit("later", &["bc"], &[("z", &(x + &y + "more\n"))]);
    for revision in ["c", "bc", "later", "cb", "b", "cb", "later", "c"] {
        repo.assert_store_agrees("z", &[revision]);
    }
    let file = repo.history("z", &["bc"], Some(&repo.store()));
    let blame = file.history().version(file.versions()[0].unwrap()).unwrap().blame();
    let origins = blame.lines().map(|line| line.version().commit());
    let origins: Vec<_> = origins.map(|commit| (hex(commit.hash), commit.path)).collect();
    assert_eq!(origins, [vec![(a.clone(), &b"x"[..]); 9], vec![(a, b"y"); 9]].concat());
}

/// A single query looks at every deleted file. An index of many uses tables, and must agree.
#[test]
fn many_files_that_move_at_once_find_the_sources_that_each_finds_alone() {
    let repo = Fixture::new();
    let (mut before, mut after) = (Files::new(), Files::new());
    for n in 0..400 {
        // Some files have twins, some are links, and the licence is most of the shortest.
        let text = lines("licence", 0..6) + &lines(&format!("f{}", n % 300), 0..2 + n % 15);
        let text = if n % 17 == 0 { format!("-> link{}", n % 2) } else { text };
        before.insert(format!("old/{}/f{}", n % 7, n % 270), text.clone());
        let name = if n % 3 == 0 { format!("g{n}") } else { format!("f{}", n % 270) };
        let edit = lines(&format!("new{n}"), 0..[0, 1, 5, 12][n % 4]);
        after.insert(format!("new/{}/{name}", n % 11), text + &edit);
    }
    repo.import(&commit_command("a", &[], &before));
    repo.import(&commit_command("b", &["refs/tags/a^0".into()], &after));
    let (repository, store) = (repo.open(), repo.store());
    let head = repository.resolve("b").unwrap();
    let files = repository.files(b"", head).unwrap();
    assert_eq!(repository.index(&files, head, &store, |_| {}).unwrap().updated(), 400);
    let mut followed = 0;
    for path in &files {
        let [alone, indexed] =
            [None, Some(&store)].map(|store| repository.history(path, &[head], store).unwrap());
        assert_eq!(answer(&indexed), answer(&alone));
        followed += usize::from(alone.history().versions().any(|it| it.commit().message == b"a"));
    }
    assert!((300..400).contains(&followed), "{followed} renames");
}
