//! The four codecs, behind one enum.

mod bounded;
mod bz2;
mod lzma;
mod mo;
pub(crate) mod zlib;

use std::ops::RangeInclusive;
use std::str::FromStr;
use std::{fmt, io};

use self::zlib::Inflater;
use crate::error::{Error, ErrorKind};

/// A way to compress a block. The format calls it a branch.
///
/// Codecs are ordered by branch id, and of two equally small payloads the lower wins. They display
/// as, and parse from, `zlib`, `mo`, `bz2` and `lzma`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(alias = "branch")]
#[non_exhaustive]
pub enum Codec {
    /// A zlib stream, which is the fastest to decode. Levels 0 to 9; 9 by default.
    Zlib = 0,
    /// A "middle-out" dictionary of up to 255 phrases, then zlib. Levels 0 to 9; 9 by default.
    #[doc(alias = "MO_ZLIB")]
    Mo = 1,
    /// A bzip2 stream, which often wins on prose. Levels 1 to 9; 9 by default.
    Bz2 = 2,
    /// An `.xz` stream, which usually wins on code and binaries. Levels 0 to 9; 6 by default.
    #[doc(alias = "xz")]
    Lzma = 3,
}

impl Codec {
    /// Every codec, in order of branch id.
    pub const ALL: &'static [Self] = &[Self::Zlib, Self::Mo, Self::Bz2, Self::Lzma];

    /// The id that marks this codec's blocks in a container.
    pub fn branch(self) -> u8 {
        self as u8
    }

    pub(crate) fn from_branch(branch: u8) -> Option<Self> {
        Self::ALL.get(usize::from(branch)).copied()
    }

    fn name(self) -> &'static str {
        match self {
            Self::Zlib => "zlib",
            Self::Mo => "mo",
            Self::Bz2 => "bz2",
            Self::Lzma => "lzma",
        }
    }

    pub(crate) fn levels(self) -> RangeInclusive<u32> {
        if self == Self::Bz2 { 1..=9 } else { 0..=9 }
    }

    pub(crate) fn default_level(self) -> u32 {
        if self == Self::Lzma { 6 } else { 9 }
    }

    /// Compresses `raw` at one of this codec's [levels](Self::levels).
    pub(crate) fn encode(self, raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
        match self {
            Self::Zlib => zlib::encode(raw, level),
            Self::Mo => mo::encode(raw, level),
            Self::Bz2 => bz2::encode(raw, level),
            Self::Lzma => lzma::encode(raw, level),
        }
    }

    /// Decompresses a payload, which must hold exactly `declared` bytes.
    ///
    /// A zlib stream is damaged only if both `first` and the proven inflater say so.
    pub(crate) fn decode(
        self,
        payload: &[u8],
        declared: usize,
        first: Inflater,
    ) -> Result<Vec<u8>, ErrorKind> {
        self.decode_by(payload, declared, first).or_else(|error| match self {
            Self::Zlib | Self::Mo => self.decode_by(payload, declared, zlib::proven).or(Err(error)),
            Self::Bz2 | Self::Lzma => Err(error),
        })
    }

    fn decode_by(
        self,
        payload: &[u8],
        declared: usize,
        inflate: Inflater,
    ) -> Result<Vec<u8>, ErrorKind> {
        let decoded = match self {
            Self::Zlib => inflate(payload, declared),
            Self::Mo => mo::decode(payload, declared, inflate),
            Self::Bz2 => bz2::decode(payload, declared),
            Self::Lzma => lzma::decode(payload, declared),
        };
        match decoded {
            Ok(raw) if raw.len() == declared => Ok(raw),
            Ok(raw) => Err(ErrorKind::TooShort { declared, decoded: raw.len() }),
            Err(Refusal::OverLimit) => Err(ErrorKind::TooLong { declared }),
            Err(Refusal::Corrupt(reason)) => Err(ErrorKind::Corrupt { codec: self, reason }),
            Err(Refusal::Other(kind)) => Err(kind),
        }
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Codec {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let codec = Self::ALL.iter().find(|codec| codec.name() == name);
        codec.copied().ok_or_else(|| ErrorKind::UnknownCodec(name.to_owned()).into())
    }
}

/// Why a decoder gave up. Each takes a limit, and never returns more bytes than that.
pub(crate) enum Refusal {
    OverLimit,
    Corrupt(String),
    Other(ErrorKind),
}

impl Refusal {
    fn corrupt(reason: impl fmt::Display) -> Self {
        Self::Corrupt(reason.to_string())
    }
}

impl From<ErrorKind> for Refusal {
    fn from(kind: ErrorKind) -> Self {
        Self::Other(kind)
    }
}
