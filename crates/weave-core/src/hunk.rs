//! Hunk records: a piece of a diff or of a file, as a URI, text and tokens.

use zerocopy::IntoBytes;

use crate::tlv::{self, Record, Records};
use crate::{Error, Side, Tag, Tok32};

/// A validated, zero-copy view of one `H` record.
#[derive(Debug, Clone, Copy)]
pub struct Hunk<'a> {
    uri: &'a [u8],
    text: &'a [u8],
    toks: &'a [Tok32],
}

impl<'a> Hunk<'a> {
    fn parse(record: Record<'a>) -> Result<Self, Error> {
        let [uri, text, toks] = record.columns(*b"UXK")?;
        if text.payload().len() > Tok32::MAX_OFFSET {
            return Err(Error::corrupt(text.range().start, "a hunk's text must be under 16 MiB"));
        }
        let column = Tok32::column(toks, text)?;
        let has_bad_flags = |tok: &Tok32| tok.custom_bit() || (tok.in_bit() && tok.rm_bit());
        if let Some(index) = column.iter().position(has_bad_flags) {
            let problem = "a hunk's token must be equal, inserted or removed, with no custom bit";
            return Err(Error::corrupt(toks.range().start + 4 * index, problem));
        }
        Ok(Self { uri: uri.payload(), text: text.payload(), toks: column })
    }

    /// Where the hunk is from, such as `diff:src/a.c#L12`.
    pub fn uri(&self) -> &'a [u8] {
        self.uri
    }

    /// The bytes of all its tokens, of both sides.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Its tokens, in order.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = HunkToken<'a>> + use<'a> {
        let (text, mut start) = (self.text, 0);
        self.toks.iter().map(move |tok| {
            let range = std::mem::replace(&mut start, tok.end_offset())..tok.end_offset();
            HunkToken::new(&text[range], tok.tag(), tok.side())
        })
    }
}

/// One token of a diff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HunkToken<'a> {
    text: &'a [u8],
    tag: Tag,
    side: Side,
}

impl<'a> HunkToken<'a> {
    /// Makes a token.
    pub fn new(text: &'a [u8], tag: Tag, side: Side) -> Self {
        Self { text, tag, side }
    }

    /// The token's bytes.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Its syntactic class.
    pub fn tag(&self) -> Tag {
        self.tag
    }

    /// Which of the two texts it belongs to.
    pub fn side(&self) -> Side {
        self.side
    }
}

/// Iterates over consecutive `H` records.
#[derive(Debug, Clone)]
pub struct Hunks<'a> {
    records: Records<'a>,
    offset: usize,
}

impl<'a> Hunks<'a> {
    /// Starts at the first byte of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { records: Records::new(bytes), offset: 0 }
    }
}

impl<'a> Iterator for Hunks<'a> {
    type Item = Result<Hunk<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.records.next()?.and_then(|record| {
            let offset = std::mem::replace(&mut self.offset, record.range().end);
            match record.letter() {
                b'H' => Hunk::parse(record),
                _ => Err(Error::corrupt(offset, "a hunk must start with the letter H")),
            }
        }))
    }
}

/// Appends one hunk to a buffer.
///
/// Offsets in a hunk never wrap: at 16 MiB of text, the hunk goes on in a record with no URI.
#[derive(Debug)]
#[must_use = "a hunk is complete only after `finish`"]
pub struct HunkWriter<'a> {
    into: &'a mut Vec<u8>,
    uri: &'a [u8],
    text: Vec<u8>,
    toks: Vec<Tok32>,
}

impl<'a> HunkWriter<'a> {
    /// Starts a hunk at the end of `into`.
    pub fn new(into: &'a mut Vec<u8>, uri: &'a [u8]) -> Self {
        Self { into, uri, text: Vec::new(), toks: Vec::new() }
    }

    /// Appends a token.
    ///
    /// # Errors
    ///
    /// If the token is empty, or has 16 MiB or more.
    pub fn push(&mut self, text: &[u8], tag: Tag, side: Side) -> Result<(), Error> {
        Tok32::check_len(text)?;
        if self.text.len() + text.len() > Tok32::MAX_OFFSET {
            self.write_record()?;
        }
        self.text.extend_from_slice(text);
        let removers = usize::from(side == Side::Removed);
        self.toks.push(Tok32::new(tag, self.text.len(), side == Side::Inserted, removers));
        Ok(())
    }

    /// Writes what is left of the hunk.
    ///
    /// # Errors
    ///
    /// If a record would reach 4 GiB.
    pub fn finish(mut self) -> Result<(), Error> {
        self.write_record()
    }

    fn write_record(&mut self) -> Result<(), Error> {
        let columns = [(b'U', self.uri), (b'X', &self.text), (b'K', self.toks.as_bytes())];
        tlv::write_nested(self.into, b'H', &columns)?;
        self.uri = &[];
        self.text.clear();
        self.toks.clear();
        Ok(())
    }
}
