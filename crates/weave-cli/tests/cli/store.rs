//! `weave init`, `commit`, `verify`, `gc`, `stats` and `forget`, run as a user runs them.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;
use weave_engine::History;
use weave_store::{Kind, Store, resolve};

/// A directory in which `weave init` has run.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::new().unwrap());
        project.succeed(&["init"]);
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_weave"));
        command.current_dir(self.0.path()).args(args);
        for name in ["GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL", "GIT_AUTHOR_DATE", "GIT_DIR", "EMAIL"] {
            command.env_remove(name);
        }
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn succeed(&self, args: &[&str]) -> String {
        let output = self.command(args).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    }

    /// Returns what the command wrote to standard error.
    #[track_caller]
    fn fail(&self, args: &[&str], code: i32) -> String {
        let output = self.command(args).output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        String::from_utf8(output.stderr).unwrap()
    }

    #[track_caller]
    fn commit(&self, name: &str, text: &str, options: &[&str]) -> String {
        fs::write(self.path(name), text).unwrap();
        self.succeed(&[&["commit", name], options].concat())
    }

    fn history(&self, name: &str) -> History {
        let store = Store::open(self.path(".weave")).unwrap();
        store.load(Kind::Original, name.as_bytes()).unwrap().unwrap().1
    }

    fn stats(&self) -> Value {
        serde_json::from_str(&self.succeed(&["stats", "--json"])).unwrap()
    }
}

fn text_at(history: &History, revision: &str) -> String {
    String::from_utf8(resolve(history, revision.as_bytes()).unwrap().text()).unwrap()
}

fn long_text(n: u32) -> String {
    (0..2000 + n).map(|line| format!("line {line}\n")).collect()
}

#[test]
fn parents_make_branches_and_merges() {
    let project = Project::new();
    let base = project.commit("a", "base\n", &[]);
    let left = project.commit("a", "left\n", &[]);
    project.commit("a", "right\n", &["--parent", &base[..8]]);
    let merge = project.commit("a", "both\n", &["--parent", &left, "--parent", "HEAD"]);

    let history = project.history("a");
    assert_eq!((merge.len(), text_at(&history, &merge)), (40, "both\n".into()));
    let texts = ["HEAD^1", "HEAD^2", "HEAD^2^"].map(|revision| text_at(&history, revision));
    assert_eq!(texts, ["left\n", "right\n", "base\n"]);
    assert_eq!(project.succeed(&["show", "HEAD^2:a"]), "right");
    assert!(project.succeed(&["blame", "a"]).starts_with(&merge[..7]));
}

#[test]
fn a_file_has_one_history_from_any_directory() {
    let project = Project::new();
    fs::create_dir(project.path("sub")).unwrap();
    project.commit("sub/a", "one\n", &[]);
    project.succeed(&["-C", "sub", "commit", "./a"]);
    project.succeed(&["commit", project.path("sub/../sub/a").to_str().unwrap()]);
    assert!(project.succeed(&["init"]).starts_with("There is already"));
    assert_eq!(project.history("sub/a").len(), 3);
}

#[test]
fn details_come_from_options_and_then_from_the_environment() {
    let project = Project::new();
    fs::write(project.path("a"), "").unwrap();
    let environment =
        [("GIT_AUTHOR_NAME", "Env"), ("EMAIL", "e@example.com"), ("GIT_AUTHOR_DATE", "@5 -0130")];
    let options =
        ["-m", "-x", "--author", "A B <ab@example.com>", "--date", "2024-01-31 12:00:00 +0100"];
    for options in [&[][..], &options] {
        let mut command = project.command(&["commit", "a"]);
        assert!(command.args(options).envs(environment).output().unwrap().status.success());
    }
    let history = project.history("a");
    let details = history.versions().map(|version| {
        let (author, message) = (version.commit().author, version.commit().message.escape_ascii());
        let (name, email) = (author.name.escape_ascii(), author.email.escape_ascii());
        format!("{name}|{email}|{}|{}|{message}", author.seconds, author.offset_minutes)
    });
    assert_eq!(
        details.collect::<Vec<_>>(),
        ["Env|e@example.com|5|-90|", "A B|ab@example.com|1706698800|60|-x"]
    );
}

