//! The colours that git's `color.diff.*` settings choose.

use crate::{Color, Error};

/// A part of a diff that has a colour of its own.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Slot {
    Commit,
    Meta,
    Frag,
    Func,
    Context,
    Old,
    New,
    OldMoved,
    NewMoved,
}

/// By slot, the names of its setting, and its SGR parameters without one.
const SLOTS: [(&[&str], &str); 9] = [
    (&["commit"], "33"),
    (&["meta"], "1"),
    (&["frag"], "36"),
    (&["func"], ""),
    (&["context", "plain"], ""),
    (&["old"], "31"),
    (&["new"], "32"),
    (&["oldMoved"], "1;35"),
    (&["newMoved"], "1;36"),
];

impl Slot {
    pub(crate) fn default_sgr(self) -> &'static str {
        SLOTS[self as usize].1
    }
}

/// The colours that a user has set for the parts of a diff. See [`Style::palette`](crate::Style::palette).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Palette([Option<Color>; SLOTS.len()]);

impl Palette {
    /// Reads the colours from `setting`, which gives the value of a key such as `color.diff.old`.
    ///
    /// # Errors
    ///
    /// If a value is no colour.
    pub fn from_settings(setting: impl Fn(&str) -> Option<Vec<u8>>) -> Result<Self, Error> {
        let mut palette = Self::default();
        for (color, (names, _)) in palette.0.iter_mut().zip(SLOTS) {
            let value = names.iter().find_map(|name| setting(&format!("color.diff.{name}")));
            *color = value.map(|value| String::from_utf8_lossy(&value).parse()).transpose()?;
        }
        Ok(palette)
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<&str> {
        self.0[slot as usize].as_ref().map(|color| color.sgr().unwrap_or_default())
    }
}
