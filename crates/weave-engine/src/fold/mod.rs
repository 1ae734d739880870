//! Folding one version into the weave.

mod comparison;

use std::ops::Range;

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_core::{MAX_TEXT_LEN, Slot};
use weave_tokenize::{Algorithm, Edit, Syntax};

pub use self::comparison::Comparison;
use crate::Error;
use crate::text::{has_word, line_end, line_start, starts_line};
use crate::weave::chunked::{ChunkedWeave, Cursor};
use crate::weave::flat::push_token_end;
use crate::weave::link::{ByteId, Edge, Origin};

/// The edits that turn the checked-out text into a new version.
pub(crate) struct Fold<'a> {
    text: &'a [u8],
    syntax: Syntax,
    algorithm: Algorithm,
    edits: Vec<Edit>,
    /// The inserted ranges of `text` that no parent is yet known to have, each with its id.
    unexplained: Vec<(Range<usize>, ByteId)>,
    /// Where the inserted ranges start that the fold also removes elsewhere.
    reordered: RapidHashSet<usize>,
}

impl<'a> Fold<'a> {
    /// Compares `text` with `base`, which `chunked` has checked out. Only this step can fail.
    pub(crate) fn plan(
        chunked: &ChunkedWeave,
        base: &[u8],
        text: &'a [u8],
        syntax: Syntax,
        algorithm: Algorithm,
        comparison: Option<&Comparison>,
    ) -> Result<Self, Error> {
        if text.len() > MAX_TEXT_LEN {
            return Err(Error::TooLarge);
        }
        let comparison = comparison.filter(|known| known.algorithm == algorithm);
        let edits = match comparison.and_then(|known| known.edits_for(base, text, syntax)) {
            Some(edits) => widen_to_tokens(chunked, edits),
            None => widen_to_tokens(chunked, &algorithm.diff(base, text, syntax)),
        };
        let inserted: usize = edits.iter().map(|edit| edit.inserted().len()).sum();
        if chunked.text_len() + inserted > MAX_TEXT_LEN {
            return Err(Error::TooLarge);
        }
        Ok(Self {
            text,
            syntax,
            algorithm,
            edits,
            unexplained: Vec::new(),
            reordered: RapidHashSet::default(),
        })
    }

    /// Records the bytes that `version` makes the first of their line. Call it before [`Fold::apply`].
    pub(crate) fn find_edges(
        &self,
        chunked: &ChunkedWeave,
        base: &[u8],
        version: u32,
        edges: &mut Vec<Edge>,
    ) {
        let mut cursor = Cursor::default();
        for edit in &self.edits {
            let (old, new) = (edit.removed(), edit.inserted());
            if starts_line(self.text, new.end) && !starts_line(base, old.end) {
                edges.extend(
                    chunked.id_at(&mut cursor, old.end).map(|(at, _)| Edge { version, at }),
                );
            }
        }
    }

    /// Writes the edits into the weave as `version`, whose key is in `keys`.
    pub(crate) fn apply(&mut self, chunked: &mut ChunkedWeave, version: u32, keys: &[Slot]) {
        let mut cursor = Cursor::default();
        let mut lexer = LineLexer::new(self.text, self.syntax);
        let mut id = ByteId { inserter: version, ordinal: 0 };
        for edit in &self.edits {
            let (old, new) = (edit.removed(), edit.inserted());
            chunked.remove(&mut cursor, old.clone(), version);
            if !new.is_empty() {
                let tokens = (&self.text[new.clone()], lexer.token_ends_of(new.clone()));
                chunked.insert(&mut cursor, old.end, id, tokens, keys);
                if !self.reordered.contains(&new.start) {
                    self.unexplained.push((new.clone(), id));
                }
                id = id.advanced(new.len() as u32);
            }
        }
        chunked.rebalance(version);
    }

    /// Records the lines that the merge `version` only put in another order, which spares a
    /// comparison with each parent. Call it before [`Fold::apply`].
    pub(crate) fn find_reordered(
        &mut self,
        chunked: &ChunkedWeave,
        base: &[u8],
        version: u32,
        origins: &mut Vec<Origin>,
    ) {
        let (mut inserted, mut id) =
            (RapidHashMap::default(), ByteId { inserter: version, ordinal: 0 });
        for new in self.edits.iter().map(Edit::inserted) {
            if is_telling_block(self.text, &new) {
                inserted.insert(&self.text[new.clone()], (new.start, id));
            }
            id = id.advanced(new.len() as u32);
        }
        let mut cursor = Cursor::default();
        for mut old in
            self.edits.iter().map(Edit::removed).filter(|old| is_telling_block(base, old))
        {
            let Some((start, mut copy)) = inserted.remove(&base[old.clone()]) else { continue };
            while !old.is_empty()
                && let Some((source, left)) = chunked.id_at(&mut cursor, old.start)
            {
                let len = left.min(old.len() as u32);
                origins.push(Origin { copy, len, source });
                (old.start, copy) = (old.start + len as usize, copy.advanced(len));
            }
            self.reordered.insert(start);
        }
    }

