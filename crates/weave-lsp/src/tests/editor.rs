//! The client's end of a conversation.

use std::io::{self, BufReader, PipeReader, PipeWriter, Write};
use std::thread::{self, JoinHandle};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use weave_project::ProjectOptions;

use super::{FILE, Repository};
use crate::protocol::file_uri;
use crate::transport::Transport;
use crate::{Error, Server, session};

pub(super) struct Editor {
    input: PipeWriter,
    output: BufReader<PipeReader>,
    server: JoinHandle<Result<(), Error>>,
    pub(super) uri: String,
    /// The parameters of what the server has sent unasked.
    pub(super) heard: Vec<Value>,
}

impl Editor {
    /// A plain client that has [`FILE`] open, with `text`.
    pub(super) fn on(repository: &Repository, text: &str) -> Self {
        Self::start(Server::new(), json!({})).open(repository, FILE, text)
    }

    pub(super) fn start(server: Server, initialize: Value) -> Self {
        let ((reader, input), (output, mut writer)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let server = server.project_options(ProjectOptions::new().use_store(false));
        let server = thread::spawn(move || {
            session::serve(&server, Transport::new(BufReader::new(reader), &mut writer))
        });
        let output = BufReader::new(output);
        let mut editor = Self { input, output, server, uri: String::new(), heard: Vec::new() };
        editor.ask("initialize", initialize).unwrap();
        editor
    }

    pub(super) fn open(mut self, repository: &Repository, name: &str, text: &str) -> Self {
        self.uri = file_uri(&repository.path(name));
        self.tell("textDocument/didOpen", json!({ "textDocument": { "text": text } }));
        self
    }

    pub(super) fn send_frame(&mut self, content: &[u8]) {
        write!(self.input, "Content-Length: {}\r\n\r\n", content.len()).unwrap();
        self.input.write_all(content).unwrap();
    }

    pub(super) fn tell(&mut self, method: &str, mut params: Value) {
        params["textDocument"]["uri"] = json!(self.uri);
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    pub(super) fn insert(&mut self, line: u32, text: &str) {
        let change = json!({ "range": lines(line, line), "text": text });
        self.tell("textDocument/didChange", json!({ "contentChanges": [change] }));
    }

    pub(super) fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, ResponseError> {
        params["textDocument"]["uri"] = json!(self.uri);
        let request = Request::new(1.into(), method.into(), params);
        Message::from(request).write(&mut self.input).unwrap();
        loop {
            let frame = crate::transport::read_frame(&mut self.output).unwrap();
            let mut message: Value = serde_json::from_slice(&frame).unwrap();
            match (message["method"].is_string(), message["id"] == 1, message.get("error")) {
                (false, true, None) => return Ok(message["result"].take()),
                (false, true, Some(error)) => {
                    return Err(serde_json::from_value(error.clone()).unwrap());
                }
                (_, _, error) => self.heard.push(error.unwrap_or(&message["params"]).clone()),
            }
        }
    }

    pub(super) fn hover(&mut self, line: u32, character: u32) -> String {
        let position = json!({ "position": { "line": line, "character": character } });
        let hover = self.ask("textDocument/hover", position).unwrap();
        hover["contents"]["value"].as_str().unwrap_or_default().into()
    }

    /// The people whom the hover names, in order.
    pub(super) fn named(&mut self, line: u32, character: u32) -> Vec<String> {
        self.hover(line, character).split("**").skip(1).step_by(2).map(str::to_owned).collect()
    }

    /// The person in each hint up to the start of the line `end`.
    pub(super) fn hints(&mut self, end: u32) -> Vec<String> {
        let hints = self.ask("textDocument/inlayHint", json!({ "range": lines(0, end) })).unwrap();
        let name =
            |hint: &Value| Some(hint["label"].as_str()?.split(',').next()?.trim().to_owned());
        hints.as_array().unwrap().iter().filter_map(name).collect()
    }

    /// Ends the input, and returns how the server ended.
    pub(super) fn leave(self) -> Result<(), Error> {
        drop(self.input);
        self.server.join().unwrap()
    }
}

/// From the start of one line to that of another.
pub(super) fn lines(start: u32, end: u32) -> Value {
    json!({ "start": { "line": start, "character": 0 }, "end": { "line": end, "character": 0 } })
}
