//! The conversation with one client.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::client::Client;
use crate::document::{Document, View};
use crate::markup::Markup;
use crate::places::Whither;
use crate::protocol::{Params, file_path};
use crate::report::{self, Question, Report, Shelf};
use crate::transport::{Incoming, Transport};
use crate::{Error, Server};

/// After this long without a message, blames catch up with edits and commits.
const PAUSE: Duration = Duration::from_millis(500);
/// The protocol's numbers for two kinds of message.
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

type Refusal = (ErrorCode, String);

struct Session<'s> {
    server: &'s Server,
    transport: Transport<'s>,
    client: Client,
    /// By URI.
    documents: HashMap<String, Document>,
    /// Each warning is given once, and not for every hover.
    warnings: HashSet<String>,
    shelf: Shelf,
    requests_sent: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialized,
    Serving,
    ShutDown,
}

pub(crate) fn serve<'s>(server: &'s Server, transport: Transport<'s>) -> Result<(), Error> {
    let mut session = Session {
        server,
        transport,
        client: Client::new(server, &Value::Null),
        documents: HashMap::new(),
        warnings: HashSet::new(),
        shelf: Shelf::default(),
        requests_sent: 0,
    };
    let mut stage = Stage::Uninitialized;
    let failure = loop {
        match session.transport.receive(PAUSE) {
            Incoming::Message(Message::Request(request)) => stage = session.respond(stage, request),
            Incoming::Message(Message::Notification(note)) if note.method == "exit" => {
                break Error::NoShutdown;
            }
            Incoming::Message(Message::Notification(note)) => session.hear(note),
            Incoming::Message(Message::Response(_)) => {}
            Incoming::Garbled(error) => {
                session.transport.refuse_frame(&error.to_string());
                session.lose_track(&format!("a message: {error}"));
            }
            Incoming::Silence => session.catch_up(),
            Incoming::End(reason) => break Error::Protocol(format!("{reason}, before `shutdown`")),
        }
    };
    if stage == Stage::ShutDown { Ok(()) } else { Err(failure) }
}

fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

fn required<T>(value: Option<T>, name: &str) -> Result<T, Refusal> {
    value.ok_or_else(|| (ErrorCode::InvalidParams, format!("it has no {name}")))
}

impl Session<'_> {
    /// Returns the stage that the conversation is in afterwards.
    fn respond(&mut self, stage: Stage, Request { id, method, params }: Request) -> Stage {
        let refusal = |code, reason: &str| (stage, Err((code, reason.into())));
        let (stage, answer) = match (stage, &*method) {
            (Stage::Uninitialized, "initialize") => {
                self.client = Client::new(self.server, &params);
                (Stage::Serving, Ok(self.client.greeting()))
            }
            (Stage::Uninitialized, _) => {
                refusal(ErrorCode::ServerNotInitialized, "initialize first")
            }
            (Stage::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "shutdown") => (Stage::ShutDown, Ok(Value::Null)),
            _ => (stage, self.answer(&method, params).map(Option::unwrap_or_default)),
        };
        self.transport.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, reason)) => Response::new_err(id, code as i32, reason),
        });
        stage
    }

    fn answer(&mut self, method: &str, mut params: Value) -> Result<Option<Value>, Refusal> {
        let client = self.client.clone();
        Ok(match method {
            "textDocument/hover" => {
                let Params { text_document: named, position, .. } = parse(params)?;
                let (position, text) =
                    (required(position, "position")?, Markup::new(&client, &named.uri));
                self.with_view(&named.uri, |view| view.hover(position, text))
            }
            "textDocument/inlayHint" => {
                let Params { text_document: named, range, .. } = parse(params)?;
                let range = required(range, "range")?;
                self.with_view(&named.uri, |view| {
                    Some(view.hints(range, client.displays_hints).into())
                })
            }
            "textDocument/codeAction" => {
                let is_wanted = report::are_actions_wanted(&params["context"]);
                let Params { text_document: named, range, .. } = parse(params)?;
                let range = required(range, "range")?;
                let actions = |view: &View<'_>| Some(view.actions(&named.uri, range).into());
                is_wanted.then(|| self.with_view(&named.uri, actions)).flatten()
            }
            "weave/note" => {
                let Params { text_document: named, position, .. } = parse(params)?;
                let position = required(position, "position")?;
                self.with_view(&named.uri, |view| view.note(position))
            }
            "weave/where" => {
                let answer = parse::<Whither>(params)?.answer(self.server, &self.documents);
                Some(answer.map_err(|error| (ErrorCode::RequestFailed, error.to_string()))?)
            }
            "weave/report" => Some(json!(self.report(parse(params)?)?)),
            "workspace/executeCommand" if params["command"] == report::COMMAND => {
                let question = params.pointer_mut("/arguments/0").map(Value::take);
                let report = self.report(parse(required(question, "argument")?)?)?;
                let shown = self.shelf.put(&report).map_err(|error| {
                    (ErrorCode::RequestFailed, format!("cannot save {}: {error}", report.name))
                })?;
                if !client.opens_files {
                    let message =
                        format!("weave wrote {}", shown["uri"].as_str().unwrap_or_default());
                    let params = json!({ "type": INFORMATION, "message": message });
                    self.transport.send(Notification::new("window/showMessage".into(), params));
                }
                self.request("window/showDocument", shown);
                None
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("weave does not serve {method}"))),
        })
    }

    /// Someone asked for this, so unlike a hover it fails aloud.
    fn report(&mut self, question: Question) -> Result<Report, Refusal> {
        let failed = |reason| (ErrorCode::RequestFailed, reason);
        let document = (self.documents.get_mut(&question.uri))
            .ok_or_else(|| failed(format!("{} is not an open file", question.uri)))?;
        let view = document.view(self.server).map_err(|error| failed(error.with_causes()))?;
        view.report(self.server, &question).map_err(|error| failed(error.to_string()))
    }

    fn hear(&mut self, Notification { method, params }: Notification) {
        if !method.starts_with("textDocument/did") {
            return;
        }
        let Params { text_document: named, content_changes, .. } = match parse(params) {
            Ok(params) => params,
            Err((_, reason)) => return self.lose_track(&format!("{method}: {reason}")),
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

    /// An edit may be lost, so no buffer can be trusted until it is opened again.
    fn lose_track(&mut self, what: &str) {
        self.documents.clear();
        self.warn(format!("cannot read {what}; reopen the file"));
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
            self.transport.send(Notification::new("window/logMessage".into(), params));
        }
    }

    fn request(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        self.transport.send(Request::new(self.requests_sent.into(), method.into(), params));
    }

    fn catch_up(&mut self) {
        let mut has_news = false;
        for document in self.documents.values_mut().filter(|document| document.is_behind()) {
            document.forget_blame();
            // A failure is reported when the document is next asked about.
            document.view(self.server).ok();
            has_news = true;
            if self.transport.is_waited_for() {
                break;
            }
        }
        if has_news && self.client.refreshes_hints {
            self.request("workspace/inlayHint/refresh", Value::Null);
        }
        if has_news && self.client.report_command.is_some() {
            self.transport.send(Notification::new("weave/changed".into(), Value::Null));
        }
    }
}
