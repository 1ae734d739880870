//! The MO dictionary: what each token stands for.

use super::{LITERAL, take, take_array};
use crate::codec::Refusal;
use crate::error::ErrorKind;

/// The bytes of an entry before its phrase: the token and the length.
pub(super) const ENTRY_OVERHEAD: usize = 3;

/// Every byte but [`LITERAL`] can be a token.
pub(super) const MAX_ENTRIES: usize = 255;

/// A phrase that is at most this long is expanded by one fixed-size copy.
const SHORT: usize = 16;

pub(super) struct Dictionary<'a> {
    phrases: [Option<&'a [u8]>; 256],
}

impl<'a> Dictionary<'a> {
    /// Gives tokens to the first [`MAX_ENTRIES`] phrases, in order.
    pub(super) fn new(phrases: &'a [Vec<u8>]) -> Self {
        let phrase = |token: usize| Some(phrases.get(token.checked_sub(1)?)?.as_slice());
        Self { phrases: std::array::from_fn(phrase) }
    }

    /// Takes the dictionary off the front of a payload.
    pub(super) fn parse(rest: &mut &'a [u8]) -> Result<Self, Refusal> {
        let mut phrases = [None; 256];
        for _ in 0..u16::from_be_bytes(take_array(rest, "MO entry count")?) {
            let [token, len @ ..] = take_array::<ENTRY_OVERHEAD>(rest, "MO entry")?;
            if token == LITERAL {
                return Err(Refusal::corrupt("the dictionary defines token 0, the literal marker"));
            }
            let phrase = take(rest, u16::from_be_bytes(len).into(), "MO phrase")?;
            if phrases[usize::from(token)].replace(phrase).is_some() {
                return Err(ErrorKind::RepeatedToken(token).into());
            }
        }
        Ok(Self { phrases })
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = (self.entries().count() as u16).to_be_bytes().to_vec();
        for (token, phrase) in self.entries() {
            bytes.push(token);
            bytes.extend((phrase.len() as u16).to_be_bytes());
            bytes.extend(phrase);
        }
        bytes
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (u8, &'a [u8])> {
        (0..=u8::MAX).zip(self.phrases).filter_map(|(token, phrase)| Some((token, phrase?)))
    }

    /// Replaces each token by its phrase, unless that gives more than `limit` bytes.
    pub(super) fn expand(&self, tokens: &[u8], limit: usize) -> Result<Vec<u8>, Refusal> {
        let mut padded = [[0; SHORT]; 256];
        for (token, phrase) in self.entries().filter(|(_, phrase)| phrase.len() <= SHORT) {
            padded[usize::from(token)][..phrase.len()].copy_from_slice(phrase);
        }
        let mut raw = Vec::with_capacity(limit.min(4 * tokens.len()) + SHORT);
        let mut tokens = tokens.iter();
        while let Some(&token) = tokens.next() {
            match self.phrases[usize::from(token)] {
                Some(phrase) if phrase.len() <= SHORT => {
                    let end = raw.len() + phrase.len();
                    raw.extend_from_slice(&padded[usize::from(token)]);
                    raw.truncate(end);
                }
                Some(phrase) => raw.extend_from_slice(phrase),
                None if token != LITERAL => return Err(ErrorKind::UnknownToken(token).into()),
                None => raw.push(*tokens.next().ok_or(ErrorKind::DanglingLiteral)?),
            }
            if raw.len() > limit {
                return Err(Refusal::OverLimit);
            }
        }
        Ok(raw)
    }
}
