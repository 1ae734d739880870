//! What a record says: the three typed payloads, and custom ones.
//!
//! Each payload wraps a private layout, which keeps zerocopy's traits out of the public interface.

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

const ADD_SEGMENT: u32 = 1;
const SEAL: u32 = 2;
const TOMBSTONE: u32 = 3;

/// The 224-bit hash that names an artifact, as its bytes lie in the log.
pub type ArtifactHash = [u8; 28];

/// What a record says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "LogRecordType")]
pub enum Body<'a> {
    /// A segment exists.
    AddSegment(AddSegment),
    /// A segment is complete, and becomes visible.
    Seal(Seal),
    /// An artifact is hidden.
    Tombstone(Tombstone),
    /// A record of any other type, which is carried through untouched and which replay ignores.
    Custom {
        /// The record's type. Applications use [`Body::FIRST_CUSTOM_KIND`] and up; lower types
        /// belong to the format, and one that this crate does not know also appears here.
        kind: u32,
        /// The payload, without the record's checksum.
        data: &'a [u8],
    },
}

impl<'a> Body<'a> {
    /// The lowest record type that is free for applications.
    #[doc(alias = "LOG_RECORD_CUSTOM")]
    pub const FIRST_CUSTOM_KIND: u32 = 0x1000;

    #[inline]
    pub(crate) fn decode(kind: u32, data: &'a [u8]) -> Self {
        let typed = match kind {
            ADD_SEGMENT => {
                FromBytes::read_from_bytes(data).ok().map(AddSegment).map(Self::AddSegment)
            }
            SEAL => FromBytes::read_from_bytes(data).ok().map(Seal).map(Self::Seal),
            TOMBSTONE => FromBytes::read_from_bytes(data).ok().map(Tombstone).map(Self::Tombstone),
            _ => None,
        };
        typed.unwrap_or(Self::Custom { kind, data })
    }

    /// The record's type and its payload.
    #[inline]
    pub(crate) fn encode(&self) -> (u32, &[u8]) {
        match self {
            Self::AddSegment(add) => (ADD_SEGMENT, add.0.as_bytes()),
            Self::Seal(seal) => (SEAL, seal.0.as_bytes()),
            Self::Tombstone(tombstone) => (TOMBSTONE, tombstone.0.as_bytes()),
            Self::Custom { kind, data } => (*kind, data),
        }
    }
}

/// The size of the payload of a typed record, or `None` for any other type.
#[inline]
pub(crate) fn fixed_len(kind: u32) -> Option<usize> {
    match kind {
        ADD_SEGMENT => Some(size_of::<AddSegmentWire>()),
        SEAL => Some(size_of::<SealWire>()),
        TOMBSTONE => Some(size_of::<TombstoneWire>()),
        _ => None,
    }
}

/// Announces a segment, which stays invisible until its [`Seal`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(alias = "LOG_RECORD_ADD_INDEX_SEGMENT")]
pub struct AddSegment(AddSegmentWire);

#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct AddSegmentWire {
    segment: U64,
    entry_count: U64,
    reserved: [u8; 16],
}

impl AddSegment {
    /// Announces `segment`, which holds `entry_count` index entries.
    pub fn new(segment: u64, entry_count: u64) -> Self {
        Self(AddSegmentWire {
            segment: segment.into(),
            entry_count: entry_count.into(),
            reserved: [0; 16],
        })
    }

    /// The id of the segment's file.
    pub fn segment(&self) -> u64 {
        self.0.segment.get()
    }

    /// How many index entries the segment holds.
    pub fn entry_count(&self) -> u64 {
        self.0.entry_count.get()
    }
}

/// Makes a segment visible.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(alias = "LOG_RECORD_SEAL_SEGMENT")]
pub struct Seal(SealWire);

#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct SealWire {
    segment: U64,
    snapshot: U64,
    time_ns: U64,
}

impl Seal {
    /// Seals `segment` as of `snapshot`, at the time `time_ns`.
    pub fn new(segment: u64, snapshot: u64, time_ns: u64) -> Self {
        Self(SealWire {
            segment: segment.into(),
            snapshot: snapshot.into(),
            time_ns: time_ns.into(),
        })
    }

    /// The id of the segment's file.
    pub fn segment(&self) -> u64 {
        self.0.segment.get()
    }

    /// The snapshot as of which the segment is sealed. Replay waits for this one or for the
    /// record's own, whichever is later.
    pub fn snapshot(&self) -> u64 {
        self.0.snapshot.get()
    }

    /// When the segment was sealed, in nanoseconds on the writer's clock.
    pub fn time_ns(&self) -> u64 {
        self.0.time_ns.get()
    }
}

/// Hides an artifact from the record's snapshot on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(alias = "LOG_RECORD_TOMBSTONE")]
pub struct Tombstone(TombstoneWire);

#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
struct TombstoneWire {
    artifact: ArtifactHash,
    reserved: U32,
}

impl Tombstone {
    /// Hides `artifact`.
    pub fn new(artifact: ArtifactHash) -> Self {
        Self(TombstoneWire { artifact, reserved: U32::ZERO })
    }

    /// The artifact that is hidden.
    pub fn artifact(&self) -> ArtifactHash {
        self.0.artifact
    }
}

impl From<AddSegment> for Body<'_> {
    fn from(add: AddSegment) -> Self {
        Self::AddSegment(add)
    }
}

impl From<Seal> for Body<'_> {
    fn from(seal: Seal) -> Self {
        Self::Seal(seal)
    }
}

impl From<Tombstone> for Body<'_> {
    fn from(tombstone: Tombstone) -> Self {
        Self::Tombstone(tombstone)
    }
}
