//! `weave bzr check`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Error, Result, ensure};
use bzr_weave::Weave;
use serde_json::Value;
use weave_render::json;
use weave_render::terminal::sanitize;

use crate::files;
use crate::output::{Verdict, tell};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A Bazaar weave, - for standard input, or a directory to search for *.weave files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON object for each weave
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let mut weaves = Vec::new();
    for path in &args.paths {
        weaves.extend(weaves_at(path)?);
    }
    let mut out = Verdict;
    let mut failed = 0;
    for path in &weaves {
        let report = Report::of(path);
        failed += usize::from(!report.errors.is_empty());
        if args.json { report.json(&mut out) } else { report.text(&mut out) }?;
    }
    if failed > 0 && weaves.len() > 1 {
        tell(format_args!("{failed} of {} weaves failed the check", weaves.len()));
    }
    Ok(ExitCode::from(u8::from(failed > 0)))
}

/// Returns `path` itself or, for a directory, the weaves under it in order of their paths.
fn weaves_at(path: &Path) -> Result<Vec<PathBuf>> {
    let cannot_read = |path: &Path| format!("cannot read {}", path.display());
    if files::is_pipe(path) || !fs::metadata(path).with_context(|| cannot_read(path))?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let (mut weaves, mut directories) = (Vec::new(), vec![path.to_owned()]);
    let mut hint = "";
    while let Some(directory) = directories.pop() {
        for entry in fs::read_dir(&directory).with_context(|| cannot_read(&directory))? {
            let entry = entry.with_context(|| cannot_read(&directory))?;
            let found = entry.path();
            match found.extension().and_then(|extension| extension.to_str()) {
                // This follows no link, so the search cannot loop.
                _ if entry.file_type()?.is_dir() => directories.push(found),
                // Reading a named pipe would wait for ever. A broken link should be reported.
                Some("weave") if found.is_file() || !found.exists() => weaves.push(found),
                Some("kndx" | "knit") => hint = "; it holds knits, a later format",
                Some("pack") => hint = "; it holds packs, a later format",
                _ => {}
            }
        }
    }
    ensure!(!weaves.is_empty(), "there is no .weave file under {}{hint}", path.display());
    weaves.sort();
    Ok(weaves)
}

struct Report<'a> {
    path: &'a Path,
    /// Unknown when the file does not parse.
    versions: Option<usize>,
    errors: Vec<Error>,
}

impl<'a> Report<'a> {
    fn of(path: &'a Path) -> Self {
        let file = files::read_unnamed(path).map_err(Error::from);
        match file.and_then(|file| Ok(Weave::parse(file)?)) {
            Ok(weave) => {
                let errors = weave.check().err().into_iter().flatten().map(Error::from).collect();
                Self { path, versions: Some(weave.versions().len()), errors }
            }
            Err(error) => Self { path, versions: None, errors: vec![error] },
        }
    }

    fn text(&self, out: &mut impl Write) -> io::Result<()> {
        let name = files::name(self.path);
        self.errors.iter().for_each(|error| tell(format_args!("{name}: {error:#}")));
        // The name may come from a directory that someone else filled.
        out.write_all(&sanitize(name.as_bytes()))?;
        match (self.versions, self.errors.len()) {
            (None, _) => writeln!(out, ": unreadable"),
            (Some(1), 0) => writeln!(out, ": ok, 1 version"),
            (Some(versions), 0) => writeln!(out, ": ok, {versions} versions"),
            (Some(versions), bad) => writeln!(out, ": {bad} of {versions} versions damaged"),
        }
    }

    fn json(&self, out: &mut impl Write) -> io::Result<()> {
        let path = json::bytes(self.path.as_os_str().as_encoded_bytes());
        let (ok, versions) = (self.errors.is_empty(), Value::from(self.versions));
        let errors = Vec::from_iter(self.errors.iter().map(error_json)).join(",");
        writeln!(out, r#"{{"path":{path},"ok":{ok},"versions":{versions},"errors":[{errors}]}}"#)
    }
}

fn error_json(error: &Error) -> String {
    let cause = error.downcast_ref::<bzr_weave::Error>();
    let line = Value::from(cause.and_then(bzr_weave::Error::line));
    let version = match cause {
        Some(bzr_weave::Error::ChecksumMismatch { name, .. }) => json::bytes(name).to_string(),
        _ => Value::Null.to_string(),
    };
    let message = Value::from(format!("{error:#}"));
    format!(r#"{{"line":{line},"version":{version},"message":{message}}}"#)
}
