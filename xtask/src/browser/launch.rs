//! Starting a headless browser that speaks WebDriver BiDi.

use std::fs::{self, File};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use tempfile::TempDir;
use tungstenite::WebSocket;

/// How long a browser may take over anything, on a busy machine.
const PATIENCE: Duration = Duration::from_secs(180);

const CHROMIUM_FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update";

/// Keeps Firefox off the network, and gives it a mouse and a touch screen.
const FIREFOX_SETTINGS: &str = r#"
user_pref("network.dns.disabled", true);
user_pref("services.settings.server", "data:,#remote-settings-dummy/v1");
user_pref("dom.w3c_touch_events.enabled", 1);
user_pref("ui.primaryPointerCapabilities", 6);
"#;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Kind {
    Chromium,
    Firefox,
}

/// Firefox, or Chromium's driver. It ends before its profile is removed.
pub(super) struct Process {
    kind: Kind,
    child: Child,
    profile: TempDir,
    /// What a new session must ask for.
    pub(super) capabilities: Value,
}

impl Process {
    pub(super) fn start(kind: Kind, program: Option<&Path>) -> Result<Self> {
        let profile = tempfile::tempdir()?;
        let (dir, log) = (profile.path(), File::create(profile.path().join("log"))?);
        let spawn = |command: &mut Command| {
            command.stdout(log.try_clone()?).stderr(log.try_clone()?).spawn()
        };
        let (child, capabilities) = match kind {
            Kind::Chromium => {
                let mut args = Vec::from_iter(CHROMIUM_FLAGS.split(' ').map(String::from));
                args.push(format!("--user-data-dir={}", dir.display()));
                args.extend(is_root(dir).then(|| "--no-sandbox".into()));
                let mut options = json!({ "args": args });
                if let Some(program) = program {
                    options["binary"] = json!(program);
                }
                let child = spawn(Command::new("chromedriver").arg("--port=0"))
                    .context("cannot run chromedriver; install it, or pass --only firefox")?;
                (child, json!({ "goog:chromeOptions": options }))
            }
            Kind::Firefox => {
                fs::write(dir.join("user.js"), FIREFOX_SETTINGS)?;
                let flags = ["--headless", "--no-remote", "--remote-debugging-port=0", "--profile"];
                let usual = ["firefox-esr", "firefox"].map(Path::new);
                let child = (program.as_ref().map_or(&usual[..], std::slice::from_ref).iter())
                    .find_map(|name| spawn(Command::new(name).args(flags).arg(dir)).ok())
                    .context(
                        "cannot run Firefox; name it with --firefox, or pass --only chromium",
                    )?;
                (child, json!({}))
            }
        };
        Ok(Self { kind, child, profile, capabilities })
    }

    /// Waits for the process to say where it listens.
    pub(super) fn connect(&mut self) -> Result<WebSocket<TcpStream>> {
        let before_port = match self.kind {
            Kind::Chromium => "started successfully on port ",
            Kind::Firefox => "listening on ws://127.0.0.1:",
        };
        let (started, log) = (Instant::now(), self.profile.path().join("log"));
        while started.elapsed() < PATIENCE && self.child.try_wait()?.is_none() {
            let said = fs::read_to_string(&log)?;
            let rest = said.split_once(before_port).map(|(_, rest)| rest);
            if let Some((port, _)) = rest.and_then(|rest| rest.split_once(['.', '\n'])) {
                let stream = TcpStream::connect(("127.0.0.1", port.parse()?))?;
                stream.set_read_timeout(Some(PATIENCE))?;
                stream.set_nodelay(true)?;
                return Ok(tungstenite::client(format!("ws://127.0.0.1:{port}/session"), stream)?.0);
            }
            sleep(Duration::from_millis(50));
        }
        bail!("{:?} did not start:\n{}", self.kind, fs::read_to_string(log)?)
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
