//! The server, with a client in the same process.

mod answers;
mod editor;
mod protocol;
mod reports;

use std::path::PathBuf;
use std::process::Command;

const FILE: &str = "net.js";
const MERGED: &str = "let port = 8080;\nlet host = local;\n\n    connect(host, port, 5);\n";

struct Repository(tempfile::TempDir);

impl Repository {
    fn new() -> Self {
        let repository = Self(tempfile::tempdir().unwrap());
        repository.git("Ann", "init -b main");
        repository
    }

    /// ```text
    /// Ann writes ─ Bob changes the port ─── Dee merges ─ Eve indents the call
    ///           └─ Cy changes the tries ───┘
    /// ```
    fn merged() -> Self {
        let repository = Self::new();
        let first = MERGED.replace("8080", "80").replace('5', "3").replace("    ", "");
        repository.commit("Ann", &first);
        repository.git("Cy", "checkout -b side");
        repository.commit("Cy", first.replace('3', "5"));
        repository.git("Bob", "checkout main");
        repository.commit("Bob", first.replace("80", "8080"));
        repository.git("Dee", "merge --no-edit side");
        repository.commit("Eve", MERGED);
        repository
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs git as `name`, with the words of `line`.
    fn git(&self, name: &str, line: &str) -> String {
        let mut git = Command::new("git");
        git.env_clear().envs(std::env::vars_os().filter(|(variable, _)| variable == "PATH"));
        git.args(["-c", &format!("user.name={name}"), "-c", "user.email=dev@example.org"]);
        let output = git.args(line.split(' ')).current_dir(&self.0).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    /// Commits [`FILE`], with a message such as `Work-of-Ann` and a body.
    fn commit(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(FILE), text).unwrap();
        self.git(name, "add --all");
        self.git(name, &format!("commit -m Work-of-{name} -m Reasons-of-{name}"));
    }
}
