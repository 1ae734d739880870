//! What a log says about one history.

use std::fmt;

use asl_log::ArtifactHash;
use sha2::{Digest, Sha224};
use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use crate::segment::Segment;

/// Whether a history can be built again. A path can have one history of each kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Committed or imported. It is the only copy, and is never discarded unasked.
    Original,
    /// Computed from something else, such as a git repository. A crash may lose it.
    Derived,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Original => "original",
            Self::Derived => "derived",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A stored history as it was when it was looked up, described without decoding it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub(crate) kind: Kind,
    pub(crate) path: Vec<u8>,
    pub(crate) note: Vec<u8>,
    pub(crate) base: Segment,
    /// All the versions after those of the base.
    pub(crate) delta: Option<Segment>,
}

/// The start of a binding record. The path and the note follow.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Binding {
    base: Segment,
    /// All zeros if there is none.
    delta: Segment,
    path_len: U64,
}

impl Entry {
    /// Whether the history is original or derived.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The path whose history this is. To the store it is a name, and any bytes will do.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// The bytes that the last [`Update`](crate::Update) attached.
    pub fn note(&self) -> &[u8] {
        &self.note
    }

    /// How many versions the history has.
    pub fn versions(&self) -> u64 {
        self.newest().versions.get()
    }

    /// The size of the history's segments on disk, in bytes.
    pub fn stored_size(&self) -> u64 {
        self.segments().map(|segment| segment.stored_size.get()).fold(0, u64::saturating_add)
    }

    /// The size of the history's segments before compression, in bytes.
    pub fn raw_size(&self) -> u64 {
        self.segments().map(|segment| segment.raw_size.get()).fold(0, u64::saturating_add)
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment> + use<> {
        [self.base].into_iter().chain(self.delta)
    }

    pub(crate) fn newest(&self) -> Segment {
        self.delta.unwrap_or(self.base)
    }

    /// The name by which a tombstone hides one of this history's segments.
    pub(crate) fn artifact(&self, segment: Segment) -> ArtifactHash {
        Sha224::new().chain_update(segment.id.as_bytes()).chain_update(&self.path).finalize().into()
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let delta = self.delta.unwrap_or_else(Segment::new_zeroed);
        let binding = Binding { base: self.base, delta, path_len: (self.path.len() as u64).into() };
        [binding.as_bytes(), &self.path, &self.note].concat()
    }

    pub(crate) fn decode(kind: Kind, record: &[u8]) -> Option<Self> {
        let (Binding { base, delta, path_len }, rest) = Binding::read_from_prefix(record).ok()?;
        let (path, note) = rest.split_at_checked(path_len.get().try_into().ok()?)?;
        let delta = (delta.id != 0).then_some(delta);
        Some(Self { kind, path: path.into(), note: note.into(), base, delta })
    }
}
