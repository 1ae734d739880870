//! One tab of a browser, driven over WebDriver BiDi.

use std::fs;
use std::net::TcpStream;
use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

use super::launch::{Kind, Process};

pub(super) const WIDE: [u32; 2] = [1360, 820];
pub(super) const NARROW: [u32; 2] = [390, 760];

/// How long a page may take to come to a state, on a busy machine.
const SETTLING: Duration = Duration::from_secs(10);

pub(super) struct Browser {
    pub(super) kind: Kind,
    socket: WebSocket<TcpStream>,
    tab: Value,
    last_id: u64,
    /// Everything that a sound page never causes: errors and requests.
    incidents: Vec<String>,
    _process: Process,
}

impl Browser {
    pub(super) fn start(kind: Kind, program: Option<&Path>) -> Result<Self> {
        let mut process = Process::start(kind, program)?;
        let (socket, wanted) = (process.connect()?, process.capabilities.take());
        let (tab, incidents) = (Value::Null, Vec::new());
        let mut browser = Self { kind, socket, tab, last_id: 0, incidents, _process: process };
        let session =
            browser.call("session.new", json!({ "capabilities": { "alwaysMatch": wanted } }))?;
        println!("{kind:?} {}", session["capabilities"]["browserVersion"].as_str().unwrap_or("?"));
        browser.tab =
            browser.call("browsingContext.create", json!({ "type": "tab" }))?["context"].take();
        let events =
            ["log.entryAdded", "network.beforeRequestSent", "browsingContext.userPromptOpened"];
        browser
            .call("session.subscribe", json!({ "events": events, "contexts": [browser.tab] }))?;
        let probe = format!("() => {{ {} }}", include_str!("probe.js"));
        browser.call("script.addPreloadScript", json!({ "functionDeclaration": probe }))?;
        Ok(browser)
    }

    fn call(&mut self, method: &str, params: Value) -> Result<Value> {
        self.last_id += 1;
        let request = json!({ "id": self.last_id, "method": method, "params": params });
        self.socket.send(Message::text(request.to_string()))?;
        loop {
            let message = self.socket.read().with_context(|| format!("no answer to {method}"))?;
            let mut message: Value = serde_json::from_str(message.to_text()?)?;
            if message["id"] == self.last_id {
                ensure!(message["error"].is_null(), "{method}: {}", message["message"]);
                return Ok(message["result"].take());
            }
            let is_navigation = !message["params"]["navigation"].is_null();
            match message["method"].as_str().unwrap_or_default() {
                "browsingContext.userPromptOpened" => bail!("the page opened a dialog: {message}"),
                "network.beforeRequestSent" if is_navigation => {}
                _ => self.incidents.push(message.to_string()),
            }
        }
    }

    /// Calls a method that is about the tab.
    pub(super) fn call_tab(&mut self, method: &str, mut params: Value) -> Result<Value> {
        params["context"] = self.tab.clone();
        self.call(method, params)
    }

    /// Opens a file afresh, in a window of `width` by `height`.
    pub(super) fn open(&mut self, page: &Path, window: [u32; 2]) -> Result<()> {
        self.open_at(page, "", window)
    }

    /// Likewise, with a `fragment` that is empty or starts with `#`.
    pub(super) fn open_at(&mut self, page: &Path, fragment: &str, window: [u32; 2]) -> Result<()> {
        let path = std::path::absolute(page)?.display().to_string();
        let path = path.replace('%', "%25").replace('#', "%23").replace('?', "%3F");
        self.call_tab("input.releaseActions", json!({}))?;
        self.navigate("about:blank")?;
        let viewport = json!({ "viewport": { "width": window[0], "height": window[1] } });
        self.call_tab("browsingContext.setViewport", viewport)?;
        self.navigate(&format!("file://{path}{fragment}"))?;
        self.evaluate("probe.settled()").map(drop)
    }

