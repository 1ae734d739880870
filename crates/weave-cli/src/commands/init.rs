//! `weave init`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use crate::app::App;

pub(super) fn run(app: &App) -> Result<ExitCode> {
    let (store, is_new) = app.project.init()?;
    let done = if is_new { "Created an empty" } else { "There is already a" };
    writeln!(io::stdout(), "{done} weave store in {}", store.dir().display())?;
    Ok(ExitCode::SUCCESS)
}
