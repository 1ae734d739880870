//! `weave asl append`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result};
use asl_log::{AddSegment, ArtifactHash, Body, Entry, Error, Seal, Tombstone};

use super::log::{Log, describe_cut};
use crate::files::{self, Output};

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

pub(super) fn run(args: &Append) -> Result<()> {
    let log = &args.log;
    let explain = |error| log.explain(error);
    let options = log.options()?.checksums(!args.no_checksums);
    // The payload comes first, so that a missing file leaves the log alone.
    let data = match &args.record {
        NewRecord::Custom { file, .. } => {
            let data = files::read(file)?;
            Output::at(&log.path).restricted(files::access(file)).prepare()?;
            data
        }
        _ => Vec::new(),
    };
    let opened = match options.try_open(&log.path) {
        Err(Error::Locked) => {
            log.tell("waiting for another writer");
            options.open(&log.path)
        }
        opened => opened,
    };
    let mut writer = opened.map_err(explain)?;
    if let Some(cut) = writer.recovered() {
        log.tell(describe_cut(cut));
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

fn now_ns() -> Result<u64> {
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().ok();
    let now = since_epoch.and_then(|time| time.as_nanos().try_into().ok());
    now.context("the system clock is out of range; pass --timestamp")
}

fn parse_hash(text: &str) -> Result<ArtifactHash> {
    let nibbles: Option<Vec<u32>> = text.chars().map(|digit| digit.to_digit(16)).collect();
    let nibbles = nibbles.filter(|nibbles| nibbles.len() == 2 * size_of::<ArtifactHash>());
    let nibbles = nibbles.context("expected 56 hexadecimal digits")?;
    Ok(std::array::from_fn(|i| (nibbles[2 * i] << 4 | nibbles[2 * i + 1]) as u8))
}
