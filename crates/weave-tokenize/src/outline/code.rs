//! The tokens of a text, with their brackets paired and their lines grouped into blocks.

use std::ops::Range;

use super::scan::{Class, Scanned, Token, scan};
use crate::languages::{Bodies, Language, Shape};

/// A line that starts with one of these carries on the head above it, however it is indented.
const CONTINUATIONS: [&[u8]; 10] =
    [b"{", b">", b";", b"|", b"->", b"=>", b"extends", b"implements", b"throws", b"where"];

/// These start a further part of a definition that a word closes, level with its head.
const CLAUSES: &str =
    "after begin catch const contains else elseif elsif ensure exception is rescue var when";

/// What starts on one line: that line, and those that its brackets or its indentation hold.
pub(super) struct Block {
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) indent: u32,
    /// The line that closes it with a word, as the first token of that line and its last.
    pub(super) closer: Option<(usize, usize)>,
}

/// A token is named by its position. Asking about one past either end is no error.
pub(super) struct Code<'a> {
    pub(super) language: &'static Language,
    pub(super) shape: &'static Shape,
    text: &'a [u8],
    pub(super) tokens: Vec<Token>,
    pub(super) comments: Vec<(Range<usize>, u32)>,
    directives: Vec<Range<usize>>,
    pub(super) macros: Vec<(&'a [u8], Range<usize>)>,
    /// For a bracket its partner, and for any other token itself.
    partners: Vec<usize>,
    /// For each token, the bracket that is open around it.
    around: Vec<Option<usize>>,
    pub(super) blocks: Vec<Block>,
    /// For each token, the innermost block that has it.
    block_of: Vec<usize>,
}

impl<'a> Code<'a> {
    pub(super) fn new(language: &'static Language, text: &'a [u8]) -> Self {
        let Scanned { tokens, comments, directives, macros } = scan(language, text);
        let (partners, around) = ((0..tokens.len()).collect(), Vec::new());
        let (shape, blocks, block_of) = (language.shape, Vec::new(), Vec::new());
        let mut code = Self {
            language,
            shape,
            text,
            tokens,
            comments,
            directives,
            macros,
            partners,
            around,
            blocks,
            block_of,
        };
        code.pair_brackets();
        code.group_lines();
        code.find_closers();
        code
    }

