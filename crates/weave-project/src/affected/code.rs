//! A text as the tokens of its code, by which two forms of some lines are compared.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use rapidhash::v3::rapidhash_v3;
use weave_engine::{Syntax, Tag};

/// Phrases of this many tokens are compared. Fewer stand everywhere, and more are broken by any
/// name that another branch spells otherwise.
const PHRASE: usize = 3;

pub(super) type Phrases = RapidHashSet<[u64; PHRASE]>;

pub(super) struct Code<'t> {
    text: &'t [u8],
    syntax: Syntax,
    /// Each with its line end.
    lines: Vec<Range<usize>>,
    /// By line, whether it counts. With none, all do, and their comments too.
    is_code: Option<Vec<bool>>,
}

impl<'t> Code<'t> {
    /// Unless `with_prose`, comments and documentation strings are left out.
    pub(super) fn new(path: &[u8], text: &'t [u8], with_prose: bool) -> Self {
        let (syntax, mut end) = (Syntax::for_file(path, text), 0);
        let lines = text.lines_with_terminator().map(|line| {
            end += line.len();
            end - line.len()..end
        });
        let lines = Vec::from_iter(lines);
        let outline = (!with_prose).then(|| syntax.outline(text));
        let is_code = outline.map(|it| (0..lines.len()).map(|line| it.has_code(line)).collect());
        Self { text, syntax, lines, is_code }
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn range(&self, line: usize) -> Range<usize> {
        self.lines[line].clone()
    }

    /// The line that holds `offset`, or at the end one past the last.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.end <= offset)
    }

    /// The tokens of a line that count, each with its offset.
    pub(super) fn tokens(&self, line: usize) -> impl Iterator<Item = (usize, &'t [u8])> {
        let counts = self.is_code.as_ref().is_none_or(|all| all[line]);
        let (mut end, text) = (self.lines[line].start, &self.text[self.range(line)]);
        let tokens = self.syntax.lex(if counts { text } else { b"" }).map(move |token| {
            end += token.text().len();
            (end - token.text().len(), token)
        });
        let with_prose = self.is_code.is_none();
        let tokens = tokens.filter(move |(_, token)| with_prose || token.tag() != Tag::COMMENT);
        tokens.map(|(at, token)| (at, token.text())).filter(|it| !it.1.trim_ascii().is_empty())
    }

    /// The letters and digits of a line that count.
    pub(super) fn weight(&self, line: usize) -> usize {
        self.tokens(line).map(|token| weave_tokenize::weight(token.1)).sum()
    }

    pub(super) fn hashes(&self, lines: Range<usize>) -> Vec<u64> {
        let lines = lines.start..lines.end.min(self.len());
        lines.flat_map(|line| self.tokens(line)).map(|token| rapidhash_v3(token.1)).collect()
    }

    /// `lines`, with `margin` more lines of code on each side.
    pub(super) fn around(&self, lines: Range<usize>, margin: usize) -> Range<usize> {
        let has_code = |&line: &usize| self.tokens(line).next().is_some();
        let start = (0..lines.start).rev().filter(has_code).take(margin).last();
        let end = (lines.end..self.len()).filter(has_code).take(margin).last();
        start.unwrap_or(lines.start)..end.map_or(lines.end, |last| last + 1)
    }

    /// The phrases that `lines` have, with those that reach into them or across their place.
    pub(super) fn phrases(&self, lines: Range<usize>) -> Phrases {
        let wider = self.around(lines.clone(), PHRASE - 1);
        // Zeros stand for the ends of the text, so that no text is too short for a phrase.
        let before = [vec![0; PHRASE], self.hashes(wider.start..lines.start)].concat();
        let after = [self.hashes(lines.end..wider.end), vec![0; PHRASE]].concat();
        let all = [&before[before.len() + 1 - PHRASE..], &self.hashes(lines), &after[..PHRASE - 1]]
            .concat();
        all.array_windows().copied().collect()
    }
}
