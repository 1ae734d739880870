//! `weave verify`, `weave gc`, `weave stats` and `weave forget`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use indicatif::HumanBytes;
use weave_render::json;
use weave_store::{Effort, Entry, Error, Kind, Report, Store};

use crate::app::App;
use crate::output::{Verdict, tell};

#[derive(clap::Args)]
pub(super) struct Verify {
    /// First drop damaged histories that came from git, and recover all that is intact of others
    #[arg(long)]
    repair: bool,
}

#[derive(clap::Args)]
pub(super) struct Gc {
    /// Also try bzip2 and LZMA, which make the store smaller and reading it slower
    #[arg(long)]
    aggressive: bool,
}

#[derive(clap::Args)]
pub(super) struct Stats {
    /// List each history in place of the totals
    #[arg(long)]
    files: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub(super) struct Forget {
    /// The file whose history to delete; the file itself stays
    path: PathBuf,
    /// Delete a committed or imported history, of which there is no other copy
    #[arg(short, long)]
    force: bool,
}

pub(super) fn verify(args: &Verify, store: &Store) -> Result<ExitCode> {
    let mut out = Verdict;
    if !store.dir().exists() {
        tell(format_args!("warning: there is no store in {}", store.dir().display()));
    }
    let mut report = store.verify()?;
    if args.repair && !report.problems().is_empty() {
        let repair = store.repair()?;
        print_problems(&report);
        for entry in repair.recovered() {
            let path = printable(entry.path());
            writeln!(
                out,
                "recovered {} of {path}",
                count(entry.versions(), "version", "versions")
            )?;
        }
        if let Some(dir) = repair.set_aside() {
            writeln!(out, "the old log and the unusable segments are in {}", dir.display())?;
        }
        report = store.verify()?;
    }
    let is_sound = report.problems().is_empty();
    print_problems(&report);
    if !is_sound {
        tell("`weave verify --repair` removes the damage and keeps all that is intact");
    }
    writeln!(out, "{} in order", contents(report.histories(), report.versions()))?;
    Ok(ExitCode::from(u8::from(!is_sound)))
}

pub(super) fn gc(args: &Gc, store: &Store) -> Result<ExitCode> {
    let before = HumanBytes(store.size()?);
    let report = store.gc(if args.aggressive { Effort::Aggressive } else { Effort::Fast })?;
    print_problems(&report);
    let kept = contents(report.histories(), report.versions());
    writeln!(Verdict, "{kept} in {}, from {before}", HumanBytes(store.size()?))?;
    // Damaged derived histories are gone now; anything else still needs attention.
    Ok(ExitCode::from(u8::from(!report.problems().iter().all(Error::is_rebuildable))))
}

pub(super) fn stats(args: &Stats, store: &Store) -> Result<ExitCode> {
    let mut entries = store.entries(Kind::Original)?;
    entries.extend(
        store
            .entries(Kind::Derived)
            .context("cannot list the histories from git; try `weave gc`")?,
    );
    let mut out = BufWriter::new(io::stdout().lock());
    if args.files {
        entries.iter().try_for_each(|entry| print_entry(&mut out, entry, args.json))?;
    } else {
        print_totals(&mut out, store, &entries, args.json)?;
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn forget(args: &Forget, app: &App) -> Result<ExitCode> {
    app.project.forget(&args.path, args.force)?;
    Ok(ExitCode::SUCCESS)
}

fn print_entry(out: &mut impl Write, entry: &Entry, as_json: bool) -> io::Result<()> {
    let (kind, versions, stored) = (entry.kind(), entry.versions(), entry.stored_size());
    if as_json {
        let (path, raw) = (json::bytes(entry.path()), entry.raw_size());
        write!(out, r#"{{"path":{path},"kind":"{kind}","versions":{versions},"#)?;
        return writeln!(out, r#""stored_bytes":{stored},"raw_bytes":{raw}}}"#);
    }
    let (size, path) = (HumanBytes(stored).to_string(), printable(entry.path()));
    writeln!(out, "{kind:8} {versions:>7} {size:>11}  {path}")
}

fn print_totals(
    out: &mut impl Write,
    store: &Store,
    entries: &[Entry],
    as_json: bool,
) -> Result<()> {
    let sum = |field: fn(&Entry) -> u64| entries.iter().map(field).fold(0, u64::saturating_add);
    let originals = sum(|entry| u64::from(entry.kind() == Kind::Original));
    let (versions, stored) = (sum(Entry::versions), sum(Entry::stored_size));
    let (raw, total) = (sum(Entry::raw_size), store.size()?);
    if as_json {
        let (dir, histories) =
            (json::bytes(store.dir().as_os_str().as_encoded_bytes()), entries.len());
        write!(
            out,
            r#"{{"store":{dir},"histories":{histories},"original_histories":{originals},"#
        )?;
        write!(out, r#""versions":{versions},"stored_bytes":{stored},"raw_bytes":{raw},"#)?;
        return Ok(writeln!(out, r#""total_bytes":{total}}}"#)?);
    }
    writeln!(out, "store      {}", store.dir().display())?;
    writeln!(out, "histories  {} ({originals} original)", entries.len())?;
    writeln!(out, "versions   {versions}")?;
    writeln!(out, "segments   {} ({} uncompressed)", HumanBytes(stored), HumanBytes(raw))?;
    Ok(writeln!(out, "total      {}", HumanBytes(total))?)
}

fn print_problems(report: &Report) {
    for problem in report.problems() {
        let cause = std::error::Error::source(problem).map(|cause| format!(": {cause}"));
        tell(format_args!("{problem}{}", cause.unwrap_or_default()));
    }
}

/// A path as one line that is safe for a terminal.
fn printable(path: &[u8]) -> String {
    let plain = str::from_utf8(path).ok().filter(|path| !path.contains(char::is_control));
    plain.map_or_else(|| format!("\"{}\"", path.escape_ascii()), str::to_owned)
}

fn contents(histories: u64, versions: u64) -> String {
    let histories = count(histories, "history", "histories");
    format!("{histories} with {}", count(versions, "version", "versions"))
}

fn count(n: u64, one: &str, several: &str) -> String {
    format!("{n} {}", if n == 1 { one } else { several })
}
