//! `weave git`, and the links of `weave shim`.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::{env, fs};

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

fn two_commits() -> Fixture {
    let repo = Fixture::new();
    repo.write(".git/info/exclude", "/bin*\n/trace\n/input\n");
    repo.commit("d/f.py", "def one():\n    call(a, b)\n", "A");
    repo.commit("d/f.py", "def one():\n    call(a,\n         b)\n", "B");
    repo
}

/// Runs the stand-in, and returns who answered as well.
fn ask(repo: &Fixture, line: &str, input: &[u8]) -> (String, Outcome) {
    repo.write("trace", "");
    repo.write("input", input);
    let mut command = repo.command(WEAVE, &format!("git {line}"));
    command
        .env("WEAVE_TRACE", repo.path("trace"))
        .stdin(fs::File::open(repo.path("input")).unwrap());
    let outcome = Outcome::of(&mut command);
    (repo.read("trace").to_string().split('\t').next().unwrap().into(), outcome)
}

#[track_caller]
fn assert_as_git(repo: &Fixture, who: &str, line: &str, input: &[u8]) {
    let ((answered, ours), theirs) = (ask(repo, line, input), repo.run("git", line, input));
    assert_eq!((ours.code, ours.stdout, ours.stderr), (theirs.code, theirs.stdout, theirs.stderr));
    assert_eq!(answered, who, "{line}: {}", repo.read("trace"));
}

