//! `weave asl verify`, `weave asl repair`, and what `weave inspect` says of a log.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use asl_log::{End, Error};

use super::log::{Log, describe_cut};
use crate::output::{Verdict, tell};

pub(super) fn verify(log: &Log) -> Result<ExitCode> {
    match summarise(log, &mut Verdict) {
        Ok(is_torn) => Ok(ExitCode::from(u8::from(is_torn))),
        Err(error)
            if error.is::<io::Error>() || matches!(error.downcast_ref(), Some(Error::Io(_))) =>
        {
            Err(error)
        }
        Err(damage) => {
            tell(format_args!("{damage:#}"));
            Ok(ExitCode::FAILURE)
        }
    }
}

pub(super) fn describe(path: &Path, out: &mut dyn Write) -> Result<()> {
    summarise(&Log::at(path), out).map(drop)
}

pub(super) fn repair(log: &Log) -> Result<()> {
    let cut = log.options()?.repair(&log.path).map_err(|error| log.explain(error))?;
    let outcome = cut.as_ref().map_or_else(|| "nothing to repair".to_owned(), describe_cut);
    Ok(writeln!(io::stdout(), "{}: {outcome}", log.path.display())?)
}

/// Reads the whole log, prints what it is, and returns whether it has a torn tail.
fn summarise(log: &Log, out: &mut dyn Write) -> Result<bool> {
    let mut reader = log.reader()?;
    let checksums = if reader.header().has_checksums() { "each record" } else { "footer only" };
    writeln!(out, "format: ASL log, version {}", reader.header().version())?;
    writeln!(out, "checksums: {checksums}")?;
    let (mut count, mut lowest, mut highest) = (0u64, u64::MAX, 0);
    while let Some(record) = reader.next_record().map_err(|error| log.explain(error))? {
        count += 1;
        (lowest, highest) = (lowest.min(record.snapshot()), highest.max(record.snapshot()));
    }
    writeln!(out, "records: {count}")?;
    if count > 0 {
        writeln!(out, "snapshots: {lowest} to {highest}")?;
    }
    match reader.end() {
        Some(End::Torn(tail)) => writeln!(out, "end: torn tail of {tail}")?,
        Some(End::Finished) => writeln!(out, "end: footer")?,
        _ => writeln!(out, "end: no footer")?,
    }
    Ok(matches!(reader.end(), Some(End::Torn(_))))
}
