//! `weave lsp`, spoken to as an editor would.

use std::io::BufReader;
use std::process::{Child, ChildStdout};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::fixture::{Fixture, WEAVE};

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
}

impl Editor {
    fn open(repo: &Fixture, name: &str, text: &str, initialize: Value) -> Self {
        Self::open_with(repo.start("lsp --inlay-hints"), repo, name, text, initialize)
    }

    fn open_with(
        mut server: Child,
        repo: &Fixture,
        name: &str,
        text: &str,
        initialize: Value,
    ) -> Self {
        let replies = BufReader::new(server.stdout.take().unwrap());
        let uri = format!("file://{}", repo.path(name).display()).replace(' ', "%20");
        let mut editor = Self { server, replies, uri };
        assert_eq!(editor.ask("initialize", initialize)["capabilities"]["hoverProvider"], true);
        editor.tell("initialized", json!({}));
        editor.tell(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": editor.uri, "text": text}}),
        );
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    fn read(&mut self) -> Message {
        Message::read(&mut self.replies).unwrap().unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), params));
        loop {
            if let Message::Response(response) = self.read() {
                return response.response_result.unwrap_or_else(|error| error.code.into());
            }
        }
    }

    fn hover(&mut self, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        self.ask(
            "textDocument/hover",
            json!({"textDocument": {"uri": self.uri}, "position": position}),
        )
    }

    /// The first name in the hover, or else its first line.
    fn writer(&mut self, line: u32, character: u32) -> String {
        let hover = self.hover(line, character);
        let first = hover["contents"]["value"].as_str().unwrap().lines().next().unwrap();
        first.split("**").nth(1).unwrap_or(first).into()
    }

    fn replace(&mut self, [line, start, end]: [u32; 3], text: &str) {
        let [start, end] =
            [start, end].map(|character| json!({"line": line, "character": character}));
        let changes = json!([{"range": {"start": start, "end": end}, "text": text}]);
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri}, "contentChanges": changes}),
        );
    }

    fn hints(&mut self) -> Vec<String> {
        let range =
            json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
        let hints = self.ask(
            "textDocument/inlayHint",
            json!({"textDocument": {"uri": self.uri}, "range": range}),
        );
        let hint = |hint: &Value| {
            let name = hint["label"].as_str().unwrap().split(',').next().unwrap();
            format!("{}:{} {name}", hint["position"]["line"], hint["position"]["character"])
        };
        hints.as_array().unwrap().iter().map(hint).collect()
    }

    fn close(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null), Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

const TEXT: &str = "say(\"🦀\", retries + 5);\n\nstop();\n";

fn edited() -> (Fixture, String) {
    let repo = Fixture::new();
    let first = repo.commit("a b.c", TEXT.replace('5', "3"), "Ann");
    repo.commit("a b.c", TEXT, "Bob");
    (repo, first)
}

#[test]
fn a_hover_names_the_tokens_writer_and_the_lines_earlier_forms() {
    let (repo, first) = edited();
    let mut editor = Editor::open(&repo, "a b.c", TEXT, json!({}));
    assert_eq!(
        [editor.writer(0, 18), editor.writer(0, 20), editor.writer(0, 21)],
        ["Ann", "Bob", "Ann"]
    );
    let hover = editor.hover(0, 12);
    assert_eq!(
        [&hover["range"]["start"]["character"], &hover["range"]["end"]["character"]],
        [10, 17]
    );
    let text = hover["contents"]["value"].as_str().unwrap();
    let earlier = format!("Added in `{}`\n```\nsay(\"🦀\", retries + 3);\n```", &first[..8]);
    assert!(text.contains("Line last changed by **Bob**") && text.ends_with(&earlier), "{text}");
    assert_eq!([editor.hover(1, 0), editor.hover(9, 9)], [Value::Null, Value::Null]);
    assert_eq!(editor.ask("textDocument/definition", json!({})), -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({})), -32602);
    editor.close();
}

