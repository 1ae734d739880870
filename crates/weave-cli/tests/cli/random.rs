//! `weave grep` and `weave owners` on random repositories, against reading every commit.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use serde_json::Value;

use crate::fixture::Fixture;

/// Each file's lines.
type Tree = BTreeMap<String, Vec<String>>;

struct Dice {
    state: u64,
    words: usize,
}

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % bound
    }

    /// A word that no commit has had.
    fn word(&mut self) -> String {
        self.words += 1;
        format!("w{:04}", self.words)
    }

    fn line(&mut self) -> String {
        format!("{}({});", self.word(), self.word())
    }

    fn path(&mut self) -> String {
        format!("d{}/f{}.c", self.below(2), self.below(4))
    }

    fn edit(&mut self, lines: &mut Vec<String>) {
        let at = self.below(lines.len());
        match self.below(4) {
            0 if lines.len() > 1 => drop(lines.remove(at)),
            1 => lines[at].replace_range(..5, &self.word()),
            2 => lines[..=at].rotate_left(1),
            _ => lines.insert(at, self.line()),
        }
    }

    fn change(&mut self, tree: &mut Tree, earlier: &[Tree]) {
        let (path, other) = (self.path(), self.path());
        match (tree.remove(&path), self.below(8)) {
            (Some(_), 0) => {}
            (Some(mut lines), kind @ (1 | 2)) => {
                if kind == 1 {
                    self.edit(&mut lines);
                }
                tree.insert(other, lines);
            }
            (Some(mut lines), _) => {
                self.edit(&mut lines);
                tree.insert(path, lines);
            }
            (None, kind) => {
                let old =
                    earlier.iter().rev().find_map(|tree| tree.get(&path)).filter(|_| kind < 3);
                let lines = old.cloned().unwrap_or_else(|| (0..5).map(|_| self.line()).collect());
                tree.insert(path, lines);
            }
        }
    }

    /// For each path, takes one side whole, even if it has no file there, or the lines of both.
    fn merge(&mut self, ours: &mut Tree, theirs: &Tree) {
        for path in BTreeSet::from_iter(ours.keys().chain(theirs.keys()).cloned()) {
            match (self.below(3), theirs.get(&path)) {
                (0, _) => {}
                (1, None) => drop(ours.remove(&path)),
                (1, Some(lines)) => drop(ours.insert(path, lines.clone())),
                (_, lines) => {
                    for line in lines.into_iter().flatten() {
                        let merged = ours.entry(path.clone()).or_default();
                        merged.extend((!merged.contains(line)).then(|| line.clone()));
                    }
                }
            }
        }
    }
}

struct Random {
    repo: Fixture,
    /// Commit `n` has the tag `cN`.
    trees: Vec<Tree>,
    ancestries: Vec<BTreeSet<usize>>,
}

impl Random {
    fn new(seed: u64) -> Self {
        let (mut dice, mut script) = (Dice { state: seed, words: 0 }, String::new());
        let (mut trees, mut ancestries) = (Vec::<Tree>::new(), Vec::<BTreeSet<_>>::new());
        for commit in 0..40_usize {
            let mut parents = Vec::new();
            for _ in 0..[1, 1, 1, 2, 2, 3][dice.below(6)] {
                let parent = commit.checked_sub(1 + dice.below(4));
                parents.extend(parent.filter(|parent| !parents.contains(parent)));
            }
            let mut tree = parents.first().map_or_else(Tree::new, |&first| trees[first].clone());
            parents.iter().skip(1).for_each(|&other| dice.merge(&mut tree, &trees[other]));
            for _ in 0..dice.below(if parents.len() > 1 { 2 } else { 5 }) {
                dice.change(&mut tree, &trees);
            }
            let (who, time) = (dice.below(4), 1_500_000_000 + 5_000_000 * commit);
            writeln!(script, "commit refs/tags/c{commit}\nmark :{}", commit + 1).unwrap();
            writeln!(script, "committer P{who} <p{who}@example.org> {time} +0000\ndata 0").unwrap();
            for (index, parent) in parents.iter().enumerate() {
                writeln!(script, "{} :{}", if index == 0 { "from" } else { "merge" }, parent + 1)
                    .unwrap();
            }
            script += "deleteall\n";
            for (path, lines) in &tree {
                writeln!(script, "M 644 inline {path}\ndata <<END\n{}\nEND", lines.join("\n"))
                    .unwrap();
            }
            ancestries.push(
                parents
                    .iter()
                    .flat_map(|&parent| ancestries[parent].clone())
                    .chain([commit])
                    .collect(),
            );
            trees.push(tree);
        }
        let repo = Fixture::new();
        repo.run("git", "fast-import --quiet", script.as_bytes()).success();
        Self { repo, trees, ancestries }
    }

