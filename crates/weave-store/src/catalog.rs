//! The records of a shelf's log, and the state that replaying them gives.

use std::collections::{BTreeMap, BTreeSet};

use asl_log::{AddSegment, ArtifactHash, Body, Reader, Seal, Tombstone};

use crate::segment::Segment;
use crate::{Entry, Kind};

const BINDING: u32 = Body::FIRST_CUSTOM_KIND;
const MARK: u32 = Body::FIRST_CUSTOM_KIND + 1;

/// Far more snapshots than a shelf can have. Refusing the rest keeps counting free of overflow.
pub(crate) const MAX_SNAPSHOT: u64 = 1 << 62;

/// A record that is yet to be written.
pub(crate) enum Record {
    Add(Segment),
    /// An encoded [`Entry`], which counts once all its segments are sealed.
    Binding(Vec<u8>),
    Seal(Segment),
    Tombstone(ArtifactHash),
    /// Ends each write. It carries the last snapshot through a compaction, and it keeps any record
    /// that matters from being the last, whose damage would pass for an interrupted write.
    Mark,
}

impl Record {
    pub(crate) fn at(&self, snapshot: u64) -> asl_log::Entry<'_> {
        let body = match self {
            Self::Add(segment) => AddSegment::new(segment.id.get(), segment.versions.get()).into(),
            Self::Binding(data) => Body::Custom { kind: BINDING, data },
            Self::Seal(segment) => Seal::new(segment.id.get(), snapshot, 0).into(),
            Self::Tombstone(artifact) => Tombstone::new(*artifact).into(),
            Self::Mark => Body::Custom { kind: MARK, data: &[] },
        };
        asl_log::Entry::new(snapshot, body)
    }
}

/// The live histories of one shelf.
#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) entries: BTreeMap<Vec<u8>, Entry>,
    /// The last snapshot. A segment's id is the snapshot that added it, so none is used twice.
    pub(crate) snapshot: u64,
}

impl Catalog {
    /// Verifies and replays `log`, or says what is wrong with it.
    pub(crate) fn replay(kind: Kind, log: &[u8]) -> Result<Self, String> {
        let mut catalog = Self::default();
        let (mut bindings, mut sealed, mut hidden) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for record in Reader::new(log).map_err(|error| error.to_string())? {
            let record = record.map_err(|error| error.to_string())?;
            let malformed = || format!("the record at offset {} is malformed", record.offset());
            if record.snapshot() > MAX_SNAPSHOT {
                return Err(malformed());
            }
            catalog.snapshot = catalog.snapshot.max(record.snapshot());
            match record.body() {
                Body::Custom { kind: BINDING, data } => {
                    bindings.push(Entry::decode(kind, data).ok_or_else(malformed)?);
                }
                Body::Seal(seal) => _ = sealed.insert(seal.segment()),
                Body::Tombstone(tombstone) => _ = hidden.insert(tombstone.artifact()),
                _ => {}
            }
        }
        for entry in bindings {
            if entry.segments().all(|segment| sealed.contains(&segment.id.get())) {
                catalog.insert(entry);
            }
        }
        if sealed.last().is_some_and(|&id| id > catalog.snapshot) {
            return Err("its end is missing".into());
        }
        if !hidden.is_empty() {
            catalog.entries.retain(|_, entry| !hidden.contains(&entry.artifact(entry.base)));
        }
        Ok(catalog)
    }

    /// The bindings in a log that may be damaged, as far as it can be read.
    pub(crate) fn legible_bindings(kind: Kind, log: &[u8]) -> Vec<Entry> {
        let records = Reader::new(log).into_iter().flatten().map_while(Result::ok);
        let bindings = records.filter_map(|record| match record.body() {
            Body::Custom { kind: BINDING, data } => Entry::decode(kind, data),
            _ => None,
        });
        bindings.collect()
    }

    pub(crate) fn insert(&mut self, entry: Entry) -> Option<Entry> {
        self.entries.insert(entry.path.clone(), entry)
    }

    pub(crate) fn segment_ids(&self) -> BTreeSet<u64> {
        self.entries.values().flat_map(Entry::segments).map(|segment| segment.id.get()).collect()
    }

    /// The shortest log that replays to this catalog.
    pub(crate) fn encode(&self) -> asl_log::Result<Vec<u8>> {
        let mut records = Vec::new();
        for entry in self.entries.values() {
            records.extend(entry.segments().map(Record::Add));
            records.push(Record::Binding(entry.encode()));
            records.extend(entry.segments().map(Record::Seal));
        }
        // Only the last record has the snapshot, so that a log cut short never passes for current.
        let mark = Record::Mark.at(self.snapshot);
        asl_log::Options::new().encode(records.iter().map(|record| record.at(0)).chain([mark]))
    }
}
