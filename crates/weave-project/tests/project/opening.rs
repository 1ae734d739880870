//! Keeping a project open, and a store that cannot be used.

use std::path::Path;
use std::process::Command;
use std::{fs, thread};

use weave_project::{At, BlameOptions, Project, ProjectOptions, Warning};

fn commit(dir: &Path, text: &str, author: &str) {
    fs::create_dir_all(dir.join("src")).unwrap();
    fs::write(dir.join("src/f"), text).unwrap();
    let name = format!("user.name={author}");
    let commit = ["-c", &name, "-c", "user.email=a@example.org", "commit", "-qm", "Change"];
    for args in [&["init", "-q"][..], &["add", "src"], &commit] {
        let mut git = Command::new("git");
        git.env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("GIT_CONFIG_NOSYSTEM", "1");
        assert!(git.args(args).current_dir(dir).status().unwrap().success());
    }
}

fn authors(project: &Project, at: At<'_>) -> Vec<String> {
    let answer = project.blame("f", at, &BlameOptions::new()).unwrap();
    let blame = answer.blame();
    blame
        .lines()
        .map(|line| line.version().commit().author.name.escape_ascii().to_string())
        .collect()
}

#[test]
fn an_open_project_serves_several_threads_and_sees_new_commits() {
    let dir = tempfile::tempdir().unwrap();
    commit(dir.path(), "one\n", "A");
    let project = Project::open(dir.path().join("src")).unwrap();
    assert_eq!(authors(&project, At::working()), ["A"]);
    commit(dir.path(), "one\ntwo\n", "B");
    fs::write(dir.path().join("src/f"), "one\ntwo\nthree\n").unwrap();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                assert_eq!(authors(&project, At::working()), ["A", "B", "Not Committed Yet"]);
                assert_eq!(authors(&project, At::revision("HEAD~")), ["A"]);
                assert_eq!(authors(&project, At::working().contents(b"two\n")), ["B"]);
            });
        }
    });
}

#[test]
fn a_store_that_cannot_be_used_is_a_warning_beside_the_answer() {
    let dir = tempfile::tempdir().unwrap();
    commit(dir.path(), "one\n", "A");
    let project = ProjectOptions::new().store_dir("src/f").open(dir.path()).unwrap();
    let file = project.file("src/f", At::working()).unwrap();
    assert_eq!(file.version().text(), b"one\n");
    assert!(
        matches!(file.warnings(), [Warning::NoStore(_) | Warning::Git(_)]),
        "{:?}",
        file.warnings()
    );
}
