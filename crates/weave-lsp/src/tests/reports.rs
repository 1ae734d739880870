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
    let can = json!({ "capabilities": { "window": { "showDocument": { "support": true } } } });
    let mut editor = Editor::start(Server::new(), can).open(&repository, FILE, MERGED);
    let mut actions = |context| {
        editor
            .ask("textDocument/codeAction", json!({ "range": lines(0, 0), "context": context }))
            .unwrap()
    };
    assert_eq!(actions(json!({ "triggerKind": 2 })), Value::Null);
    let history = actions(json!({ "triggerKind": 1 }))[0].take();
    editor.ask("workspace/executeCommand", history).unwrap();
    let file = file_path(editor.heard[0]["uri"].as_str().unwrap()).unwrap();
    assert_eq!(authors(&std::fs::read_to_string(&file).unwrap()), ["Bob", "Ann"]);
    editor.leave().unwrap_err();
    assert!(!file.exists());
}
