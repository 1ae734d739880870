//! Where text of one revision is in another, and which lines were deleted.

use std::fs;

use bstr::ByteSlice;
use weave_project::{
    At, BlameOptions, CommitBuf, CopySearch, Place, PlaceState, Project, ProjectOptions,
    Whereabouts,
};

use crate::fixture::{Graph, git};

const OPEN: &str = "int open_socket(char *host, int port) {\n    int handle = resolve_address(host, port);\n    if (handle < 0) {\n        report_failure(host);\n    }\n    return handle;\n}\n";
const CLOSE: &str = "void close_socket(int handle) {\n    flush_buffers(handle, ALL_PENDING);\n    release_handle(handle);\n}\n";
const CHECK: &str = "    ensure_within_range(port, HIGHEST_PORT);\n";

fn name(commit: &CommitBuf) -> String {
    commit.details().message.trim().to_str_lossy().into()
}

fn written(place: &Place) -> String {
    let ((line, end_line), (column, end_column)) = (place.lines(), place.columns().unwrap());
    format!("{}:{line}:{column}-{end_line}:{end_column}", place.path().as_bstr())
}

fn told(answer: &Whereabouts) -> String {
    let mut words = vec![format!("{:?}", answer.state)];
    words.extend(answer.found.iter().map(|found| written(found.place())));
    words.extend(answer.commits.iter().map(name));
    if let Some(ending) = &answer.ending {
        let by = ending.commit.as_ref().map_or("work".into(), name);
        words.push(format!(
            "{}{by} {}",
            if ending.is_removal { '-' } else { '+' },
            written(ending.last.place())
        ));
    }
    words.join(" ")
}

/// An empty revision is the working tree.
fn locate(project: &Project, from: &str, to: &str, place: &str) -> String {
    let [from, to] = [from, to].map(|name| Some(name.as_bytes()).filter(|name| !name.is_empty()));
    let found = project.locate(&[Place::parse(place.as_bytes()).unwrap()], from, to).unwrap();
    found.answers()[0].as_ref().map_or_else(|error| error.to_string(), told)
}

/// ```text
/// start ─ edit ─ check ─ split ─ rename ─ trim
///    └─── picked
/// ```
fn graph() -> Graph {
    let mut graph = Graph::default();
    let edited = OPEN
        .replace("handle", "descriptor")
        .replace("(host);\n", "(host);\n        retry_later();\n");
    let checked = |text: &str| text.replacen("{\n", &format!("{{\n{CHECK}"), 1);
    graph.commit("start", &[], &[("net.c", &format!("{OPEN}\n{CLOSE}"))]);
    graph.commit("picked", &["start"], &[("net.c", &format!("{}\n{CLOSE}", checked(OPEN)))]);
    graph.commit("edit", &["start"], &[("net.c", &format!("#include <net.h>\n{edited}\n{CLOSE}"))]);
    let open = format!("#include <net.h>\n{}", checked(&edited));
    graph.commit("check", &["edit"], &[("net.c", &format!("{open}\n{CLOSE}"))]);
    graph.commit("split", &["check"], &[("net.c", &open), ("close.c", CLOSE)]);
    graph.commit("rename", &["split"], &[("net.c", ""), ("src/open.c", &open)]);
    let trimmed = open.replace("        report_failure(host);\n", "");
    graph.commit("trim", &["rename"], &[("src/open.c", &trimmed)]);
    graph
}

#[test]
fn text_is_found_forward_backward_and_on_another_branch() {
    let dir = graph().build();
    let project = Project::open(&dir).unwrap();
    for (from, to, place, expected) in [
        ("start", "trim", "net.c:1", "Same src/open.c:2:1-2:39"),
        ("start", "trim", "net.c:2:9-2:14", "Changed src/open.c:4:9-4:18 edit"),
        ("start", "rename", "net.c:3:5-5:5", "Changed src/open.c:5:5-8:5 edit"),
        ("start", "trim", "net.c:1-7", "Changed src/open.c:2:1-9:1 edit check trim"),
        ("start", "trim", "net.c:10:19", "Same close.c:2:19-2:19"),
        ("start", "trim", "net.c:4", "Gone -trim src/open.c:6:1-6:29"),
        ("trim", "start", "close.c:3", "Same net.c:11:1-11:27"),
        ("trim", "start", "src/open.c:8:12-8:21", "Changed net.c:6:12-6:17 edit"),
        ("trim", "start", "src/open.c:3", "Gone +check net.c:3:1-3:44"),
        ("trim", "picked", "src/open.c:3", "Same net.c:2:1-2:44"),
        ("picked", "trim", "net.c:3", "Changed src/open.c:4:1-4:49 edit"),
        ("picked", "trim", "net.c:2", "Same src/open.c:3:1-3:44"),
    ] {
        assert_eq!(locate(&project, from, to, place), expected, "{from} {to} {place}");
    }
}

