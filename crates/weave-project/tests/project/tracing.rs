//! Blame and the history of lines give one account.

use weave_project::{At, BlameOptions, CopySearch, LogOptions, Policy, Project, Version};

use crate::fixture::Graph;

fn name(version: Version<'_>) -> String {
    String::from_utf8_lossy(version.commit().message).into_owned()
}

/// Each entry as its commit, and the path and the lines that it changed.
fn log(project: &Project, range: &str, path: &str, options: &LogOptions) -> Vec<String> {
    let log = project.log_lines(&[(range, path.into())], &[], options).unwrap();
    let entries = log.entries().map(|entry| {
        let entry = entry.unwrap();
        let ranges = entry.ranges().map(|(path, lines)| {
            format!(" {}:{}-{}", String::from_utf8_lossy(path), lines.start + 1, lines.end)
        });
        name(entry.version()) + &String::from_iter(ranges)
    });
    entries.collect()
}

#[test]
fn the_commit_that_blame_names_for_a_line_is_in_its_log() {
    let mut traced = 0;
    for seed in 0..6 {
        let graph = Graph::random(seed, 24);
        let dir = graph.build();
        let project = Project::open(&dir).unwrap();
        for (space, moves, copies) in [
            (false, false, false),
            (true, false, false),
            (false, true, false),
            (false, true, true),
            (true, true, true),
        ] {
            let policy = Policy::new().ignore_space(space).follow_moves(moves);
            let (mut blame, mut options) =
                (BlameOptions::new().policy(policy.clone()), LogOptions::new().policy(policy));
            if copies {
                (blame, options) = (
                    blame.follow_copies(CopySearch::new()),
                    options.follow_copies(CopySearch::new()),
                );
            }
            for path in graph.trees["c23"].keys() {
                let answer = project.blame(path, At::working(), &blame).unwrap();
                for line in answer.blame().lines() {
                    let listed = log(&project, &format!("{},+1", line.number()), path, &options);
                    let named = name(line.version()) + " ";
                    let is_listed = listed.iter().any(|entry| entry.starts_with(&named));
                    assert!(
                        is_listed,
                        "seed {seed}, {path}:{}: {named}in {listed:?}, {options:?}",
                        line.number()
                    );
                    traced += usize::from(line.version().commit().path != path.as_bytes());
                }
            }
        }
    }
    assert!(traced > 100, "{traced}");
}

const AREA: &str = "def area(shape):\n    seen = {}\n    return shape.width * shape.height\n";
const OTHER: &str = "def describe(shape):\n    return f\"a shape called {shape.name}\"\n";

/// ```text
/// write ── scale ──────── merge ── split
///      └── shift ── dict ──┘
/// ```
#[test]
fn a_function_is_followed_through_both_branches_and_into_another_file() {
    let (mut graph, scaled) = (Graph::default(), AREA.replace("height", "height * SCALE"));
    let both = scaled.replace("{}", "dict()");
    graph.commit("write", &[], &[("a.py", &format!("{AREA}\n\n{OTHER}"))]);
    graph.commit("scale", &["write"], &[("a.py", &format!("{scaled}\n\n{OTHER}"))]);
    graph.commit("shift", &["write"], &[("a.py", &format!("import math\n{AREA}\n\n{OTHER}"))]);
    graph.commit(
        "dict",
        &["shift"],
        &[("a.py", &format!("import math\n{}\n\n{OTHER}", AREA.replace("{}", "dict()")))],
    );
    graph.commit(
        "merge",
        &["scale", "dict"],
        &[("a.py", &format!("import math\n{both}\n\n{OTHER}"))],
    );
    graph.commit(
        "split",
        &["merge"],
        &[
            ("a.py", OTHER),
            ("b.py", &format!("# Sizes.\n{}", both.replace("def area", "def size"))),
        ],
    );
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(log(&project, "2,4", "b.py", &LogOptions::new()), ["split b.py:2-4"]);
    assert_eq!(
        log(&project, ":size", "b.py", &LogOptions::new().follow_copies(CopySearch::new())),
        ["split b.py:2-4", "dict a.py:2-4", "scale a.py:1-3", "write a.py:1-3"]
    );
}

/// ```text
/// write ── overload ── edit
/// ```
#[test]
fn a_function_keeps_its_own_past_when_a_twin_is_put_before_it() {
    let method = |kind: &str| {
        format!("  int max({kind}[] all) {{\n    check(all);\n    return largest(all);\n  }}\n")
    };
    let class = |methods: &str| format!("class A {{\n{methods}}}\n");
    let mut graph = Graph::default();
    graph.commit("write", &[], &[("A.java", &class(&method("int")))]);
    graph.commit("overload", &["write"], &[("A.java", &class(&(method("long") + &method("int"))))]);
    graph.commit(
        "edit",
        &["overload"],
        &[("A.java", &class(&(method("long").replace("check", "test") + &method("int"))))],
    );
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(log(&project, "6,9", "A.java", &LogOptions::new()), ["write A.java:2-5"]);
    assert_eq!(
        log(&project, "2,5", "A.java", &LogOptions::new()),
        ["edit A.java:2-5", "overload A.java:2-5"]
    );
}

/// ```text
/// write ── move
/// ```
#[test]
fn a_block_is_weighed_by_its_letters_in_any_script() {
    for (short, long) in [
        ("one two three", "one two three four five six"),
        ("раз два три", "раз два три четыре пять шесть"),
    ] {
        let rows = String::from_iter((0..9).map(|n| format!("row {n}\n")));
        for (text, author) in [(short, "move"), (long, "write")] {
            let mut graph = Graph::default();
            graph.commit("write", &[], &[("f", &format!("{text}\n{rows}"))]);
            graph.commit("move", &["write"], &[("f", &format!("{rows}{text}\n"))]);
            let dir = graph.build();
            let project = Project::open(&dir).unwrap();
            let answer =
                project.blame("f", At::working(), &BlameOptions::new().follow_moves(true)).unwrap();
            assert_eq!(name(answer.blame().line(9).unwrap().version()), author, "{text}");
        }
    }
}

/// ```text
/// inline ─ extracted
/// ```
#[test]
fn a_function_is_followed_back_to_the_lines_of_another_file_that_it_was_made_from() {
    let mut graph = Graph::default();
    let script = "let is_known = |name| {\n    name.starts_with(HEAD) || self.git.resolve(name).is_ok()\n};\nself.revisions.iter().any(is_known) && self.git.is_tracked(self.path)\n";
    let own = "fn is_for_git(git, path, revisions) {\n    let is_gits = |name| {\n        name.starts_with(HEAD) || git.resolve(name).is_ok()\n    };\n    revisions.iter().any(is_gits) && git.is_tracked(path)\n}\n";
    graph.commit("inline", &[], &[("old.rs", &format!("{script}finish();\n"))]);
    graph.commit("extracted", &["inline"], &[("old.rs", "finish();\n"), ("new.rs", own)]);
    let dir = graph.build();
    let options = LogOptions::new().follow_copies(CopySearch::new());
    let entries = log(&Project::open(&dir).unwrap(), ":is_for_git", "new.rs", &options);
    assert_eq!(entries, ["extracted new.rs:1-6", "inline old.rs:1-4"]);
}
