//! The row of `cargo xtask bench` for the language server: a hover after an edit, beside `git show`.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::product::stdout;
use crate::timing::{Cost, Track};

/// `weave lsp`, with one document open.
struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    document: Value,
}

/// Times edits all over the file, each with a hover on the line that it changed.
pub(crate) fn run(weave: &Path, repo: &Path, path: &str, rounds: usize) -> Result<()> {
    let checkout = tempfile::tempdir()?;
    let track = Track::new(weave, checkout.path())?;
    stdout(track.git(&["clone", "--quiet", "--shared"]).arg(repo).arg("."))?;
    let Ok(text) = std::fs::read_to_string(checkout.path().join(path)) else { return Ok(()) };
    let lines = text.lines().zip(0..).filter(|(line, _)| line.starts_with(char::is_alphanumeric));
    let lines: Vec<usize> = lines.map(|(_, number)| number).collect();
    if lines.is_empty() {
        return Ok(());
    }
    let mut editor = Editor::open(&track, &checkout.path().join(path), &text)?;
    editor.hover(lines[0])?;

    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for round in 0..rounds {
        let (line, start) = (lines[round * lines.len() / rounds], Instant::now());
        let end = json!({ "line": line, "character": 9999 });
        let change = json!({ "range": { "start": end, "end": end }, "text": " edited" });
        let params = json!({ "textDocument": editor.document, "contentChanges": [change] });
        editor.send(Notification::new("textDocument/didChange".into(), params))?;
        editor.hover(line)?;
        ours.push(start.elapsed());
        theirs.push(Cost::of(track.git(&["show", &format!("HEAD:{path}")]))?.time);
    }
    editor.ask("shutdown", Value::Null)?;
    editor.send(Notification::new("exit".into(), ()))?;
    editor.server.wait()?;
    let [ours, theirs] =
        [ours, theirs].map(|mut all| all.select_nth_unstable(rounds / 2).1.as_secs_f64() * 1000.0);
    println!(
        "| | hover after an edit | {ours:.1} ms | | `show` | {theirs:.1} ms | {:.3} |",
        ours / theirs
    );
    Ok(())
}

impl Editor {
    fn open(track: &Track, file: &Path, text: &str) -> Result<Self> {
        let mut server =
            track.weave(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let replies = BufReader::new(server.stdout.take().context("the server has no output")?);
        let uri = format!("file://{}", file.display()).replace('%', "%25");
        let mut editor = Self { server, replies, document: json!({ "uri": uri }) };
        editor.ask("initialize", json!({}))?;
        editor.send(Notification::new("initialized".into(), json!({})))?;
        let opened = json!({ "textDocument": { "uri": uri, "text": text } });
        editor.send(Notification::new("textDocument/didOpen".into(), opened))?;
        Ok(editor)
    }

    fn send(&mut self, message: impl Into<Message>) -> Result<()> {
        Ok(message.into().write(self.server.stdin.as_mut().context("the server has no input")?)?)
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value> {
        self.send(Request::new(0.into(), method.into(), params))?;
        loop {
            if let Message::Response(answer) =
                Message::read(&mut self.replies)?.context("the server left")?
            {
                return answer.response_result.ok().with_context(|| format!("{method} failed"));
            }
        }
    }

    fn hover(&mut self, line: usize) -> Result<()> {
        let params =
            json!({ "textDocument": self.document, "position": { "line": line, "character": 0 } });
        let hover = self.ask("textDocument/hover", params)?;
        ensure!(hover.to_string().contains("Written by"), "line {line} has no writer: {hover}");
        Ok(())
    }
}
