//! The table-driven lexer: finds comments, strings and directives within a line, and tags tokens.

use std::fmt;

use bstr::ByteSlice;
use weave_core::Tag;

use crate::languages::{Directive, Language, Start};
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
        if self.in_indent && self.language.is_comment_word(&rest[..len]) {
            (self.region_end, self.region_tag) = (self.body.len(), Tag::COMMENT);
            return (len, Tag::COMMENT);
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
        // Counting backslashes at each one would take quadratic time, and they open nothing anyway.
        if language.escapes_code && rest[0] != b'\\' && ends_in_escape(before) {
            return None;
        }
        if let Some(len) = self.comment_len(before, rest) {
            return Some((len, Tag::COMMENT));
        }
        if language.quotes.contains(&rest[0]) {
            return self.string_len(before, rest).map(|len| (len, Tag::STRING));
        }
        let len = match language.directive {
            _ if !self.in_indent => return None,
            Directive::Name(byte) if byte == rest[0] => directive_len(rest),
            Directive::Line(byte) if byte == rest[0] => rest.len(),
            _ => return None,
        };
        Some((len, Tag::PREPROCESSOR))
    }

    fn comment_len(&self, before: &[u8], rest: &[u8]) -> Option<usize> {
        let language = self.language;
        // Most punctuation opens nothing, and its first byte tells so without a call.
        let opens = |opener: &&str| opener.as_bytes()[0] == rest[0] && rest.starts_with_str(opener);
        // By convention, a star starts the inner lines of a comment that a star closes.
        let is_inner = |closer: &str| {
            self.in_indent
                && rest[0] == b'*'
                && closer.starts_with('*')
                && (matches!(rest, [_] | [_, b' ' | b'\t', ..]) || rest.starts_with_str(closer))
        };
        // Blocks come first, since Lua's `--[[` also starts as its line comments do.
        let block = language.block_comments.iter().find_map(|(opener, closer)| {
            let skip = if opens(opener) { opener.len() } else { is_inner(closer).then_some(0)? };
            Some(rest[skip..].find(closer).map_or(rest.len(), |at| skip + at + closer.len()))
        });
        let may_start = || match language.comment_start {
            Start::Anywhere => true,
            Start::AfterSpace => before.last().is_none_or(u8::is_ascii_whitespace),
            Start::OfLine => self.in_indent,
        };
        let line =
            || (language.line_comments.iter().any(opens) && may_start()).then_some(rest.len());
        block.or_else(line).filter(|_| !language.not_comments.iter().any(opens))
    }

    fn string_len(&self, before: &[u8], rest: &[u8]) -> Option<usize> {
        if rest[0] != b'\'' {
            return Some(self.closing_quote(rest).unwrap_or(rest.len()));
        }
        if self.language.has_char_literals {
            let len = self.closing_quote(&rest[..rest.len().min(12)])?;
            return (rest[1] == b'\\' || rest[..len].chars().count() == 3).then_some(len);
        }
        // After a word, an apostrophe is prose, unless the word is a prefix as in `rb'…'`.
        let mut word = before.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric());
        let is_prefix =
            word.clone().nth(2).is_none() && word.all(|byte| b"bfruBFRU".contains(byte));
        if is_prefix && !before.ends_with(b"\\") { self.closing_quote(rest) } else { None }
    }

    /// The length of the string that `text` opens, if it closes.
    fn closing_quote(&self, text: &[u8]) -> Option<usize> {
        let escape = if self.language.has_escapes { b'\\' } else { text[0] };
        let mut at = 1;
        loop {
            at += memchr::memchr2(text[0], escape, text.get(at..)?)?;
            if text[at] == text[0] {
                return Some(at + 1);
            }
            at += 2;
        }
    }
}

/// Whether `text` ends in a backslash that is not itself escaped.
fn ends_in_escape(text: &[u8]) -> bool {
    text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// The length of a directive's first byte and its name.
fn directive_len(text: &[u8]) -> usize {
    // TeX's `\%` and `\\` are whole commands.
    if let [b'\\', b'%' | b'\\', ..] = text {
        return 2;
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
