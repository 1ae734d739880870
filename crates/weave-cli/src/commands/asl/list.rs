//! `weave asl dump` and `weave asl replay`.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use asl_log::{Body, Record};
use serde_json::Value;

use super::log::Log;

#[derive(clap::Args)]
pub(crate) struct Listing {
    #[command(flatten)]
    log: Log,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

pub(super) fn dump(listing: &Listing) -> Result<()> {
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
        Body::Tombstone(tombstone) => fields.extend([
            ("record", "tombstone".into()),
            ("artifact", hex::encode(tombstone.artifact()).into()),
        ]),
        _ => {
            let name = if record.kind() < Body::FIRST_CUSTOM_KIND { "unknown" } else { "custom" };
            let (kind, data) = (record.kind().into(), hex::encode(record.data()).into());
            fields.extend([("record", name.into()), ("type", kind), ("data", data)]);
        }
    }
    fields
}

pub(super) fn replay(listing: &Listing, snapshot: u64) -> Result<()> {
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
        listing.print(
            &mut out,
            vec![("artifact", hex::encode(artifact).into()), ("hidden_from", from.into())],
        )?;
    }
    out.flush()?;
    log.warn_if_torn(reader.end());
    Ok(())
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
