//! The table-driven lexer: finds comments, strings and directives within a line, and tags tokens.

use std::fmt;

use bstr::ByteSlice;
use weave_core::Tag;

use crate::languages::Language;
use crate::{chunk, split};

/// One token of a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lexeme<'a> {
    text: &'a [u8],
    tag: Tag,
}

impl<'a> Lexeme<'a> {
    /// The token's bytes. They are never empty, and only the last can be a line feed.
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Its class. White space is [`Tag::SPACE`] also within a comment or a string.
    pub fn tag(&self) -> Tag {
        self.tag
    }
}

impl AsRef<[u8]> for Lexeme<'_> {
    fn as_ref(&self) -> &[u8] {
        self.text
    }
}

/// Iterates over the tokens of a text. [`Syntax::lex`](crate::Syntax::lex) makes one.
#[derive(Clone)]
pub struct Lexer<'a> {
    language: &'static Language,
    /// The lines after this one.
    rest: &'a [u8],
    /// This line, with the CR or LF that ends it.
    line: &'a [u8],
    /// This line, without.
    body: &'a [u8],
    at: usize,
    is_chunked: bool,
    /// Whether only white space precedes `at` on this line.
    in_indent: bool,
    /// The comment, string or directive that the lexer is in, while `at` is before its end.
    region_end: usize,
    region_tag: Tag,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(language: &'static Language, text: &'a [u8]) -> Self {
        let len = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
        let (line, rest) = text.split_at(text.len().min(len + 1));
        Self {
            language,
            rest,
            line,
            body: &line[..len],
            at: 0,
            is_chunked: chunk::needs_chunks(line),
            in_indent: true,
            region_end: 0,
            region_tag: Tag::WORD,
        }
    }

    fn token_in_code(&mut self) -> (usize, Tag) {
        let rest = &self.body[self.at..];
        let (len, tag) = split::first_token(rest);
        if tag == Tag::PUNCTUATION
            && let Some((region_len, region_tag)) = self.region_at(rest)
        {
            (self.region_end, self.region_tag) = (self.at + region_len, region_tag);
            return self.token_in_region();
        }
        let is_keyword = tag == Tag::WORD && self.language.keywords.contains(&rest[..len]);
        (len, if is_keyword { Tag::KEYWORD } else { tag })
    }

    fn token_in_region(&self) -> (usize, Tag) {
        let rest = &self.body[self.at..self.region_end];
        match (rest, self.region_tag) {
            ([b'\\', b'!'..=b'~', ..], Tag::STRING) => (2, Tag::STRING),
            _ => match split::first_token(rest) {
                (len, Tag::SPACE) => (len, Tag::SPACE),
                (len, _) => (len, self.region_tag),
            },
        }
    }

    /// The length and tag of the region that `rest` opens, if it opens one.
    fn region_at(&self, rest: &[u8]) -> Option<(usize, Tag)> {
        let language = self.language;
        let before = &self.body[..self.at];
        // Most punctuation opens nothing, and its first byte tells so without a call.
        let opens = |opener: &str| opener.as_bytes()[0] == rest[0] && rest.starts_with_str(opener);
        if language.line_comment.is_some_and(opens)
            && (!language.comment_needs_space || before.last().is_none_or(u8::is_ascii_whitespace))
        {
            return Some((rest.len(), Tag::COMMENT));
        }
        if let Some((opener, closer)) = language.block_comment {
            // By convention, a star starts the inner lines of a C comment.
            let is_inner = self.in_indent
                && closer == "*/"
                && matches!(rest, [b'*'] | [b'*', b' ' | b'\t' | b'/', ..]);
            if is_inner || opens(opener) {
                let skip = if is_inner { 0 } else { opener.len() };
                let close = rest[skip..].find(closer).map(|at| skip + at + closer.len());
                return Some((close.unwrap_or(rest.len()), Tag::COMMENT));
            }
        }
        if language.quotes.contains(&rest[0]) {
            return self.string_len(before, rest).map(|len| (len, Tag::STRING));
        }
        (self.in_indent && language.directive == Some(rest[0]))
            .then(|| (directive_len(language, rest), Tag::PREPROCESSOR))
    }

    fn string_len(&self, before: &[u8], rest: &[u8]) -> Option<usize> {
        if rest[0] != b'\'' {
            return Some(closing_quote(rest).unwrap_or(rest.len()));
        }
        if self.language.has_char_literals {
            let len = closing_quote(&rest[..rest.len().min(12)])?;
            return (rest[1] == b'\\' || rest[..len].chars().count() == 3).then_some(len);
        }
        // After a word, an apostrophe is prose, unless the word is a prefix as in `rb'…'`.
        let mut word = before.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric());
        let is_prefix =
            word.clone().nth(2).is_none() && word.all(|byte| b"bfruBFRU".contains(byte));
        if is_prefix && !before.ends_with(b"\\") { closing_quote(rest) } else { None }
    }
}

/// The length of the string that `text` opens, if it closes.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr2(text[0], b'\\', text.get(at..)?)?;
        if text[at] == text[0] {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// A directive in a language with line comments is its marker and one name; a heading is a line.
fn directive_len(language: &Language, text: &[u8]) -> usize {
    if language.line_comment.is_none() {
        return text.len();
    }
    let name = 1 + text[1..].iter().take_while(|byte| b" \t![".contains(byte)).count();
    let is_name =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte) || **byte > 127;
    let end = name + text[name..].iter().take_while(is_name).count();
    end + text[end..].iter().take_while(|&&byte| byte == b']').count()
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        if self.at == self.line.len() {
            if self.rest.is_empty() {
                return None;
            }
            *self = Self::new(self.language, self.rest);
        }
        let (len, tag) = if self.is_chunked {
            (chunk::first_chunk_len(&self.line[self.at..]), Tag::WORD)
        } else if self.at == self.body.len() {
            (1, Tag::SPACE)
        } else if self.at < self.region_end {
            self.token_in_region()
        } else {
            self.token_in_code()
        };
        let text = &self.line[self.at..self.at + len];
        self.at += len;
        self.in_indent &= tag == Tag::SPACE;
        Some(Lexeme { text, tag })
    }
}

impl fmt::Debug for Lexer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexer").field("language", &self.language.name).finish_non_exhaustive()
    }
}
