//! `weave gc`, `weave stats` and `weave forget`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use indicatif::HumanBytes;
use weave_render::json;
use weave_store::{Effort, Entry, Error, Kind, Report, Store};

use crate::app::App;
use crate::output::{self, Verdict, count, tell};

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
    #[arg(required_unless_present = "all")]
    path: Option<PathBuf>,
    /// Also delete a committed or imported history, of which there is no other copy
    #[arg(short, long)]
    force: bool,
    /// Delete every history that came from git, and no other
    #[arg(long, conflicts_with_all = ["path", "force"])]
    all: bool,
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
    match &args.path {
        Some(path) => output::warn(&app.project.forget(path, args.force)?),
        None => _ = app.project.store()?.remove_derived()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_entry(out: &mut impl Write, entry: &Entry, as_json: bool) -> io::Result<()> {
    let (kind, versions, stored) = (entry.kind(), entry.versions(), entry.stored_size());
    let (path, algorithm) = weave_git::split_stored_name(entry.path());
    let algorithm = (algorithm != Default::default()).then(|| algorithm.name());
    if as_json {
        let (path, raw) = (json::bytes(path), entry.raw_size());
        write!(out, r#"{{"path":{path},"kind":"{kind}","versions":{versions},"#)?;
        algorithm.map_or(Ok(()), |name| write!(out, r#""algorithm":"{name}","#))?;
        return writeln!(out, r#""stored_bytes":{stored},"raw_bytes":{raw}}}"#);
    }
    let (size, path) = (HumanBytes(stored).to_string(), printable(path));
    let algorithm = algorithm.map(|name| format!(" ({name})")).unwrap_or_default();
    writeln!(out, "{kind:8} {versions:>7} {size:>11}  {path}{algorithm}")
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
    let memos = store.memo_sizes()?;
    let (memos, memo_bytes) = (memos.len(), memos.iter().sum());
    if as_json {
        let (dir, histories) =
            (json::bytes(store.dir().as_os_str().as_encoded_bytes()), entries.len());
        write!(
            out,
            r#"{{"store":{dir},"histories":{histories},"original_histories":{originals},"#
        )?;
        write!(out, r#""versions":{versions},"stored_bytes":{stored},"raw_bytes":{raw},"#)?;
        write!(out, r#""memos":{memos},"memo_bytes":{memo_bytes},"#)?;
        return Ok(writeln!(out, r#""total_bytes":{total}}}"#)?);
    }
    writeln!(out, "store      {}", store.dir().display())?;
    writeln!(out, "histories  {} ({originals} original)", entries.len())?;
    writeln!(out, "versions   {versions}")?;
    writeln!(out, "segments   {} ({} uncompressed)", HumanBytes(stored), HumanBytes(raw))?;
    if memos > 0 {
        writeln!(out, "memos      {memos} ({})", HumanBytes(memo_bytes))?;
    }
    Ok(writeln!(out, "total      {}", HumanBytes(total))?)
}

pub(super) fn print_problems(report: &Report) {
    for problem in report.problems() {
        let cause = std::error::Error::source(problem).map(|cause| format!(": {cause}"));
        tell(format_args!("{problem}{}", cause.unwrap_or_default()));
    }
}

/// A path as one line that is safe for a terminal.
pub(super) fn printable(path: &[u8]) -> String {
    let plain = str::from_utf8(path).ok().filter(|path| !path.contains(char::is_control));
    plain.map_or_else(|| format!("\"{}\"", path.escape_ascii()), str::to_owned)
}

pub(super) fn contents(histories: u64, versions: u64) -> String {
    let histories = count(histories, "history", "histories");
    format!("{histories} with {}", count(versions, "version", "versions"))
}
