//! The keyboard, the mouse and a finger. A *target* is a selector, as `probe.centre` takes it.

use anyhow::Result;
use serde_json::{Value, json};

use super::session::Browser;

/// WebDriver's code for each key that types no character.
const KEY_CODES: [(&str, &str); 13] = [
    ("Backspace", "\u{e003}"),
    ("Tab", "\u{e004}"),
    ("Enter", "\u{e006}"),
    ("Shift", "\u{e008}"),
    ("Control", "\u{e009}"),
    ("Escape", "\u{e00c}"),
    ("PageDown", "\u{e00f}"),
    ("End", "\u{e010}"),
    ("Home", "\u{e011}"),
    ("ArrowLeft", "\u{e012}"),
    ("ArrowUp", "\u{e013}"),
    ("ArrowRight", "\u{e014}"),
    ("ArrowDown", "\u{e015}"),
];

fn key_action(kind: &str, key: &str) -> Value {
    let code = KEY_CODES.iter().find(|(name, _)| *name == key).map_or(key, |(_, code)| code);
    json!({ "type": kind, "value": code })
}

fn button_action(kind: &str) -> Value {
    json!({ "type": kind, "button": 0 })
}

impl Browser {
    fn act(&mut self, device: &str, actions: impl IntoIterator<Item = Value>) -> Result<()> {
        let mut source = match device {
            "key" => json!({ "type": "key" }),
            _ => json!({ "type": "pointer", "parameters": { "pointerType": device } }),
        };
        (source["id"], source["actions"]) = (device.into(), actions.into_iter().collect());
        self.call_tab("input.performActions", json!({ "actions": [source] })).map(drop)
    }

    /// Presses keys, which are separated by spaces and named as in `Shift+ArrowDown`.
    pub(super) fn press(&mut self, keys: &str) -> Result<()> {
        let chords = keys.split_whitespace().flat_map(|chord| {
            let down = chord.split('+').map(|key| key_action("keyDown", key));
            down.chain(chord.rsplit('+').map(|key| key_action("keyUp", key)))
        });
        self.act("key", chords)
    }

    /// Replaces the text of the Find field.
    pub(super) fn find(&mut self, text: &str) -> Result<()> {
        self.press("Control+f Backspace")?;
        let keys = text.chars().map(String::from);
        self.act(
            "key",
            keys.flat_map(|key| ["keyDown", "keyUp"].map(|kind| key_action(kind, &key))),
        )
    }

    /// Copies what is selected, and returns what the clipboard then has.
    pub(super) fn copy(&mut self) -> Result<String> {
        self.press("Control+c")?;
        self.paste()
    }

    pub(super) fn paste(&mut self) -> Result<String> {
        self.press("Control+v")?;
        Ok(self.until("probe.takePasted()", Value::is_string)?.as_str().unwrap_or_default().into())
    }

    fn move_to(&mut self, target: &str) -> Result<Value> {
        let mut action =
            self.until(&format!("probe.centre({})", json!(target)), Value::is_object)?;
        action["type"] = "pointerMove".into();
        Ok(action)
    }

    pub(super) fn hover(&mut self, target: &str) -> Result<()> {
        let action = self.move_to(target)?;
        self.act("mouse", [action])
    }

    fn strike(&mut self, device: &str, target: &str) -> Result<()> {
        let action = self.move_to(target)?;
        self.act(device, [action, button_action("pointerDown"), button_action("pointerUp")])
    }

    pub(super) fn click(&mut self, target: &str) -> Result<()> {
        self.strike("mouse", target)
    }

    pub(super) fn shift_click(&mut self, target: &str) -> Result<()> {
        self.act("key", [key_action("keyDown", "Shift")])?;
        self.click(target)?;
        self.act("key", [key_action("keyUp", "Shift")])
    }

    pub(super) fn tap(&mut self, target: &str) -> Result<()> {
        self.strike("touch", target)
    }

    /// Holds the mouse's button from one target to another, and runs a script on the way.
    pub(super) fn drag(&mut self, from: &str, script: &str, to: &str) -> Result<()> {
        let start = self.move_to(from)?;
        let mut nudge = start.clone();
        nudge["y"] = (start["y"].as_i64().unwrap_or_default() + 30).into();
        self.act("mouse", [start, button_action("pointerDown"), nudge])?;
        self.evaluate(script)?;
        let end = self.move_to(to)?;
        self.act("mouse", [end, button_action("pointerUp")])
    }
}
