//! A headless Chromium with one tab, driven over the DevTools protocol.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;
use tungstenite::{Message, WebSocket};

const PATIENCE: Duration = Duration::from_secs(120);

const PROGRAMS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "chrome"];

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-port=0";

/// The browser's process, which ends before its profile is removed.
struct Process {
    child: Child,
    profile: TempDir,
}

impl Process {
    fn start(program: Option<&Path>) -> Result<Self> {
        let profile = tempfile::tempdir()?;
        let log = File::create(profile.path().join("log"))?;
        let spawn = |program: &OsStr| {
            Command::new(program)
                .args(FLAGS.split(' '))
                .args(is_root(profile.path()).then_some("--no-sandbox"))
                .arg(format!("--user-data-dir={}", profile.path().display()))
                .arg("about:blank")
                .stdout(Stdio::null())
                .stderr(log.try_clone()?)
                .spawn()
        };
        let child = match program {
            Some(path) => {
                spawn(path.as_ref()).with_context(|| format!("cannot run {}", path.display()))?
            }
            None => (PROGRAMS.iter().find_map(|name| spawn(name.as_ref()).ok()))
                .context("Chromium is not on PATH; install it, or name it with --chromium")?,
        };
        Ok(Self { child, profile })
    }

    /// Waits for the browser to say where it listens.
    fn connect(&mut self) -> Result<WebSocket<TcpStream>> {
        let (started, profile) = (Instant::now(), self.profile.path());
        while started.elapsed() < PATIENCE && self.child.try_wait()?.is_none() {
            let address = fs::read_to_string(profile.join("DevToolsActivePort"));
            if let Some((port, path)) = address.unwrap_or_default().split_once('\n') {
                let stream = TcpStream::connect(("127.0.0.1", port.parse()?))?;
                stream.set_read_timeout(Some(PATIENCE))?;
                stream.set_nodelay(true)?;
                return Ok(tungstenite::client(format!("ws://127.0.0.1:{port}{path}"), stream)?.0);
            }
            sleep(Duration::from_millis(50));
        }
        bail!("Chromium did not start:\n{}", fs::read_to_string(profile.join("log"))?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if the process has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Whether root owns a file that this process made. Chromium's sandbox refuses to start as root.
#[cfg(unix)]
fn is_root(own_file: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    own_file.metadata().is_ok_and(|metadata| metadata.uid() == 0)
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

pub(super) struct Browser {
    socket: WebSocket<TcpStream>,
    session: Option<Value>,
    last_id: u64,
    /// Everything that a sound page never causes: errors, dialogs and requests.
    incidents: Vec<String>,
    _process: Process,
}

impl Browser {
    pub(super) fn start(program: Option<&Path>) -> Result<Self> {
        let mut process = Process::start(program)?;
        let socket = process.connect()?;
        let mut browser =
            Self { socket, session: None, last_id: 0, incidents: Vec::new(), _process: process };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }))?;
        let target = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", target)?["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}))?;
        }
        let probe = json!({ "source": include_str!("probe.js") });
        browser.call("Page.addScriptToEvaluateOnNewDocument", probe)?;
        Ok(browser)
    }

    pub(super) fn call(&mut self, method: &str, params: Value) -> Result<Value> {
        self.last_id += 1;
        let mut request = json!({ "id": self.last_id, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        self.socket.send(Message::text(request.to_string()))?;
        loop {
            let message = self.socket.read().with_context(|| format!("no answer to {method}"))?;
            let mut message: Value = serde_json::from_str(message.to_text()?)?;
            if message["id"] == self.last_id {
                ensure!(message["error"].is_null(), "{method}: {}", message["error"]);
                return Ok(message["result"].take());
            }
            match message["method"].as_str().unwrap_or_default() {
                "Page.javascriptDialogOpening" => bail!("the page opened a dialog: {message}"),
                "Network.requestWillBeSent"
                    if message["params"]["initiator"]["type"] == "other" => {}
                "Network.requestWillBeSent" | "Runtime.exceptionThrown" | "Log.entryAdded" => {
                    self.incidents.push(message.to_string());
                }
                _ => {}
            }
        }
    }

    /// Opens a file in a window of `width` by `height`, and waits for its first frame.
    pub(super) fn open(&mut self, page: &Path, [width, height]: [u32; 2]) -> Result<()> {
        let window =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", window)?;
        let path = std::path::absolute(page)?.display().to_string();
        let url =
            format!("file://{}", path.replace('%', "%25").replace('#', "%23").replace('?', "%3F"));
        let failure = self.call("Page.navigate", json!({ "url": url }))?["errorText"].take();
        ensure!(failure.is_null(), "cannot open {path}: {failure}");
        self.evaluate("probe.loaded()").map(drop)
    }

    /// Runs JavaScript in the page, and fails if the page has misbehaved since it was opened.
    pub(super) fn evaluate(&mut self, expression: &str) -> Result<Value> {
        let params =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut reply = self.call("Runtime.evaluate", params)?;
        ensure!(self.incidents.is_empty(), "the page misbehaved: {}", self.incidents.join("\n"));
        let thrown = &reply["exceptionDetails"];
        ensure!(thrown.is_null(), "{expression}: {}", thrown["exception"]["description"]);
        Ok(reply["result"]["value"].take())
    }

    /// Presses keys, which are named as in `KeyboardEvent.key` and separated by spaces.
    pub(super) fn press(&mut self, keys: &str) -> Result<()> {
        const CODES: [(&str, u8); 11] = [
            ("Backspace", 8),
            ("Tab", 9),
            ("Enter", 13),
            ("Escape", 27),
            ("PageDown", 34),
            ("End", 35),
            ("Home", 36),
            ("ArrowLeft", 37),
            ("ArrowUp", 38),
            ("ArrowRight", 39),
            ("ArrowDown", 40),
        ];
        for key in keys.split(' ') {
            let (modifiers, key) = key.strip_prefix("Shift+").map_or((0, key), |key| (8, key));
            let (code, text) = match CODES.iter().find(|(name, _)| *name == key) {
                Some(&(name, code)) => (code, if name == "Enter" { "\r" } else { "" }),
                None => (0, key),
            };
            let mut event = json!({
                "key": key, "text": text, "windowsVirtualKeyCode": code, "modifiers": modifiers,
            });
            for kind in ["keyDown", "keyUp"] {
                event["type"] = kind.into();
                self.call("Input.dispatchKeyEvent", event.clone())?;
            }
        }
        Ok(())
    }

    /// Moves the pointer to the element that `expression` gives.
    pub(super) fn hover(&mut self, expression: &str) -> Result<()> {
        let mut event = self.evaluate(&format!("probe.centre({expression})"))?;
        event["type"] = "mouseMoved".into();
        self.call("Input.dispatchMouseEvent", event).map(drop)
    }

    /// Sets the system's colour scheme, to `light` or `dark`.
    pub(super) fn prefer(&mut self, scheme: &str) -> Result<()> {
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        self.call("Emulation.setEmulatedMedia", features).map(drop)
    }

    pub(super) fn screenshot(&mut self, path: &Path) -> Result<()> {
        let reply = self.call("Page.captureScreenshot", json!({}))?;
        let png = BASE64_STANDARD.decode(reply["data"].as_str().context("no screenshot came")?)?;
        fs::write(path, png).with_context(|| format!("cannot write {}", path.display()))
    }
}
