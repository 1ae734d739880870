//! What the commands of each format give to `weave inspect`.

use std::io::Write;
use std::path::Path;

use anyhow::Result;

/// A format that `inspect` knows.
pub(super) struct Format {
    /// Whether a file that starts with these bytes is meant to be in this format.
    pub(super) recognises: fn(&[u8]) -> bool,
    /// Prints `name: value` lines, the first of them `format: …`.
    pub(super) describe: fn(&Path, &mut dyn Write) -> Result<()>,
}
