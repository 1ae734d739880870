//! Commands that are cut short, by a closed pipe or by a signal.

use std::io;

use crate::fixture::{Fixture, Outcome, WEAVE};

fn into_closed_pipe(repo: &Fixture, line: &str) -> Outcome {
    let (_, writer) = io::pipe().unwrap();
    Outcome::of(repo.command(WEAVE, line).stdout(writer))
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let repo = Fixture::new();
    repo.commit("f", "a line of text\n".repeat(50_000), "Writer");
    for line in ["blame f", "show HEAD:f", "export -o - f", "stats"] {
        into_closed_pipe(&repo, line).success();
    }
}

#[test]
fn a_closed_pipe_does_not_turn_changes_conflicts_or_damage_into_success() {
    let repo = Fixture::new();
    repo.commit("f", "old\n", "Writer");
    for version in ["base f", "a f --parent base", "b f --parent base"] {
        repo.write("f", version);
        repo.weave(&format!("bzr add w.weave {version}"));
    }
    repo.weave("asl append log seal 1");
    repo.write("log", &repo.read("log")[..40]);
    repo.write("own", "text");
    repo.weave("commit own");
    repo.write(".git/weave/original/00000001.rwv1", "damaged");
    for line in [
        "diff --exit-code f",
        "bzr merge w.weave a b",
        "bzr check f",
        "asl verify log",
        "verify",
        "gc",
    ] {
        assert_eq!(into_closed_pipe(&repo, line).code, Some(1), "{line}");
    }
}

/// Starts a command that heeds every signal, even if the tests run under `nohup` or `&`.
#[cfg(unix)]
fn start_with_signals(dir: &Fixture, line: &str) -> std::process::Child {
    dir.command("env", &format!("--default-signal weave {line}")).spawn().unwrap()
}

/// Waits until there are more than `entries` in `dir`, and then sends `signal`.
#[cfg(unix)]
fn signal_once_writing(
    dir: &Fixture,
    child: &mut std::process::Child,
    entries: usize,
    signal: &str,
) {
    while dir.entries() == entries {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    dir.run("sh", &format!("-c kill·-{signal}·{}", child.id()), b"").success();
}

#[cfg(unix)]
#[test]
fn an_ignored_signal_stays_ignored() {
    for signal in ["INT", "HUP", "TERM"] {
        let dir = Fixture::without_git();
        let line = format!("-c trap·''·{signal};exec·weave·rwv1·compress·-·out");
        let mut child = dir.command("sh", &line).spawn().unwrap();
        signal_once_writing(&dir, &mut child, 0, signal);
        Outcome::wait(child).success();
        dir.weave("rwv1 verify out");
    }
}

#[cfg(unix)]
#[test]
fn a_hang_up_leaves_no_lock() {
    let dir = Fixture::without_git();
    dir.write("text", "one\n");
    dir.weave("blob add w 1 text");
    // The command holds the lock of `w` while it waits for its other input.
    let mut child = start_with_signals(&dir, "blob merge w - -o w");
    let _input = child.stdin.take();
    signal_once_writing(&dir, &mut child, 2, "HUP");
    assert_eq!((Outcome::wait(child).code, dir.entries()), (None, 2));
}

#[cfg(unix)]
#[test]
fn an_interrupted_command_leaves_no_file_even_if_its_input_ends_too() {
    for input_ends in [false, true] {
        let dir = Fixture::without_git();
        let mut child = start_with_signals(&dir, "rwv1 compress - out");
        let input = child.stdin.take();
        signal_once_writing(&dir, &mut child, 0, "INT");
        let _still_open = input.filter(|_| !input_ends);
        assert_eq!((Outcome::wait(child).code, dir.entries()), (None, 0));
    }
}