fn script(repo: &Fixture, name: &str, body: &str) {
    repo.write("input", format!("#!/bin/sh\n{body}\n"));
    fs::create_dir_all(repo.path(name).parent().unwrap()).unwrap();
    // A file that this process has open for writing, even in another test's child, cannot be run.
    repo.run("cp", &format!("input {name}"), b"").exits(0);
    fs::set_permissions(repo.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

/// `bin/git`, with `dirs` at the front of `PATH`.
fn shim(repo: &Fixture, dirs: &[&str], line: &str) -> Command {
    let path = env::var_os("PATH").unwrap();
    let path = dirs.iter().map(|dir| repo.path(dir)).chain(env::split_paths(&path));
    let mut command = repo.command(repo.path("bin/git").to_str().unwrap(), line);
    command.env("PATH", env::join_paths(path).unwrap());
    command
}

#[test]
fn the_links_answer_blame_with_weaves_knowledge() {
    let repo = two_commits();
    let advice = repo.weave("shim bin");
    assert!(advice.contains_str(repo.path("bin/git").to_str().unwrap()), "{advice}");
    assert_eq!(repo.weave("shim bin"), advice);
    let (ours, gits) = (repo.weave("blame -w d/f.py"), repo.git("blame -w d/f.py"));
    assert_ne!(ours, gits);
    assert_eq!(Outcome::of(&mut shim(&repo, &["bin"], "blame -w d/f.py")).success(), ours);
    let program = repo.path("bin/git-blame");
    assert_eq!(repo.run(program.to_str().unwrap(), "-w d/f.py", b"").success(), ours);
    let stats = repo.run(program.to_str().unwrap(), "--show-stats d/f.py", b"").success();
    assert_eq!(stats, repo.git("blame --show-stats d/f.py"));
}

/// `.ci/run` repeats this file with the newest git, since each of these has changed.
#[test]
fn the_bytes_are_those_of_the_release_that_is_stood_in_for() {
    let repo = two_commits();
    repo.commit("f.c", "unique();\n}\n}\nsum=1;\n", "C");
    repo.commit("f.c", "}\n}\nunique();\nsum=1;\n", "D");
    repo.commit("f.c", "}\n}\nunique();\nsum = 1;\nzzzz\n", "E");
    let marked =
        "-c blame.markIgnoredLines=true -c blame.markUnblamableLines=true blame --ignore-rev HEAD";
    for flags in ["", "-b", "-c", "-l", "--abbrev=9", "-L 1,2", "-p", "--line-porcelain"] {
        assert_as_git(&repo, "weave", &format!("blame {flags} d/f.py"), b"");
        assert_as_git(&repo, "weave", &format!("blame {flags} f.c"), b"");
        assert_as_git(&repo, "weave", &format!("{marked} {flags} HEAD~3.. -- f.c"), b"");
        assert_as_git(&repo, "weave", &format!("{marked} {flags} HEAD~2.. -- f.c"), b"");
    }
    for flags in ["", "--minimal", "--diff-algorithm=myers", "--diff-algorithm=patience"] {
        assert_as_git(
            &repo,
            "weave",
            &format!("-c diff.algorithm=histogram blame {flags} f.c"),
            b"",
        );
    }
    repo.commit("gap", "one\ntwo\nthree\nfour\nfive\n", "F");
    repo.commit("gap", "one\nthree\nfour\nfive\n", "G");
    assert_as_git(&repo, "weave", "blame --color-lines -L 1,2 -L 4,4 gap", b"");
    assert_as_git(&repo, "git", "blame --patience f.c", b"");
    assert_as_git(&repo, "git", "blame --ignore-revs-file :(optional)none f.c", b"");

    repo.write(".git/more", "[blame]\nshowEmail = true\n");
    repo.git("config includeIf.worktree:*.path more");
    for line in ["blame f.c", "-c blame.ignoreRevsFile=:(optional)none blame f.c"] {
        let ((_, ours), theirs) = (ask(&repo, line, b""), repo.run("git", line, b""));
        assert_eq!((ours.code, ours.stdout), (theirs.code, theirs.stdout), "{line}");
    }
}

#[test]
fn a_shim_is_git_by_any_path_follows_an_upgrade_and_outlives_weave() {
    let repo = two_commits();
    let (ours, gits) = (repo.weave("blame -w d/f.py"), repo.git("blame -w d/f.py"));
    let install = |target: &str| {
        fs::remove_file(repo.path("bin-it's/weave")).ok();
        std::os::unix::fs::symlink(target, repo.path("bin-it's/weave")).unwrap();
    };
    repo.write("bin-it's/git-weave", "");
    install(WEAVE);
    for dir in ["bin", "bin2"] {
        let program = repo.path("bin-it's/weave");
        let mut command = repo.command(program.to_str().unwrap(), &format!("shim {dir}"));
        Outcome::of(command.env("PATH", env::var_os("PATH").unwrap())).exits(0);
    }
    let resolved = repo.path("bin/git").canonicalize().unwrap();
    assert_eq!(repo.run(resolved.to_str().unwrap(), "blame -w d/f.py", b"").success(), ours);

    script(&repo, "bin-next/weave", "echo newer \"$@\"");
    install(repo.path("bin-next/weave").to_str().unwrap());
    assert_eq!(Outcome::of(&mut shim(&repo, &[], "blame f")).success(), "newer git blame f\n");
    assert_eq!(Outcome::of(&mut shim(&repo, &[], "ls-files")).success(), repo.git("ls-files"));

    let without_weave = |dirs: &[&str]| {
        let path = env::var_os("PATH").unwrap();
        let others = env::split_paths(&path).filter(|dir| !dir.join("git-weave").exists());
        let path = env::join_paths(dirs.iter().map(|dir| repo.path(dir)).chain(others));
        Outcome::of(shim(&repo, &[], "blame -w d/f.py").env("PATH", path.unwrap())).success()
    };
    fs::remove_file(repo.path("bin-it's/git-weave")).unwrap();
    assert_eq!(without_weave(&[]), gits, "another project's weave was run");
    install("/no/such/weave");
    for dirs in [&[][..], &["bin"], &["bin", "bin2", "bin"]] {
        assert_eq!(without_weave(dirs), gits, "{dirs:?}");
    }
    std::os::unix::fs::symlink(WEAVE, repo.path("bin-next/git-weave")).unwrap();
    assert_eq!(without_weave(&["bin", "bin-next"]), ours);
}

#[test]
fn an_earlier_releases_link_stands_in_under_any_case_and_is_replaced() {
    let repo = two_commits();
    repo.write("bin/other", "");
    for name in ["bin/git", "bin/Git-Blame"] {
        std::os::unix::fs::symlink(WEAVE, repo.path(name)).unwrap();
    }
    let blamed = repo.run(repo.path("bin/Git-Blame").to_str().unwrap(), "-w d/f.py", b"");
    assert_eq!(blamed.success(), repo.weave("blame -w d/f.py"));
    repo.weave("shim bin");
    assert!(!repo.path("bin/git").is_symlink());
}

#[test]
fn git_weave_is_the_whole_command() {
    let repo = two_commits();
    let dir = std::path::Path::new(env!("CARGO_BIN_EXE_git-weave")).parent().unwrap();
    let line = format!("--exec-path={} -C d -c blame.showEmail weave blame -w f.py", dir.display());
    assert_eq!(repo.git(&line), repo.weave("blame -e -w d/f.py"));
}

#[test]
fn a_shim_overwrites_no_other_program() {
    let repo = Fixture::without_git();
    repo.write("bin/git-blame", "precious");
    assert!(repo.refusal("shim bin", 128).contains("no link to weave"));
    assert!(!repo.path("bin/git").exists() && repo.read("bin/git-blame") == "precious");
}

#[test]
fn weave_answers_gits_command_lines() {
    let repo = two_commits();
    repo.write("d/other", "in d\n");
    repo.write("other", "at the top\n");
    repo.git("clone -q --bare . bin.git");
    for line in [
        "annotate d/f.py",
        "-c blame.showEmail -c core.abbrev=11 --no-optional-locks -P blame d/f.py",
        "--config-env blame.showRoot=GIT_CONFIG_NOSYSTEM --literal-pathspecs blame d/f.py",
        "-C d --git-dir ../.git --work-tree=.. blame -p f.py",
        "--git-dir=bin.git blame -sC40 -M9 HEAD -- d/f.py",
        "-C bin.git --bare blame -L·2,3 d/f.py",
        "-C d blame -s --contents other f.py",
        "blame -s --contents - d/f.py",
        "blame nothing",
        "blame other",
        "blame d",
        "blame main~ -- nothing",
        "blame -L 9,10 d/f.py",
    ] {
        assert_as_git(&repo, "weave", line, b"def one():\nnew\n");
    }
}

#[test]
fn git_answers_what_weave_cannot_with_the_input_that_weave_has_read() {
    let repo = two_commits();
    repo.write(".gitattributes", "*.py diff=python\n");
    repo.write(".git/no-grafts", "");
    for line in [
        "blame --show-stats d/f.py",
        "blame -h",
        "blame -L :one d/f.py",
        "blame nowhere -- d/f.py",
        r"-C d blame -s -L /\(e\)\1/ --contents - f.py",
        "-C nowhere blame f",
        "-c broken blame d/f.py",
        "-c include.path=relative blame d/f.py",
        "blame -S .git/no-grafts HEAD~ -- d/f.py",
        "--no-such-option blame d/f.py",
        "-C .. blame f",
    ] {
        assert_as_git(&repo, "git", line, b"def one():\nseen\n");
    }
    for line in ["hash-object --stdin", "-C d log --oneline", "--version", "no-such-command", ""] {
        assert_as_git(&repo, "", line, b"input\n");
    }
    fs::remove_file(repo.path("d/f.py")).unwrap();
    assert_as_git(&repo, "git", "blame d/f.py", b"");
    repo.attempt("blame --show-stats d/f.py").exits(129);
    repo.commit("main", "a file with a branch's name\n", "C");
    assert_as_git(&repo, "git", "blame main HEAD", b"");
    assert_eq!(repo.weave("--store git blame -l -- main"), repo.git("blame -l -- main"));
}

#[test]
fn a_client_gets_no_notes_no_escapes_and_no_history_that_git_lacks() {
    let repo = two_commits();
    repo.commit("cr", "a\rb\x0c\r", "A");
    assert_as_git(&repo, "weave", "-c color.ui=always blame cr", b"");
    repo.write("untracked", "text\n");
    repo.weave("commit -m first untracked");
    assert_as_git(&repo, "weave", "blame untracked", b"");
}

#[test]
fn git_takes_over_the_process_and_so_its_signals() {
    let repo = two_commits();
    repo.weave("shim bin");
    script(&repo, "bin2/git", "echo $$; kill -TERM $$");
    let child = shim(&repo, &["bin", "bin2"], "status").spawn().unwrap();
    let (id, output) = (child.id(), child.wait_with_output().unwrap());
    assert_eq!((output.stdout, output.status.signal()), (format!("{id}\n").into(), Some(15)));
}

#[test]
fn neither_a_link_nor_a_wrapper_is_taken_for_git_twice() {
    let repo = two_commits();
    repo.weave("shim bin");
    script(&repo, "bin2/git", &format!("'{WEAVE}' git -c more.args=1 \"$@\""));
    script(&repo, "bin3/git", &format!("PATH=$PATH:/more exec '{WEAVE}' git \"$@\""));
    let head = repo.git("rev-parse HEAD");
    for dirs in [&["bin", "bin2", "bin"][..], &["bin3", "bin2"]] {
        assert_eq!(Outcome::of(&mut shim(&repo, dirs, "rev-parse HEAD")).success(), head);
    }
    let nested = format!("-c alias.outer=!{}·rev-parse·HEAD outer", repo.path("bin/git").display());
    assert_eq!(Outcome::of(&mut shim(&repo, &["bin"], &nested)).success(), head);
    let mut lost = shim(&repo, &[], "status");
    Outcome::of(lost.env("WEAVE_GIT", "/no/such/git")).says(127, "cannot run git");
}

#[test]
fn a_program_that_git_starts_gets_the_same_git_with_the_same_path() {
    let repo = two_commits();
    repo.weave("shim bin");
    // Like git, it sets a variable and starts a hook that calls git.
    let body = "echo \"$1\"; export GIT_EXEC_PATH=/; [ \"$1\" = xx ] || exec git \"x$1\"";
    script(&repo, "bin2/git", body);
    assert_eq!(Outcome::of(&mut shim(&repo, &["bin", "bin2"], "x")).success(), "x\nxx\n");
}

#[test]
fn ranges_and_whole_ids_have_gits_corner_cases() {
    let repo = Fixture::new();
    repo.commit("f", "one\nBób\nthree\nBob\n", "A");
    repo.commit("f", "one\nBób\nthree\nBob\nfive\n", "B");
    for line in [
        "blame -L ,+1 f",
        "blame -L ,+2 f",
        "blame -L ,-2 f",
        "blame -L +2,+2 f",
        r"blame -L /e\{,1\}B/,+1 f",
        "-c core.abbrev=no blame f",
        "-c core.abbrev=no annotate f",
        "-c blame.markUnblamableLines blame --ignore-rev HEAD~ f",
        "-c blame.markUnblamableLines -c core.abbrev=no blame --ignore-rev HEAD f",
        "blame --abbrev=39 f",
        "blame --abbrev=40 f",
        "blame --abbrev=41 f",
        "blame --no-abbrev --abbrev=9 f",
        "blame --abbrev=9 --no-abbrev f",
    ] {
        assert_as_git(&repo, "weave", line, b"");
    }
    assert_eq!(repo.weave("blame -L /B.b/,+1 f"), repo.git("blame -L 2,2 f"));
}

#[test]
fn an_override_may_include_a_file_and_keeps_its_place() {
    let repo = two_commits();
    repo.write(".git/more", "[blame]\nshowEmail\ndate = short\n");
    let more = repo.path(".git/more").display().to_string();
    for settings in [
        format!("-c blame.date=raw -c include.path={more}"),
        format!("-c blame.date=raw -c include.path={more} -c blame.date=unix"),
        format!("-c includeIf.onbranch:main.path={more}"),
        format!("-c includeIf.onbranch:other.path={more}"),
    ] {
        assert_as_git(&repo, "weave", &format!("{settings} blame d/f.py"), b"");
        let inherited = repo.git(&format!("{settings} -c alias.w=!{WEAVE} w blame d/f.py"));
        assert_eq!(inherited, repo.git(&format!("{settings} blame d/f.py")));
    }
}
