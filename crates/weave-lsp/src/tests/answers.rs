//! Hovers and hints.

use serde_json::json;
use weave_project::BlameOptions;

use super::editor::{Editor, lines};
use super::{FILE, MERGED, Repository};
use crate::Server;

#[test]
fn a_hover_names_the_writer_of_a_token_on_either_side_of_a_merge() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    assert_eq!(editor.named(0, 12), ["Bob", "Ann"]);
    assert_eq!(editor.named(3, 24)[..2], ["Cy", "Eve"]);
    assert_eq!(editor.named(1, 4), ["Ann"]);
    assert_eq!([editor.hover(3, 1), editor.hover(2, 0), editor.hover(99, 0)], [""; 3]);
}

/// ```text
/// Ann writes old.js ─ Bob changes 1 ─ Cy changes f ─ Dee renames it
/// ```
#[test]
fn a_hover_marks_each_change_and_says_nothing_twice() {
    let repository = Repository::new();
    for (name, text) in [("Ann", "f(x, 1);\n"), ("Bob", "f(x, 2);\n"), ("Cy", "g(x, 2);\n")] {
        repository.commit(name, text);
    }
    repository.git("Dee", "mv net.js new.js");
    repository.git("Dee", "commit -m Rename");
    let mut editor =
        Editor::start(Server::new(), json!({})).open(&repository, "new.js", "g(x, 2);\n");
    let hover = editor.hover(0, 5);
    for once in
        ["Work-of-Ann", "Work-of-Bob", "Work-of-Cy", FILE, "[-f-]{+g+}(x, 2);", "[-1-]{+2+}"]
    {
        assert_eq!(hover.matches(once).count(), 1, "{once} in {hover}");
    }
}

#[test]
fn a_hover_is_in_the_format_that_the_client_names_first() {
    let repository = Repository::merged();
    for (formats, start) in [
        (["plaintext", "markdown"], "Written by Ann"),
        (["markdown", "plaintext"], "Written by **Ann**"),
    ] {
        let can = json!({ "capabilities": { "textDocument": { "hover": { "contentFormat": formats } } } });
        let hover = Editor::start(Server::new(), can).open(&repository, FILE, MERGED).hover(1, 4);
        assert!(hover.starts_with(start), "{hover}");
    }
}

#[test]
fn code_stays_text_for_a_client_that_takes_html() {
    let repository = Repository::new();
    repository.commit("Ann", "x = '</code><img src=a>';\n");
    repository.commit("Bob", "y = '</code><img src=a>';\n");
    let markdown = json!({ "allowedTags": ["code", "del", "span", "img"] });
    let editor = Editor::start(
        Server::new(),
        json!({ "capabilities": { "general": { "markdown": markdown } } }),
    );
    let hover = editor.open(&repository, FILE, "y = '</code><img src=a>';\n").hover(0, 0);
    assert!(hover.contains("<del>x</del>") && !hover.contains("<img"), "{hover}");
}

#[test]
fn hints_follow_the_options_of_the_blame_and_stay_within_their_range() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    assert_eq!(editor.hints(4), ["Bob", "Ann", "Eve"]);
    assert_eq!(editor.hints(1), ["Bob"]);
    let server = Server::new().blame_options(BlameOptions::new().ignore_space(true));
    let mut editor = Editor::start(server, json!({})).open(&repository, FILE, MERGED);
    assert_eq!(editor.hints(4), ["Bob", "Ann", "Cy"]);
}

#[test]
fn an_editor_gets_one_hint_for_a_commits_adjacent_lines_however_it_scrolls() {
    let (repository, text) = (Repository::new(), "one\n\ntwo\nnew\nthree\nfour\n");
    repository.commit("Ann", text.replace("new\n", ""));
    repository.commit("Bob", text);
    let can = json!({ "capabilities": { "textDocument": { "inlayHint": {} } } });
    let mut editor = Editor::start(Server::new(), can).open(&repository, FILE, text);
    assert_eq!(editor.hints(6), ["Ann", "Bob", "Ann"]);
    let scrolled = editor.ask("textDocument/inlayHint", json!({ "range": lines(2, 3) }));
    assert_eq!(scrolled.unwrap(), json!([]));
}

#[test]
fn an_unsaved_line_is_nobodys_and_moves_the_others_down() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    editor.insert(0, "'use strict';\n");
    assert_eq!(editor.hints(5), ["Not committed yet", "Bob", "Ann", "Eve"]);
    assert_eq!(editor.named(2, 4), ["Ann"]);
    editor.tell("textDocument/didClose", json!({}));
    assert_eq!(editor.hover(2, 4), "");
}

#[test]
fn the_line_ends_that_an_editor_sends_are_no_edit() {
    for saved in ["one\r\ntwo\r\n", "one\r\ntwo\n", "one\ntwo\n"] {
        let repository = Repository::new();
        repository.commit("Ann", saved);
        for sent in ["one\nnew\ntwo\n", "one\r\nnew\r\ntwo\r\n"] {
            let hints = Editor::on(&repository, sent).hints(3);
            assert_eq!(hints, ["Ann", "Not committed yet", "Ann"], "{saved:?} as {sent:?}");
        }
    }
}

#[test]
fn a_file_without_a_history_is_logged_once() {
    let repository = Repository::merged();
    let mut editor = Editor::start(Server::new(), json!({})).open(&repository, "new.js", MERGED);
    assert_eq!([editor.hover(0, 0), editor.hover(1, 0)], [""; 2]);
    assert!(matches!(&editor.heard[..], [note] if note.to_string().contains("new.js")));
}

/// On Windows, git cannot delete a pack that another process has mapped.
#[test]
#[cfg(target_os = "linux")]
fn an_idle_server_keeps_no_pack_mapped() {
    let repository = Repository::merged();
    repository.git("Ann", "gc --quiet");
    let mut editor = Editor::on(&repository, MERGED);
    assert_eq!(editor.named(1, 4), ["Ann"]);
    editor.ask("weave/report", json!({ "uri": editor.uri, "kind": "page" })).unwrap();
    let (maps, top) = (std::fs::read_to_string("/proc/self/maps").unwrap(), repository.path(""));
    assert_eq!(maps.lines().find(|line| line.contains(top.to_str().unwrap())), None);
}
