//! Which releases have a fix, and which need it.

use bstr::ByteSlice;
use weave_project::{AffectedOptions, CommitBuf, Project};

use crate::fixture::Graph;

const START: &str = "int main(void) {\n    return serve_forever();\n}\n";
const COPY: &str = "void copy_name(char *into, char *from) {\n    size_t length = strlen(from);\n    memcpy(into, from, length);\n    log_copied_bytes(length);\n}\n";
const FREE: &str = "void drop_user(struct user *user) {\n    free(user->session_token);\n    notify_listeners(user);\n}\n";

fn fixed_copy(text: &str) -> String {
    text.replace("from, length);", "from, smaller_of(length, NAME_LIMIT));")
}

fn fixed_free(text: &str) -> String {
    text.replace("token);\n", "token);\n    user->session_token = NULL;\n")
}

/// ```text
/// v0 ─ v1 ─ v2 ─ fix ─ v3 ─ v4 (reverts) ─ v5 (has no such code)
///       ├── v1.1 (adjusted backport)
///       └── v1.2 (half of it)
/// ```
fn graph() -> Graph {
    let mut graph = Graph::default();
    let tabbed = COPY.replace("    ", "\t");
    graph.commit("v0", &[], &[("main.c", START), ("NEWS", "Nothing yet\n")]);
    graph.commit("v1", &["v0"], &[("main.c", &format!("{COPY}{START}")), ("user.c", FREE)]);
    let adjusted = fixed_copy(COPY).replace("NAME_LIMIT", "64") + START;
    graph.commit("v1.1", &["v1"], &[("main.c", &adjusted), ("user.c", &fixed_free(FREE))]);
    graph.commit("v1.2", &["v1"], &[("user.c", &fixed_free(FREE))]);
    graph.commit("v2", &["v1"], &[("main.c", START), ("name.c", &tabbed)]);
    let (name, user) =
        (fixed_copy(&tabbed), format!("/* Mind the token. */\n{}", fixed_free(FREE)));
    let beside = [("NEWS", "Fixed an overflow\n"), ("tests/name.c", "int test_long_name;\n")];
    graph.commit("fix", &["v2"], &[("name.c", &name), ("user.c", &user), beside[0], beside[1]]);
    graph.commit(
        "v3",
        &["fix"],
        &[("name.c", ""), ("lib/name.c", &name.replace("length", "size"))],
    );
    graph.commit("v4", &["v3"], &[("lib/name.c", &tabbed), ("user.c", FREE)]);
    graph.commit("v5", &["v4"], &[("lib/name.c", ""), ("user.c", "")]);
    graph
}

fn name(commit: &CommitBuf) -> String {
    commit.details().message.trim().to_str_lossy().into()
}

/// The first suspect, and then each verdict.
fn affected(project: &Project, fix: &str, options: &AffectedOptions) -> Vec<String> {
    let answer = project.affected(fix, options).unwrap();
    let verdicts = answer.exposure().verdicts.iter().map(|verdict| {
        let mut words =
            vec![verdict.revision.to_str_lossy().into(), format!("{:?}", verdict.state)];
        words.extend(verdict.backport.iter().map(name));
        words.extend(
            verdict.missing.iter().map(|it| format!("{}:{}", it.path().as_bstr(), it.lines().0)),
        );
        words.join(" ")
    });
    [name(&answer.exposure().suspects[0].commit)].into_iter().chain(verdicts).collect()
}

fn only(names: &[&str]) -> AffectedOptions {
    names.iter().copied().fold(AffectedOptions::new(), AffectedOptions::revision)
}

#[test]
fn each_release_is_judged_by_its_content() {
    let dir = graph().build();
    let found = affected(&Project::open(&dir).unwrap(), "fix", &AffectedOptions::new());
    let expected = "v1, fix Fixed, v0 Absent, v1 Affected, v1.1 Fixed v1.1, v1.2 Affected v1.2 name.c:3, \
                    v2 Affected, v3 Fixed, v4 Affected, v5 Absent";
    assert_eq!(found.join(", "), expected);
}

#[test]
fn pathspecs_ranges_and_a_given_origin_change_the_question() {
    let dir = graph().build();
    let project = Project::open(&dir).unwrap();
    assert_eq!(
        affected(&project, "fix", &only(&["v1.2"]).pathspec("user.c"))[1],
        "v1.2 Fixed v1.2"
    );
    assert_eq!(
        affected(&project, "v2..fix", &only(&["v1"]).branches(true)),
        ["v1", "v1 Affected", "main Absent"]
    );
    let given = affected(&project, "fix", &only(&["v1", "v2", "v3"]).introduced("v2"));
    assert_eq!(given, ["v2", "v1 Absent", "v2 Affected", "v3 Fixed"]);
}

