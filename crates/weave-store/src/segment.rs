//! Segments: immutable RWV1 files that each hold a packed history, or the later part of one.

use rapidhash::v3::rapidhash_v3;
use rwv1::{Codec, Encoder, Index};
use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::{Effort, Error, Kind, Result};

/// No history within the engine's limits packs to more, so nothing larger is ever inflated.
const MAX_RAW_SIZE: u64 = 4 << 30;
/// Blocks this large let a typical history inflate in one piece, on the calling thread.
const BLOCK_SIZE: usize = 2 << 20;
/// Up to this size, a save can afford zlib's usual level. Above it, someone is waiting.
const SMALL: usize = 64 << 10;
/// MO takes twice as long as zlib or more to decode, so it must save this fraction to be kept.
const MO_HANDICAP: usize = 16;

/// What a log knows of a segment, as it lies in a binding record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(crate) struct Segment {
    /// Counts from 1 within a shelf, and is 0 until the segment is published.
    pub(crate) id: U64,
    /// Of the whole file, so that no other file passes for it, even an intact one.
    pub(crate) checksum: U64,
    pub(crate) stored_size: U64,
    pub(crate) raw_size: U64,
    /// How many versions the history has up to the end of this segment.
    pub(crate) versions: U64,
    /// The [`rank`] of the hardest attempt to compress it.
    pub(crate) effort: u8,
}

/// Orders efforts. `None` is that of an ordinary save.
pub(crate) fn rank(effort: Option<Effort>) -> u8 {
    match effort {
        None => 0,
        Some(Effort::Fast) => 1,
        Some(Effort::Aggressive) => 2,
    }
}

/// What a segment says about itself, so that a lost log can be rebuilt.
pub(crate) struct Label {
    pub(crate) path: Vec<u8>,
    pub(crate) versions: u64,
    /// For a delta, the id of its base, and otherwise 0.
    pub(crate) base: u64,
}

/// The end of a segment's content. As it and the path come last, dropping them moves no byte.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Trailer {
    base: U64,
    versions: U64,
    path_len: U64,
    magic: [u8; 8],
}

const MAGIC: [u8; 8] = *b"WEAVSEG1";

pub(crate) fn file_name(id: u64) -> String {
    format!("{id:08}.rwv1")
}

pub(crate) fn id_of(name: &str) -> Option<u64> {
    name.strip_suffix(".rwv1")?.parse().ok().filter(|&id| file_name(id) == name)
}

impl Segment {
    /// Describes a `file` that has no id yet.
    pub(crate) fn describe(file: &[u8], label: &Label, packed_size: usize) -> Self {
        Self {
            id: U64::ZERO,
            checksum: rapidhash_v3(file).into(),
            stored_size: (file.len() as u64).into(),
            raw_size: (packed_size as u64).into(),
            versions: label.versions.into(),
            effort: rank(None),
        }
    }

    /// Checks that `file` is this segment.
    pub(crate) fn check(&self, file: &[u8]) -> Result<(), String> {
        if self.stored_size != file.len() as u64 {
            return Err(format!("it has {} bytes, not {}", file.len(), self.stored_size));
        }
        if self.checksum != rapidhash_v3(file) {
            return Err("it does not match its checksum".into());
        }
        Ok(())
    }
}

/// Compresses `packed` into a segment's file.
pub(crate) fn encode(
    kind: Kind,
    label: &Label,
    mut packed: Vec<u8>,
    effort: Option<Effort>,
) -> Result<(Segment, Vec<u8>)> {
    let packed_size = packed.len();
    let trailer = Trailer {
        base: label.base.into(),
        versions: label.versions.into(),
        path_len: (label.path.len() as u64).into(),
        magic: MAGIC,
    };
    packed.extend_from_slice(&[&label.path, trailer.as_bytes()].concat());
    if packed.len() as u64 > MAX_RAW_SIZE {
        return Err(Error::Compress("it packs to more than 4 GiB".into()));
    }
    // An original must be able to vouch for itself when its log is lost.
    let encoder = Encoder::new().block_size(BLOCK_SIZE).sha256(kind == Kind::Original);
    let file =
        compress(encoder, &packed, effort).map_err(|error| Error::Compress(error.to_string()))?;
    Ok((Segment { effort: rank(effort), ..Segment::describe(&file, label, packed_size) }, file))
}

fn compress(encoder: Encoder, raw: &[u8], effort: Option<Effort>) -> Result<Vec<u8>, rwv1::Error> {
    let only = |codec| encoder.clone().codecs([codec]);
    match effort {
        None => {
            only(Codec::Zlib).level(Codec::Zlib, if raw.len() <= SMALL { 6 } else { 3 }).encode(raw)
        }
        Some(Effort::Fast) => {
            let (zlib, mo) =
                rayon::join(|| only(Codec::Zlib).encode(raw), || only(Codec::Mo).encode(raw));
            let (zlib, mo) = (zlib?, mo?);
            Ok(if mo.len() < zlib.len() - zlib.len() / MO_HANDICAP { mo } else { zlib })
        }
        Some(Effort::Aggressive) => encoder.encode(raw),
    }
}

/// Returns the label and the packed history in `file`, or what is wrong with it.
pub(crate) fn decode(file: &[u8]) -> Result<(Label, Vec<u8>), String> {
    let index = Index::parse(file).map_err(|error| error.to_string())?;
    if index.summary().raw_len() > MAX_RAW_SIZE {
        return Err("it claims to hold more than 4 GiB".into());
    }
    let mut raw = rwv1::decode(file).map_err(|error| error.to_string())?;
    let label = split_label(&mut raw).ok_or("it does not end in a segment's trailer")?;
    Ok((label, raw))
}

fn split_label(raw: &mut Vec<u8>) -> Option<Label> {
    let (rest, trailer) = Trailer::read_from_suffix(raw).ok().filter(|(_, t)| t.magic == MAGIC)?;
    let packed_size = rest.len().checked_sub(trailer.path_len.get().try_into().ok()?)?;
    let path = rest[packed_size..].to_vec();
    raw.truncate(packed_size);
    Some(Label { path, versions: trailer.versions.get(), base: trailer.base.get() })
}