#[test]
fn the_working_tree_is_one_more_step_at_either_end() {
    let dir = graph().build();
    git(&dir, "mv close.c shut.c", "");
    fs::write(
        dir.path().join("shut.c"),
        format!("// New.\n{}", CLOSE.replace("    release_handle(handle);\n", "")),
    )
    .unwrap();
    let project = Project::open(&dir).unwrap();
    assert_eq!(locate(&project, "start", "", "net.c:10"), "Same shut.c:3:1-3:39");
    assert_eq!(locate(&project, "start", "", "net.c:11"), "Gone -work shut.c:3:1-3:27");
    assert_eq!(locate(&project, "", "start", "shut.c:3"), "Same net.c:10:1-10:39");
    assert_eq!(locate(&project, "", "start", "shut.c:1"), "Gone +work shut.c:1:1-1:7");
    assert_eq!(locate(&project, "", "", "shut.c:1:4-1:6"), "Same shut.c:1:4-1:6");
}

#[test]
fn a_function_that_moved_to_two_files_has_two_places() {
    let mut graph = Graph::default();
    graph.commit("one", &[], &[("net.c", &format!("{OPEN}\n{CLOSE}"))]);
    graph.commit("two", &["one"], &[("net.c", OPEN), ("unix.c", CLOSE), ("windows.c", CLOSE)]);
    let dir = graph.build();
    let found = locate(&Project::open(&dir).unwrap(), "one", "two", "net.c:11");
    assert_eq!(found, "Same unix.c:3:1-3:27 windows.c:3:1-3:27");
}

#[test]
fn a_column_is_a_character_whatever_the_line_ends() {
    let mut graph = Graph::default();
    graph.commit("one", &[], &[("a.txt", "\u{feff}naïve café visitors\r\nlast line")]);
    graph.commit(
        "two",
        &["one"],
        &[("a.txt", "\u{feff}title\r\n€€ naïve café visitors\r\nlast line\r\n")],
    );
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(locate(&project, "one", "two", "a.txt:1:7-1:10"), "Same a.txt:2:10-2:13");
    assert_eq!(locate(&project, "one", "two", "a.txt:2"), "Same a.txt:3:1-3:9");
}

#[test]
fn a_bad_place_has_an_error_and_the_others_their_answers() {
    let dir = graph().build();
    let places = ["net.c:99", "net.c:1", "none.c:1", "net.c:0", "net.c:3-2", "net.c:7:9"];
    let places = places.map(|place| Place::parse(place.as_bytes()).unwrap());
    let project = Project::open(&dir).unwrap();
    let found = project.locate(&places, Some(b"start"), Some(b"edit")).unwrap().into_answers();
    let found =
        Vec::from_iter(found.iter().map(|it| it.as_ref().map_or_else(|it| it.to_string(), told)));
    let expected =
        ["ends with line 12", "Same net.c:2:1", "none.c", "from 1", "before it starts", "column 1"];
    assert!(found.iter().zip(expected).all(|(found, part)| found.contains(part)), "{found:?}");
    assert!(project.locate(&places, Some(b"nowhere"), None).is_err());
}

