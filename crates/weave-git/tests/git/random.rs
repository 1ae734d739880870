//! Random histories with merges, renames, deletions and several roots.

use std::collections::BTreeSet;

use crate::fixture::{Files, Fixture, answer, commit_command, hex, lines};

const PATHS: [&str; 12] =
    ["a", "a.b", "b", "d/a", "d/b", "d/e/a", "d/e/c", "d.x", "d0", "é/ü", "g/h/i/j", "z"];

pub(crate) fn paths() -> impl Iterator<Item = &'static str> {
    PATHS.into_iter()
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// A repository whose commits are tagged `c0`, `c1` and so on. No line is ever written twice.
pub(crate) fn random_history(seed: u64, len: usize) -> Fixture {
    let mut random = Random(seed);
    let mut trees: Vec<Files> = Vec::new();
    let mut commands = String::new();
    for n in 0..len {
        let mut parents = Vec::new();
        for _ in 0..[0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3][random.below(20)] {
            let parent = n.checked_sub(1 + random.below(4));
            parents.extend(parent.filter(|parent| !parents.contains(parent)));
        }
        if parents.is_empty() && n > 8 {
            parents.push(n - 1);
        }
        let mut files = Files::new();
        for (path, text) in parents.iter().flat_map(|&parent| &trees[parent]) {
            let ours = files.entry(path.clone()).or_insert_with(|| text.clone());
            match random.below(3) {
                0 => ours.clone_from(text),
                1 if ours != text => *ours += &lines(&format!("m{n}"), ours.len()..ours.len() + 1),
                _ => {}
            }
        }
        for edit in 0..1 + random.below(2) {
            let [path, other] = [(); 2].map(|()| PATHS[random.below(PATHS.len())].to_owned());
            let label = format!("{n}.{edit}");
            match (files.remove(&path), random.below(16)) {
                (None, _) => files.insert(path, lines(&label, 0..8)),
                (Some(_), 0) => None,
                (Some(text), 1..3) => files.insert(other, text),
                (Some(text), 3) => files.insert(other, text + &lines(&label, 0..1)),
                (Some(text), _) => files.insert(path, text + &lines(&label, 0..1)),
            };
        }
        let parents: Vec<_> = parents.iter().map(|parent| format!("refs/tags/c{parent}")).collect();
        commands += &commit_command(&format!("c{n}"), &parents, &files);
        trees.push(files);
    }
    let repo = Fixture::new();
    repo.import(&commands);
    repo
}

#[test]
fn every_version_is_gits_blob_and_every_commit_that_git_blames_is_a_version() {
    let (mut blamed, mut unmatched) = (0, 0);
    for seed in 0..6 {
        let repo = random_history(seed, 40);
        for path in repo
            .git(&["-c", "core.quotePath=false", "ls-tree", "-r", "--name-only", "HEAD"])
            .lines()
        {
            let file = repo.history(path, &["HEAD"], None);
            let name = |version: weave_engine::Version| {
                let commit = version.commit();
                format!("{}:{}", hex(commit.hash), String::from_utf8_lossy(commit.path))
            };
            let names: Vec<_> = file.history().versions().map(name).collect();
            let texts: Vec<_> = file.history().versions().flat_map(|each| each.text()).collect();
            let show = [vec!["show"], names.iter().map(String::as_str).collect()].concat();
            assert_eq!(repo.git(&show).as_bytes(), texts.trim_ascii_end());

            let blame = repo.git(&[
                "-c",
                "core.quotePath=false",
                "blame",
                "--root",
                "-lsf",
                "HEAD",
                "--",
                path,
            ]);
            let origins =
                blame.lines().map(|line| Vec::from_iter(line.split(' ').take(2)).join(":"));
            let origins: BTreeSet<_> = origins.collect();
            blamed += 1;
            unmatched += usize::from(!origins.iter().all(|origin| names.contains(origin)));
        }
    }
    assert!(blamed > 50 && unmatched == 0, "{unmatched} of {blamed} files");
}

#[test]
fn stored_and_unstored_answers_agree() {
    for seed in 10..14 {
        let (repo, mut random) = (random_history(seed, 80), Random(seed));
        for _ in 0..40 {
            let path = PATHS[random.below(3)];
            let tips =
                Vec::from_iter((0..=random.below(2)).map(|_| format!("c{}", random.below(80))));
            repo.assert_store_agrees(path, &Vec::from_iter(tips.iter().map(String::as_str)));
        }
    }
}

#[test]
fn indexing_stores_exactly_what_single_queries_give() {
    for seed in 20..24 {
        let repo = random_history(seed, 150);
        let (repository, store) = (repo.open(), repo.store());
        let mut surveys = 0;
        for revision in ["c100", "c103", "c149", "c30"] {
            let commit = repository.resolve(revision).unwrap();
            let files = repository.files(b"", commit).unwrap();
            let surveyed = std::sync::atomic::AtomicBool::new(false);
            let report = repository.index(&files, commit, &store, |progress| {
                if matches!(progress, weave_git::Progress::Surveying { .. }) {
                    surveyed.store(true, std::sync::atomic::Ordering::Relaxed);
                }
            });
            assert_eq!(report.unwrap().failures().len(), 0);
            surveys += usize::from(surveyed.into_inner());
            for path in &files {
                let stored = repository.history(path, &[commit], Some(&store)).unwrap();
                assert_eq!(
                    answer(&stored),
                    answer(&repository.history(path, &[commit], None).unwrap())
                );
            }
            let again = repository.index(&files, commit, &store, |_| {}).unwrap();
            assert_eq!((again.updated(), again.current()), (0, files.len()));
        }
        assert!((1..4).contains(&surveys), "{surveys} surveys");
    }
}
