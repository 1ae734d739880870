//! Clients that send what they should not, or leave early.

use lsp_server::ErrorCode;
use serde_json::json;

use super::editor::Editor;
use super::{MERGED, Repository};
use crate::{Error, Server};

#[test]
fn a_bad_request_gets_its_error_and_the_server_goes_on_until_it_is_shut_down() {
    let mut editor = Editor::start(Server::new(), json!({}));
    let mut code = |method| editor.ask(method, json!({})).err().map(|error| error.code);
    assert_eq!(code("textDocument/rename"), Some(ErrorCode::MethodNotFound as i32));
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidParams as i32));
    assert_eq!(code("shutdown"), None);
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidRequest as i32));
    editor.tell("exit", json!({}));
    assert!(editor.leave().is_ok());
}

#[test]
fn a_client_that_leaves_without_shutting_the_server_down_is_an_error() {
    assert!(matches!(Editor::start(Server::new(), json!({})).leave(), Err(Error::Protocol(_))));
    let mut editor = Editor::start(Server::new(), json!({}));
    editor.tell("exit", json!({}));
    assert!(matches!(editor.leave(), Err(Error::NoShutdown)));
}

#[test]
fn what_is_no_character_in_a_buffer_spoils_only_its_line() {
    let repository = Repository::merged();
    for odd in [&br"\ud83d"[..], b"\xff"] {
        let mut editor = Editor::on(&repository, "");
        let document = json!({ "uri": editor.uri, "text": format!("@\n{MERGED}") });
        let open =
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } });
        let open = open.to_string();
        let (before, after) = open.split_once(r"@\n").unwrap();
        editor.send_frame(&[before.as_bytes(), odd, br"\n", after.as_bytes()].concat());
        assert_eq!(editor.hints(5), ["Not committed yet", "Bob", "Ann", "Eve"]);
    }
}

#[test]
fn after_a_message_that_cannot_be_read_no_buffer_is_trusted() {
    let repository = Repository::merged();
    let mut editor = Editor::on(&repository, MERGED);
    editor.send_frame(br#"{"method":"textDocument/didChange","params":{"#);
    assert_eq!(editor.hover(1, 4), "");
    assert_eq!(editor.heard[0]["code"], ErrorCode::ParseError as i32);
    assert_eq!(editor.open(&repository, super::FILE, MERGED).named(1, 4), ["Ann"]);
}