#[test]
fn what_is_the_same_maps_back_and_no_answer_depends_on_the_store() {
    let (mut same, mut moved) = (0, 0);
    for seed in 0..8 {
        let graph = Graph::random(seed, 24);
        let dir = graph.build();
        let stored = Project::open(&dir).unwrap();
        let fresh = ProjectOptions::new().use_store(false).open(&dir).unwrap();
        for (from, to) in [("c3", "c23"), ("c23", "c9"), ("c14", "c15"), ("c20", "c17")] {
            let lines = graph.trees[from].iter().flat_map(|(path, text)| {
                let lines = (1..).zip(text.lines()).filter(|line| line.1.trim().len() > 1);
                lines.map(|(line, _)| Place::new(path.as_str(), line, line))
            });
            let places = Vec::from_iter(lines);
            let ask = |project: &Project, places: &[Place], from: &str, to: &str| {
                let found = project.locate(places, Some(from.as_bytes()), Some(to.as_bytes()));
                Vec::from_iter(found.unwrap().into_answers().into_iter().map(Result::unwrap))
            };
            let answers = ask(&stored, &places, from, to);
            assert!(answers.iter().map(told).eq(ask(&fresh, &places, from, to).iter().map(told)));
            for (place, answer) in
                places.iter().zip(answers).filter(|it| it.1.state == PlaceState::Same)
            {
                let there = answer.found[0].place();
                let there = Place::new(there.path(), there.lines().0, there.lines().1);
                let back = ask(&stored, std::slice::from_ref(&there), to, from).remove(0);
                let is_home =
                    |found: &Place| (found.path(), found.lines()) == (place.path(), place.lines());
                assert!(
                    back.found.iter().any(|it| is_home(it.place())),
                    "seed {seed}, {from} to {to}: {} is {}, and that {}",
                    written(&place.clone().with_columns(1, 1)),
                    told(&answer),
                    told(&back)
                );
                (same, moved) = (same + 1, moved + usize::from(there.path() != place.path()));
            }
        }
    }
    assert!(same > 400 && moved > 40, "{same} {moved}");
}

