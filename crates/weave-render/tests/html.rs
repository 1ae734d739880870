//! The data in the page. `cargo xtask browser` checks what a browser makes of it.

use serde_json::{Value, json};
use weave_engine::{Commit, CommitId, History, Signature};

const MARKUP: &[u8] = b"</script><!--<b>\x1b";

fn add(history: &mut History, name: &[u8], parents: &[CommitId], text: &[u8]) -> CommitId {
    let (hash, mut commit) = ([history.len() as u8 + 1; 20], Commit::default());
    (commit.hash, commit.message) = (&hash, name);
    commit.author = Signature::new(name, name, 0, 0);
    history.add_commit(&commit, parents, text).unwrap()
}

struct Aliases;

impl weave_render::Lookup for Aliases {
    fn person<'a>(&'a self, name: &'a [u8], email: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        if name == b"alias" { (b"root", b"root") } else { (name, email) }
    }
}

/// The text of the page's data element. The author `alias` is shown as `root`.
fn data_text(history: &History, head: CommitId, path: &[u8]) -> String {
    let (blame, mut page) = (history.version(head).unwrap().blame(), Vec::new());
    weave_render::html::write(&mut page, &blame, path, &Aliases).unwrap();
    let page = String::from_utf8(page).unwrap();
    page.split_once(r#"id="data">"#).unwrap().1.split_once("</script>").unwrap().0.into()
}

fn data(history: &History, head: CommitId) -> Value {
    serde_json::from_str(&data_text(history, head, b"f.c")).unwrap()
}

#[test]
fn content_names_and_messages_cannot_leave_their_element() {
    let mut history = History::new();
    let head = add(&mut history, MARKUP, &[], MARKUP);
    let text = data_text(&history, head, MARKUP);
    assert!(!text.contains(['<', '\x1b']), "{text}");

    let data: Value = serde_json::from_str(&text).unwrap();
    for field in ["/path", "/text", "/versions/0/message", "/people/0/name", "/people/0/email"] {
        assert_eq!(data.pointer(field).and_then(Value::as_str).unwrap().as_bytes(), MARKUP);
    }
}

#[test]
fn stray_bytes_become_lone_surrogates_and_lengths_count_code_units() {
    let mut history = History::new();
    let head = add(&mut history, b"root", &[], &["é😀".as_bytes(), b"\xff\n"].concat());
    let text = data_text(&history, head, b"f");
    assert!(text.contains(r#""text":"é😀\udcff\n","runs":[5,0,0,0]"#), "{text}");
}

#[test]
fn text_that_a_merge_restores_keeps_its_first_author() {
    let mut history = History::new();
    let root = add(&mut history, b"root", &[], b"one\ntwo\n");
    let cut = add(&mut history, b"cut", &[root], b"one\n");
    let kept = add(&mut history, b"kept", &[root], b"zero\none\ntwo\n");
    let merge = add(&mut history, b"merge", &[cut, kept], b"zero\none\ntwo\n");

    let data = data(&history, merge);
    assert_eq!(data["text"], "zero\none\ntwo\ntwo\n");
    let runs: [&[u8]; 4] = [&[5, 2, 2, 0], &[4, 0, 0, 0], &[4, 0, 0, 1, 1], &[4, 3, 0, 0]];
    assert_eq!(data["runs"], json!(runs.concat()));
    assert_eq!(data["credits"], json!([2, 0, 0]));
}

#[test]
fn versions_outside_the_ancestry_leave_no_trace() {
    let mut history = History::new();
    let root = add(&mut history, b"root", &[], b"one\n");
    let before = data(&history, root);
    add(&mut history, b"later", &[root], b"secret\n");
    assert_eq!(data(&history, root), before);
}

#[test]
fn authors_who_map_to_one_identity_are_one_person() {
    let mut history = History::new();
    let root = add(&mut history, b"root", &[], b"one\n");
    let head = add(&mut history, b"alias", &[root], b"two\n");
    assert_eq!(data(&history, head)["people"], json!([{ "name": "root", "email": "root" }]));
}

#[test]
fn a_line_that_was_commented_out_is_coloured_as_a_comment() {
    let mut history = History::new();
    let root = add(&mut history, b"root", &[], b"return 1;\n");
    let head = add(&mut history, b"root", &[root], b"// return 1;\n");
    assert_eq!(data(&history, head)["tags"], "D13");
}

#[test]
fn a_language_has_its_own_delimiters_of_what_spans_lines() {
    let mut history = History::new();
    let head = add(&mut history, b"root", &[], b"x\n");
    let of = |path: &[u8]| {
        serde_json::from_str::<Value>(&data_text(&history, head, path)).unwrap()["delimiters"]
            .take()
    };
    assert_eq!(of(b"f.py"), json!([["\"\"\"", "\"\"\"", "G"], ["'''", "'''", "G"]]));
    assert_eq!(of(b"f.ts"), json!([["/*", "*/", "D"], ["`", "`", "G"]]));
    assert_eq!(of(b"f.pas"), json!([["(*", "*)", "D"], ["{", "}", "D"]]));
    assert_eq!(of(b"f.txt"), json!([]));
}
