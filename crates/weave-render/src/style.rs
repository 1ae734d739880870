//! How output is dressed for where it goes.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::palette::{Palette, Slot};
use crate::terminal::sanitize;

/// Whether output has colour, and whether it is safe for a terminal. The default is exact bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Style {
    color: bool,
    terminal: bool,
    raw_paths: bool,
    palette: Option<&'static Palette>,
}

impl Style {
    /// Exact bytes, with no colour.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds ANSI colours. Coloured output is always [sanitized](crate::terminal::sanitize).
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }

    /// Says that a terminal shows the output, so content, names and messages are sanitized.
    #[must_use]
    pub fn terminal(self, terminal: bool) -> Self {
        Self { terminal, ..self }
    }

    /// Whether bytes above ASCII make a path quoted, as git's `core.quotePath` says. They do by default.
    #[must_use]
    pub fn quote_paths(self, quote: bool) -> Self {
        Self { raw_paths: !quote, ..self }
    }

    /// Sets the colours of diffs, for when there is colour. Lines that get one have no syntax colour.
    #[must_use]
    pub fn palette(self, palette: &'static Palette) -> Self {
        Self { palette: Some(palette), ..self }
    }

    /// The SGR parameters that the user has set for `slot`.
    pub(crate) fn chosen(self, slot: Slot) -> Option<&'static str> {
        self.palette?.get(slot)
    }

    pub(crate) fn sgr(self, slot: Slot) -> &'static str {
        self.chosen(slot).unwrap_or(slot.default_sgr())
    }

    pub(crate) fn has_color(self) -> bool {
        self.color
    }

    /// Bytes that came from a file or a commit, as they may be written.
    #[inline]
    pub fn text(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        if self.color || self.terminal { sanitize(bytes) } else { Cow::Borrowed(bytes) }
    }

    /// Writes `bytes` as text, within the SGR parameters `sgr` if there is colour.
    pub(crate) fn paint(self, out: &mut impl Write, sgr: &str, bytes: &[u8]) -> io::Result<()> {
        if !self.color || sgr.is_empty() || bytes.is_empty() {
            return out.write_all(&self.text(bytes));
        }
        write!(out, "\x1b[{sgr}m")?;
        out.write_all(&self.text(bytes))?;
        out.write_all(b"\x1b[m")
    }

    /// A path as git prints it: in double quotes, with C escapes, if it has unusual bytes.
    pub fn path(self, path: &[u8]) -> Cow<'_, [u8]> {
        let is_unusual = |byte: u8| {
            byte.is_ascii_control()
                || b"\"\\".contains(&byte)
                || !byte.is_ascii() && !self.raw_paths
        };
        if !path.iter().copied().any(is_unusual) {
            return self.text(path);
        }
        let mut quoted = vec![b'"'];
        for &byte in path {
            match byte {
                b'"' | b'\\' => quoted.extend([b'\\', byte]),
                0x07..=0x0d => quoted.extend([b'\\', b"abtnvfr"[usize::from(byte - 7)]]),
                _ if is_unusual(byte) => quoted.extend(format!("\\{byte:03o}").bytes()),
                _ => quoted.push(byte),
            }
        }
        quoted.push(b'"');
        Cow::Owned(self.text(&quoted).into_owned())
    }
}
