//! The commands that print from one weave.

use std::ffi::OsStr;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use weave_render::json;

use super::open;
use crate::{files, output};

pub(super) fn log(path: &Path, as_json: bool) -> Result<()> {
    let weave = open(path)?;
    let (mut out, style) = (BufWriter::new(io::stdout().lock()), output::plain_style());
    for version in weave.versions() {
        let sha1 = version.sha1();
        if as_json {
            let (index, name) = (version.index(), json::bytes(version.name()));
            let parents = version.parents().map(|parent| json::bytes(parent.name()).to_string());
            let parents = Vec::from_iter(parents).join(",");
            write!(out, r#"{{"index":{index},"name":{name},"#)?;
            writeln!(out, r#""sha1":"{sha1}","parents":[{parents}]}}"#)?;
        } else {
            write!(out, "{sha1}")?;
            for version in [version].into_iter().chain(version.parents()) {
                out.write_all(b"\t")?;
                out.write_all(&style.text(version.name()))?;
            }
            writeln!(out)?;
        }
    }
    Ok(out.flush()?)
}

pub(super) fn cat(path: &Path, name: &OsStr) -> Result<()> {
    let weave = open(path)?;
    let text = weave.version(name.as_encoded_bytes()).and_then(|version| version.text());
    output::print(&text.with_context(|| files::name(path))?)
}

pub(super) fn annotate(path: &Path, name: &OsStr, as_json: bool) -> Result<()> {
    let weave = open(path)?;
    let lines = weave.version(name.as_encoded_bytes()).and_then(|version| version.annotate());
    let lines = Vec::from_iter(lines.with_context(|| files::name(path))?);
    let (mut out, style) = (BufWriter::new(io::stdout().lock()), output::plain_style());
    if as_json {
        for (number, (origin, line)) in (1..).zip(lines) {
            let (origin, text) = (json::bytes(origin.name()), json::bytes(line));
            writeln!(out, r#"{{"line":{number},"version":{origin},"text":{text}}}"#)?;
        }
    } else {
        let width = |name: &[u8]| String::from_utf8_lossy(name).chars().count();
        let widest =
            lines.iter().map(|(origin, _)| width(&style.text(origin.name()))).max().unwrap_or(0);
        for (origin, line) in lines {
            let name = style.text(origin.name());
            out.write_all(&name)?;
            write!(out, "{} | ", " ".repeat(widest - width(&name)))?;
            out.write_all(&style.text(line))?;
            if !line.ends_with(b"\n") {
                writeln!(out)?;
            }
        }
    }
    Ok(out.flush()?)
}

pub(super) fn merge(path: &Path, a: &OsStr, b: &OsStr) -> Result<ExitCode> {
    let weave = open(path)?;
    let plan = weave.plan_merge(a.as_encoded_bytes(), b.as_encoded_bytes());
    let merge = plan.with_context(|| files::name(path))?.resolve();
    output::print(&merge.to_text())?;
    match merge.conflicts() {
        0 => return Ok(ExitCode::SUCCESS),
        1 => output::tell("1 conflict"),
        count => output::tell(format_args!("{count} conflicts")),
    }
    Ok(ExitCode::FAILURE)
}