#[test]
fn answers_follow_edits_commits_and_branch_switches() {
    let (repo, _) = edited();
    let refreshing =
        json!({"capabilities": {"workspace": {"inlayHint": {"refreshSupport": true}}}});
    let mut editor = Editor::open(&repo, "a b.c", TEXT, refreshing);
    assert_eq!(editor.hints(), ["0:23 Bob", "2:7 Ann"]);
    editor.replace([0, 10, 17], "tries");
    editor.replace([0, 0, 0], "start();\n");
    let check = |editor: &mut Editor, new: &str| {
        assert_eq!(
            [editor.writer(1, 10), editor.writer(1, 18), editor.writer(0, 0)],
            [new, "Bob", new]
        );
        assert_eq!(editor.hints(), [format!("0:8 {new}"), format!("1:21 {new}"), "3:7 Ann".into()]);
    };
    check(&mut editor, "Not committed yet");

    repo.commit("a b.c", "start();\n".to_owned() + &TEXT.replace("retries", "tries"), "Cy");
    check(&mut editor, "Cy");
    repo.git("checkout -q HEAD~");
    assert!(
        matches!(editor.read(), Message::Request(ask) if ask.method == "workspace/inlayHint/refresh")
    );
    check(&mut editor, "Not committed yet");
    editor.close();
}

#[test]
fn names_and_messages_stay_text() {
    let repo = Fixture::new();
    repo.commit("f", "old ``` fence\n", "Ann");
    repo.write("f", "new ``` fence\n");
    repo.git("commit -qam ![x](http://x.example)·<b>·`c` --author *Bob*_[1]·<b@example.org>");
    let mut editor = Editor::open(&repo, "f", "new ``` fence\n", json!({}));
    let hover = editor.hover(0, 0);
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(text.starts_with(r"Written by **\*Bob\*\_\[1\]** in "), "{text}");
    assert!(text.contains(r"\!\[x\]\(http\://x\.example\) \<b\> \`c\`"), "{text}");
    assert!(text.ends_with("\n````\nold ``` fence\n````"), "{text}");
    editor.close();
}

#[test]
fn what_an_editor_decodes_or_git_converts_is_no_edit() {
    for (saved, shown) in [
        (&b"caf\xe9 = 1\n"[..], "café = 1\n"),
        (b"\xef\xbb\xbfcafe = 1\n", "cafe = 1\n"),
        (b"cafe = 1\r\n", "cafe = 1\r\n"),
    ] {
        let repo = Fixture::new();
        repo.git("config core.autocrlf input");
        repo.commit("f", saved, "Ann");
        let mut editor = Editor::open(&repo, "f", shown, json!({}));
        assert_eq!([editor.writer(0, 0), editor.writer(0, 7)], ["Ann", "Ann"], "{shown}");
        assert_eq!(editor.hints(), ["0:8 Ann"]);
        editor.close();
    }
}

#[test]
fn a_file_without_a_history_has_no_hover_until_it_gets_one() {
    let project = Fixture::without_git();
    let mut editor = Editor::open(&project, "f", "one\n", json!({}));
    assert_eq!(editor.hover(0, 0), Value::Null);
    project.weave("init");
    project.write("f", "one\n");
    project.weave("commit f --author Ann");
    assert_eq!(editor.writer(0, 0), "Ann");
    editor.close();
    project.run(WEAVE, "lsp", b"nonsense\r\n\r\n").says(128, "broke off");
}

#[test]
fn an_undo_gives_a_line_its_authors_back_at_once() {
    let (repo, _) = edited();
    let mut editor = Editor::open(&repo, "a b.c", &TEXT.replace("stop", "halt"), json!({}));
    assert_eq!(editor.writer(2, 0), "Not committed yet");
    editor.replace([2, 0, 4], "stop");
    assert_eq!(editor.writer(2, 0), "Ann");
    editor.close();
}

#[test]
#[cfg(unix)]
fn a_link_has_the_history_of_the_file_that_the_editor_shows() {
    let ((repo, _), outside) = (edited(), Fixture::without_git());
    std::os::unix::fs::symlink("a b.c", repo.path("link")).unwrap();
    std::os::unix::fs::symlink(repo.path("a b.c"), outside.path("link")).unwrap();
    repo.commit("other", "x\n", "Cy");
    for place in [&repo, &outside] {
        let mut editor = Editor::open(place, "link", TEXT, json!({}));
        assert_eq!(editor.hints(), ["0:23 Bob", "2:7 Ann"]);
        editor.close();
    }
}

#[test]
fn gits_options_hold_for_every_document() {
    let repo = Fixture::new();
    repo.commit("d/f", "one\n", "Ann");
    repo.write("names", "Anna <Ann@example.org>\n");
    std::fs::rename(repo.path(".git"), repo.path("apart")).unwrap();
    let server = repo.start("--git-dir apart --work-tree . -c mailmap.file=names lsp");
    let mut editor = Editor::open_with(server, &repo, "d/f", "one\n", json!({}));
    assert_eq!(editor.writer(0, 0), "Anna");
    editor.close();
    assert!(repo.refusal("--git-dir apart lsp", 128).contains("--work-tree"));
}
