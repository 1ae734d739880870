//! Helix, set up as the docs say, in a terminal that tmux provides.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::{FILE, Stage};
use crate::product::stdout;

/// A minute's worth.
const LOOKS: usize = 120;
/// Longer than Helix takes to come to rest.
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

/// A tmux server of the stage's own, which ends with this.
struct Terminal<'s>(&'s Stage);

impl Terminal<'_> {
    fn tmux(&self, args: &[&str]) -> Result<String> {
        let mut tmux = self.0.command("tmux");
        let printed =
            stdout(tmux.env("LANG", "C.UTF-8").arg("-S").arg(self.0.path("tmux")).args(args))?;
        Ok(String::from_utf8(printed)?)
    }

    /// Presses `keys`, and waits for the screen to hold `text`.
    fn shows(&self, keys: &[&str], text: &str) -> Result<String> {
        self.tmux(&[&["send-keys"], keys].concat())?;
        self.watch(&[], text)
    }

    /// Waits for the screen to hold `text`, and presses `keys` before each look.
    fn watch(&self, keys: &[&str], text: &str) -> Result<String> {
        let mut screen = String::new();
        for _ in 0..LOOKS {
            self.tmux(&[&["send-keys"], keys].concat())?;
            sleep(BETWEEN_LOOKS);
            screen = self.tmux(&["capture-pane", "-p"])?;
            if screen.contains(text) {
                return Ok(screen);
            }
        }
        bail!("Helix should show {text:?}, and shows:\n{screen}")
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]).ok();
    }
}

pub(super) fn check(stage: &Stage) -> Result<()> {
    let docs = fs::read_to_string(crate::workspace_root().join("docs/lsp.md"))?;
    let settings = stage.path(".config/helix");
    fs::create_dir_all(&settings)?;
    for name in ["config.toml", "languages.toml"] {
        let block = docs.split("```").find(|block| block.starts_with(&format!("toml\n# {name}\n")));
        let recipe = &block.with_context(|| format!("the docs have no {name}"))?["toml".len()..];
        let program = format!("command = {:?}", stage.weave);
        fs::write(settings.join(name), recipe.replace(r#"command = "weave""#, &program))?;
    }
    let terminal = Terminal(stage);
    terminal.tmux(&[
        "new-session",
        "-d",
        "-x",
        "120",
        "-y",
        "40",
        "hx",
        &format!("{FILE}:2:16"),
    ])?;
    terminal.shows(&[], "print(result)")?;
    // Helix asks for hints when it comes to rest after a key, if the server has started by then.
    terminal.watch(&["z", "z"], "Adder, ")?;
    terminal.shows(&["Space", "k"], "Written by Writer")?;
    terminal.shows(&["Space", "a"], "weave: History of these lines")?;
    terminal.shows(&["Enter"], "Author: Wrapper")?;
    println!("Helix shows the hints, the hover and a report of weave lsp");
    Ok(())
}
