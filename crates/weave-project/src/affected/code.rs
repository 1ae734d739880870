//! A text as the tokens of its code, by which two forms of some lines are compared.

use std::cell::OnceCell;
use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use rapidhash::v3::rapidhash_v3;
use weave_engine::{DefinitionKind, Outline, Syntax, Tag};

/// Phrases of this many tokens are compared. Fewer stand everywhere, and more are broken by any
/// name that another branch spells otherwise.
const PHRASE: usize = 3;

pub(super) type Phrase = [u64; PHRASE];
pub(super) type Phrases = RapidHashSet<Phrase>;

pub(super) struct Code<'t> {
    text: &'t [u8],
    syntax: Syntax,
    /// Each with its line end.
    lines: Vec<Range<usize>>,
    /// It says which lines count. With none, all do, and their comments too.
    outline: Option<Outline<'t>>,
    /// By line, the hashes of the tokens that count.
    hashes: Vec<OnceCell<Vec<u64>>>,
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
        Self { text, syntax, hashes: vec![OnceCell::new(); lines.len()], lines, outline }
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
        let counts = self.outline.as_ref().is_none_or(|outline| outline.has_code(line));
        let (mut end, text) = (self.lines[line].start, &self.text[self.range(line)]);
        let tokens = Vec::from_iter(self.syntax.lex(if counts { text } else { b"" }));
        let with_prose = self.outline.is_none();
        (0..tokens.len()).filter_map(move |index| {
            let (token, is_string) = (tokens[index], |at: usize| {
                tokens.get(at).is_some_and(|it| it.tag() == Tag::STRING)
            });
            end += token.text().len();
            let counts = match token.text().trim_ascii().is_empty() {
                true => is_string(index.wrapping_sub(1)) && is_string(index + 1),
                false => with_prose || token.tag() != Tag::COMMENT,
            };
            counts.then(|| (end - token.text().len(), token.text()))
        })
    }

    /// Whether the line is within a function, and not its head.
    pub(super) fn is_in_function(&self, line: usize) -> bool {
        let around = self.outline.as_ref().and_then(|outline| outline.innermost_at(line));
        around.is_some_and(|it| it.kind() == DefinitionKind::Function && it.name_line() < line)
    }

    /// The letters and digits of a line that count.
    pub(super) fn weight(&self, line: usize) -> usize {
        self.tokens(line).map(|token| weave_tokenize::weight(token.1)).sum()
    }

    pub(super) fn hashes(&self, lines: Range<usize>) -> Vec<u64> {
        let lines = lines.start..lines.end.min(self.len());
        lines.flat_map(|line| self.hashes_of(line)).copied().collect()
    }

    fn hashes_of(&self, line: usize) -> &[u64] {
        self.hashes[line].get_or_init(|| self.tokens(line).map(|it| rapidhash_v3(it.1)).collect())
    }

    /// `lines`, with `margin` more lines of code on each side.
    pub(super) fn around(&self, lines: Range<usize>, margin: usize) -> Range<usize> {
        let has_code = |&line: &usize| !self.hashes_of(line).is_empty();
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
        let all = [
            &before[before.len() + 1 - PHRASE..],
            &self.hashes(lines.clone()),
            &after[..PHRASE - 1],
        ]
        .concat();
        let tokens = all.array_windows().copied();
        tokens.chain(self.whole_lines(lines.clone())).chain(self.pairs(lines)).collect()
    }

    /// Each of `lines` as one phrase.
    pub(super) fn whole_lines(&self, lines: Range<usize>) -> impl Iterator<Item = Phrase> {
        lines.filter_map(|line| Some([self.digest(line)?, 0, 1]))
    }

    /// Each two lines in a row, of `lines` and their neighbours, as one phrase. These tell the order of
    /// statements, and where indentation has a meaning, whether the second is further in or out.
    pub(super) fn pairs(&self, lines: Range<usize>) -> Vec<Phrase> {
        let indent = |line: usize| {
            let text = &self.text[self.range(line)];
            if ["Python", "YAML", "Haskell"].contains(&self.syntax.name()) {
                text.len() - text.trim_ascii_start().len()
            } else {
                0
            }
        };
        let all = self.around(lines, 1).filter_map(|line| Some((self.digest(line)?, indent(line))));
        let pair = |[a, b]: &[(u64, usize); 2]| [a.0, b.0, (3 + a.1.cmp(&b.1) as i64) as u64];
        Vec::from_iter(all).array_windows().map(pair).collect()
    }

    fn digest(&self, line: usize) -> Option<u64> {
        self.hashes_of(line).iter().copied().reduce(|a, b| a.rotate_left(7).wrapping_mul(31) ^ b)
    }
}

/// Whether the byte at `offset` is in a comment that starts on its line.
pub(super) fn is_commented(path: &[u8], text: &[u8], offset: usize) -> bool {
    let start = text[..offset].rfind_byte(b'\n').map_or(0, |feed| feed + 1);
    let last = Syntax::for_file(path, text).lex(&text[start..=offset]).last();
    last.is_some_and(|token| token.tag() == Tag::COMMENT)
}
