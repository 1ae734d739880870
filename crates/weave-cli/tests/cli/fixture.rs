//! A scratch directory in which to run `git` and `weave`.

use std::cell::Cell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

use bstr::{BString, ByteSlice};
use serde_json::Value;

pub(crate) const WEAVE: &str = env!("CARGO_BIN_EXE_weave");

pub(crate) struct Fixture {
    dir: tempfile::TempDir,
    clock: Cell<u64>,
}

impl Fixture {
    pub(crate) fn without_git() -> Self {
        Self { dir: tempfile::tempdir().unwrap(), clock: Cell::new(1_600_000_000) }
    }

    pub(crate) fn new() -> Self {
        let fixture = Self::without_git();
        fixture.git("init -q -b main");
        fixture
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> BString {
        fs::read(self.path(name)).unwrap().into()
    }

    /// How many files and directories stand at the top.
    pub(crate) fn entries(&self) -> usize {
        fs::read_dir(&self.dir).unwrap().count()
    }

    /// A command whose arguments are the words of `line`, in which `·` stands for a space.
    pub(crate) fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        let inherited = env::vars_os().map(|(name, _)| name);
        for name in inherited.filter(|name| {
            name.as_encoded_bytes().starts_with(b"GIT_") || name == "NO_COLOR" || name == "EMAIL"
        }) {
            command.env_remove(name);
        }
        // Git finds the merge driver on `PATH`.
        let mut path = vec![Path::new(WEAVE).parent().unwrap().to_owned()];
        path.extend(env::split_paths(&env::var_os("PATH").unwrap()));
        let date = format!("{} +0530", self.clock.get());
        command
            .args(line.split_whitespace().map(|word| word.replace('·', " ")))
            .current_dir(self.dir.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .env("PATH", env::join_paths(path).unwrap())
            .env("GIT_CONFIG_GLOBAL", self.path("no-such-file"))
            .env("GIT_CEILING_DIRECTORIES", self.dir.path().parent().unwrap())
            .envs([("GIT_CONFIG_NOSYSTEM", "1"), ("TZ", "UTC"), ("LC_ALL", "C")])
            .envs([("GIT_AUTHOR_NAME", "Author"), ("GIT_AUTHOR_EMAIL", "author@example.org")])
            .envs([
                ("GIT_COMMITTER_NAME", "Committer"),
                ("GIT_COMMITTER_EMAIL", "committer@example.org"),
            ])
            .envs([("GIT_AUTHOR_DATE", &date), ("GIT_COMMITTER_DATE", &date)]);
        command
    }

    pub(crate) fn run(&self, program: &str, line: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(program, line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // A command that fails may leave its input unread.
            scope.spawn(move || stdin.write_all(input).ok());
            Outcome::wait(child)
        })
    }

    /// Runs `weave`, however that ends.
    pub(crate) fn attempt(&self, line: &str) -> Outcome {
        self.run(WEAVE, line, b"")
    }

    pub(crate) fn start(&self, line: &str) -> Child {
        self.command(WEAVE, line).spawn().unwrap()
    }

    #[track_caller]
    pub(crate) fn git(&self, line: &str) -> BString {
        self.run("git", line, b"").exits(0).stdout
    }

    /// Runs a command that must succeed with no warning.
    #[track_caller]
    pub(crate) fn weave(&self, line: &str) -> BString {
        self.attempt(line).success()
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Vec<Value> {
        self.attempt(line).exits(0).json()
    }

    /// Runs a command that must fail with one line on standard error, and returns that line.
    #[track_caller]
    pub(crate) fn refusal(&self, line: &str, code: i32) -> String {
        let outcome = self.attempt(line).exits(code);
        assert_eq!(outcome.stderr.lines().count(), 1, "{outcome:?}");
        outcome.stderr
    }

    #[track_caller]
    pub(crate) fn assert_same_as_git(&self, line: &str) {
        assert_eq!(self.attempt(line).exits(0).stdout, self.git(line), "{line}");
    }

    /// Commits everything with `name` holding `bytes`, and returns the commit's id.
    pub(crate) fn commit(&self, name: &str, bytes: impl AsRef<[u8]>, author: &str) -> String {
        self.clock.set(self.clock.get() + 100_000);
        self.write(name, bytes);
        self.git("add -A");
        self.git(&format!(
            "commit -q --allow-empty -m Change·by·{author} --author {author}·<{author}@example.org>"
        ));
        self.git("rev-parse HEAD").to_string().trim().into()
    }
}

/// How a command ended. It has no `code` if a signal ended it.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: BString,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn of(command: &mut Command) -> Self {
        Self::wait(command.spawn().unwrap())
    }

    pub(crate) fn wait(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let stderr = output.stderr.to_str_lossy().into_owned();
        Self { code: output.status.code(), stdout: output.stdout.into(), stderr }
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:?}");
        self
    }

    /// Requires exit code 0 and no warning.
    #[track_caller]
    pub(crate) fn success(self) -> BString {
        assert_eq!(self.stderr, "");
        self.exits(0).stdout
    }

    /// Requires the exit `code`, and `message` on standard error.
    #[track_caller]
    pub(crate) fn says(self, code: i32, message: &str) -> Self {
        assert!(self.stderr.contains(message), "{self:?}");
        self.exits(code)
    }

    pub(crate) fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_slice(line).unwrap()).collect()
    }
}
