//! Branch 1: a dictionary of phrases, then the block as a zlib-compressed stream of tokens.
//!
//! [`train`] chooses the phrases, [`trie`] rewrites the block with them, and [`dictionary`] stores
//! them and expands tokens again.

mod dictionary;
mod train;
mod trie;

use std::io;

use self::dictionary::Dictionary;
use self::trie::Trie;
use super::{Refusal, zlib};
use crate::error::ErrorKind;

/// The token that says the next byte stands for itself.
const LITERAL: u8 = 0;

pub(super) fn encode(raw: &[u8], level: u32) -> io::Result<Vec<u8>> {
    let phrases = train::phrases(raw);
    let dictionary = Dictionary::new(&phrases);
    let stream = zlib::encode(&Trie::new(&dictionary).tokenize(raw), level)?;
    let mut payload = dictionary.to_bytes();
    payload.extend((stream.len() as u32).to_be_bytes());
    payload.extend(stream);
    Ok(payload)
}

pub(super) fn decode(
    mut payload: &[u8],
    limit: usize,
    inflate: zlib::Inflater,
) -> Result<Vec<u8>, Refusal> {
    let dictionary = Dictionary::parse(&mut payload)?;
    let stream_len = u32::from_be_bytes(take_array(&mut payload, "MO stream length")?);
    let stream = take(&mut payload, stream_len as usize, "MO token stream")?;
    if !payload.is_empty() {
        return Err(Refusal::corrupt("trailing bytes after the token stream"));
    }
    // A stream is at its longest when every byte is a literal.
    dictionary.expand(&inflate(stream, 2 * limit)?, limit)
}

fn take<'a>(rest: &mut &'a [u8], len: usize, part: &'static str) -> Result<&'a [u8], ErrorKind> {
    rest.split_off(..len).ok_or_else(|| ErrorKind::truncated(part, len, rest.len()))
}

fn take_array<const N: usize>(rest: &mut &[u8], part: &'static str) -> Result<[u8; N], ErrorKind> {
    let mut array = [0; N];
    array.copy_from_slice(take(rest, N, part)?);
    Ok(array)
}
