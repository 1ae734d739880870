//! `weave show`.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result};
use bstr::ByteSlice;

use crate::output;
use crate::project::Project;
use crate::source::Source;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// As in git, PATH starts at the top of the project, unless it starts with ./ or ../
    #[arg(value_name = "REV:PATH")]
    object: OsString,
}

pub(crate) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let object = args.object.as_encoded_bytes();
    // A Bazaar version name, a date in braces and a path may all hold colons, so each is tried.
    let mut attempts = object.find_iter(":").filter(|&at| at > 0).map(|colon| {
        let (revision, path) = (object[..colon].to_os_str()?, &object[colon + 1..]);
        match path.starts_with(b"./") || path.starts_with(b"../") {
            true => Source::load(project, path.to_path()?, &[revision]),
            false => Source::load_key(project, path.to_vec(), &[revision]),
        }
    });
    let first = attempts
        .next()
        .with_context(|| format!("expected REV:PATH, not '{}'", args.object.display()))?;
    let source = first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))?;
    let text = source.version(0)?.text();
    // Colour has nothing to add here, and must not cost a pipe its exact bytes.
    let style = output::style(project).color(false);
    output::page(project, |out| out.write_all(&style.text(&text)))?;
    Ok(ExitCode::SUCCESS)
}
