//! `weave show`.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;

use crate::app::App;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// As in git, PATH starts at the top of the project, unless it starts with ./ or ../
    #[arg(value_name = "REV:PATH")]
    object: OsString,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let file = app.project.file_named(args.object.as_encoded_bytes())?;
    output::warn(file.warnings());
    let text = file.version().text();
    // Colour has nothing to add here, and must not cost a pipe its exact bytes.
    let style = output::style(app).color(false);
    output::page(app, |out| out.write_all(&style.text(&text)))?;
    Ok(ExitCode::SUCCESS)
}
