//! `weave init`, `commit`, `verify`, `gc`, `stats` and `forget`.

use std::fs;
use std::time::Instant;

use bstr::ByteSlice;
use serde_json::Value;
use weave_engine::History;
use weave_store::{Kind, Store, resolve};

use crate::fixture::{Fixture, Outcome, WEAVE};

/// A directory in which `weave init` has run.
fn initialised() -> Fixture {
    let project = Fixture::without_git();
    project.weave("init");
    project
}

/// Commits `text` as the file that `line` starts with, and returns the id.
#[track_caller]
fn commit(project: &Fixture, line: &str, text: &str) -> String {
    project.write(line.split(' ').next().unwrap(), text);
    project.weave(&format!("commit {line}")).to_string().trim_end().into()
}

fn history_of(project: &Fixture, name: &str) -> History {
    let store = Store::open(project.path(".weave")).unwrap();
    store.load(Kind::Original, name.as_bytes()).unwrap().unwrap().1
}

fn stats(project: &Fixture) -> Value {
    project.json("stats --json").remove(0)
}

fn text_at(history: &History, revision: &str) -> String {
    String::from_utf8(resolve(history, revision.as_bytes()).unwrap().text()).unwrap()
}

fn long_text(n: u32) -> String {
    (0..2000 + n).map(|line| format!("line {line}\n")).collect()
}

#[test]
fn parents_make_branches_and_merges() {
    let project = initialised();
    let base = commit(&project, "a", "base\n");
    let left = commit(&project, "a", "left\n");
    commit(&project, &format!("a --parent {base:.8}"), "right\n");
    let merge = commit(&project, &format!("a --parent {left} --parent HEAD"), "both\n");

    let history = history_of(&project, "a");
    assert_eq!((merge.len(), text_at(&history, &merge)), (40, "both\n".into()));
    let texts = ["HEAD^1", "HEAD^2", "HEAD^2^"].map(|revision| text_at(&history, revision));
    assert_eq!(texts, ["left\n", "right\n", "base\n"]);
    assert_eq!(project.weave("show HEAD^2:a"), "right\n");
    assert!(project.weave("blame a").starts_with_str(&merge[..7]));
}

#[test]
fn a_file_has_one_history_from_any_directory() {
    let project = initialised();
    commit(&project, "sub/a", "one\n");
    project.weave("-C sub commit ./a");
    Outcome::of(project.command(WEAVE, "commit").arg(project.path("sub/../sub/a"))).success();
    assert!(project.weave("init").starts_with(b"There is already"));
    assert_eq!(history_of(&project, "sub/a").len(), 3);
}

#[test]
fn details_come_from_options_and_then_from_the_environment() {
    let project = initialised();
    project.write("a", "");
    let environment =
        [("GIT_AUTHOR_NAME", "Env"), ("EMAIL", "e@example.com"), ("GIT_AUTHOR_DATE", "@5 -0130")];
    for options in ["", "-m -x --author A·B·<ab@example.com> --date 2024-01-31·12:00:00·+0100"]
    {
        let mut command = project.command(WEAVE, &format!("commit a {options}"));
        Outcome::of(command.env_remove("GIT_AUTHOR_EMAIL").envs(environment)).success();
    }
    let history = history_of(&project, "a");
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
    let project = initialised();
    commit(&project, "a", "one\n");
    let before = stats(&project);
    for (line, cause) in [
        ("commit missing", "cannot read missing"),
        ("commit a --parent HEAD~5", "unknown revision 'HEAD~5'"),
        ("commit a --date soon", "invalid date 'soon'"),
    ] {
        project.attempt(line).says(128, cause);
    }
    assert_eq!(stats(&project), before);

    project.write(".weave/format", "weave store 9\n");
    for line in ["commit a", "init", "gc", "verify", "stats"] {
        project.attempt(line).says(128, "has format 9");
    }
    fs::remove_dir_all(project.path(".weave")).unwrap();
    project.attempt("commit a").says(128, "weave init");
}

#[test]
fn verify_names_a_damaged_segment_and_repair_sets_it_aside() {
    let project = initialised();
    commit(&project, "a", "one\n");
    commit(&project, "b", "two\n");
    assert_eq!(project.weave("verify"), "2 histories with 2 versions in order\n");

    project.write(".weave/original/00000001.rwv1", "damaged");
    project.attempt("verify").says(1, "history of a is damaged").says(1, "00000001.rwv1");
    project.attempt("gc").says(1, "00000001.rwv1");
    project.attempt("commit a").says(128, "00000001.rwv1");
    commit(&project, "b", "three\n");

    assert!(
        project
            .attempt("verify --repair")
            .exits(0)
            .stdout
            .ends_with(b"1 history with 2 versions in order\n")
    );
    assert_eq!(project.read(".weave/damaged-1/00000001.rwv1"), "damaged");
}