    fn navigate(&mut self, url: &str) -> Result<Value> {
        self.call_tab("browsingContext.navigate", json!({ "url": url, "wait": "complete" }))
    }

    pub(super) fn reload(&mut self) -> Result<()> {
        self.call_tab("browsingContext.reload", json!({ "wait": "complete" }))?;
        self.evaluate("probe.settled()").map(drop)
    }

    /// Presses the browser's Back button for -1, and Forward for 1.
    pub(super) fn traverse(&mut self, delta: i32) -> Result<()> {
        self.call_tab("browsingContext.traverseHistory", json!({ "delta": delta })).map(drop)
    }

    /// Runs JavaScript in the page, and fails if the page has misbehaved since it was opened.
    pub(super) fn evaluate(&mut self, expression: &str) -> Result<Value> {
        let params = json!({
            "expression": format!("(async () => JSON.stringify(await ({expression}) ?? null))()"),
            "target": { "context": self.tab },
            "awaitPromise": true,
        });
        let reply = self.call("script.evaluate", params)?;
        let incidents = std::mem::take(&mut self.incidents);
        ensure!(incidents.is_empty(), "the page misbehaved: {}", incidents.join("\n"));
        let json = reply["result"]["value"].as_str();
        let thrown = || format!("{expression}: {}", reply["exceptionDetails"]["text"]);
        Ok(serde_json::from_str(json.with_context(thrown)?)?)
    }

    /// Waits until an expression has a value that `fits`, and returns that.
    #[track_caller]
    pub(super) fn until(
        &mut self,
        expression: &str,
        fits: impl Fn(&Value) -> bool,
    ) -> Result<Value> {
        let (started, caller) = (Instant::now(), std::panic::Location::caller());
        loop {
            let value = self.evaluate(expression)?;
            if fits(&value) {
                return Ok(value);
            }
            ensure!(started.elapsed() < SETTLING, "{caller}: {expression} stays {value}");
            sleep(Duration::from_millis(40));
        }
    }

    /// Waits until an element is shown and holds `text`.
    #[track_caller]
    pub(super) fn shows(&mut self, selector: &str, text: &str) -> Result<()> {
        let holds = |shown: &Value| shown.as_str().is_some_and(|shown| shown.contains(text));
        self.until(&format!("probe.text({})", json!(selector)), holds).map(drop)
    }

    /// Waits until the address ends in `fragment`, and has no more of one.
    #[track_caller]
    pub(super) fn is_at(&mut self, fragment: &str) -> Result<()> {
        self.until("location.hash", |hash| hash == fragment).map(drop)
    }

    /// The CPU time of the page's main thread, which other load hardly changes. Only Chromium tells.
    pub(super) fn busy_seconds(&mut self) -> Result<Option<f64>> {
        if self.kind != Kind::Chromium {
            return Ok(None);
        }
        let session = self.call_tab("goog:cdp.getSession", json!({}))?["session"].take();
        let mut ask = |method| {
            self.call("goog:cdp.sendCommand", json!({ "method": method, "session": session }))
        };
        ask("Performance.enable")?;
        let reply = ask("Performance.getMetrics")?;
        let mut metrics = reply["result"]["metrics"].as_array().into_iter().flatten();
        Ok(metrics.find(|it| it["name"] == "ThreadTime").and_then(|time| time["value"].as_f64()))
    }

    pub(super) fn screenshot(&mut self, path: &Path) -> Result<()> {
        self.evaluate("probe.settled()")?;
        let reply =
            self.call_tab("browsingContext.captureScreenshot", json!({ "origin": "document" }))?;
        let png = BASE64_STANDARD.decode(reply["data"].as_str().context("no screenshot came")?)?;
        fs::write(path, png).with_context(|| format!("cannot write {}", path.display()))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium would outlive its driver. This fails only if it has ended already.
        let _ = self.call("browser.close", json!({}));
    }
}