    /// The token's text. That of a literal could be taken for code, so it has none.
    pub(super) fn text(&self, at: usize) -> &'a [u8] {
        let token = self.tokens.get(at).filter(|token| token.class != Class::Literal);
        token.map_or(b"", |token| &self.text[token.bytes.clone()])
    }

    /// The text from the start of one token to the end of another.
    pub(super) fn span(&self, first: usize, last: usize) -> &'a [u8] {
        &self.text[self.tokens[first].bytes.start..self.tokens[last].bytes.end]
    }

    pub(super) fn before(&self, at: usize) -> &'a [u8] {
        self.text(at.wrapping_sub(1))
    }

    pub(super) fn is_word(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.class == Class::Word)
    }

    pub(super) fn is_keyword(&self, at: usize) -> bool {
        self.is_word(at) && self.language.keywords.contains(self.text(at))
    }

    /// The end of the text counts as the start of a line.
    pub(super) fn starts_line(&self, at: usize) -> bool {
        self.tokens.get(at).is_none_or(|token| token.indent.is_some())
    }

    /// Whether nothing stands between the token and the one before it.
    pub(super) fn is_joined(&self, at: usize) -> bool {
        let pair = self.tokens.get(at.wrapping_sub(1)).zip(self.tokens.get(at));
        pair.is_some_and(|(before, token)| before.bytes.end == token.bytes.start)
    }

    pub(super) fn partner(&self, at: usize) -> usize {
        self.partners.get(at).copied().unwrap_or(at)
    }

    /// The next token, after all that this one's bracket holds.
    pub(super) fn after(&self, at: usize) -> usize {
        self.partner(at).max(at) + 1
    }

    pub(super) fn opener_around(&self, at: usize) -> Option<usize> {
        self.around[at]
    }

    pub(super) fn block(&self, at: usize) -> &Block {
        &self.blocks[self.block_of[at]]
    }

    pub(super) fn block_lines(&self) -> Vec<Range<usize>> {
        let lines = |block: &Block| {
            let last = block.closer.map_or(block.last, |(_, last)| last);
            self.tokens[block.first].line..self.tokens[last].last_line + 1
        };
        self.blocks.iter().map(lines).collect()
    }

    pub(super) fn brackets(&self) -> Vec<(usize, usize)> {
        let pairs = self.partners.iter().enumerate().filter(|(at, partner)| at != *partner);
        pairs
            .map(|(at, &partner)| (self.tokens[at].bytes.start, self.tokens[partner].bytes.start))
            .collect()
    }

    /// The stretches of lines that have a token or a directive. A string in three quotes that is a statement of its
    /// own is documentation, and counts for none.
    pub(super) fn lines(&self) -> Vec<Range<usize>> {
        let mut all = Vec::<Range<usize>>::new();
        for (at, token) in self.tokens.iter().enumerate() {
            let text = &self.text[token.bytes.clone()];
            let is_prose = token.indent.is_some()
                && self.around[at].is_none()
                && (text.ends_with(b"\"\"\"") || text.ends_with(b"'''"));
            match all.last_mut().filter(|last| token.line <= last.end) {
                _ if is_prose => {}
                Some(last) => last.end = token.last_line + 1,
                None => all.push(token.line..token.last_line + 1),
            }
        }
        all.extend_from_slice(&self.directives);
        all.sort_by_key(|lines| lines.start);
        all
    }

    /// Braces outrank the other brackets, which cannot pair across one. If the braces do not add
    /// up, something was misread or is half written, and indentation says which belong together.
    fn pair_brackets(&mut self) {
        let count =
            |brace: &[u8]| (0..self.tokens.len()).filter(|&at| self.text(at) == brace).count();
        let is_doubtful = count(b"{") != count(b"}");
        // Each open bracket, with the indentation of the statement that opened it.
        let (mut open, mut braces, mut level) = (Vec::<(usize, u32)>::new(), Vec::new(), 0);
        for at in 0..self.tokens.len() {
            let indent = self.tokens[at].indent;
            level = indent.unwrap_or(level);
            self.around.push(open.last().map(|&(opener, _)| opener));
            let top = open.last().map(|&(opener, _)| self.text(opener));
            let closed = match (top, self.text(at)) {
                (_, opener @ (b"(" | b"[" | b"{")) => {
                    braces.extend((opener == b"{").then_some(open.len()));
                    open.push((at, level));
                    None
                }
                (Some(b"("), b")") | (Some(b"["), b"]") => open.pop(),
                (_, b"}") => {
                    if is_doubtful && indent.is_some() {
                        while let Some(index) = braces.pop_if(|index| open[*index].1 > level) {
                            open.truncate(index);
                        }
                    }
                    let fits = |index: &mut usize| !is_doubtful || open[*index].1 >= level;
                    braces.pop_if(fits).and_then(|index| open.drain(index..).next())
                }
                _ => None,
            };
            if let Some((opener, its_level)) = closed {
                (self.partners[opener], self.partners[at]) = (at, opener);
                level = level.min(its_level);
            }
        }
    }

    fn group_lines(&mut self) {
        // Each open block, with the last bracket that it must reach, and the first that it cannot.
        let mut open: Vec<(usize, usize, usize)> = Vec::new();
        for at in 0..=self.tokens.len() {
            let indent = self.tokens.get(at).map_or(Some(0), |token| token.indent);
            if let Some(indent) = indent.or((at == 0).then_some(0)) {
                let last = at.wrapping_sub(1 + usize::from(self.before(at) == b","));
                let continues = CONTINUATIONS.contains(&self.text(at))
                    && !matches!(self.text(last), b";" | b"}");
                while let Some(&(index, reach, limit)) = open.last() {
                    let level = self.blocks[index].indent;
                    if at < limit && (at <= reach || indent > level || indent == level && continues)
                    {
                        break;
                    }
                    self.blocks[index].last = at - 1;
                    open.pop();
                    if let Some((_, outer, _)) = open.last_mut() {
                        *outer = reach.max(*outer);
                    }
                }
                let is_level =
                    open.last().is_some_and(|&(index, ..)| self.blocks[index].indent == indent);
                let is_part = self.partner(at) < at || continues && is_level;
                if at < self.tokens.len() && (open.is_empty() || !is_part) {
                    let limit =
                        self.around[at].map(|opener| self.partner(opener)).filter(|&it| it > at);
                    open.push((self.blocks.len(), at, limit.unwrap_or(self.tokens.len())));
                    self.blocks.push(Block { first: at, last: at, indent, closer: None });
                }
            }
            if let Some((index, reach, _)) = open.last_mut() {
                *reach = self.partner(at).max(*reach);
                self.block_of.push(*index);
            }
        }
    }

    /// Gives each block the line with the word that closes it. Clauses such as `else` and `begin`
    /// may stand between the two, and so may a body that is not indented, but no other definition.
    fn find_closers(&mut self) {
        let Bodies::Closed(closers) = self.shape.bodies else { return };
        // Going up the text: the closers that are not yet taken, with their indentation.
        let mut waiting: Vec<(u32, (usize, usize))> = Vec::new();
        for index in (0..self.blocks.len()).rev() {
            let Block { first, last, indent, .. } = self.blocks[index];
            while waiting.pop_if(|(level, _)| *level > indent).is_some() {}
            let line = (first..=last).take_while(|&at| at == first || !self.starts_line(at));
            let is_closer = |at: usize| self.shape.lists(closers, self.text(at));
            if is_closer(first) {
                waiting.push((indent, (first, line.last().unwrap_or(first))));
            } else if let Some(&(_, closer)) = waiting.last().filter(|(level, _)| *level == indent)
            {
                let is_head = line.clone().any(|at| self.introduces(at).is_some());
                if line.clone().any(is_closer) && last + 1 != closer.0 {
                    continue;
                }
                let holds_lines = line.last() != Some(last) || last + 1 == closer.0;
                self.blocks[index].closer = (is_head || holds_lines).then_some(closer);
                // Only a plain `end` can close something other than a definition.
                if is_head
                    || holds_lines
                        && closers == "end"
                        && !self.shape.lists(CLAUSES, self.text(first))
                {
                    waiting.pop();
                }
            }
        }
    }
}
