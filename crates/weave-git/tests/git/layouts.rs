//! Every way that git can keep a history gives the same answer.

use std::fs;

use weave_git::{Error, Repository, WorkingOptions};

use crate::fixture::{Fixture, answer};
use crate::random::{paths, random_history};

fn three_versions(repo: Fixture) -> Fixture {
    repo.commit("a", &[], &[("d/f", "1\n")]);
    repo.commit("b", &["a"], &[("d/f", "1\n2\n")]);
    repo.commit("c", &["b"], &[("d/f", "1\n2\n3\n")]);
    repo
}

const GRAPH: &str = "a:d/f< b:d/f<a c:d/f<b";

#[test]
fn a_bare_repository_needs_no_config_file() {
    let repo = three_versions(Fixture::by(&["init", "--bare", "-b", "main"]));
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    fs::remove_file(repo.dir.join("config")).unwrap();
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    assert_eq!(repo.open().work_tree(), None);
    assert_eq!(repo.open().path_of("./d/f").unwrap(), b"d/f");
}

#[test]
fn sha256_repositories_work_loose_and_packed() {
    let repo = three_versions(Fixture::by(&["init", "--object-format=sha256", "-b", "main"]));
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    repo.git(&["gc"]);
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    repo.assert_store_agrees("d/f", &["HEAD"]);
}

#[test]
fn objects_are_found_in_alternates() {
    let origin = three_versions(Fixture::new());
    let repo = Fixture::by(&["clone", "--shared", origin.dir.to_str().unwrap()]);
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    origin.git(&["gc"]);
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
}

#[test]
fn a_linked_worktree_has_its_own_head_and_the_common_directory() {
    let repo = three_versions(Fixture::new());
    let linked = repo.beside("linked");
    repo.git(&["worktree", "add", "--detach", linked.to_str().unwrap(), "b"]);
    let repository = Repository::discover(linked.join("d")).unwrap();
    assert_eq!(repository.common_dir().canonicalize().unwrap(), repo.dir.join(".git"));
    let path = repository.path_of("f").unwrap();
    let file = repository.working_file(&path, WorkingOptions::new(), None).unwrap();
    assert_eq!(file.text().unwrap(), b"1\n2\n");
    assert_eq!(file.history().history().len(), 2);
}

#[test]
fn a_shallow_clone_ends_at_its_edge_until_it_is_deepened() {
    let origin = three_versions(Fixture::new());
    let repo = origin.clone_with(&["--depth=2"]);
    assert_eq!(repo.graph("d/f", "HEAD"), "b:d/f< c:d/f<b");
    assert!(
        repo.history("d/f", &["HEAD"], None).history().versions().next().unwrap().commit().is_root
    );
    repo.assert_store_agrees("d/f", &["HEAD"]);
    repo.git(&["fetch", "--unshallow"]);
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    repo.assert_store_agrees("d/f", &["HEAD"]);
}

#[test]
fn replace_refs_and_grafts_change_the_graph_and_the_stored_history() {
    let repo = three_versions(Fixture::new());
    let (a, c) = (repo.git(&["rev-parse", "a"]), repo.git(&["rev-parse", "c"]));
    repo.assert_store_agrees("d/f", &["HEAD"]);
    repo.git(&["replace", "--graft", &c, &a]);
    assert_eq!(repo.graph("d/f", "HEAD"), "a:d/f< c:d/f<a");
    repo.assert_store_agrees("d/f", &["HEAD"]);
    repo.git(&["config", "core.useReplaceRefs", "false"]);
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
    repo.assert_store_agrees("d/f", &["HEAD"]);
    repo.write(".git/info/grafts", &format!("# no parents\n{c}\n"));
    assert_eq!(repo.graph("d/f", "HEAD"), "c:d/f<");
    repo.assert_store_agrees("d/f", &["HEAD"]);
    repo.write(".git/info/grafts", &format!("{c} {a}\n"));
    assert_eq!(repo.open().resolve("HEAD~1").unwrap(), a.parse().unwrap());
    repo.assert_store_agrees("d/f", &["HEAD"]);
}

#[test]
fn a_blob_that_a_partial_clone_lacks_is_named() {
    let origin = three_versions(Fixture::new());
    origin.git(&["config", "uploadpack.allowFilter", "true"]);
    let repo = origin.clone_with(&["--filter=blob:none"]);
    let repository = weave_git::GitOptions::new().lazy_fetch(false).open(repo.open().common_dir());
    let repository = repository.unwrap();
    let error =
        repository.history(b"d/f", &[repository.resolve("HEAD").unwrap()], None).unwrap_err();
    let blob = origin.git(&["rev-parse", "a:d/f"]);
    assert!(
        matches!(&error, Error::MissingObject { kind: "blob", id, .. } if *id == blob),
        "{error}"
    );
    repo.git(&error.to_string().split('`').nth(1).unwrap().split(' ').skip(1).collect::<Vec<_>>());
    assert_eq!(repo.graph("d/f", "HEAD"), GRAPH);
}

