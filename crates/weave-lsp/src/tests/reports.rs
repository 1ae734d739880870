//! The answers that are documents of their own.

use serde_json::{Value, json};

use super::editor::{Editor, lines};
use super::{FILE, MERGED, Repository};
use crate::Server;
use crate::protocol::file_path;

/// The report's text, or else why there is none.
fn report(editor: &mut Editor, mut question: Value) -> String {
    question["uri"] = json!(editor.uri);
    let answer = editor.ask("weave/report", question);
    answer.map_or_else(|error| error.message, |report| report["text"].as_str().unwrap().into())
}

fn authors(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| line.strip_prefix("Author: ")?.split(' ').next()).collect()
}

#[test]
fn the_history_of_a_selection_is_that_of_its_committed_lines() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    editor.insert(0, "'use strict';\n");
    let mut history = |range| report(&mut editor, json!({ "kind": "history", "range": range }));
    assert_eq!(authors(&history(lines(0, 2))), ["Bob", "Ann"]);
    assert_eq!(authors(&history(lines(4, 4))), ["Eve", "Cy", "Ann"]);
    assert_eq!(history(lines(0, 1)), "these lines are not committed yet");
}

#[test]
fn the_note_of_a_line_leads_to_its_commit() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    let mut note = editor.ask("weave/note", json!({ "position": lines(0, 0)["start"] })).unwrap();
    assert!(note["label"].as_str().unwrap().ends_with(" · Work-of-Bob"), "{note}");
    let commit = report(&mut editor, note["commit"].take());
    assert_eq!(authors(&commit), ["Bob"]);
    assert!(commit.contains("Reasons-of-Bob") && commit.contains("+let port = 8080;"), "{commit}");
}

#[test]
fn any_editor_gets_a_report_by_a_code_action_that_it_asked_for() {
    let repository = Repository::merged();
    let can = json!({ "capabilities": { "textDocument": { "codeAction": {} } } });
    let mut editor = Editor::start(Server::new(), can).open(&repository, FILE, MERGED);
    let mut actions = |context| {
        editor
            .ask("textDocument/codeAction", json!({ "range": lines(0, 0), "context": context }))
            .unwrap()
    };
    assert_eq!(actions(json!({ "triggerKind": 2 })), Value::Null);
    let history = actions(json!({ "triggerKind": 1 }))[0].take();
    editor.ask("workspace/executeCommand", history).unwrap();
    let uri = editor.heard[1]["uri"].as_str().unwrap();
    assert_eq!(editor.heard[0]["message"], format!("weave wrote {uri}"));
    let file = file_path(uri).unwrap();
    assert_eq!(authors(&std::fs::read_to_string(&file).unwrap()), ["Bob", "Ann"]);
    editor.leave().unwrap_err();
    assert!(!file.exists());
}

/// ```text
/// Ann writes ─ Bob deletes `warn` ─ Cy deletes `trace` and edits `stop` ─ Dee adds a line above
/// ```
fn with_deletions() -> (Repository, &'static str) {
    let (repository, text) = (Repository::new(), "'use strict';\nstart();\nstop(now);\nexit();\n");
    repository.commit("Ann", "start();\nwarn('slow');\ntrace('all');\nstop();\nexit();\n");
    repository.git("Ann", "tag v1");
    repository.commit("Bob", "start();\ntrace('all');\nstop();\nexit();\n");
    repository.commit("Cy", "start();\nstop(now);\nexit();\n");
    repository.commit("Dee", text);
    (repository, text)
}

#[test]
fn a_hover_has_the_latest_deletion_beside_its_line_and_a_report_has_all() {
    let (repository, text) = with_deletions();
    let mut editor = Editor::on(&repository, text);
    editor.insert(0, "// new\n");
    let hover = editor.hover(2, 0);
    assert!(
        hover.contains("Deleted below by **Cy**") && hover.contains("\n- trace('all');\n"),
        "{hover}"
    );
    assert!(hover.ends_with("and 1 more deleted line"), "{hover}");
    assert!(
        editor.hover(3, 0).contains("Deleted above in") && !editor.hover(4, 0).contains("Deleted")
    );

    let mut removed = |range| report(&mut editor, json!({ "kind": "removed", "range": range }));
    let all = removed(lines(2, 2));
    let rows =
        Vec::from_iter(all.lines().filter(|row| row.starts_with(['-', 'D'])).map(|row| &row[..13]));
    assert_eq!(rows, ["Deleted by Bo", "-warn('slow')", "Deleted by Cy", "-trace('all')"]);
    assert_eq!(removed(lines(4, 4)), "no lines were deleted here");
}

#[test]
fn an_old_place_is_found_in_the_buffer_or_its_remover_is_named() {
    let (repository, text) = with_deletions();
    let mut editor = Editor::on(&repository, text);
    editor.insert(0, "// new\n");
    let mut find = |revision: &str, place: &str| {
        let asked = json!({ "uri": editor.uri, "revision": revision, "place": place });
        editor.ask("weave/where", asked).map_err(|error| error.message)
    };
    let found = find("v1", "net.js:4").unwrap();
    assert_eq!([&found["locations"][0]["range"], &found["changed"]], [&lines(3, 3), &json!(true)]);
    assert!(find("v1", "net.js:2").unwrap_err().contains("Work-of-Bob"));
    assert!(find("v9", "net.js:2").unwrap_err().contains("v9"));
    assert!(find("v1", "net.js").unwrap_err().contains("PATH:LINE"));
}
