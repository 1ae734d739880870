//! The conversation with one client.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::document::{Document, View};
use crate::markup::Markup;
use crate::protocol::{Params, file_path};
use crate::{Error, Server};

/// After this long without a message, blames catch up with edits and commits.
const PAUSE: Duration = Duration::from_millis(500);
/// The protocol's numbers for changes sent as edits, and for a message that is a warning.
const INCREMENTAL: u8 = 2;
const WARNING: u8 = 2;

struct Session<'s> {
    server: &'s Server,
    connection: &'s Connection,
    /// By URI.
    documents: HashMap<String, Document>,
    takes_markdown: bool,
    refreshes_hints: bool,
    /// Each warning is given once, and not for every hover.
    warnings: HashSet<String>,
    requests_sent: i32,
}

fn broken(reason: impl ToString) -> Error {
    Error::Protocol(reason.to_string())
}

pub(crate) fn serve(server: &Server, connection: &Connection) -> Result<(), Error> {
    let (id, client) = connection.initialize_start().map_err(broken)?;
    let gives_hints =
        client["initializationOptions"]["inlayHints"].as_bool().unwrap_or(server.inlay_hints);
    let result = json!({
        "serverInfo": { "name": "weave", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
            "hoverProvider": true,
            "inlayHintProvider": gives_hints,
        },
    });
    connection.initialize_finish(id, result).map_err(broken)?;
    let can = &client["capabilities"];
    let formats = can["textDocument"]["hover"]["contentFormat"].as_array();
    let mut session = Session {
        server,
        connection,
        documents: HashMap::new(),
        takes_markdown: formats.is_none_or(|formats| formats.contains(&json!("markdown"))),
        refreshes_hints: gives_hints && can["workspace"]["inlayHint"]["refreshSupport"] == true,
        warnings: HashSet::new(),
        requests_sent: 0,
    };
    session.run()
}

impl Session<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let mut is_shut_down = false;
        loop {
            match self.connection.receiver.recv_timeout(PAUSE) {
                Ok(Message::Request(Request { id, method, params })) => {
                    let answer = match is_shut_down {
                        true => Err((ErrorCode::InvalidRequest, "the server is shut down".into())),
                        false => self.answer(&method, params),
                    };
                    is_shut_down |= method == "shutdown";
                    self.send(match answer {
                        Ok(result) => Response::new_ok(id, result),
                        Err((code, message)) => Response::new_err(id, code as i32, message),
                    });
                }
                Ok(Message::Notification(note)) if note.method == "exit" => break,
                Ok(Message::Notification(note)) => self.hear(note),
                Ok(Message::Response(_)) => {}
                Err(error) if error.is_timeout() => self.catch_up(),
                Err(_) => break,
            }
        }
        is_shut_down
            .then_some(())
            .ok_or_else(|| broken("it left, or sent what is no message, before `shutdown`"))
    }

    /// A client that has gone is noticed by its silence.
    fn send(&self, message: impl Into<Message>) {
        self.connection.sender.send(message.into()).ok();
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, (ErrorCode, String)> {
        let invalid = |reason: String| (ErrorCode::InvalidParams, format!("{method}: {reason}"));
        let parse =
            || serde_json::from_value::<Params>(params).map_err(|error| invalid(error.to_string()));
        let answer = match method {
            "shutdown" => None,
            "textDocument/hover" => {
                let (params, text) = (parse()?, Markup::new(self.takes_markdown));
                let position =
                    params.position.ok_or_else(|| invalid("it has no position".into()))?;
                self.with_view(&params.text_document.uri, |view| view.hover(position, text))
            }
            "textDocument/inlayHint" => {
                let params = parse()?;
                let range = params.range.ok_or_else(|| invalid("it has no range".into()))?;
                self.with_view(&params.text_document.uri, |view| Some(view.hints(range).into()))
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("weave does not serve {method}"))),
        };
        Ok(answer.unwrap_or_default())
    }

    fn hear(&mut self, Notification { method, params }: Notification) {
        if !method.starts_with("textDocument/did") {
            return;
        }
        let Params { text_document: named, content_changes, .. } =
            match serde_json::from_value(params) {
                Ok(params) => params,
                Err(error) => {
                    // An edit may be lost, so no buffer can be trusted until it is opened again.
                    self.documents.clear();
                    return self.warn(format!("cannot read {method}: {error}; reopen the file"));
                }
            };
        match (&method["textDocument/".len()..], self.documents.get_mut(&named.uri)) {
            ("didOpen", _) => {
                let document = file_path(&named.uri).map(|path| Document::new(path, named.text));
                self.documents.extend(document.map(|document| (named.uri, document)));
            }
            ("didChange", Some(document)) => {
                content_changes.iter().for_each(|change| document.buffer.apply(change))
            }
            ("didClose", _) => drop(self.documents.remove(&named.uri)),
            _ => {}
        }
    }

    /// Many open files have no history, so that goes to the client's log, and is no failure.
    fn with_view(
        &mut self,
        uri: &str,
        answer: impl FnOnce(&View<'_>) -> Option<Value>,
    ) -> Option<Value> {
        let document = self.documents.get_mut(uri)?;
        let (answer, warnings) = match document.view(self.server) {
            Ok(view) => (
                answer(&view),
                view.blamed.file().warnings().iter().map(ToString::to_string).collect(),
            ),
            Err(error) => (None, vec![format!("{uri}: {}", error.with_causes())]),
        };
        warnings.into_iter().for_each(|warning| self.warn(warning));
        answer
    }

    fn warn(&mut self, message: String) {
        if self.warnings.insert(message.clone()) {
            let params = json!({ "type": WARNING, "message": message });
            self.send(Notification::new("window/logMessage".into(), params));
        }
    }

    fn catch_up(&mut self) {
        let mut has_news = false;
        for document in self.documents.values_mut().filter(|document| document.is_behind()) {
            document.forget_blame();
            // A failure is reported when the document is next asked about.
            document.view(self.server).ok();
            has_news = true;
            if !self.connection.receiver.is_empty() {
                break;
            }
        }
        if has_news && self.refreshes_hints {
            self.requests_sent += 1;
            self.send(Request::new(
                self.requests_sent.into(),
                "workspace/inlayHint/refresh".into(),
                (),
            ));
        }
    }
}
