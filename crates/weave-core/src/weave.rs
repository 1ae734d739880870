//! The zero-copy view of a `W` blob.

use std::fmt;
use std::ops::Range;

use bytes::Bytes;
use zerocopy::FromBytes;

use crate::parse::{Index, RunEntry};
use crate::{Error, HunkWriter, Slot, Tag, Tok32};

#[derive(Clone)]
enum Blob<'a> {
    Borrowed(&'a [u8]),
    Shared(Bytes),
}

/// A validated view of a `W` blob. The text and the token column stay where they are.
#[derive(Clone)]
pub struct Weave<'a> {
    blob: Blob<'a>,
    index: Index,
}

impl Weave<'static> {
    /// The weave of no commits, on which a history starts.
    pub fn empty() -> Self {
        Self { blob: Blob::Borrowed(b"w\0"), index: Index::default() }
    }

    /// Like [`Weave::parse`], but keeps a reference count on the blob in place of a borrow.
    ///
    /// # Errors
    ///
    /// As for [`Weave::parse`].
    pub fn from_bytes(blob: Bytes) -> Result<Self, Error> {
        Ok(Self { index: Index::parse(&blob)?, blob: Blob::Shared(blob) })
    }
}

impl<'a> Weave<'a> {
    /// Checks that the columns agree, so that nothing else on a weave can fail.
    ///
    /// # Errors
    ///
    /// If `blob` is not exactly one valid `W` record. The error has the offset.
    #[doc(alias = "WEAVEParse")]
    pub fn parse(blob: &'a [u8]) -> Result<Self, Error> {
        Ok(Self { index: Index::parse(blob)?, blob: Blob::Borrowed(blob) })
    }

    /// The blob, as it was parsed.
    #[doc(alias = "WEAVESerialize")]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.blob {
            Blob::Borrowed(blob) => blob,
            Blob::Shared(blob) => blob,
        }
    }

    /// The `X` column: the bytes of every token, dead or alive, in weave order.
    pub fn text(&self) -> &[u8] {
        &self.as_bytes()[self.index.text.clone()]
    }

    /// The `K` column: one word per token.
    pub fn toks(&self) -> &[Tok32] {
        // Parsing checked the column's length, and there is no alignment to miss.
        <[Tok32]>::ref_from_bytes(&self.as_bytes()[self.index.toks.clone()]).unwrap_or_default()
    }

    /// The commit table. Inserters and removers are indexes into it.
    pub fn slots(&self) -> &[Slot] {
        &self.index.slots
    }

    /// The token at `index` in weave order, in constant time.
    pub fn token(&self, index: usize) -> Option<Token<'_>> {
        let run = &self.index.runs[*self.index.run_of_token.get(index)? as usize];
        let (toks, run_start) = (self.toks(), run.text.start as usize);
        let start = match index == run.tokens.start as usize {
            true => run_start,
            false => toks[index - 1].end_after(run_start),
        };
        Some(Token {
            text: &self.text()[start..toks[index].end_after(start)],
            tag: toks[index].tag(),
            inserter: run.inserter,
            removers: self.removers(run),
        })
    }

    /// A cursor over all tokens, from either end.
    #[doc(alias = "WEAVECurInit")]
    pub fn tokens(&self) -> Cursor<'_> {
        Cursor { weave: self, range: 0..self.index.run_of_token.len() }
    }

    /// All runs, in weave order. There are far fewer runs than tokens.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = Run<'_>> + ExactSizeIterator {
        let text = self.text();
        self.index.runs.iter().map(move |entry| Run { weave: self, text, entry })
    }

    /// Appends the whole weave as hunk records: the same `X`, and `K` with display sides.
    ///
    /// Dead tokens show as removed, live ones from slot 0 as equal, and the others as inserted.
    ///
    /// # Errors
    ///
    /// If `uri` is too long for a record.
    pub fn project_to_hunks(&self, uri: &[u8], into: &mut Vec<u8>) -> Result<(), Error> {
        let mut writer = HunkWriter::new(into, uri);
        for (token, tok) in self.tokens().zip(self.toks()) {
            writer.push(token.text, token.tag, tok.side())?;
        }
        writer.finish()
    }

    #[inline]
    fn removers(&self, run: &RunEntry) -> &[u32] {
        &self.index.removers[widen(&run.removers)]
    }
}

impl fmt::Debug for Weave<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Weave")
            .field("slots", &self.index.slots.len())
            .field("tokens", &self.index.run_of_token.len())
            .finish_non_exhaustive()
    }
}

#[inline]
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// One token of a weave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token<'w> {
    text: &'w [u8],
    tag: Tag,
    inserter: u32,
    removers: &'w [u32],
}

impl<'w> Token<'w> {
    /// The token's bytes, which are never empty.
    pub fn text(&self) -> &'w [u8] {
        self.text
    }

    /// Its syntactic class in the version that inserted it.
    pub fn tag(&self) -> Tag {
        self.tag
    }

    /// The slot of the commit that inserted it.
    pub fn inserter(&self) -> u32 {
        self.inserter
    }

    /// The slots of the commits that removed it, ascending.
    pub fn removers(&self) -> &'w [u32] {
        self.removers
    }

    /// Whether no commit removed it.
    pub fn is_alive(&self) -> bool {
        self.removers.is_empty()
    }
}

/// Adjacent tokens that have the same inserter and the same removers.
#[derive(Clone, Copy)]
pub struct Run<'w> {
    weave: &'w Weave<'w>,
    text: &'w [u8],
    entry: &'w RunEntry,
}

impl<'w> Run<'w> {
    /// The bytes of all its tokens.
    #[inline]
    pub fn text(&self) -> &'w [u8] {
        &self.text[self.range()]
    }

    /// Where those bytes lie in [`Weave::text`].
    #[inline]
    pub fn range(&self) -> Range<usize> {
        widen(&self.entry.text)
    }

    /// The slot of the commit that inserted it.
    #[inline]
    pub fn inserter(&self) -> u32 {
        self.entry.inserter
    }

    /// The slots of the commits that removed it, ascending.
    #[inline]
    pub fn removers(&self) -> &'w [u32] {
        self.weave.removers(self.entry)
    }

    /// A cursor over its tokens.
    pub fn tokens(&self) -> Cursor<'w> {
        Cursor { weave: self.weave, range: widen(&self.entry.tokens) }
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("range", &self.range())
            .field("inserter", &self.inserter())
            .field("removers", &self.removers())
            .finish()
    }
}

/// Iterates over tokens in weave order.
#[derive(Debug, Clone)]
#[doc(alias = "weavecur", alias = "WEAVECurNext")]
pub struct Cursor<'w> {
    weave: &'w Weave<'w>,
    range: Range<usize>,
}

impl<'w> Iterator for Cursor<'w> {
    type Item = Token<'w>;

    fn next(&mut self) -> Option<Token<'w>> {
        self.weave.token(self.range.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }
}

impl DoubleEndedIterator for Cursor<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.weave.token(self.range.next_back()?)
    }
}

impl ExactSizeIterator for Cursor<'_> {}