/// ```text
/// good ─ broken ─ mended
/// ```
#[test]
fn a_release_from_before_a_regression_is_not_called_fixed() {
    let mut graph = Graph::default();
    graph.commit("good", &[], &[("a.c", &fixed_copy(COPY))]);
    graph.commit("broken", &["good"], &[("a.c", COPY)]);
    graph.commit("mended", &["broken"], &[("a.c", &fixed_copy(COPY))]);
    let dir = graph.build();
    let found = affected(&Project::open(&dir).unwrap(), "mended", &only(&["good", "broken"]));
    assert_eq!(found[1..], ["good Absent", "broken Affected"]);
}

#[test]
fn what_is_no_fix_is_refused_by_name() {
    let dir = graph().build();
    let project = Project::open(&dir).unwrap();
    let refusal = |fix: &str, options| project.affected(fix, &options).unwrap_err().to_string();
    assert!(refusal("v0", only(&[])).contains("'v0' for a fix: no commit precedes it"));
    assert!(refusal("fix", only(&[]).pathspec("main.c")).contains("nothing in those paths"));
    assert!(refusal("fix", only(&["v9"])).contains("v9"));
}

/// ```text
/// old ─ fix ─ each of `later`, one after another
///  └── each of `aside`
/// ```
///
/// It gives the first letters of their states, and checks the laws that hold for any fix.
fn states(path: &str, [old, fix]: [&str; 2], later: &[&str], aside: &[&str]) -> String {
    let (mut graph, mut names) = (Graph::default(), vec!["old".to_owned(), "fix".into()]);
    graph.commit("old", &[], &[(path, old), ("main.c", START)]);
    graph.commit("fix", &["old"], &[(path, fix)]);
    for (index, text) in later.iter().chain(aside).enumerate() {
        let parent = names[if index < later.len() { index + 1 } else { 0 }].clone();
        graph.commit(names.push_mut(format!("c{index}")), &[&parent], &[(path, text)]);
    }
    let dir = graph.build();
    let (project, names) =
        (Project::open(&dir).unwrap(), Vec::from_iter(names.iter().map(|it| &it[..])));
    let all = affected(&project, "fix", &only(&names)).split_off(1);
    assert_eq!(all[..2], ["old Affected", "fix Fixed"]);
    for (name, together) in names.iter().zip(&all) {
        assert_eq!(&affected(&project, "fix", &only(&[name]))[1], together, "alone");
    }
    Vec::from_iter(all[2..].iter().map(|it| &it.split(' ').nth(1).unwrap()[..3])).join(" ")
}

#[test]
fn a_revert_is_seen_whatever_the_fix_did_and_a_backport_too() {
    let checked =
        COPY.replace("    memcpy", "    if (length > LIMIT)\n        return;\n    memcpy");
    let logs_first = COPY.replace("    log_copied_bytes(length);\n", "");
    let logs_first = logs_first.replace("    size_t", "    log_copied_bytes(length);\n    size_t");
    let python =
        "def handle(user):\n    if user.is_admin:\n        log_access(user)\n    delete_all()\n";
    for (path, old, fix) in [
        ("a.c", COPY, &checked[..]),
        ("a.c", COPY, &logs_first),
        ("a.c", COPY, &COPY.replace("    log_copied_bytes(length);\n", "")),
        ("a.c", COPY, ""),
        ("a.cfg", "allow members\nallow everybody\n", "allow members\n"),
        ("a.py", python, &python.replace("    delete", "        delete")),
        (
            "a.c",
            "void wipe(void) {\n    run(\"rm / tmp\");\n}\n",
            "void wipe(void) {\n    run(\"rm /tmp\");\n}\n",
        ),
    ] {
        assert_eq!(states(path, [old, fix], &[old], &[fix]), "Aff Fix", "{fix}");
    }
}

#[test]
fn what_only_looks_like_the_fix_is_no_evidence_of_it() {
    let checked =
        |test: &str| COPY.replace("    memcpy", &format!("    {test} return;\n    memcpy"));
    let (fix, renamed) =
        (checked("if (length > LIMIT)"), |text: &str| text.replace("length", "size"));
    let later = [&renamed(&fix)[..], &checked("// if (length > LIMIT)"), COPY, &renamed(COPY)];
    let aside = [
        &checked("if (length == 0)")[..],
        &checked("if (length < LIMIT)"),
        &checked("if (length > 64)"),
    ];
    assert_eq!(states("a.c", [COPY, &fix], &later, &aside), "Fix Aff Aff Aff Aff Aff Fix");
}