#[test]
fn a_trace_gets_new_places_and_nothing_is_guessed() {
    let mut graph = Graph::default();
    let code = "def first():\n    prepare_everything()\n    raise_the_alarm()\n";
    let java = "class Main {\n    void run() { startEngine(); }\n}\n";
    let files = [
        ("src/app/core.py", code),
        ("src/app/__init__.py", "#\n"),
        ("java/org/app/Main.java", java),
    ];
    graph.commit("old", &[], &files);
    let new = [
        "import os\n\ndef first():\n    raise_the_alarm()\n",
        &format!("package org.app;\n{java}"),
    ];
    graph.commit("new", &["old"], &[(files[0].0, new[0]), (files[2].0, new[1])]);
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    for (old, new) in [
        (
            r#"  File "/venv/app/core.py", line 3, in first"#,
            r#"  File "/venv/app/core.py", line 4, in first"#,
        ),
        (r#"  File "/venv/other/core.py", line 3"#, r#"  File "/venv/other/core.py", line 3"#),
        (r"C:\ci\src\app\core.py:3:5: note", r"C:\ci\src\app\core.py:4:5: note"),
        ("\x1b[1msrc/app/core.py:1\x1b[m\r\n", "\x1b[1msrc/app/core.py:3\x1b[m\r\n"),
        ("core.py:2 core.py:70 at 12:30", "core.py:2 [gone] core.py:70 [unknown] at 12:30"),
        ("core.py:1-3 core.py:3:5-3:9", "core.py:3-4 core.py:4:5-4:9"),
        ("/usr/lib/python3.9/x/Main.java:2", "/usr/lib/python3.9/x/Main.java:2"),
        ("\tat org.app.Main.run(Main.java:2)", "\tat org.app.Main.run(Main.java:3)"),
        ("\tat com.other.Main.run(Main.java:2)", "\tat com.other.Main.run(Main.java:2)"),
    ] {
        let rewritten = project.rewrite_places(old.as_bytes(), Some(b"old"), None).unwrap();
        assert_eq!(rewritten.text().as_bstr(), new);
    }
}

/// Each as the line that it stood after, who wrote and removed it, and its first word.
fn removed(
    project: &Project,
    path: &str,
    options: &BlameOptions,
    lines: std::ops::Range<usize>,
) -> Vec<String> {
    let answer = project.blame(path, At::working(), options).unwrap();
    let lines = answer.removed_lines(&[lines]).unwrap().into_iter().map(|line| {
        let [by, remover] =
            [line.written_by(), line.removed_by()].map(|it| name(&it.commit().into()));
        let word = line.text().words().next().unwrap_or_default();
        format!("{} {by} {remover} {word}", line.lines_before())
    });
    lines.collect()
}

#[test]
fn a_line_that_was_edited_or_moved_is_not_removed() {
    let dir = graph().build();
    let project = Project::open(&dir).unwrap();
    let (plain, all) = (BlameOptions::new(), 0..usize::MAX);
    let deleted = ["5 start trim report_failure"];
    assert_eq!(removed(&project, "src/open.c", &plain, 4..5), deleted);
    assert_eq!(removed(&project, "src/open.c", &plain, 0..2), [""; 0]);
    assert_eq!(
        removed(&project, "src/open.c", &plain.clone().revision("rename..trim"), all.clone()),
        deleted
    );
    assert!(
        removed(&project, "src/open.c", &plain, all.clone())
            .contains(&"9 start split flush_buffers".into())
    );
    let across = removed(&project, "src/open.c", &plain.follow_copies(CopySearch::new()), all);
    assert_eq!(Vec::from_iter(across.into_iter().filter(|it| !it.ends_with(' '))), deleted);
}

/// ```text
/// base ─ drop ─ merge
///   └─── keep ──┘
/// ```
#[test]
fn a_line_that_a_merge_kept_is_neither_removed_nor_gone() {
    let mut graph = Graph::default();
    let kept = CLOSE.replace("ALL_PENDING", "ONLY_URGENT");
    graph.commit("base", &[], &[("a.c", CLOSE)]);
    graph.commit(
        "drop",
        &["base"],
        &[("a.c", &CLOSE.replace("    flush_buffers(handle, ALL_PENDING);\n", ""))],
    );
    graph.commit("keep", &["base"], &[("a.c", &kept)]);
    graph.commit("merge", &["drop", "keep"], &[("a.c", &format!("// Sockets.\n{kept}"))]);
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(removed(&project, "a.c", &BlameOptions::new(), 0..usize::MAX), [""; 0]);
    assert_eq!(locate(&project, "base", "merge", "a.c:2"), "Changed a.c:3:1-3:39 keep");
}

/// ```text
/// base ─ rename ─ merge ─ delete ─ restore
///   └─── edit ────┘
/// ```
#[test]
fn a_file_is_followed_through_a_rename_on_another_branch_and_when_it_comes_back() {
    let (mut graph, checked) = (Graph::default(), OPEN.replacen("{\n", &format!("{{\n{CHECK}"), 1));
    graph.commit("base", &[], &[("a.c", OPEN), ("other.c", CLOSE)]);
    graph.commit("rename", &["base"], &[("a.c", ""), ("b.c", OPEN)]);
    graph.commit("edit", &["base"], &[("a.c", &checked)]);
    graph.commit("merge", &["rename", "edit"], &[("b.c", &checked)]);
    graph.commit("delete", &["merge"], &[("b.c", "")]);
    graph.commit("restore", &["delete"], &[("b.c", &checked)]);
    let dir = graph.build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(locate(&project, "edit", "merge", "a.c:2"), "Same b.c:2:1-2:44");
    assert_eq!(locate(&project, "edit", "delete", "a.c:2"), "Gone -delete b.c:2:1-2:44");
    assert_eq!(locate(&project, "edit", "restore", "a.c:2"), "Same b.c:2:1-2:44");
}

/// ```text
/// base ─ ours
///   └─── theirs
/// ```
#[test]
fn a_line_that_two_branches_wrote_in_different_functions_is_no_cherry_pick() {
    let (mut graph, checked) =
        (Graph::default(), |text: &str| text.replacen("{\n", &format!("{{\n{CHECK}"), 1));
    graph.commit("base", &[], &[("a.c", &format!("{OPEN}{CLOSE}"))]);
    graph.commit("ours", &["base"], &[("a.c", &(checked(OPEN) + CLOSE))]);
    graph.commit("theirs", &["base"], &[("a.c", &format!("{OPEN}{}", checked(CLOSE)))]);
    let dir = graph.build();
    assert_eq!(
        locate(&Project::open(&dir).unwrap(), "ours", "theirs", "a.c:2"),
        "Gone +ours a.c:2:1-2:44"
    );
}