#[test]
fn packing_and_commit_graphs_change_no_answer() {
    let repo = random_history(1, 500);
    let answers =
        || Vec::from_iter(paths().map(|path| answer(&repo.history(path, &["HEAD"], None))));
    let expected = answers();
    let early = repo.git(&["rev-parse", "c250"]);
    let split = ["commit-graph", "write", "--changed-paths", "--split=no-merge"];
    for command in [
        &["repack", "-adf", "--depth=200"][..],
        &["-c", "repack.useDeltaBaseOffset=false", "repack", "-adf"],
        &["-c", "pack.indexVersion=1", "repack", "-adf"],
        &["repack", "-adf", "--write-midx"],
        &[&split[..], &["--stdin-commits"]].concat(),
        &[&split[..], &["--reachable", "--max-new-filters=100"]].concat(),
        &["commit-graph", "write", "--reachable", "--no-changed-paths"],
        &["-c", "commitGraph.changedPathsVersion=1", "commit-graph", "write", "--changed-paths"],
        &["-c", "commitGraph.changedPathsVersion=2", "commit-graph", "write", "--changed-paths"],
    ] {
        let input = if command.contains(&"--stdin-commits") { early.as_bytes() } else { b"" };
        repo.git_with_input(command, input);
        assert!(answers() == expected, "after git {command:?}");
    }
}

#[test]
fn bloom_filters_spare_the_trees_of_commits_that_change_other_files() {
    let repo = Fixture::new();
    let commits = (0..200).map(|n: usize| {
        let parents = Vec::from_iter(n.checked_sub(1).map(|parent| format!("refs/tags/c{parent}")));
        let files = [("a/b/file", "text".to_owned()), ("other", n.to_string())];
        let files = files.into_iter().map(|(path, text)| (path.to_owned(), text)).collect();
        crate::fixture::commit_command(&format!("c{n}"), &parents, &files)
    });
    repo.git(&["config", "fastimport.unpackLimit", "10000"]);
    repo.import(&commits.collect::<String>());
    repo.git(&["commit-graph", "write", "--reachable", "--changed-paths"]);
    for id in repo.git(&["rev-parse", "c20", "c20^{tree}"]).lines() {
        fs::remove_file(repo.dir.join(".git/objects").join(&id[..2]).join(&id[2..])).unwrap();
    }
    assert_eq!(repo.graph("a/b/file", "HEAD"), "c0:a/b/file<");
}

#[test]
fn damaged_bloom_filters_are_an_error_and_nothing_is_stored() {
    let repo = Fixture::new();
    let commits = (0..150).map(|n: usize| {
        let parents = Vec::from_iter(n.checked_sub(1).map(|parent| format!("refs/tags/c{parent}")));
        let files = [("f".to_owned(), n.to_string())].into();
        crate::fixture::commit_command(&format!("c{n}"), &parents, &files)
    });
    repo.import(&commits.collect::<String>());
    repo.git(&["commit-graph", "write", "--reachable", "--changed-paths"]);
    // The filters are the last chunk, of two bytes each, and a checksum follows.
    let file = repo.dir.join(".git/objects/info/commit-graph");
    let mut graph = fs::read(&file).unwrap();
    let end = graph.len() - 20;
    graph[end - 300..end].fill(0);
    fs::remove_file(&file).unwrap();
    fs::write(&file, graph).unwrap();

    let (repository, store) = (repo.open(), repo.store());
    let found = repository.history(b"f", &[repository.resolve("HEAD").unwrap()], Some(&store));
    assert!(matches!(found, Err(Error::DamagedCommitGraph)));
    repo.git(&["config", "core.commitGraph", "false"]);
    assert_eq!(repo.history("f", &["HEAD"], Some(&store)).history().len(), 150);
}

#[test]
fn an_unknown_extension_is_refused_by_name() {
    let repo = Fixture::new();
    repo.git(&["config", "extensions.fromTheFuture", "true"]);
    assert!(Repository::discover(&repo.dir).is_ok());
    repo.git(&["config", "core.repositoryFormatVersion", "1"]);
    let error = Repository::discover(&repo.dir).unwrap_err();
    assert!(error.to_string().contains("extensions.fromTheFuture"), "{error}");
}

#[test]
fn a_damaged_pack_is_an_error_or_harmless_but_never_a_panic() {
    let repo = random_history(2, 30);
    repo.git(&["repack", "-adf"]);
    let head = repo.open().resolve("HEAD").unwrap();
    let mut errors = 0;
    for (file, bytes) in crate::fixture::snapshot(&repo.dir.join(".git/objects/pack")) {
        for at in (0..bytes.len()).step_by(bytes.len() / 60) {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0xd5;
            for content in [&damaged, &bytes] {
                fs::remove_file(&file).unwrap();
                fs::write(&file, content).unwrap();
                if content == &damaged {
                    let repository = repo.open();
                    let failed =
                        |path: &&str| repository.history(path.as_bytes(), &[head], None).is_err();
                    errors += paths().filter(failed).count();
                }
            }
        }
    }
    assert!(errors > 0);
}

#[test]
fn a_descent_that_two_threads_share_misses_no_change() {
    let repo = Fixture::new();
    // The oldest commits change the file and change it back, all over the stretches.
    let is_changed = |n: usize| n < 2200 && n.is_multiple_of(97);
    let commits = (0..5400).map(|n: usize| {
        let parents = Vec::from_iter(n.checked_sub(1).map(|parent| format!("refs/tags/c{parent}")));
        let path = if n < 1500 { "old/f" } else { "new/f" };
        let files = [(path.to_owned(), is_changed(n).to_string()), ("n".into(), n.to_string())];
        crate::fixture::commit_command(&format!("c{n}"), &parents, &files.into())
    });
    repo.import(&commits.collect::<String>());
    let alone = repo.history("new/f", &["HEAD"], None);
    assert_eq!(alone.history().len(), 2 * (0..5400).filter(|&n| is_changed(n)).count());
    repo.git(&["commit-graph", "write", "--reachable"]);
    assert!(answer(&repo.history("new/f", &["HEAD"], None)) == answer(&alone));
}
