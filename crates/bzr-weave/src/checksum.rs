//! The SHA-1 that a weave records for each version.

use std::fmt;

use sha1::Digest;

/// The SHA-1 of a version's text. It displays as 40 lower-case hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sha1([u8; 20]);

impl Sha1 {
    /// Returns the digest itself.
    pub fn as_bytes(&self) -> &[u8; 20] {
        &self.0
    }

    pub(crate) fn of(text: &[u8]) -> Self {
        Self(sha1::Sha1::digest(text).into())
    }

    /// Reads exactly 40 lower-case hexadecimal digits.
    pub(crate) fn from_hex(hex: &[u8]) -> Option<Self> {
        let hex: &[u8; 40] = hex.try_into().ok()?;
        // Digits and letters come at random, so no branch may depend on which is which.
        let is_hex = |digit: &u8| digit.is_ascii_digit() | (b'a'..=b'f').contains(digit);
        let valid = hex.iter().fold(true, |valid, digit| valid & is_hex(digit));
        let nibbles = hex.map(|digit| (digit & 0xf) + 9 * (digit >> 6));
        valid.then(|| Self(std::array::from_fn(|at| nibbles[2 * at] << 4 | nibbles[2 * at + 1])))
    }
}

impl fmt::Display for Sha1 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

impl fmt::Debug for Sha1 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sha1({self})")
    }
}
