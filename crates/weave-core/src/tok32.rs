//! The 32-bit word that describes one token.

use std::fmt;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::Error;
use crate::tlv::Record;

/// A token's syntactic class: one letter from `A` to `Z`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag(u8);

impl Tag {
    /// `S`: an identifier or a word of prose.
    pub const WORD: Self = Self(b'S');
    /// `W`: white space, line ends included.
    pub const SPACE: Self = Self(b'W');
    /// `P`: punctuation or an operator.
    pub const PUNCTUATION: Self = Self(b'P');
    /// `L`: a number.
    pub const NUMBER: Self = Self(b'L');
    /// `G`: part of a string.
    pub const STRING: Self = Self(b'G');
    /// `D`: part of a comment.
    pub const COMMENT: Self = Self(b'D');
    /// `R`: a keyword.
    pub const KEYWORD: Self = Self(b'R');
    /// `H`: a preprocessor directive, or its like.
    pub const PREPROCESSOR: Self = Self(b'H');

    /// The tag for an upper-case ASCII letter.
    pub const fn from_letter(letter: u8) -> Option<Self> {
        if letter.is_ascii_uppercase() { Some(Self(letter)) } else { None }
    }

    /// The upper-case ASCII letter.
    pub const fn letter(self) -> u8 {
        self.0
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tag({})", char::from(self.0))
    }
}

/// Which text of a diff a token belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// Both texts.
    Equal,
    /// The new text only.
    Inserted,
    /// The old text only.
    Removed,
}

/// One entry of a `K` column: a tag, three flags and the offset at which the token ends.
///
/// It has no alignment, so a column is viewed in place wherever it lies in a blob.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(transparent)]
pub struct Tok32(U32);

impl Tok32 {
    /// The greatest end offset, and so the greatest length of a token. Offsets wrap past it.
    pub(crate) const MAX_OFFSET: usize = (1 << 24) - 1;
    const IN: u32 = 1 << 24;
    const RM: u32 = 1 << 25;
    const CUSTOM: u32 = 1 << 26;

    pub(crate) fn new(tag: Tag, end: usize, inserted: bool, removers: usize) -> Self {
        let flag = |set: bool, bit: u32| if set { bit } else { 0 };
        let flags = flag(inserted, Self::IN)
            | flag(removers > 0, Self::RM)
            | flag(removers > 1, Self::CUSTOM);
        Self(U32::new(u32::from(tag.0 - b'A') << 27 | flags | (end & Self::MAX_OFFSET) as u32))
    }

    /// Bits 31 to 27.
    pub fn tag(self) -> Tag {
        Tag(b'A' + (self.0.get() >> 27) as u8)
    }

    /// Bit 26. In a weave, the token has several removers.
    pub fn custom_bit(self) -> bool {
        self.0.get() & Self::CUSTOM != 0
    }

    /// Bit 25. The token was removed.
    pub fn rm_bit(self) -> bool {
        self.0.get() & Self::RM != 0
    }

    /// Bit 24. In a weave, the token's inserter is in the `I` column; in a hunk, it is new.
    pub fn in_bit(self) -> bool {
        self.0.get() & Self::IN != 0
    }

    /// Bits 23 to 0: where the token ends in the text, modulo 2<sup>24</sup>.
    #[doc(alias = "tok32Offset")]
    pub fn end_offset(self) -> usize {
        self.0.get() as usize & Self::MAX_OFFSET
    }

    /// The side that the flags display as.
    pub(crate) fn side(self) -> Side {
        match (self.rm_bit(), self.in_bit()) {
            (true, _) => Side::Removed,
            (false, true) => Side::Inserted,
            (false, false) => Side::Equal,
        }
    }

    /// The true end offset, given any position less than 16 MiB before it.
    pub(crate) fn end_after(self, position: usize) -> usize {
        position + (self.end_offset().wrapping_sub(position) & Self::MAX_OFFSET)
    }

    /// Views the column `toks`, having checked that it cuts all of `text` into tagged tokens.
    pub(crate) fn column<'a>(toks: Record<'a>, text: Record<'_>) -> Result<&'a [Self], Error> {
        let first = toks.range().start;
        let column = <[Self]>::ref_from_bytes(toks.payload())
            .map_err(|_| Error::corrupt(first, "the length of K is not a multiple of 4"))?;
        let mut start = 0;
        for (index, tok) in column.iter().enumerate() {
            let end = tok.end_after(start);
            let problem = if !tok.tag().0.is_ascii_uppercase() {
                "a token's tag is not a letter"
            } else if end == start {
                "a token is empty"
            } else if end > text.payload().len() {
                "a token ends outside the text"
            } else {
                start = end;
                continue;
            };
            return Err(Error::corrupt(first + 4 * index, problem));
        }
        if start < text.payload().len() {
            return Err(Error::corrupt(text.range().start + start, "text follows the last token"));
        }
        Ok(column)
    }

    /// Refuses the text of a token whose length an offset could not express.
    pub(crate) fn check_len(text: &[u8]) -> Result<(), Error> {
        match text.len() {
            1..=Self::MAX_OFFSET => Ok(()),
            _ => Err(Error::unwritable("a token must have at least 1 byte and under 16 MiB")),
        }
    }
}
