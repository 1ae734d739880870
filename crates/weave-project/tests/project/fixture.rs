//! Repositories with a given commit graph, and seeded random ones.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub(crate) type Tree = BTreeMap<String, String>;

/// A commit's name is its tag, its author and its message.
#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) trees: BTreeMap<String, Tree>,
    stream: String,
}

impl Graph {
    /// Adds a commit with the files of its first parent, but for `changes`. An empty text deletes.
    pub(crate) fn commit(&mut self, name: &str, parents: &[&str], changes: &[(&str, &str)]) {
        let mut tree = parents.first().map_or_else(Tree::new, |&parent| self.trees[parent].clone());
        tree.extend(changes.iter().map(|&(path, text)| (path.into(), text.into())));
        self.add(name, parents, tree);
    }

    fn add(&mut self, name: &str, parents: &[&str], mut tree: Tree) {
        tree.retain(|_, text| !text.is_empty());
        let (out, seconds) = (&mut self.stream, 1_600_000_000 + 86_400 * self.trees.len());
        writeln!(out, "commit refs/tags/{name}\ncommitter {name} <a@example.org> {seconds} +0000")
            .unwrap();
        writeln!(out, "data {}\n{name}", name.len()).unwrap();
        for (index, parent) in parents.iter().enumerate() {
            writeln!(out, "{} refs/tags/{parent}", if index == 0 { "from" } else { "merge" })
                .unwrap();
        }
        *out += "deleteall\n";
        for (path, text) in &tree {
            writeln!(out, "M 644 inline {path}\ndata {}\n{text}", text.len()).unwrap();
        }
        writeln!(out, "reset refs/heads/main\nfrom refs/tags/{name}").unwrap();
        self.trees.insert(name.into(), tree);
    }

    /// A repository in which the last commit is checked out.
    pub(crate) fn build(&self) -> TempDir {
        let dir = tempfile::tempdir().unwrap();
        git(&dir, "init -q -b main", "");
        git(&dir, "fast-import --quiet", &self.stream);
        git(&dir, "reset -q --hard", "");
        dir
    }

    /// Commits `c0`, `c1` and so on, which branch and merge. They edit, reformat, move and copy
    /// functions within and between C files, and rename those. No word is written twice.
    pub(crate) fn random(seed: u64, len: usize) -> Self {
        let (mut graph, mut random) = (Self::default(), Random { state: seed, words: 0 });
        let mut trees = Vec::<BTreeMap<usize, Vec<Function>>>::new();
        for n in 0..len {
            let count = if n == 0 { 0 } else { 1 + usize::from(random.below(5) == 0) };
            let mut parents = Vec::from_iter(
                (0..count).map(|_| n - 1 - random.below(n.min(3)) * random.below(2)),
            );
            parents.dedup();
            let mut tree = match parents.first() {
                Some(&first) => trees[first].clone(),
                None => {
                    (0..2).map(|file| (file, (0..3).map(|_| random.function()).collect())).collect()
                }
            };
            match parents.get(1) {
                Some(&other) => merge(&mut tree, &trees[other], &mut random),
                None => (0..=random.below(2)).for_each(|_| random.change(&mut tree)),
            }
            tree.retain(|_, functions| !functions.is_empty());
            let text = |functions: &Vec<Function>| {
                Vec::from_iter(functions.iter().map(|it| it.1.concat())).join("\n")
            };
            let files =
                tree.iter().map(|(file, functions)| (format!("f{file}.c"), text(functions)));
            let parents = Vec::from_iter(parents.iter().map(|parent| format!("c{parent}")));
            graph.add(
                &format!("c{n}"),
                &Vec::from_iter(parents.iter().map(String::as_str)),
                files.collect(),
            );
            trees.push(tree);
        }
        graph
    }
}

pub(crate) fn git(dir: &TempDir, line: &str, input: &str) {
    let mut git = Command::new("git");
    git.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("GIT_CONFIG_NOSYSTEM", "1");
    let mut git = git.args(line.split(' ')).current_dir(dir).stdin(Stdio::piped()).spawn().unwrap();
    git.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    assert!(git.wait().unwrap().success(), "git {line}");
}

/// A number that stays with a function, and its lines.
type Function = (usize, Vec<String>);

/// Takes the functions that only `other` has, and its form of about half of the rest.
fn merge(
    tree: &mut BTreeMap<usize, Vec<Function>>,
    other: &BTreeMap<usize, Vec<Function>>,
    random: &mut Random,
) {
    for (file, theirs) in other.iter().flat_map(|(file, all)| all.iter().map(move |it| (file, it)))
    {
        match tree.values_mut().flatten().find(|ours| ours.0 == theirs.0) {
            Some(ours) if random.below(2) == 0 => ours.clone_from(theirs),
            Some(_) => {}
            None => tree.entry(*file).or_default().push(theirs.clone()),
        }
    }
}

struct Random {
    state: u64,
    words: usize,
}

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound.max(1)
    }

    fn word(&mut self) -> String {
        self.words += 1;
        let letters = String::from_iter(
            (0..4 + self.below(6)).map(|_| char::from(b'a' + self.below(26) as u8)),
        );
        format!("{letters}{}", self.words)
    }

    fn line(&mut self) -> String {
        let shape = ["    @(@, @);\n", "    @ = @ + @;\n", "    // @ @ @ @\n"][self.below(3)];
        String::from_iter(
            shape.chars().map(|sign| if sign == '@' { self.word() } else { sign.into() }),
        )
    }

    fn function(&mut self) -> Function {
        let head = format!("int {}(int {}) {{\n", self.word(), self.word());
        let body = Vec::from_iter((0..2 + self.below(3)).map(|_| self.line()));
        (self.words, [vec![head], body, vec!["}\n".into()]].concat())
    }

    fn change(&mut self, tree: &mut BTreeMap<usize, Vec<Function>>) {
        let (file, other) = (self.below(3), self.below(3));
        let is_free = !tree.contains_key(&(other + 3));
        let functions = tree.entry(file).or_default();
        let at = self.below(functions.len());
        let Some((_, lines)) = functions.get_mut(at) else {
            return functions.push(self.function());
        };
        let line = 1 + self.below(lines.len() - 2);
        match self.below(12) {
            0 | 1 => {
                let last = lines[line]
                    .split(|sign: char| !sign.is_alphanumeric())
                    .rfind(|it| !it.is_empty());
                lines[line] = lines[line].replace(last.unwrap(), &self.word());
            }
            2 => lines.insert(line, self.line()),
            3 if lines.len() > 4 => drop(lines.remove(line)),
            4 => lines.iter_mut().skip(1).for_each(|line| line.insert(0, '\t')),
            5 => lines[line] = lines[line].replacen(", ", ",\n        ", 1),
            6 => lines[line] = lines[line].replacen("\n        ", " ", 1),
            7 => functions.insert(at, self.function()),
            8 if is_free => {
                let renamed = tree.remove(&file).unwrap();
                tree.insert(other + 3, renamed);
            }
            kind => {
                let mut function =
                    if kind == 9 { functions[at].clone() } else { functions.remove(at) };
                if kind == 9 {
                    function.1[0] = format!("int {}(void) {{\n", self.word());
                    function.0 = self.words;
                }
                let to = tree.entry(other).or_default();
                to.insert(self.below(to.len() + 1), function);
            }
        }
    }
}