#[test]
fn gc_shrinks_the_store_and_stats_shows_it() {
    let project = initialised();
    (0..4).for_each(|n| _ = commit(&project, "a", &long_text(n)));
    let before = stats(&project);
    project.weave("gc --aggressive");
    let after = stats(&project);
    assert!(after["total_bytes"].as_u64() < before["total_bytes"].as_u64());
    assert_eq!((&after["histories"], &after["versions"]), (&1.into(), &4.into()));

    let listed = project.json("stats --files --json").remove(0);
    assert_eq!((&listed["path"], &listed["stored_bytes"]), (&"a".into(), &after["stored_bytes"]));
    assert_eq!(text_at(&history_of(&project, "a"), "HEAD~3"), long_text(0));
}

#[test]
fn stats_lists_a_path_that_is_not_utf8_without_loss() {
    let project = initialised();
    let mut history = History::new();
    history.add(weave_engine::CommitId::new(1), &[], b"text").unwrap();
    Store::open(project.path(".weave")).unwrap().import(b"caf\xe9", &history).unwrap();
    assert_eq!(project.json("stats --files --json")[0]["path"]["base64"], "Y2Fm6Q==");
}

#[test]
fn forgetting_the_only_copy_takes_force() {
    let project = initialised();
    commit(&project, "a", "one\n");
    project.attempt("forget a").says(128, "only copy of 1 version of a");
    project.weave("forget --force a");
    assert_eq!(stats(&project)["histories"], 0);
    project.attempt("forget a").says(128, "no history of a");
    assert!(project.path("a").exists());
}

#[test]
fn in_git_a_damaged_cache_is_rebuilt_and_originals_stay() {
    let project = initialised();
    commit(&project, "tracked", "from git\n");
    project.git("init");
    project.git("add tracked");
    project.git("commit -m Start");
    project.attempt("commit tracked").says(128, "pass --store");
    commit(&project, "own", "only copy\n");
    project.weave("blame tracked");

    let shelf = fs::read_dir(project.path(".git/weave/derived")).unwrap().next().unwrap();
    fs::write(shelf.unwrap().path().join("00000001.rwv1"), "damaged").unwrap();
    project.attempt("verify").says(1, "history of tracked is damaged");
    project.attempt("blame tracked").says(0, "warning");
    assert_eq!(project.weave("verify"), "2 histories with 2 versions in order\n");

    project.weave("forget tracked");
    project.weave("gc");
    assert_eq!(stats(&project)["histories"], 1);
    assert_eq!(project.weave("show HEAD:own"), "only copy\n");
}

#[test]
fn eight_commits_at_once_all_count() {
    let project = initialised();
    project.write("a", long_text(0));
    let running = [(); 8].map(|()| project.start("commit a"));
    running.into_iter().for_each(|child| drop(Outcome::wait(child).success()));
    assert_eq!(text_at(&history_of(&project, "a"), "HEAD~7"), long_text(0));
}

#[test]
fn killed_processes_lose_no_acknowledged_commit() {
    const ROUNDS: u32 = 60;
    let project = initialised();
    let started = Instant::now();
    let mut acknowledged = vec![(commit(&project, "a", &long_text(0)), 0)];
    // The kills are spread from the start of a command to past its end, however fast the machine.
    let step = started.elapsed() * 3 / 2 / ROUNDS;
    let mut killed = 0;
    for n in 1..=ROUNDS {
        project.write("a", long_text(n));
        let mut children = ["commit a", "gc"].map(|line| project.start(line));
        std::thread::sleep(step * (n - 1));
        children.iter_mut().for_each(|child| child.kill().unwrap());
        let [commit, gc] = children.map(Outcome::wait);
        assert!(commit.stderr.is_empty() && gc.stderr.is_empty(), "{commit:?} {gc:?}");
        killed += u32::from(commit.code != Some(0));
        if let Some(id) = commit.stdout.to_string().strip_suffix('\n') {
            acknowledged.push((id.into(), n));
        }
        let history = history_of(&project, "a");
        acknowledged.iter().for_each(|(id, n)| assert!(text_at(&history, id) == long_text(*n)));
    }
    assert!(killed > 0);
    commit(&project, "a", "last\n");
    project.weave("verify");
}
