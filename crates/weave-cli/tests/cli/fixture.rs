//! A scratch directory in which to run `git` and `weave`.

use std::cell::Cell;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use bstr::{BString, ByteSlice};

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

    /// A command whose arguments are the words of `line`, in which `·` stands for a space.
    pub(crate) fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        let inherited = std::env::vars_os().map(|(name, _)| name);
        for name in inherited
            .filter(|name| name.as_encoded_bytes().starts_with(b"GIT_") || name == "NO_COLOR")
        {
            command.env_remove(name);
        }
        let date = format!("{} +0530", self.clock.get());
        command
            .args(line.split_whitespace().map(|word| word.replace('·', " ")))
            .current_dir(self.dir.path())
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

    pub(crate) fn run(&self, program: &str, line: &str, input: &[u8]) -> Output {
        let mut command = self.command(program, line);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, program: &str, line: &str) -> BString {
        let output = self.run(program, line, b"");
        assert!(output.status.success(), "{program} {line}: {}", output.stderr.as_bstr());
        output.stdout.into()
    }

    #[track_caller]
    pub(crate) fn git(&self, line: &str) -> BString {
        self.succeed("git", line)
    }

    #[track_caller]
    pub(crate) fn weave(&self, line: &str) -> BString {
        self.succeed(WEAVE, line)
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Vec<serde_json::Value> {
        self.weave(line).lines().map(|line| serde_json::from_slice(line).unwrap()).collect()
    }

    /// Runs a command that must fail with one line on standard error, and returns that line.
    #[track_caller]
    pub(crate) fn refusal(&self, line: &str, code: i32) -> String {
        let output = self.run(WEAVE, line, b"");
        assert_eq!(
            (output.status.code(), output.stderr.lines().count()),
            (Some(code), 1),
            "{line}: {output:?}"
        );
        output.stderr.to_str_lossy().into()
    }

    #[track_caller]
    pub(crate) fn assert_same_as_git(&self, line: &str) {
        assert_eq!(self.weave(line), self.git(line), "{line}");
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