#[test]
fn a_refused_commit_names_its_cause_and_changes_nothing() {
    let project = Project::new();
    project.commit("a", "one\n", &[]);
    let before = project.stats();
    for (args, cause) in [
        (&["commit", "missing"][..], "cannot read missing"),
        (&["commit", "a", "--parent", "HEAD~5"], "unknown revision 'HEAD~5'"),
        (&["commit", "a", "--date", "soon"], "invalid date 'soon'"),
    ] {
        let error = project.fail(args, 128);
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(project.stats(), before);

    fs::write(project.path(".weave/format"), "weave store 9\n").unwrap();
    for args in [&["commit", "a"][..], &["init"], &["gc"], &["verify"], &["stats"]] {
        assert!(project.fail(args, 128).contains("has format 9"));
    }
    fs::remove_dir_all(project.path(".weave")).unwrap();
    assert!(project.fail(&["commit", "a"], 128).contains("weave init"));
}

#[test]
fn verify_names_a_damaged_segment_and_repair_sets_it_aside() {
    let project = Project::new();
    project.commit("a", "one\n", &[]);
    project.commit("b", "two\n", &[]);
    assert_eq!(project.succeed(&["verify"]), "2 histories with 2 versions in order");

    fs::write(project.path(".weave/original/00000001.rwv1"), "damaged").unwrap();
    let error = project.fail(&["verify"], 1);
    assert!(error.contains("history of a is damaged") && error.contains("00000001.rwv1"));
    assert!(project.fail(&["gc"], 1).contains("00000001.rwv1"));
    assert!(project.fail(&["commit", "a"], 128).contains("00000001.rwv1"));
    project.commit("b", "three\n", &[]);

    assert!(
        project.succeed(&["verify", "--repair"]).ends_with("1 history with 2 versions in order")
    );
    assert_eq!(fs::read(project.path(".weave/damaged-1/00000001.rwv1")).unwrap(), b"damaged");
}

#[test]
fn gc_shrinks_the_store_and_stats_shows_it() {
    let project = Project::new();
    (0..4).for_each(|n| _ = project.commit("a", &long_text(n), &[]));
    let before = project.stats();
    project.succeed(&["gc", "--aggressive"]);
    let after = project.stats();
    assert!(after["total_bytes"].as_u64() < before["total_bytes"].as_u64());
    assert_eq!((&after["histories"], &after["versions"]), (&1.into(), &4.into()));

    let listed: Value =
        serde_json::from_str(&project.succeed(&["stats", "--files", "--json"])).unwrap();
    assert_eq!((&listed["path"], &listed["stored_bytes"]), (&"a".into(), &after["stored_bytes"]));
    assert_eq!(text_at(&project.history("a"), "HEAD~3"), long_text(0));
}

#[test]
fn forgetting_the_only_copy_takes_force() {
    let project = Project::new();
    project.commit("a", "one\n", &[]);
    assert!(project.fail(&["forget", "a"], 128).contains("only copy of 1 version of a"));
    project.succeed(&["forget", "--force", "a"]);
    assert_eq!(project.stats()["histories"], 0);
    assert!(project.fail(&["forget", "a"], 128).contains("no history of a"));
    assert!(project.path("a").exists());
}

#[test]
fn in_git_a_damaged_cache_is_rebuilt_and_originals_stay() {
    let project = Project::new();
    let git = |args: &[&str]| {
        let mut command = Command::new("git");
        command.env("GIT_CONFIG_GLOBAL", project.path("none")).env("GIT_CONFIG_NOSYSTEM", "1");
        command.current_dir(project.path("")).env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        command.args(["-c", "user.name=A", "-c", "user.email=a@example.com"]);
        assert!(command.args(args).output().unwrap().status.success());
    };
    project.commit("tracked", "from git\n", &[]);
    git(&["init"]);
    git(&["add", "tracked"]);
    git(&["commit", "-m", "Start"]);
    assert!(project.fail(&["commit", "tracked"], 128).contains("pass --store"));
    project.commit("own", "only copy\n", &[]);
    project.succeed(&["blame", "tracked"]);

    let shelf = fs::read_dir(project.path(".git/weave/derived")).unwrap().next().unwrap();
    fs::write(shelf.unwrap().path().join("00000001.rwv1"), "damaged").unwrap();
    assert!(project.fail(&["verify"], 1).contains("history of tracked is damaged"));
    assert!(project.fail(&["blame", "tracked"], 0).contains("warning"));
    assert_eq!(project.succeed(&["verify"]), "2 histories with 2 versions in order");

    project.succeed(&["forget", "tracked"]);
    project.succeed(&["gc"]);
    assert_eq!(project.stats()["histories"], 1);
    assert_eq!(project.succeed(&["show", "HEAD:own"]), "only copy");
}

#[test]
fn eight_commits_at_once_all_count() {
    let project = Project::new();
    fs::write(project.path("a"), long_text(0)).unwrap();
    let running = [(); 8].map(|()| project.command(&["commit", "a"]).spawn().unwrap());
    running.into_iter().for_each(|mut child| assert!(child.wait().unwrap().success()));
    assert_eq!(text_at(&project.history("a"), "HEAD~7"), long_text(0));
}

#[test]
fn killed_processes_lose_no_acknowledged_commit() {
    const ROUNDS: u32 = 60;
    let project = Project::new();
    let started = Instant::now();
    let mut acknowledged = vec![(project.commit("a", &long_text(0), &[]), 0)];
    // The kills are spread from the start of a command to past its end, however fast the machine.
    let step = started.elapsed() * 3 / 2 / ROUNDS;
    let mut killed = 0;
    for n in 1..=ROUNDS {
        fs::write(project.path("a"), long_text(n)).unwrap();
        let mut children =
            [&["commit", "a"][..], &["gc"]].map(|args| project.command(args).spawn().unwrap());
        std::thread::sleep(step * (n - 1));
        children.iter_mut().for_each(|child| child.kill().unwrap());
        let [commit, gc] = children.map(|child| child.wait_with_output().unwrap());
        assert!(commit.stderr.is_empty() && gc.stderr.is_empty(), "{commit:?} {gc:?}");
        killed += u32::from(!commit.status.success());
        if let Some(id) = String::from_utf8(commit.stdout).unwrap().strip_suffix('\n') {
            acknowledged.push((id.into(), n));
        }
        let history = project.history("a");
        acknowledged.iter().for_each(|(id, n)| assert!(text_at(&history, id) == long_text(*n)));
    }
    assert!(killed > 0);
    project.commit("a", "last\n", &[]);
    project.succeed(&["verify"]);
}
