//! `weave asl`.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, ensure};
use asl_log::{
    AddSegment, ArtifactHash, Body, Cut, End, Entry, Error, MAGIC, Options, Record, Seal,
    StreamReader, Tombstone,
};
use serde_json::Value;

use super::inspect::Format;
use crate::files;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the records
    Dump(Listing),
    /// List the segments and tombstones at a snapshot
    Replay {
        #[command(flatten)]
        listing: Listing,
        /// The snapshot to stop at [default: the latest]
        #[arg(long, value_name = "N")]
        snapshot: Option<u64>,
    },
    /// Check every record and the footer; exit with 1 for a torn tail, and 128 for damage
    Verify(Log),
    /// Cut the log before its first bad byte, and keep the rest in LOG.cut-OFFSET
    Repair(Log),
    /// Durably append one record and print its id, creating the log if needed
    Append(Append),
}

#[derive(clap::Args)]
pub(crate) struct Log {
    /// The log; `-` is standard input for the commands that only read
    #[arg(value_name = "LOG")]
    path: PathBuf,
    /// The eight bytes that the log starts with
    #[arg(long, global = true, default_value = "ASLLOG01", value_parser = parse_magic)]
    magic: [u8; 8],
}

#[derive(clap::Args)]
pub(crate) struct Listing {
    #[command(flatten)]
    log: Log,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub(crate) struct Append {
    #[command(flatten)]
    log: Log,
    #[command(subcommand)]
    record: NewRecord,
    /// The snapshot from which the record applies [default: the log's highest, or 0]
    #[arg(long, global = true, value_name = "N")]
    snapshot: Option<u64>,
    /// The record's time in nanoseconds [default: now, since 1970]
    #[arg(long, global = true, value_name = "NS")]
    timestamp: Option<u64>,
    /// End the log with a footer, which the next append removes
    #[arg(long, global = true)]
    finish: bool,
    /// Give a new log no per-record checksums
    #[arg(long, global = true)]
    no_checksums: bool,
}

#[derive(clap::Subcommand)]
enum NewRecord {
    /// Announce a segment
    Add {
        /// The id of the segment's file
        segment: u64,
        /// How many index entries it holds
        entries: u64,
    },
    /// Make a segment visible
    Seal {
        /// The id of the segment's file
        segment: u64,
    },
    /// Hide an artifact
    Tombstone {
        /// The artifact's hash, as 56 hexadecimal digits
        #[arg(value_parser = parse_hash)]
        hash: ArtifactHash,
    },
    /// Add a record of your own
    Custom {
        /// The file that holds the payload, or `-` for standard input
        file: PathBuf,
        /// The record's type
        #[arg(long = "type", value_name = "N", default_value_t = Body::FIRST_CUSTOM_KIND)]
        #[arg(value_parser = clap::value_parser!(u32).range(i64::from(Body::FIRST_CUSTOM_KIND)..))]
        kind: u32,
    },
}

pub(super) const FORMAT: Format =
    Format { recognises: |start| start.starts_with(&MAGIC), describe };

pub(crate) fn run(command: &Command) -> Result<ExitCode> {
    match command {
        Command::Dump(listing) => dump(listing)?,
        Command::Replay { listing, snapshot } => replay(listing, snapshot.unwrap_or(u64::MAX))?,
        Command::Verify(log) => return verify(log),
        Command::Repair(log) => repair(log)?,
        Command::Append(args) => append(args)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn dump(listing: &Listing) -> Result<()> {
    let log = &listing.log;
    let mut reader = log.reader()?;
    let mut out = BufWriter::new(io::stdout().lock());
    while let Some(record) = reader.next_record().map_err(|error| log.explain(error))? {
        listing.print(&mut out, fields(&record))?;
    }
    out.flush()?;
    log.warn_if_torn(reader.end());
    Ok(())
}

fn fields(record: &Record<'_>) -> Vec<(&'static str, Value)> {
    let mut fields = vec![
        ("offset", record.offset().into()),
        ("id", record.id().into()),
        ("timestamp_ns", record.timestamp_ns().into()),
        ("snapshot", record.snapshot().into()),
    ];
    match record.body() {
        Body::AddSegment(add) => fields.extend([
            ("record", "add".into()),
            ("segment", add.segment().into()),
            ("entries", add.entry_count().into()),
        ]),
        Body::Seal(seal) => fields.extend([
            ("record", "seal".into()),
            ("segment", seal.segment().into()),
            ("seal_snapshot", seal.snapshot().into()),
            ("seal_time_ns", seal.time_ns().into()),
        ]),
        Body::Tombstone(tombstone) => fields
            .extend([("record", "tombstone".into()), ("artifact", hex(&tombstone.artifact()))]),
        _ => {
            let name = if record.kind() < Body::FIRST_CUSTOM_KIND { "unknown" } else { "custom" };
            let (kind, data) = (record.kind().into(), hex(record.data()));
            fields.extend([("record", name.into()), ("type", kind), ("data", data)]);
        }
    }
    fields
}

fn replay(listing: &Listing, snapshot: u64) -> Result<()> {
    let log = &listing.log;
    let mut reader = log.reader()?;
    let state = reader.replay_to(snapshot).map_err(|error| log.explain(error))?;
    let mut out = BufWriter::new(io::stdout().lock());
    for segment in state.segments() {
        let fields = vec![
            ("segment", segment.id().into()),
            ("entries", segment.entry_count().into()),
            ("visible_from", segment.visible_from().into()),
        ];
        listing.print(&mut out, fields)?;
    }
    for (artifact, from) in state.tombstones() {
        listing
            .print(&mut out, vec![("artifact", hex(&artifact)), ("hidden_from", from.into())])?;
    }
    out.flush()?;
    log.warn_if_torn(reader.end());
    Ok(())
}

fn verify(log: &Log) -> Result<ExitCode> {
    let torn = log.summarise(&mut io::stdout().lock())?;
    Ok(if torn { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn describe(path: &Path, out: &mut dyn Write) -> Result<()> {
    Log { path: path.to_owned(), magic: MAGIC }.summarise(out).map(drop)
}

fn repair(log: &Log) -> Result<()> {
    let cut = log.options()?.repair(&log.path).map_err(|error| log.explain(error))?;
    let outcome = cut.as_ref().map_or_else(|| "nothing to repair".to_owned(), describe_cut);
    Ok(writeln!(io::stdout(), "{}: {outcome}", log.path.display())?)
}

fn append(args: &Append) -> Result<()> {
    let log = &args.log;
    let explain = |error| log.explain(error);
    let options = log.options()?.checksums(!args.no_checksums);
    // The payload comes first, so that a missing file leaves the log alone.
    let data = match &args.record {
        NewRecord::Custom { file, .. } => files::read(file)?,
        _ => Vec::new(),
    };
    let opened = match options.try_open(&log.path) {
        Err(Error::Locked) => {
            eprintln!("weave: {}: waiting for another writer", log.path.display());
            options.open(&log.path)
        }
        opened => opened,
    };
    let mut writer = opened.map_err(explain)?;
    if let Some(cut) = writer.recovered() {
        eprintln!("weave: {}: {}", log.path.display(), describe_cut(cut));
    }

    let snapshot = args.snapshot.or(writer.last_snapshot()).unwrap_or(0);
    let time = args.timestamp.map_or_else(now_ns, Ok)?;
    let body = match args.record {
        NewRecord::Add { segment, entries } => AddSegment::new(segment, entries).into(),
        NewRecord::Seal { segment } => Seal::new(segment, snapshot, time).into(),
        NewRecord::Tombstone { hash } => Tombstone::new(hash).into(),
        NewRecord::Custom { kind, .. } => Body::Custom { kind, data: &data },
    };
    let id = writer.append(Entry::new(snapshot, body).timestamp_ns(time)).map_err(explain)?;
    if args.finish { writer.finish().map(drop) } else { writer.sync() }.map_err(explain)?;
    Ok(writeln!(io::stdout(), "{id}")?)
}

impl Log {
    fn reader(&self) -> Result<StreamReader<Box<dyn Read>>> {
        let source: Box<dyn Read> = if files::is_pipe(&self.path) {
            Box::new(io::stdin().lock())
        } else {
            Box::new(File::open(&self.path).map_err(|error| self.explain(error.into()))?)
        };
        StreamReader::with_magic(source, self.magic).map_err(|error| self.explain(error))
    }

    fn options(&self) -> Result<Options> {
        ensure!(!files::is_pipe(&self.path), "a log that is to be changed must be a file, not `-`");
        Ok(Options::new().magic(self.magic))
    }

    /// Reads the whole log, prints what it is, and returns whether it has a torn tail.
    fn summarise(&self, out: &mut dyn Write) -> Result<bool> {
        let mut reader = self.reader()?;
        let checksums = if reader.header().has_checksums() { "each record" } else { "footer only" };
        writeln!(out, "format: ASL log, version {}", reader.header().version())?;
        writeln!(out, "checksums: {checksums}")?;
        let (mut count, mut lowest, mut highest) = (0u64, u64::MAX, 0);
        while let Some(record) = reader.next_record().map_err(|error| self.explain(error))? {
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

    fn warn_if_torn(&self, end: Option<End>) {
        if let Some(End::Torn(tail)) = end {
            eprintln!("weave: {}: ignoring a torn tail of {tail}", self.path.display());
        }
    }

    /// Names the log, and the way out of damage.
    fn explain(&self, error: Error) -> anyhow::Error {
        let error = match error {
            Error::Damaged { .. } => {
                anyhow!("{error}; `weave asl repair` moves all from there on to a side file")
            }
            error => error.into(),
        };
        error.context(self.path.display().to_string())
    }
}

impl Listing {
    /// Prints one line: a JSON object, or `name=value` for each field that has a value.
    fn print(&self, out: &mut impl Write, fields: Vec<(&str, Value)>) -> io::Result<()> {
        if self.json {
            return writeln!(out, "{}", Value::from_iter(fields));
        }
        let mut separator = "";
        for (name, value) in fields {
            match value {
                Value::Null => continue,
                Value::String(text) => write!(out, "{separator}{name}={text}")?,
                number => write!(out, "{separator}{name}={number}")?,
            }
            separator = " ";
        }
        writeln!(out)
    }
}

fn describe_cut(cut: &Cut) -> String {
    let kept = cut.kept_in().map(|path| format!(", kept in {}", path.display()));
    format!("cut {}{}", cut.tail(), kept.unwrap_or_default())
}

fn now_ns() -> Result<u64> {
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().ok();
    let now = since_epoch.and_then(|time| time.as_nanos().try_into().ok());
    now.context("the system clock is out of range; pass --timestamp")
}

fn hex(bytes: &[u8]) -> Value {
    let nibbles = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)).collect::<String>().into()
}

fn parse_hash(text: &str) -> Result<ArtifactHash> {
    let nibbles: Option<Vec<u32>> = text.chars().map(|digit| digit.to_digit(16)).collect();
    let nibbles = nibbles.filter(|nibbles| nibbles.len() == 2 * size_of::<ArtifactHash>());
    let nibbles = nibbles.context("expected 56 hexadecimal digits")?;
    Ok(std::array::from_fn(|i| (nibbles[2 * i] << 4 | nibbles[2 * i + 1]) as u8))
}

fn parse_magic(text: &str) -> Result<[u8; 8]> {
    text.as_bytes().try_into().ok().context("expected exactly 8 bytes")
}