    /// Whether some inserted text has not been found in a parent.
    pub(crate) fn has_unexplained_text(&self) -> bool {
        !self.unexplained.is_empty()
    }

    /// Records which of the inserted text `parent`, which `chunked` has checked out, already has.
    pub(crate) fn find_origins(
        &mut self,
        chunked: &ChunkedWeave,
        parent: &[u8],
        origins: &mut Vec<Origin>,
    ) {
        let wanted = std::mem::take(&mut self.unexplained);
        let is_wanted = |range: Range<usize>| {
            let next = wanted.partition_point(|(wanted, _)| wanted.end <= range.start);
            wanted.get(next).is_some_and(|(wanted, _)| wanted.start < range.end)
        };
        let edits = self.algorithm.diff_lines(parent, self.text).into_iter().flat_map(|lines| {
            match is_wanted(lines.inserted()) {
                true => crate::diff::refine(parent, self.text, &lines, self.syntax),
                false => vec![lines],
            }
        });
        let end = Edit::new(parent.len()..parent.len(), self.text.len()..self.text.len());
        let edits: Vec<_> = edits.chain([end]).collect();

        let mut cursor = Cursor::default();
        for (mut range, mut copy) in wanted {
            while !range.is_empty() {
                let next = &edits[edits.partition_point(|edit| edit.inserted().end <= range.start)];
                let (old, new) = (next.removed(), next.inserted());
                let equal_len = new.start.saturating_sub(range.start);
                let source =
                    (equal_len > 0).then(|| chunked.id_at(&mut cursor, old.start - equal_len));
                let len = if let Some((source, left)) = source.flatten() {
                    let len = equal_len.min(range.len()).min(left as usize);
                    origins.push(Origin { copy, len: len as u32, source });
                    len
                } else {
                    let end = new.end.min(range.end);
                    self.unexplained.push((range.start..end, copy));
                    end - range.start
                };
                (range.start, copy) = (range.start + len, copy.advanced(len as u32));
            }
        }
    }
}

/// Whether `range` is whole lines that are more than braces.
fn is_telling_block(text: &[u8], range: &Range<usize>) -> bool {
    starts_line(text, range.start) && starts_line(text, range.end) && has_word(&text[range.clone()])
}

/// The diff lexes the old text afresh, but the weave may have cut it otherwise: in another
/// language, or in lines that a merge combined. A stored token is never cut, so edits grow.
fn widen_to_tokens(chunked: &ChunkedWeave, edits: &[Edit]) -> Vec<Edit> {
    let (mut cursor, mut widened) = (Cursor::default(), Vec::<Edit>::with_capacity(edits.len()));
    // A token from another writer can be huge, and must not be scanned again for each edit in it.
    let mut token = 0..0;
    let mut token_around = |offset: usize| {
        if offset >= token.end {
            token = chunked.token_around(&mut cursor, offset);
        }
        token.clone()
    };
    for edit in edits {
        let (old, new) = (edit.removed(), edit.inserted());
        let (start, end) = (token_around(old.start).start, token_around(old.end).end);
        let (old_start, new_start) = match widened.pop_if(|last| last.removed().end >= start) {
            Some(last) => (last.removed().start, last.inserted().start),
            None => (start, new.start - (old.start - start)),
        };
        widened.push(Edit::new(old_start..end, new_start..new.end + (end - old.end)));
    }
    widened
}

/// Lexes the lines of a text that are asked for, in ascending order, and each only once.
pub(crate) struct LineLexer<'a> {
    text: &'a [u8],
    syntax: Syntax,
    /// The token ends of whole lines, from the offset `start` on.
    start: usize,
    token_ends: Vec<u8>,
}

impl<'a> LineLexer<'a> {
    pub(crate) fn new(text: &'a [u8], syntax: Syntax) -> Self {
        Self { text, syntax, start: 0, token_ends: Vec::new() }
    }

    /// The token ends of a range that is not empty. A token that goes on past it ends with it.
    pub(crate) fn token_ends_of(&mut self, range: Range<usize>) -> &[u8] {
        let mut lexed = self.start + self.token_ends.len();
        if range.start > lexed {
            lexed = line_start(self.text, range.start);
            self.start = lexed;
            self.token_ends.clear();
        }
        if range.end > lexed {
            let lines = &self.text[lexed..line_end(self.text, range.end - 1)];
            for lexeme in self.syntax.lex(lines) {
                push_token_end(&mut self.token_ends, lexeme.text().len(), lexeme.tag());
            }
        }
        let last = range.end - 1 - self.start;
        self.token_ends[last] =
            self.token_ends[last..].iter().copied().find(|&tag| tag != 0).unwrap_or(0);
        &self.token_ends[range.start - self.start..=last]
    }
}
