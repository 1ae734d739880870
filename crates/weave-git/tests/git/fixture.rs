//! Repositories made by real git, and ways to compare histories.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;
use weave_git::{CommitHash, FileHistory, Repository};
use weave_store::Store;

pub(crate) type Files = BTreeMap<String, String>;

pub(crate) struct Fixture {
    root: TempDir,
    pub(crate) dir: PathBuf,
}

impl Fixture {
    pub(crate) fn new() -> Self {
        Self::by(&["init", "-b", "main"])
    }

    /// Runs `git init` or `git clone` with the given arguments and a fresh directory.
    pub(crate) fn by(args: &[&str]) -> Self {
        let root = tempfile::tempdir().unwrap();
        let dir = root.path().canonicalize().unwrap().join("repository");
        run(root.path(), &[args, &[dir.to_str().unwrap()]].concat(), b"");
        Self { root, dir }
    }

    pub(crate) fn clone_with(&self, options: &[&str]) -> Self {
        Self::by(&[&["clone"], options, &[&format!("file://{}", self.dir.display())]].concat())
    }

    /// A path outside the repository.
    pub(crate) fn beside(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub(crate) fn git(&self, args: &[&str]) -> String {
        self.git_with_input(args, b"")
    }

    pub(crate) fn git_with_input(&self, args: &[&str], input: &[u8]) -> String {
        run(&self.dir, args, input).trim_end().to_owned()
    }

    pub(crate) fn write(&self, path: &str, text: &str) {
        let file = self.dir.join(path);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }

    /// Makes a commit with exactly these parents and files, moves `main` to it, and names it.
    pub(crate) fn commit(&self, name: &str, parents: &[&str], files: &[(&str, &str)]) -> String {
        let parents: Vec<_> =
            parents.iter().map(|parent| format!("refs/tags/{parent}^0")).collect();
        let files = files.iter().map(|&(path, text)| (path.to_owned(), text.to_owned())).collect();
        self.import(&commit_command(name, &parents, &files));
        self.git(&["rev-parse", "main"])
    }

    pub(crate) fn import(&self, commands: &str) {
        self.git_with_input(&["fast-import", "--quiet", "--force"], commands.as_bytes());
    }

    pub(crate) fn open(&self) -> Repository {
        Repository::discover(&self.dir).unwrap()
    }

    pub(crate) fn store(&self) -> Store {
        Store::open(self.beside("store")).unwrap()
    }

    pub(crate) fn history(
        &self,
        path: &str,
        revisions: &[&str],
        store: Option<&Store>,
    ) -> FileHistory {
        let repository = self.open();
        let commits: Vec<_> =
            revisions.iter().map(|each| repository.resolve(each).unwrap()).collect();
        repository.history(path.as_bytes(), &commits, store).unwrap()
    }

    /// The file's graph at a revision: `summary:path<parent,parent` for each version, sorted.
    pub(crate) fn graph(&self, path: &str, revision: &str) -> String {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let file = self.history(path, &[revision], None);
        let versions = file.history().versions().map(|version| {
            let commit = version.commit();
            let parents: Vec<_> =
                version.parents().map(|each| text(each.commit().message)).collect();
            format!("{}:{}<{}", text(commit.message), text(commit.path), parents.join(","))
        });
        Vec::from_iter(versions.collect::<BTreeSet<_>>()).join(" ")
    }

    /// Asserts that the store changes nothing about an answer, now and when asked again.
    #[track_caller]
    pub(crate) fn assert_store_agrees(&self, path: &str, revisions: &[&str]) {
        let expected = answer(&self.history(path, revisions, None));
        for _ in 0..2 {
            let stored = self.history(path, revisions, Some(&self.store()));
            assert!(stored.warnings().is_empty(), "{:?}", stored.warnings());
            assert_eq!(answer(&stored), expected, "{path} at {revisions:?}");
        }
    }
}

pub(crate) fn checked_out(files: &[(&str, &str)]) -> Fixture {
    let repo = Fixture::new();
    repo.commit("a", &[], files);
    repo.git(&["reset", "--hard"]);
    repo
}

/// A commit for `git fast-import`, tagged with its name.
pub(crate) fn commit_command(name: &str, parents: &[String], files: &Files) -> String {
    let mut command = "reset refs/heads/main\ncommit refs/heads/main\n".to_owned();
    command += "committer Ada <ada@example.com> 1700000000 +0130\n";
    command += &format!("data {}\n{name}\n", name.len());
    for (index, parent) in parents.iter().enumerate() {
        command += &format!("{} {parent}\n", if index == 0 { "from" } else { "merge" });
    }
    command += "deleteall\n";
    for (path, text) in files {
        let (mode, text) =
            text.strip_prefix("-> ").map_or(("100644", &text[..]), |to| ("120000", to));
        command += &format!("M {mode} inline {path}\ndata {}\n{text}\n", text.len());
    }
    command + &format!("\nreset refs/tags/{name}\nfrom refs/heads/main\n\n")
}

/// Everything that a history says about each tip and its ancestors.
pub(crate) fn answer(file: &FileHistory) -> Vec<String> {
    let mut lines = vec![format!("{:?}", file.versions())];
    let mut pending: Vec<_> = file.versions().iter().flatten().copied().collect();
    let mut seen = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            let version = file.history().version(id).unwrap();
            let parents: Vec<_> = version.parents().map(|parent| parent.id()).collect();
            let text = String::from_utf8_lossy(&version.text()).into_owned();
            let previous = file.previous_path(version);
            lines.push(format!("{:?} {previous:?} {parents:?} {text:?}", version.commit()));
            pending.extend(parents);
        }
    }
    lines
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    CommitHash::from_bytes(bytes).unwrap().to_string()
}

/// Lines of equal length that no other `label` has.
pub(crate) fn lines(label: &str, numbers: std::ops::Range<usize>) -> String {
    numbers.map(|number| format!("{label:>8} line {number:04}\n")).collect()
}

/// The name and content of every file below `dir`.
pub(crate) fn snapshot(dir: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(dir).unwrap() {
        match entry.unwrap().path() {
            path if path.is_dir() => files.extend(snapshot(&path)),
            path => drop(files.insert(path.clone(), fs::read(path).unwrap())),
        }
    }
    files
}

fn run(dir: &Path, args: &[&str], input: &[u8]) -> String {
    let mut command = Command::new("git");
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("GIT_"))
    {
        command.env_remove(name);
    }
    let mut git = command
        .current_dir(dir)
        .args(["-c", "user.name=Ada", "-c", "user.email=ada@example.com", "-c", "gc.auto=0"])
        .args(args)
        .env("GIT_CONFIG_NOSYSTEM", "1")
        .env("GIT_CONFIG_GLOBAL", dir.join("no-such-file"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    git.stdin.take().unwrap().write_all(input).unwrap();
    let output = git.wait_with_output().unwrap();
    assert!(output.status.success(), "git {args:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}
