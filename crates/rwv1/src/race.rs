//! The race: every entrant compresses the block, and the smallest payload wins.

use rayon::prelude::*;

use crate::Codec;
use crate::block::Encoded;
use crate::error::{Error, ErrorKind, Result};

/// A codec, and the level at which it runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entrant {
    pub(crate) codec: Codec,
    pub(crate) level: u32,
}

impl Entrant {
    pub(crate) fn encode(self, raw: &[u8]) -> Result<Encoded> {
        let payload = self.codec.encode(raw, self.level).map_err(Error::write)?;
        Ok(Encoded { codec: self.codec, raw_len: raw.len(), payload })
    }
}

/// Returns the result of each entrant, in their order. A lone entrant does not start the pool.
pub(crate) fn results(entrants: &[Entrant], raw: &[u8]) -> Result<Vec<Encoded>> {
    match entrants {
        [only] => Ok(vec![only.encode(raw)?]),
        _ => entrants.par_iter().with_max_len(1).map(|entrant| entrant.encode(raw)).collect(),
    }
}

/// Returns the smallest result, and among equals that of the lowest branch.
pub(crate) fn winner(entrants: &[Entrant], raw: &[u8]) -> Result<Encoded> {
    let results = results(entrants, raw)?.into_iter();
    let best = results.min_by_key(|result| (result.payload.len(), result.codec));
    best.ok_or_else(|| ErrorKind::NoCodecs.into())
}