    /// Every line that `commit` or an ancestor has under a path that starts with `prefix`.
    fn lines_ever(&self, commit: usize, prefix: &str) -> BTreeSet<&str> {
        let files = self.ancestries[commit].iter().flat_map(|&ancestor| &self.trees[ancestor]);
        files
            .filter(|(path, _)| path.starts_with(prefix))
            .flat_map(|(_, lines)| lines)
            .map(String::as_str)
            .collect()
    }

    fn grep(&self, arguments: &str) -> Vec<Value> {
        let outcome = self.repo.attempt(&format!("grep --json {arguments}"));
        assert_eq!(outcome.stderr, "");
        assert_eq!(outcome.code, Some(outcome.stdout.is_empty().into()));
        outcome.json()
    }
}

fn members<'a>(rows: &'a [Value], name: &str) -> BTreeSet<&'a str> {
    rows.iter().map(|row| row[name].as_str().unwrap()).collect()
}

fn words(line: &str) -> [&str; 2] {
    [&line[..5], &line[6..11]]
}

#[test]
fn grep_finds_what_reading_every_commit_finds() {
    for seed in 0..20 {
        let random = Random::new(seed);
        // Later questions meet a store that earlier ones have filled for other commits.
        for commit in [25, 38, 39] {
            let (ever, case) = (random.lines_ever(commit, ""), format!("seed {seed}, c{commit}"));
            assert_eq!(members(&random.grep(&format!(".+ c{commit}")), "match"), ever, "{case}");

            let rows = random.grep(&format!("w[0-9]+ c{commit}"));
            assert_eq!(
                members(&rows, "match"),
                ever.iter().copied().flat_map(words).collect(),
                "{case}"
            );
            assert!(rows.is_sorted_by_key(|row| row["path"].as_str()), "{case}");
            let standing = rows.iter().filter_map(|row| {
                Some((row["path"].as_str()?, row["line"].as_u64()?, row["match"].as_str()?))
            });
            let plain = random.trees[commit].iter().flat_map(|(path, lines)| {
                (1..).zip(lines).flat_map(move |(number, line)| {
                    words(line).map(|word| (&path[..], number, word))
                })
            });
            assert_eq!(Vec::from_iter(standing), Vec::from_iter(plain), "{case}");
            assert!(
                rows.iter().all(
                    |row| row["line"].is_null() != (row["removed"] == Value::Array(Vec::new()))
                ),
                "{case}"
            );
            let newest = ever.iter().copied().flat_map(words).max().unwrap_or("w0000");
            let plain_rows = rows.iter().filter(|row| row["match"] == newest);
            assert!(plain_rows.eq(&random.grep(&format!("-F {newest} c{commit}"))), "{case}");
            assert_eq!(rows, random.grep(&format!("--no-store w[0-9]+ c{commit}")), "{case}");
        }

        let ever = random.lines_ever(39, "");
        for line in ever.iter().step_by(23) {
            assert_eq!(
                members(&random.grep(&format!("-F {line} c39")), "match"),
                [*line].into(),
                "seed {seed}"
            );
        }
        // More is found than the directory held, since a file brings its history when it moves in.
        let inside = random.lines_ever(39, "d0/");
        if !inside.is_empty() {
            assert!(
                members(&random.grep(".+ c39 -- d0"), "match").is_superset(&inside),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_lines_of_owners_are_those_of_blame_file_by_file() {
    for seed in 0..12 {
        let Random { repo, trees, .. } = Random::new(seed);
        let flags = ["", "-w -M", "-C", "--ignore-rev c30 --ignore-rev c35"][seed as usize % 4];
        let mut blamed = BTreeMap::new();
        for path in trees[39].keys() {
            for line in repo.json(&format!("blame --json {flags} c39 -- {path}")) {
                *blamed.entry((path.clone(), line["author"]["email"].to_string())).or_default() +=
                    1;
            }
        }
        let rows = repo.json(&format!("owners --json --by file {flags} c39"));
        let owned = rows.iter().map(|row| {
            (
                (row["path"].as_str().unwrap().to_owned(), row["email"].to_string()),
                row["lines"].as_u64().unwrap(),
            )
        });
        assert_eq!(
            BTreeMap::from_iter(owned.filter(|&(_, lines)| lines > 0)),
            blamed,
            "seed {seed}"
        );
        // A line is two words and three marks.
        let tokens: u64 = rows.iter().map(|row| row["tokens"].as_u64().unwrap()).sum();
        assert_eq!(tokens, 5 * blamed.values().sum::<u64>(), "seed {seed}");
    }
}
